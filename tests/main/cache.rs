//! The result cache.

use std::fs;
use std::path::PathBuf;

use crate::support::{MAX, Project, Run, faulty_max};

const USER: &str = r"class User {
    //@ ensures \result == 1;
    static int one(Part part) { return part.size(); }
}";

fn is_cached(project: &Project, flags: &[&str]) -> bool {
    let run = Run::of(project.bot(&["scan", "Max.java", "--verbose", "--scope", "2"]).args(flags));
    assert!(run.stderr.contains("Verified Max.max"), "{run:#?}");
    run.stderr.contains("(cached)")
}

fn entries(project: &Project) -> Vec<PathBuf> {
    let list = |folder| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    list(project.home().join("cache")).flat_map(list).collect()
}

#[test]
fn a_result_is_reused_only_under_the_same_settings() {
    let project = Project::new();
    project.write("Max.java", MAX);
    assert!(!is_cached(&project, &[]));
    assert!(is_cached(&project, &[]));
    assert!(!is_cached(&project, &["--no-cache"]));
    assert!(!is_cached(&project, &["--overflow", "check"]));
}

#[test]
fn a_changed_callee_or_a_new_subclass_is_not_missed() {
    let project = Project::new();
    project.write("User.java", USER).write("Part.java", "class Part { int size() { return 1; } }");
    let verdicts = || project.verdicts(&["User.java", "--scope", "2"]);
    assert_eq!(verdicts(), ["User.one verified"]);
    project.edit("Part.java", "1", "2");
    assert_eq!(verdicts(), ["User.one violated"]);
    project.edit("Part.java", "2", "1");
    project.write("Big.java", "class Big extends Part { int size() { return 9; } }");
    assert_eq!(verdicts(), ["User.one violated"]);
}

#[test]
fn a_cached_fix_follows_the_layout_of_its_file() {
    let project = Project::new();
    project.write("Max.java", faulty_max());
    assert_eq!(project.scan(&["--all"]).json(), project.scan(&["--all"]).json());
    project.edit("Max.java", "(a > b)", "( a > b )");
    assert_eq!(project.scan(&["--all", "--fix"]).status, 0);
    assert_eq!(project.read("Max.java"), MAX.replace("(a > b)", "( a > b )"));
}

#[test]
fn a_damaged_cache_is_ignored() {
    let project = Project::new();
    project.write("Max.java", MAX);
    assert!(!is_cached(&project, &[]));
    let [entry] = &entries(&project)[..] else { panic!("expected one entry") };
    let text = fs::read_to_string(entry).unwrap();
    for damaged in [&text.replace("verified", "violated"), &text[..text.len() / 2], ""] {
        fs::write(entry, damaged).unwrap();
        assert!(!is_cached(&project, &[]));
    }
    fs::remove_dir_all(project.home().join("cache")).unwrap();
    fs::write(project.home().join("cache"), "not a folder").unwrap();
    assert!(!is_cached(&project, &[]));
}

#[test]
fn runs_at_the_same_time_share_the_cache_safely() {
    let project = Project::new();
    project.write("Max.java", MAX);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| is_cached(&project, &[]));
        }
    });
    assert!(is_cached(&project, &[]));
    assert_eq!(entries(&project).len(), 1);
}

/// Enough files for their index to be kept. The last is no subclass of `Part`, so far.
fn large_project(project: &Project) {
    project.write("User.java", USER).write("Part.java", "class Part { int size() { return 1; } }");
    for index in 0..300 {
        project.write(&format!("Other{index}.java"), format!("class Other{index} {{}}"));
    }
    project.write("Big.java", "class Big /*extends Part*/ { int size() { return 9; } }");
}

#[test]
fn the_kept_index_of_a_work_tree_follows_an_edit_that_keeps_size_and_date() {
    let project = Project::new();
    large_project(&project);
    // A file is not taken on trust until it is older than the coarsest clock.
    std::thread::sleep(std::time::Duration::from_millis(2100));
    assert_eq!(project.verdicts(&["User.java"]), ["User.one verified"]);
    assert_eq!(entries(&project).len(), 2);
    let modified = project.path("Big.java").metadata().unwrap().modified().unwrap();
    project.edit("Big.java", "/*extends Part*/", "  extends Part  ");
    if cfg!(unix) {
        fs::File::open(project.path("Big.java")).unwrap().set_modified(modified).unwrap();
    }
    assert_eq!(project.verdicts(&["User.java"]), ["User.one violated"]);
}

#[test]
fn the_kept_index_of_commits_follows_them_and_may_be_damaged() {
    let project = Project::git();
    large_project(&project);
    project.commit("Start");
    let stage = |path, before, after| {
        project.edit(path, before, after).run_git(&["add", "--all"]);
        project.verdicts(&["--staged"])
    };
    assert_eq!(stage("Part.java", "return 1", "return 2 - 1"), ["User.one verified"]);
    assert_eq!(entries(&project).len(), 2);
    project.edit("Big.java", "/*extends Part*/", "extends Part").commit("Extend");
    assert_eq!(stage("Part.java", "2 - 1", "3 - 2"), ["User.one violated"]);
    for entry in entries(&project) {
        let bytes = fs::read(&entry).unwrap();
        fs::write(entry, &bytes[..bytes.len() / 2]).unwrap();
    }
    assert_eq!(stage("Part.java", "3 - 2", "4 - 3"), ["User.one violated"]);
}
