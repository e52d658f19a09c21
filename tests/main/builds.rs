//! Maven and Gradle layouts, and source roots.

use crate::support::{MAX, Project, Run, faulty_max, has_program, is_installed};

const CORE: &str = "package core.target;
public class Core { public static int one() { return 1; } }";

const APP: &str = r"package app;
import core.target.Core;
public class App {
    //@ ensures \result == 1;
    public static int run() { return Core.one(); }
}";

const VERIFIED: [&str; 1] = ["app.App.run verified"];

#[test]
fn a_file_finds_its_source_root_through_its_package() {
    let project = Project::new();
    project.write("java/core/target/Core.java", CORE).write("java/app/App.java", APP);
    assert_eq!(project.verdicts(&["java/app/App.java"]), VERIFIED);
    assert_eq!(project.verdicts(&["java/app"]), VERIFIED);
    let mut inside = project.bot(&["scan", "App.java", "--format", "json"]);
    assert_eq!(Run::of(inside.current_dir(project.path("java/app"))).verdicts(), VERIFIED);
}

#[test]
fn a_file_with_no_package_finds_the_packages_beside_it() {
    let project = Project::new();
    project.write("core/target/Core.java", CORE).write("App.java", APP.replace("package app;", ""));
    assert_eq!(project.verdicts(&["App.java"]), ["App.run verified"]);
}

#[test]
fn the_source_path_is_used_but_not_scanned() {
    let project = Project::git();
    project.write("../lib/core/target/Core.java", CORE).write("../lib/Max.java", faulty_max());
    project.write("app/App.java", APP);
    assert_ne!(project.verdicts(&["--all"]), VERIFIED);
    assert_eq!(project.verdicts(&["--all", "--source-path", "../lib"]), VERIFIED);
    assert_eq!(project.verdicts(&["--source-path", "../lib"]), VERIFIED);
}

#[test]
fn the_modules_of_a_build_see_each_other_and_its_output_is_skipped() {
    let maven = [("pom.xml", "<module>app</module>"), ("app/pom.xml", "")];
    let gradle = [("settings.gradle.kts", ""), ("app/build.gradle.kts", "")];
    for build_files in [maven, gradle] {
        let project = Project::new();
        for (path, text) in build_files {
            project.write(path, text);
        }
        project.write("libs/core/src/main/java/core/target/Core.java", CORE);
        project.write("app/src/main/java/app/App.java", APP).write(".gitignore", "scratch/\n");
        for skipped in ["app/target", "app/build", "libs/core/build/generated", "scratch", ".idea"]
        {
            project.write(&format!("{skipped}/Max.java"), MAX);
        }
        assert_eq!(project.verdicts(&["--all"]), VERIFIED);
        assert_eq!(project.verdicts(&["app/src/main/java/app/App.java"]), VERIFIED);
        let mut in_module = project.bot(&["scan", "src/main/java", "--format", "json"]);
        assert_eq!(Run::of(in_module.current_dir(project.path("app"))).verdicts(), VERIFIED);
    }
}

/// The first code block of this language in the manual's page on builds.
fn recipe(language: &str) -> &'static str {
    let page = include_str!("../../docs/builds.md");
    page.split_once(&format!("```{language}")).unwrap().1.split_once("```").unwrap().0
}

fn fails_only_on_the_fault(project: &Project, program: &str, arguments: &[&str]) {
    let path = "core/src/main/java/Max.java";
    let run = Run::of(&mut project.write(path, faulty_max()).with_bot_on_path(program, arguments));
    assert!(run.status != 0 && run.stdout.contains("`Max.max` breaks its contract"), "{run:#?}");
    let run = Run::of(&mut project.write(path, MAX).with_bot_on_path(program, arguments));
    assert_eq!(run.status, 0, "{run:#?}");
}

#[test]
fn the_maven_recipe_makes_the_scan_part_of_verify() {
    // Debian's packages, so that nothing is downloaded.
    let repository = "/usr/share/maven-repo";
    let plugin = format!("{repository}/org/codehaus/mojo/exec-maven-plugin/3.1.0");
    if !has_program("mvn") || !is_installed(&plugin, std::path::Path::new(&plugin).exists()) {
        return;
    }
    let project = Project::new();
    let pom = format!(
        "<project><modelVersion>4.0.0</modelVersion><groupId>example</groupId>\
         <artifactId>top</artifactId><version>1</version><packaging>pom</packaging>\
         <build><plugins>{}</plugins></build></project>",
        recipe("xml")
    );
    let local = format!("-Dmaven.repo.local={repository}");
    fails_only_on_the_fault(project.write("pom.xml", pom), "mvn", &["--offline", &local, "verify"]);
}

#[test]
fn the_gradle_recipe_makes_the_scan_part_of_check() {
    if !has_program("gradle") {
        return;
    }
    let project = Project::new();
    project.write("settings.gradle", "include 'core'").write("build.gradle", recipe("groovy"));
    let home = format!("--gradle-user-home={}", project.home().display());
    fails_only_on_the_fault(&project, "gradle", &["--offline", "--no-daemon", &home, "check"]);
}
