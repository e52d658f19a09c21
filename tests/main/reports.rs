//! The report, the exit status and the emitted tests.

use std::fs;

use crate::support::{MAX, Project, faulty_max};

const VACUOUS: &str = "class Never {\n //@ requires n < n;\n static void f(int n) {}\n}";
const BAD_JML: &str = "class Bad {\n //@ requires missing > 0;\n static void f(int n) {}\n}";

#[test]
fn the_exit_status_follows_the_worst_verdict_and_fail_on() {
    let project = Project::new();
    project.write("Never.java", VACUOUS).write("Bad.java", BAD_JML).write("Max.java", faulty_max());
    for (files, expected) in [
        (&["Never.java"][..], [0, 1, 0]),
        (&["Max.java"], [1, 1, 0]),
        (&["Bad.java"], [2, 2, 2]),
        (&["Bad.java", "Max.java"], [1, 1, 2]),
    ] {
        let status = |level| project.scan(&[files, &["--fail-on", level]].concat()).status;
        assert_eq!(["violation", "inconclusive", "never"].map(status), expected, "{files:?}");
    }
}

#[test]
fn a_finding_shows_the_clause_the_input_and_the_fix() {
    let project = Project::new();
    let run = project.write("Max.java", faulty_max()).run(&["scan", "Max.java", "--verbose"]);
    for expected in [
        "error[postcondition]: `Max.max` breaks its contract",
        "^^^ this does not hold",
        "= counterexample: `max(",
        "SAT call",
        "help: with this change the contract holds",
        "= verified: for every input of up to",
        "8 -         return -b;",
        "  +         return b;",
    ] {
        assert!(run.stdout.contains(expected), "no `{expected}` in\n{}", run.stdout);
    }
    assert!(run.stderr.contains("Finished 1 method: 1 violated (1 with a fix)"), "{run:#?}");
}

#[test]
fn a_pass_states_its_bounds_and_an_error_its_line() {
    let project = Project::new();
    project.write("Max.java", MAX).write("Bad.java", BAD_JML);
    let run = project.run(&["scan", "--all", "--scope=2", "--unroll=3", "--int-bits=8"]);
    let pass = "Verified Max.max: up to 2 objects per class, 3 loop rounds and 8-bit integers";
    assert!(run.stderr.contains(pass), "{run:#?}");
    assert!(run.stdout.starts_with("error: `Bad.f` cannot be checked"), "{run:#?}");
    assert!(run.stdout.contains("missing"), "{run:#?}");
    assert_eq!(run.stdout.matches("Bad.java:2").count(), 1, "{run:#?}");
}

#[test]
fn the_report_does_not_depend_on_the_number_of_jobs() {
    let project = Project::new();
    for name in ["A", "B", "C"] {
        project.write(&format!("{name}.java"), faulty_max().replace("Max", name));
    }
    let report = |jobs| project.scan(&["--all", "--no-cache", "--scope=2", "--jobs", jobs]).json();
    assert_eq!(report("1"), report("4"));
}

#[test]
fn an_emitted_test_never_replaces_a_file() {
    let project = Project::new();
    project.write("Max.java", faulty_max());
    let emit = || {
        project.scan(&["Max.java", "--no-repair", "--emit-tests", "test"]);
        let entries = fs::read_dir(project.path("test")).unwrap();
        entries.map(|entry| entry.unwrap().path()).collect::<Vec<_>>()
    };
    let [test] = &emit()[..] else { panic!("expected one test") };
    assert!(fs::read_to_string(test).unwrap().contains("@Test"));
    assert_eq!(emit().len(), 1);

    fs::write(test, "edited").unwrap();
    let second = emit().into_iter().find(|path| path != test).unwrap();
    let class = format!("class {} ", second.file_stem().unwrap().display());
    assert!(fs::read_to_string(&second).unwrap().contains(&class));
    assert_eq!(fs::read_to_string(test).unwrap(), "edited");
}
