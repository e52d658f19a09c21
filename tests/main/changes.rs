//! Which methods a diff selects.

use crate::support::{FAULT, MAX, Project, Run, faulty_max};

const NOTHING: [&str; 0] = [];
const BROKEN: [&str; 1] = ["Max.max violated"];

const HELPER: &str = "package lib;
public class Helper {
    public static int next(int n) { return n + 1; }
    public static int other(int n) { return n; }
}
";

const CALLER: &str = r"package app;
import lib.Helper;
public class Caller {
    //@ requires n < 100;
    //@ ensures \result == n + 1;
    public static int call(int n) { return Helper.next(n); }

    //@ ensures \result == n;
    public static int same(int n) { return n; }
}
";

fn committed(files: &[(&str, &str)]) -> Project {
    let project = Project::git();
    for (path, text) in files {
        project.write(path, text);
    }
    project.commit("Start");
    project
}

fn break_max(project: &Project) {
    project.edit("Max.java", FAULT.0, FAULT.1);
}

#[test]
fn the_default_scan_covers_the_branch_and_the_work_tree_but_not_the_default_branch() {
    let other = MAX.replace("Max", "Other");
    let project = committed(&[("Max.java", MAX), ("Other.java", &other), (".gitignore", "tmp/")]);
    project.run_git(&["branch", "topic"]);
    project.edit("Other.java", FAULT.0, FAULT.1).commit("Break another method on main");
    project.run_git(&["switch", "topic"]);
    assert_eq!(project.verdicts(&[]), NOTHING);

    break_max(&project);
    project.commit("Break it");
    project.write("New.java", MAX.replace("Max", "New")).write("tmp/Max.java", MAX);
    assert_eq!(project.verdicts(&[]), ["Max.max violated", "New.max verified"]);
    assert_eq!(project.verdicts(&["--base", "main"]), BROKEN);
}

#[test]
fn the_index_and_commits_are_read_from_objects() {
    let project = committed(&[("Max.java", MAX)]);
    break_max(&project);
    assert_eq!(project.verdicts(&["--staged"]), NOTHING);
    project.run_git(&["add", "."]);
    project.write("Max.java", MAX);
    assert_eq!(project.verdicts(&["--staged"]), BROKEN);

    project.run_git(&["commit", "--message", "Break it"]);
    let broken = project.run_git(&["rev-parse", "HEAD"]);
    project.commit("Mend it");
    let run = project.scan(&["--base", "HEAD~2", "--head", "HEAD~1", "--no-repair"]);
    assert_eq!((run.status, run.verdicts()), (1, vec![BROKEN[0].to_owned()]));
    assert_eq!(run.json()["commit"], broken);
    assert_eq!(project.verdicts(&["--base", "HEAD~2"]), NOTHING);
}

#[test]
fn the_first_commit_is_all_new() {
    let project = Project::git();
    project.write("Max.java", faulty_max()).run_git(&["add", "."]);
    assert_eq!(project.verdicts(&["--staged"]), BROKEN);
    assert_eq!(project.verdicts(&[]), BROKEN);
}

#[test]
fn a_changed_helper_selects_its_callers_and_no_others() {
    let project = committed(&[("lib/Helper.java", HELPER), ("app/Caller.java", CALLER)]);
    project.edit("lib/Helper.java", "return n;", "return -n;");
    assert_eq!(project.verdicts(&[]), NOTHING);
    project.edit("lib/Helper.java", "n + 1", "n + 2");
    assert_eq!(project.verdicts(&[]), ["app.Caller.call violated"]);
}

#[test]
fn a_deleted_helper_selects_its_callers() {
    let project = committed(&[("lib/Helper.java", HELPER), ("app/Caller.java", CALLER)]);
    project.run_git(&["rm", "lib/Helper.java"]);
    let verdicts = project.verdicts(&["--staged"]);
    assert!(matches!(&verdicts[..], [it] if it.starts_with("app.Caller.call")), "{verdicts:?}");
    assert!(!verdicts[0].ends_with("verified"));
}

#[test]
fn a_changed_contract_selects_its_overriders() {
    let shape = "interface Shape {\n //@ ensures \\result >= 0;\n int sides();\n}";
    let circle = "class Circle implements Shape { public int sides() { return 0; } }";
    let project = committed(&[("Shape.java", shape), ("Circle.java", circle)]);
    project.edit("Shape.java", ">= 0", "> 0");
    assert_eq!(project.verdicts(&[]), ["Circle.sides violated"]);
}

