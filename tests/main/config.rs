//! `stryker.yml`, and the flags that choose methods.

use serde_json::json;

use crate::support::{MAX, Project, Run, faulty_max};

const PAIR: &str = r"class Pair {
    //@ ensures \result == n;
    static int first(int n) { return n; }
    //@ ensures \result == n;
    static long first(long n) { return n; }
    //@ ensures \result == n;
    static int second(int n) { return n; }
}";

fn widths(run: &Run) -> Vec<u64> {
    let methods = run.json()["methods"].as_array().unwrap().clone();
    methods.iter().map(|method| method["bounds"]["int_bits"].as_u64().unwrap()).collect()
}

#[test]
fn a_flag_beats_a_method_which_beats_its_class_which_beats_the_top() {
    let project = Project::git();
    project.write("src/Max.java", MAX).write("src/Pair.java", PAIR);
    let config = "int-bits: 4\noverrides:\n  second: {int-bits: 6}\n  Pair: {int-bits: 5}\n";
    project.write("stryker.yml", config);
    let mut from_below = project.bot(&["scan", "--all", "--format", "json"]);
    assert_eq!(widths(&Run::of(from_below.current_dir(project.path("src")))), [4, 5, 5, 6]);
    assert_eq!(widths(&project.scan(&["--all", "--int-bits", "7"])), [7; 4]);
    assert_eq!(widths(&project.scan(&["src/Max.java", "--no-config"])), [32]);
}

#[test]
fn a_misspelt_key_stops_the_scan() {
    let project = Project::new();
    let run = project.write("stryker.yml", "scope: 3\ntimout: 5\n").scan(&["--all"]);
    let expected = "error: stryker.yml:2: unknown key `timout`; did you mean `timeout`?\n";
    assert_eq!((run.status, run.stderr.as_str()), (2, expected));
}

#[test]
fn patterns_and_names_choose_methods() {
    let project = Project::new();
    project.write("src/Pair.java", PAIR).write("src/old/Max.java", MAX).write("Max.java", MAX);
    project.write("stryker.yml", "include: src\nexclude: [old/]\n");
    assert_eq!(project.verdicts(&["--all"]).len(), 3);
    assert_eq!(project.verdicts(&["--all", "--method", "Pair.first"]), ["Pair.first verified"; 2]);
    assert_eq!(project.verdicts(&["--all", "--method=first", "--method=second"]).len(), 3);
}

#[test]
fn skipesc_silences_one_method() {
    let project = Project::new();
    project.write("Pair.java", PAIR.replace("static long", "/*@ skipesc @*/ static long"));
    assert_eq!(project.verdicts(&["--all"]), ["Pair.first verified", "Pair.second verified"]);
}

#[test]
fn an_operator_can_be_switched_off() {
    let project = Project::new();
    project.write("Max.java", faulty_max());
    let operators = || project.scan(&["--all"]).json()["methods"][0]["repair"]["operators"].clone();
    let used = operators();
    assert_ne!(used, json!([]));
    project.write("stryker.yml", format!("max-mutations: 1\ndisable-operators: {used}\n"));
    assert_ne!(operators(), used);
}

#[test]
fn shards_share_out_every_method_once() {
    let project = Project::new();
    for index in 0..4 {
        project.write(&format!("P{index}.java"), PAIR.replace("Pair", &format!("P{index}")));
    }
    let parts = ["1/3", "2/3", "3/3"].map(|shard| project.verdicts(&["--all", "--shard", shard]));
    assert!(parts.iter().all(|part| part.len() < 12));
    let mut together = parts.concat();
    together.sort();
    assert_eq!(together, project.verdicts(&["--all"]));
}
