//! The pre-commit hook, as git runs it and as the pre-commit framework does.

use crate::support::{FAULT, MAX, Project, Run, faulty_max, has_program};

fn with_hook() -> Project {
    let project = Project::git();
    project.write("Max.java", MAX).commit("Start");
    assert_eq!(project.run(&["hook", "install"]).status, 0);
    project
}

fn commit(project: &Project, arguments: &[&str]) -> Run {
    Run::of(project.command("git", &["commit", "--message", "Change"]).args(arguments))
}

fn assert_rejected(run: &Run) {
    let output = format!("{}{}", run.stdout, run.stderr);
    assert!(run.status != 0 && output.contains("`Max.max` breaks its contract"), "{run:#?}");
}

#[test]
fn the_hook_judges_what_is_staged() {
    let project = with_hook();
    project.write("Max.java", faulty_max()).run_git(&["add", "."]);
    project.write("Max.java", MAX);
    assert_rejected(&commit(&project, &[]));

    project.write("Max.java", MAX.replace("a > b", "a >= b")).run_git(&["add", "."]);
    project.edit("Max.java", FAULT.0, FAULT.1);
    assert_eq!(commit(&project, &[]).status, 0);
    assert_rejected(&commit(&project, &["--all"]));
    assert_rejected(&commit(&project, &["Max.java"]));
}

#[test]
fn the_hook_works_in_a_linked_worktree() {
    let project = with_hook();
    project.run_git(&["worktree", "add", "../linked"]);
    project.write("../linked/Max.java", faulty_max());
    let mut git = project.command("git", &["-C", "../linked", "commit", "--all", "--message=x"]);
    assert_rejected(&Run::of(&mut git));
    project.write("../linked/Max.java", MAX.replace("a > b", "a >= b"));
    assert_eq!(Run::of(&mut git).status, 0);
}

#[cfg(unix)]
#[test]
fn an_existing_hook_in_the_configured_folder_still_runs_and_can_be_had_back() {
    use std::os::unix::fs::PermissionsExt;
    let shell = "#!/bin/sh\nexec touch ran\n";
    let awk = "#!/usr/bin/awk -f\nBEGIN { print > \"ran\" }\n";
    for existing in [shell, awk] {
        let project = Project::git();
        project.run_git(&["config", "core.hooksPath", "my hooks"]);
        let hook = "my hooks/pre-commit";
        project.write(hook, existing);
        std::fs::set_permissions(project.path(hook), PermissionsExt::from_mode(0o755)).unwrap();
        project.run(&["hook", "install"]);
        let installed = project.read(hook);
        project.run(&["hook", "install"]);
        assert_eq!(project.read(hook), installed);

        project.write("Max.java", faulty_max()).run_git(&["add", "Max.java"]);
        assert_rejected(&commit(&project, &[]));
        project.write("Max.java", MAX).commit("Start");
        assert!(project.path("ran").exists());

        project.run(&["hook", "uninstall"]);
        assert_eq!(project.read(hook), existing);
    }
}

#[test]
fn the_pre_commit_framework_checks_a_commit_a_range_and_all_files() {
    if !has_program("pre-commit") {
        return;
    }
    let hooks = Project::git();
    hooks.write(".pre-commit-hooks.yaml", include_str!("../../.pre-commit-hooks.yaml"));
    hooks.commit("Publish the hooks");
    let project = Project::git();
    let pre_commit = |flags: &[&str]| {
        let mut command = project.with_bot_on_path("pre-commit", &["try-repo"]);
        Run::of(command.arg(hooks.root()).arg("stryker-bot-system").args(flags))
    };
    project.write("Max.java", faulty_max()).run_git(&["add", "."]);
    assert_rejected(&pre_commit(&[]));
    project.write("Max.java", MAX).run_git(&["add", "."]);
    assert!(pre_commit(&[]).stdout.contains("Passed"));

    project.commit("Start");
    project.edit("Max.java", FAULT.0, FAULT.1).commit("Break it");
    assert_rejected(&pre_commit(&["--all-files"]));
    assert_rejected(&pre_commit(&["--from-ref", "HEAD~1", "--to-ref", "HEAD"]));
}
