//! The README and the manual say what the product does.

use std::fs;
use std::path::Path;

use crate::support::Project;

const README: &str = include_str!("../../README.md");
const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_readmes_example_gives_its_finding_and_is_repaired() {
    let path = "src/main/java/inventory/Inventory.java";
    let example = fs::read(Path::new(CHECKOUT).join("examples/inventory").join(path)).unwrap();
    let project = Project::new();
    let run = project.write(path, example).run(&["scan", ".", "--fix"]);
    assert_eq!(run.status, 0, "{run:#?}");

    // How far a fix is verified depends on the time that is left.
    let steady = |text: &str| {
        let lines = text.trim().lines().map(|line| line.split("every input of").next().unwrap());
        lines.collect::<Vec<_>>().join("\n")
    };
    let shown = README.split_once("```text").unwrap().1.split_once("```").unwrap().0;
    assert!(steady(shown) == steady(&run.stdout), "the README should show\n{}", run.stdout);
    assert_eq!(project.run(&["scan", ".", "--fail-on", "inconclusive"]).status, 0);
}

#[test]
fn the_architecture_names_every_module_and_only_paths_that_exist() {
    let section = README.split_once("## Architecture").unwrap().1;
    let quoted = section.split('`').skip(1).step_by(2);
    let paths: Vec<&str> = quoted.filter(|text| text.contains('/')).collect();
    for path in &paths {
        assert!(Path::new(CHECKOUT).join(path).exists(), "{path} does not exist");
    }
    for entry in fs::read_dir(Path::new(CHECKOUT).join("src")).unwrap().map(Result::unwrap) {
        let module = format!("src/{}", entry.file_name().display());
        let is_named = paths.contains(&module.as_str());
        assert!(is_named || !entry.path().join("mod.rs").exists(), "{module} is not named");
    }
}

#[test]
fn every_flag_is_in_the_manual() {
    let manual = [
        include_str!("../../docs/usage.md"),
        include_str!("../../docs/configuration.md"),
        include_str!("../../docs/github.md"),
    ];
    for command in ["scan", "github", "init"] {
        let help = Project::new().run(&[command, "--help"]).stdout;
        let words = help.split(|it: char| !it.is_ascii_lowercase() && it != '-');
        let flags: Vec<&str> = words.filter(|word| word.starts_with("--")).collect();
        assert!(flags.len() > 1, "{help}");
        for flag in flags {
            assert!(manual.iter().any(|page| page.contains(flag)), "{command} {flag}");
        }
    }
}
