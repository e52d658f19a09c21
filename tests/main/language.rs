//! The front end: Java's meaning beside a JVM's, and input past the limits.

use std::process::Command;

use crate::support::{Project, Run, has_program};

const CLOSED: &str = include_str!("../java/language/Closed.java");

fn closed_methods() -> usize {
    CLOSED.matches("//@ ensures").count()
}

#[test]
fn computations_with_no_input_are_verified() {
    let project = Project::new();
    let verdicts = project.write("Closed.java", CLOSED).verdicts(&["Closed.java"]);
    assert_eq!(verdicts.len(), closed_methods());
    assert!(verdicts.iter().all(|verdict| verdict.ends_with(" verified")), "{verdicts:#?}");
}

#[test]
fn a_jvm_agrees_on_those_computations() {
    if has_program("javac") {
        let project = Project::new();
        project.write("Closed.java", CLOSED);
        let run = Run::of(Command::new("java").arg(project.path("Closed.java")));
        let agreed = run.stdout.lines().filter(|line| line.ends_with(" true")).count();
        assert_eq!(agreed, closed_methods(), "{run:#?}");
    }
}

#[test]
fn extending_a_collection_annotates_nothing() {
    let source = "class Scores extends java.util.HashMap<String, Integer> {
        public Integer put(String name, Integer score) { return super.put(name, score); }

        //@ ensures \\result >= 0;
        int count() { return size(); }
    }";
    let verdicts = Project::new().write("Scores.java", source).verdicts(&["Scores.java"]);
    assert!(matches!(&verdicts[..], [only] if only.ends_with("count verified")), "{verdicts:?}");
}

#[test]
fn deep_nesting_costs_only_its_method() {
    let nest = |open: &str, core: &str, close: &str| {
        [&open.repeat(20_000), core, &close.repeat(20_000)].concat()
    };
    let in_code = [
        format!("return {};", nest("(", "x", ")")),
        format!("return {};", nest("- ", "x", "")),
        format!("return {};", nest("x + ", "x", "")),
        format!("return {};", nest("x > 0 ? x : ", "x", "")),
        format!("return {};", nest("(int) ", "x", "")),
        format!("return {};", nest("", "this", ".next") + ".x"),
        format!("return {};", nest("x = ", "x", "")),
        nest("{", "return x;", "}"),
        nest("if (x > 0) return 1; else ", "return x;", ""),
        nest("while (x > 0) ", "x--;", "") + "return x;",
        nest("A<", "A", ">") + " a; return x;",
        format!("Object o = {}; return x;", nest("y -> ", "x", "")),
    ];
    let in_jml = [
        format!("ensures {};", nest("(", "true", ")")),
        format!("ensures {};", nest("!", "true", "")),
        format!("ensures {};", nest("true ==> ", "true", "")),
        format!("ensures {};", nest("true && ", "true", "")),
        format!("ensures {};", nest("\\old(", "true", ")")),
        format!("ensures {};", nest("\\forall boolean b; ", "b", "")),
        nest("{| ", "ensures true;", " |}"),
    ];
    let members = in_code
        .iter()
        .map(|body| ("ensures true;", &**body))
        .chain(in_jml.iter().map(|spec| (&**spec, "return x;")));
    let project = Project::new();
    for (index, (spec, body)) in members.enumerate() {
        let sound = "//@ ensures \\result == 1;\nint sound() { return 1; }";
        let class =
            format!("class A{index} {{\n//@ {spec}\nint deep(int x) {{ {body} }}\n{sound}\n}}\n");
        project.write(&format!("A{index}.java"), class);
    }
    let report = project.scan(&["."]).json();
    let methods = report["methods"].as_array().unwrap();
    assert_eq!(methods.len(), 2 * (in_code.len() + in_jml.len()));
    for method in methods {
        let is_refused = method["verdict"] == "unsupported"
            && method["reason"].as_str().unwrap().contains("nesting deeper");
        assert!(
            if method["method"] == "deep" { is_refused } else { method["verdict"] == "verified" },
            "{method}"
        );
    }
}

