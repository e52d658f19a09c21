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