#[test]
fn a_changed_invariant_selects_the_methods_of_its_class() {
    let counter = "class Counter {\n int n;\n //@ invariant n >= 0;\n void reset() { n = 0; }\n}";
    let project = committed(&[("Counter.java", counter)]);
    project.edit("Counter.java", ">= 0", "> 0");
    assert!(project.verdicts(&[]).contains(&"Counter.reset violated".to_owned()));
}

#[test]
fn layout_comments_and_moves_select_nothing() {
    let project = committed(&[("a/Max.java", &faulty_max())]);
    let reformatted = faulty_max().replace("    ", "\t").replace(" {\n", "\n{ // Why.\n");
    project.write("a/Max.java", reformatted.replace('\n', "\r\n"));
    assert_eq!(project.verdicts(&[]), NOTHING);

    project.run_git(&["mv", "a", "b"]);
    assert_eq!(project.verdicts(&[]), NOTHING);
    project.edit("b/Max.java", "-b;", "b;");
    assert_eq!(project.verdicts(&[]), ["Max.max verified"]);
}

#[test]
fn paths_are_relative_to_the_repository_from_any_folder() {
    let project = committed(&[("a b/Max.java", MAX), ("docs/index.md", "")]);
    project.edit("a b/Max.java", FAULT.0, FAULT.1);
    let run = Run::of(project.bot(&["scan", "--format=json"]).current_dir(project.path("docs")));
    assert_eq!(run.json()["methods"][0]["file"], "a b/Max.java");
}

#[test]
fn a_missing_base_is_an_error_and_never_an_empty_change() {
    let project = committed(&[("Max.java", MAX)]);
    project.run_git(&["switch", "--create", "topic"]);
    break_max(&project);
    project.commit("Break it");
    let url = format!("file://{}", project.root().display());
    let clone = Project::new();
    clone.run_git(&["clone", "--depth=1", "--no-single-branch", &url, "."]);
    clone.run_git(&["update-ref", "-d", "--no-deref", "refs/remotes/origin/HEAD"]);
    for arguments in [&[][..], &["--base", "HEAD~1"]] {
        let run = clone.scan(arguments);
        assert!(run.status == 2 && run.stderr.contains("--unshallow"), "{run:#?}");
    }
}

/// Scans a fault in the work tree, then in the index, then in a commit.
fn finds_the_fault_at_each_stage(project: &Project) {
    break_max(project);
    assert_eq!(project.verdicts(&[]), BROKEN);
    project.run_git(&["add", "Max.java"]);
    assert_eq!(project.verdicts(&["--staged"]), BROKEN);
    project.run_git(&["commit", "--message", "Break it"]);
    assert_eq!(project.verdicts(&["--base", "HEAD~1"]), BROKEN);
}

#[test]
fn a_format_that_libgit2_lacks_is_read_by_the_git_program() {
    for format in ["--object-format=sha256", "--ref-format=reftable"] {
        let project = Project::new();
        if Run::of(&mut project.command("git", &["init", "-b", "main", format])).status != 0 {
            eprintln!("skipped: this git has no {format}");
            continue;
        }
        project.write("Max.java", MAX).commit("Start");
        finds_the_fault_at_each_stage(&project);

        let run = Run::of(project.bot(&["scan"]).env("PATH", ""));
        let cause = run.stderr.contains("libgit2 cannot") && run.stderr.contains("install it");
        assert!(run.status == 2 && cause, "{run:#?}");
    }
}

#[test]
fn split_and_sparse_indexes_are_read() {
    for setup in
        [&["update-index", "--split-index"][..], &["sparse-checkout", "set", "--sparse-index"]]
    {
        let project = committed(&[("Max.java", MAX), ("lib/Helper.java", HELPER)]);
        project.run_git(setup);
        finds_the_fault_at_each_stage(&project);
    }
}

#[test]
fn a_partial_clone_fetches_the_blobs_that_it_lacks() {
    let origin = committed(&[("Max.java", MAX)]);
    break_max(&origin);
    origin.commit("Break it");
    origin.run_git(&["config", "uploadpack.allowFilter", "true"]);
    let url = format!("file://{}", origin.root().display());
    let clone = Project::new();
    clone.run_git(&["clone", "--filter=blob:none", "--no-checkout", &url, "."]);
    assert_eq!(clone.verdicts(&["--base", "HEAD~1"]), BROKEN);
}