#[test]
fn a_jml_file_gives_contracts_to_code_and_to_libraries() {
    let project = Project::new();
    project.write("lib/Dice.jml", "package lib; public class Dice {\n//@ ensures 1 <= \\result && \\result <= 6;\npublic static /*@ pure @*/ int roll(); }");
    project.write("Game.jml", "class Game {\n//@ ensures \\result >= 2;\nint turn(); }");
    project.write(
        "Game.java",
        "import lib.Dice; class Game { int turn() { return Dice.roll() + Dice.roll(); } }",
    );
    assert_eq!(project.verdicts(&["."]), ["Game.turn verified"]);
}

#[test]
fn of_two_classes_with_one_name_the_nearer_is_meant() {
    let project = Project::new();
    for (module, limit) in [("a", 1), ("b", 2)] {
        let user = format!(
            "class User {{\n//@ ensures \\result == {limit};\nint f() {{ return Limits.MOST; }} }}"
        );
        project.write(&format!("{module}/User.java"), user);
        project.write(
            &format!("{module}/Limits.java"),
            format!("class Limits {{ static final int MOST = {limit}; }}"),
        );
    }
    assert_eq!(project.verdicts(&["."]), ["User.f verified", "User.f verified"]);
}

/// Classes that all lead to each other, too many for one formula.
fn web(project: &Project, count: usize) {
    for index in 0..count {
        let links = [1, 7].map(|step| (index + step) % count);
        let class = format!(
            "class P{index} {{ P{} first; P{} second; int size;\n\
             int deep() {{ return first.deep() + second.deep(); }} }}",
            links[0], links[1]
        );
        project.write(&format!("P{index}.java"), class);
    }
}

#[test]
fn in_a_web_of_classes_only_the_named_fields_count() {
    let project = Project::new();
    web(&project, 500);
    let shop = "class Shop {\n\
        P0 part; P1 spare; int count;\n\
        //@ ensures \\result == part.first.size;\n\
        int sound() { count++; return part.first.size; }\n\
        //@ ensures \\result >= part.size;\n\
        int faulty() { return count < part.size ? count : part.size; }\n\
        //@ ensures count == 0;\n\
        Shop(P0 part) { this.part = part; }\n\
        //@ ensures \\result != null;\n\
        Shop copy() { return new Shop(); }\n\
        private /*@ helper @*/ Shop() {}\n\
        //@ ensures true;\n\
        int far() { return part.deep(); }\n}\n";
    project.write("Shop.java", shop);
    let report = project.scan(&["Shop.java"]).json();
    let outcome = |method: &serde_json::Value| {
        let (kind, status) = (&method["counterexample"]["kind"], &method["repair"]["status"]);
        let detail = if kind == "nullness" { kind } else { status };
        let words = [&method["method"], &method["verdict"], detail];
        Vec::from_iter(words.into_iter().filter_map(|word| word.as_str())).join(" ")
    };
    let outcomes = Vec::from_iter(report["methods"].as_array().unwrap().iter().map(outcome));
    let expected = [
        "sound verified",
        "faulty violated fixed",
        "Shop violated nullness",
        "copy violated nullness",
    ];
    assert_eq!(outcomes[..4], expected);
    assert_ne!(outcomes[4], "far verified");
}

#[test]
fn a_formula_past_the_limit_is_undecided_even_if_one_object_would_fit() {
    let project = Project::new();
    let source = "class A {\n/*@ nullable @*/ A next; long seed;\n\
        //@ requires next != null && next != this;\n//@ ensures \\result != 12345;\n\
        long f() {\nlong h = 0x9e3779b97f4a7c15L;\n\
        for (int i = 0; i < 60; i++) for (int j = 0; j < 60; j++) h = (h ^ seed) * (h >>> 7 | 1);\n\
        return h;\n}\n}\n";
    let method = &project.write("A.java", source).scan(&["A.java"]).json()["methods"][0];
    assert_eq!(method["verdict"], "unknown");
    assert!(method["reason"].as_str().unwrap().contains("gates"), "{method}");
}
