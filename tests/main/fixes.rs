//! `--fix` and `--format diff`.

use crate::support::{FAULT, MAX, Project, faulty_max};

const SHARED_HELPER: &str = r"class Shared {
    //@ ensures \result == n;
    static int first(int n) { return same(n); }

    //@ ensures \result == n;
    static int second(int n) { return same(n); }

    private static int same(int n) { return -n; }
}
";

const CALLER_AND_CALLEE: &str = r"class Chain {
    //@ ensures \result == n;
    static int outer(int n) { return inner(n); }

    //@ ensures \result == n;
    static int inner(int n) { return -n; }
}
";

#[test]
fn a_fixed_method_stays_violated_in_the_report_and_the_exit_status_is_0() {
    let project = Project::new();
    project.write("Max.java", faulty_max());
    assert_eq!(project.scan(&["Max.java"]).status, 1);
    assert_eq!(project.read("Max.java"), faulty_max());

    let run = project.scan(&["Max.java", "--fix"]);
    assert_eq!((run.status, run.verdicts()), (0, vec!["Max.max violated".to_owned()]));
    assert_eq!(run.json()["methods"][0]["repair"]["status"], "fixed");
    assert_eq!(project.read("Max.java"), MAX);
}

#[test]
fn a_violation_with_no_fix_keeps_the_exit_status_at_1() {
    let project = Project::new();
    let hopeless = "class No {\n //@ ensures false;\n static void f() {}\n}";
    project.write("Max.java", faulty_max()).write("No.java", hopeless);
    assert_eq!(project.scan(&["--all", "--fix", "--max-mutations", "1"]).status, 1);
    assert_eq!(project.read("Max.java"), MAX);
}

#[test]
fn fixes_that_bear_on_each_other_leave_every_method_verified() {
    for (path, text) in [("Shared.java", SHARED_HELPER), ("Chain.java", CALLER_AND_CALLEE)] {
        let project = Project::new();
        let run = project.write(path, text).scan(&[path, "--fix"]);
        assert_eq!(run.status, 0, "{run:#?}");
        assert_eq!(project.scan(&[path]).status, 0, "{}", project.read(path));
    }
}

#[test]
fn one_root_cause_is_one_finding() {
    let project = Project::new();
    let run = project.write("Chain.java", CALLER_AND_CALLEE).run(&["scan", "--all"]);
    assert_eq!(run.stdout.matches("breaks its contract").count(), 1, "{run:#?}");
    assert!(run.stdout.contains("`Chain.inner` breaks"), "{run:#?}");
    assert!(run.stdout.contains("The same fault breaks `Chain.outer`"), "{run:#?}");
}

#[test]
fn a_file_that_differs_from_what_was_scanned_is_left_alone() {
    let project = Project::git();
    project.write("Max.java", MAX).commit("Start");
    project.edit("Max.java", FAULT.0, FAULT.1).run_git(&["add", "."]);
    let edited = faulty_max() + "// Not staged.\n";
    let run = project.write("Max.java", &edited).scan(&["--staged", "--fix"]);
    assert!(run.status == 2 && run.stderr.contains("no fix was applied"), "{run:#?}");
    assert_eq!(run.verdicts(), ["Max.max violated"]);
    assert_eq!(project.read("Max.java"), edited);
}

#[test]
fn git_applies_the_diff() {
    let project = Project::git();
    let forms: [fn(&str) -> String; 2] =
        [|text| text.replace('\n', "\r\n"), |text| text.replace("Max", "Top").trim_end().into()];
    let paths = ["a b/Max.java", "Top.java"];
    for (path, form) in paths.iter().zip(forms) {
        project.write(path, form(&faulty_max()));
    }
    assert_eq!(
        project.run(&["scan", "--all", "--format=diff", "--output=out/fix.patch"]).status,
        1
    );
    project.run_git(&["apply", "out/fix.patch"]);
    for (path, form) in paths.iter().zip(forms) {
        assert_eq!(project.read(path), form(MAX));
    }
}
