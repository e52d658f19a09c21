//! The command line itself.

use crate::support::{Project, Run};

#[test]
fn bad_usage_exits_2_and_names_the_remedy() {
    let project = Project::new();
    project.write("notes.txt", "");
    for (arguments, expected) in [
        (&["scan"][..], "use `--all`"),
        (&["scan", "Missing.java"], "cannot read Missing.java"),
        (&["scan", "notes.txt"], "neither a folder nor"),
        (&["scan", "--all", "--shard", "0/2"], "from 1 to N"),
        (&["scan", "--all", "--int-bits", "65"], "from 1 to 64"),
        (&["scan", "--all", "--timeout", "0"], "positive number"),
        (&["scan", "--all", "--fix", "--no-repair"], "cannot be used with"),
        (&["scan", "--all", "--source-path", "nowhere"], "not a folder"),
        (&["scan", "--all", "--method", "f"], "no annotated method is named `f`"),
        (&["scan", "--head", "main"], "--base"),
    ] {
        let run = project.run(arguments);
        assert!(run.status == 2 && run.stdout.is_empty(), "{arguments:?}: {run:#?}");
        assert!(run.stderr.contains(expected), "{arguments:?}: {run:#?}");
    }
}

#[test]
fn the_cargo_subcommand_is_the_same_program() {
    let project = Project::new();
    let cargo = |arguments| {
        Run::of(&mut project.command(env!("CARGO_BIN_EXE_cargo-stryker-bot"), arguments))
    };
    let help = cargo(&["stryker-bot", "scan", "--help"]).stdout;
    assert!(help.contains("Usage: cargo stryker-bot scan") && help.contains("Examples:"), "{help}");
    let run = cargo(&["stryker-bot", "scan", "--all", "--message-format", "json"]);
    assert_eq!((run.status, run.json()["schema"].as_u64()), (0, Some(1)));
}

#[test]
fn colour_and_status_lines_follow_cargo() {
    let project = Project::new();
    let stderr = |flags: &[&str], variables: &[(&str, &str)]| {
        Run::of(project.bot(&["scan", "--all"]).args(flags).envs(variables.iter().copied())).stderr
    };
    assert!(stderr(&[], &[]).starts_with("    Finished no annotated method"));
    assert!(stderr(&["--color", "always"], &[("NO_COLOR", "1")]).contains('\x1b'));
    assert!(stderr(&[], &[("CLICOLOR_FORCE", "1")]).contains('\x1b'));
    assert!(!stderr(&[], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).contains('\x1b'));
    assert_eq!(stderr(&["--quiet"], &[]), "");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Project::new().run(&["completions", shell]).stdout.contains("max-mutations"));
    }
}
