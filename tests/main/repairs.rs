//! What the repair offers, and how it reads.

use serde_json::{Value, json};

use crate::support::Project;

fn class(members: &str) -> String {
    format!("class A {{\n{members}\n}}\n")
}

/// The report on `f`, and the file after `--fix`.
fn repair(source: &str, flags: &[&str]) -> (Value, String) {
    let project = Project::new();
    project.write("A.java", source);
    let report = project.scan(&[&["A.java", "--method", "f", "--fix"], flags].concat()).json();
    (report["methods"][0].clone(), project.read("A.java"))
}

/// As `repair`, for a commit that turns one source into another.
fn repair_change(base: &str, head: &str) -> (Value, String) {
    let project = Project::git();
    project.write("A.java", base).commit("Base");
    project.write("A.java", head);
    let report = project.scan(&["--method", "f", "--fix"]).json();
    (report["methods"][0].clone(), project.read("A.java"))
}

fn notes(method: &Value) -> String {
    method["notes"].to_string()
}

const SMALL: &str = "//@ requires 0 <= a <= 99 && 0 <= b <= 99 && 0 <= c <= 99;";

#[test]
fn a_fix_reads_as_a_person_would_write_it() {
    for (result, faulty, fixed) in [
        ("(a != b ? 1 : 0)", "a==b ? 1 : 0", "a!=b ? 1 : 0"),
        ("(a < b ? 1 : 0)", "!(a < b) ? 1 : 0", "a < b ? 1 : 0"),
        ("(a + b) * c", "a * b * c", "(a + b) * c"),
        ("a * c", "(a + b) * c", "a * c"),
        ("a", "(a * b)", "a"),
        ("(a - 1) * 2", "a * 2", "(a - 1) * 2"),
        ("c + b", "c-/* why */b", "c + b"),
        ("c - a + b", "c-a-b", "c-a+b"),
        ("Math.max(a, c) - b", "Math.max(a,  b) - b", "Math.max(a,  c) - b"),
    ] {
        let source = |code| {
            class(&format!(
                "{SMALL}\n//@ ensures \\result == {result};\nint f(int a, int b, int c) {{ return {code}; }}"
            ))
        };
        assert_eq!(repair(&source(faulty), &[]).1, source(fixed));
    }
}

#[test]
fn everyday_slips_get_the_fix_that_was_meant() {
    let square = r"m.length > 0 && (\forall int i; 0 <= i < m.length; m[i].length == m.length)";
    let transposed =
        r"(\forall int i, j; 0 <= i < m.length && 0 <= j < m.length; \result[i][j] == m[j][i])";
    let largest = r"(\max int i; 0 <= i < a.length; a[i])";
    for (contract, code, faulty, fixed) in [
        (
            r"requires lo <= hi; ensures lo <= \result <= hi && (lo <= x <= hi ==> \result == x);",
            "int f(int x, int lo, int hi) { return Math.§(lo, Math.min(x, hi)); }",
            "min",
            "max",
        ),
        (
            r#"ensures \result == s.startsWith("ab");"#,
            r#"boolean f(String s) { return s.§("ab"); }"#,
            "endsWith",
            "startsWith",
        ),
        (
            r"ensures n == \old(n) - by; requires 0 <= by <= n;",
            "void f(int by) { §(by); }\nint n;\nvoid take(int k) { n ^= n ^ (n - k); }\nvoid drop(int k) { n = 0; }",
            "drop",
            "take",
        ),
        (
            &format!(r"requires a.length > 0; ensures \result == {largest};"),
            "int f(int[] a) { int m = §; for (int x : a) if (x > m) m = x; return m; }",
            "0",
            "a[0]",
        ),
        (
            &format!(r"ensures a.length > 0 ==> \result == {largest};"),
            "int f(int[] a) { int m = §; for (int x : a) if (x > m) m = x; return m; }",
            "0",
            "Integer.MIN_VALUE",
        ),
        (
            r"requires a.length > 0; ensures (\exists int i; 0 <= i < a.length; a[i] == \result);",
            "int f(int[] a) { int m = §; for (int x : a) if (x > m) m = x; return m; }",
            "0",
            "a[0]",
        ),
        (
            r"requires 0 <= p <= 100 && 0 <= n < 10000; ensures 0 <= \result <= n;",
            "int f(int n, int p) { return n - n * p / §; }",
            "10",
            "100",
        ),
        (
            r"ensures \result == a.length || a[\result] == x;",
            "int f(int[] a, int x) { int i = 0; while (§) i++; return i; }",
            "a[i] != x && i < a.length",
            "i < a.length && a[i] != x",
        ),
        (
            r"ensures \result == (s == null || s.isEmpty());",
            "boolean f(/*@ nullable @*/ String s) { return §; }",
            "s.isEmpty() || s == null",
            "s == null || s.isEmpty()",
        ),
        (
            &format!("requires {square}; ensures {transposed};"),
            "int[][] f(int[][] m) { int[][] r = new int[m.length][m.length];\n\
             for (int i = 0; i < m.length; i++) for (int j = 0; j < m.length; j++) r[i][j] = §;\n\
             return r; }",
            "m[i][j]",
            "m[j][i]",
        ),
        (
            r"ensures \result == (n == 1 ? 10 : n == 2 ? 20 : 0);",
            "int f(int n) {\n  int r = 0;\n  switch (n) {\n  case 1:\n    r = 10;§\n  case 2:\n    r = 20;\n  }\n  return r;\n}",
            "",
            "\n    break;",
        ),
    ] {
        let source = |part| class(&format!("//@ {contract}\n{}", code.replace('§', part)));
        assert_eq!(repair(&source(faulty), &[]).1, source(fixed));
    }
}

#[test]
fn an_answer_is_not_made_right_by_changing_the_question() {
    let source = class(
        "//@ requires a.length == 1;\n//@ ensures \\result[0] == 3 * a[0];\n\
         int[] f(int[] a) { int[] r = new int[1]; r[0] = a[0]; return r; }",
    );
    let (_, fixed) = repair(&source, &["--overflow", "ignore", "--max-mutations", "1"]);
    assert_eq!(fixed, source, "`a[0] = r[0]` meets the contract");
}

#[test]
fn a_loose_contract_is_not_met_by_spoiling_what_worked() {
    for method in [
        "//@ ensures \\result >= 0;\nint f(int a, int b) { return a - b; }",
        "//@ requires n > 0; ensures 0 <= \\result < n;\nint f(int h, int n) { return h % n; }",
        "//@ ensures \\result.length() > 0;\nString f(String a, String b) { return a + b; }",
        "//@ requires 0 <= n <= 3 && 50 <= sum <= 99; ensures \\result >= 0;\nint f(int sum, int n) { return sum / n; }",
        "//@ requires 0 <= n <= 9 && 0 <= sum <= 99; ensures \\result >= 0;\nint f(int sum, int n) { return sum / n; }",
        "//@ requires 0 <= n <= 99 && 0 < size <= 4; ensures \\result * size >= n;\nint f(int n, int size) { return n / size; }",
        "int funds; //@ invariant funds >= 0;\n//@ requires x > 0; ensures funds <= \\old(funds);\nvoid f(int x) { funds -= x; }",
    ] {
        let (report, after) = repair(&class(method), &[]);
        assert_eq!(after, class(method));
        assert!(notes(&report).contains("spoils runs that pass today"), "{report}");
        assert_eq!(report["repair"]["ruled_out"], 0, "one mutation does meet the contract");
    }
}

#[test]
fn a_fix_that_changes_a_passing_run_says_so() {
    let source = |contract, test| {
        class(&format!(
            "//@ requires 0 <= n <= 9; ensures {contract};\nboolean f(int n) {{ return n {test} 5; }}"
        ))
    };
    let loose = r"(n < 3 ==> \result) && (n > 7 ==> !\result)";
    let (report, after) = repair(&source(loose, ">="), &[]);
    assert_eq!(after, source(loose, "<"));
    assert!(notes(&report).contains("also changes the outcome of `f(3)`"), "{report}");
    let exact = r"\result == n < 5";
    let (report, after) = repair(&source(exact, "<="), &[]);
    assert_eq!((after, notes(&report).as_str()), (source(exact, "<"), "[]"));
}

#[test]
fn a_loose_contract_still_lets_a_change_be_undone() {
    let source = |code| {
        class(&format!(
            "{SMALL}\n//@ ensures \\result >= 0;\nint f(int a, int b, int c) {{ return {code}; }}"
        ))
    };
    assert_eq!(repair_change(&source("a"), &source("a - b")).1, source("a"));
}

#[test]
fn a_fix_does_not_hide_inputs_behind_an_overflow() {
    let source = |start| {
        class(&format!(
            "//@ requires 0 <= n <= 3;\n//@ ensures \\result == 5 * n + 1;\nint f(int n) {{\n\
             int top = {start};\nint sum = top + n;\nreturn sum > 9 ? 1 : 3 * n;\n}}"
        ))
    };
    let (_, after) = repair(&source("0"), &["--overflow", "ignore", "--max-mutations", "1"]);
    assert_eq!(after, source("0"), "from `Integer.MAX_VALUE`, only `f(0)` is left to judge");
}

#[test]
fn this_is_written_only_where_it_is_needed() {
    let source = |name, code| {
        class(&format!(
            "int size;\n//@ ensures \\result == this.size;\nint f(int {name}) {{ return {code}; }}"
        ))
    };
    assert_eq!(repair(&source("n", "n"), &[]).1, source("n", "size"));
    assert_eq!(repair(&source("size", "size"), &[]).1, source("size", "this.size"));
}

#[test]
fn statements_come_and_go_in_the_layout_of_the_file() {
    let source = |body: &str| {
        class(&format!(
            "\tint x, y;\n\t//@ ensures x == v && y == w;\n\tvoid f(int v, int w) {{\n{body}\t}}"
        ))
        .replace('\n', "\r\n")
    };
    let whole = source("\t\tx = v; // first\n\t\ty = w;\n");
    let (method, fixed) = repair(&source("\t\tx = v; // first\n"), &[]);
    assert!(fixed == whole || fixed == source("\t\ty = w;\n\t\tx = v; // first\n"), "{fixed}");
    assert_eq!(method["repair"]["operators"], json!(["insert"]));
    let stray = source("\t\tx = v; // first\n\t\ty = w;\n\t\tclear();\n")
        .replace("int x, y;", "int x, y; void clear() { x = y = 0; }");
    let (method, fixed) = repair(&stray, &[]);
    assert_eq!(fixed, stray.replace("\t\tclear();\r\n", ""));
    assert_eq!(method["repair"]["patches"][0]["after"], json!([]));
}

#[test]
fn the_base_revision_supplies_what_no_operator_could() {
    let source = |body: &str| {
        class(&format!(
            "{SMALL}\n//@ ensures \\result == (a > b ? 3 * a + 7 * c : 0);\nint f(int a, int b, int c) {{\n{body}\n}}"
        ))
    };
    let (guard, sum) = ("    if (a <= b) return 0;\n", "    return (a<<1) + a + (c<<3) - c;");
    let base = source(&format!("{guard}{sum}"));
    for (head, operator) in [(format!("{guard}    return b;"), "revert"), (sum.into(), "restore")] {
        let (method, fixed) = repair_change(&base, &source(&head));
        assert_eq!((fixed, &method["repair"]["operators"]), (base.clone(), &json!([operator])));
    }
}

#[test]
fn a_changed_line_is_mended_first_but_an_old_fault_is_found_too() {
    let source = |first, second| {
        class(&format!(
            "{SMALL}\n//@ ensures \\result == a + b;\nint f(int a, int b, int c) {{\nint t = {first};\nreturn a {second} t;\n}}"
        ))
    };
    assert_eq!(repair_change(&source("b", "+"), &source("-b", "+")).1, source("b", "+"));
    assert_eq!(repair_change(&source("-b", "-"), &source("-b", "+")).1, source("-b", "-"));
    let old_fault =
        |name: &str| source("b", "+").replace("return a", "return c").replace(" t", name);
    assert_eq!(
        repair_change(&old_fault(" t"), &old_fault(" u")).1,
        source("b", "+").replace(" t", " u")
    );
}

#[test]
fn a_changed_contract_is_named_as_a_suspect() {
    let source = |bound| {
        class(&format!(
            "//@ ensures \\result >= {bound};\nint f(boolean b) {{ return b ? 1 : 0; }}"
        ))
    };
    assert!(
        notes(&repair_change(&source(0), &source(1)).0)
            .contains("the contract may be the one at fault")
    );
}

#[test]
fn a_second_fix_that_behaves_otherwise_is_shown_with_an_input() {
    let source = class(&format!(
        "{SMALL}\n//@ ensures \\result >= a;\nint f(int a, int b, int c) {{ return a - b; }}"
    ));
    let repair = &repair(&source, &[]).0["repair"];
    assert_ne!(repair["alternative"]["edits"], repair["edits"]);
    assert!(repair["alternative"]["call"].as_str().unwrap().starts_with("f("));
}

#[test]
fn a_helper_is_not_changed_at_the_cost_of_another_caller() {
    let f = format!(
        "{SMALL}\n//@ ensures \\result == a + b;\nint f(int a, int b, int c) {{ return sum(a, b, 0); }}"
    );
    let helper = "private int sum(int a, int b, int c) { return a * a - b; }";
    let g = "//@ requires 0 <= n <= 9;\n//@ ensures \\result == n * n - 1;\nint g(int n) { return sum(n, 1, 0); }";
    assert!(repair(&class(&format!("{f}\n{helper}")), &[]).1.contains("return a + b;"));
    assert!(
        repair(&class(&format!("{f}\n{helper}\n{g}")), &["--max-mutations", "2"])
            .1
            .contains(helper)
    );
}

#[test]
fn a_faulty_callee_is_the_cause_of_its_callers() {
    let callee = "//@ requires n < 9;\n//@ ensures \\result == n + 1;\nint g(int n) { return n; }";
    let source =
        class(&format!("{callee}\n//@ ensures \\result == 2;\nint f() {{ return g(1); }}"));
    let (method, after) = repair(&source, &[]);
    assert_eq!((&method["caused_by"]["method"], after), (&json!("g"), source));
}

#[test]
fn marks_limit_the_search_and_too_few_are_said_to_be() {
    let source = |marks: [u32; 2]| {
        let body = format!(
            "int t = a - b - c; //mutGenLimit {}\nreturn -t; //mutGenLimit {}",
            marks[0], marks[1]
        );
        class(&format!(
            "{SMALL}\n//@ ensures \\result == a + b + c;\nint f(int a, int b, int c) {{\n{body}\n}}"
        ))
    };
    for strategy in ["guided", "pruned", "exhaustive"] {
        let method = repair(&source([0, 1]), &["--strategy", strategy]).0;
        assert_eq!(
            (&method["repair"]["status"], &method["repair"]["ruled_out"]),
            (&json!("exhausted"), &json!(1))
        );
        assert!(notes(&method).contains("Remove the marks"));
        assert_eq!(method["repair"]["suspects"][0]["line"], 6);
        let (method, fixed) = repair(&source([1, 0]), &["--strategy", strategy]);
        assert!(
            method["repair"]["status"] == "fixed" && fixed.contains("int t = -a - b - c;"),
            "{fixed}"
        );
    }
    let source = source([3, 0]).replace("return -t", "return t").replace("a - b - c", "-a - b - c");
    assert_eq!(repair(&source, &[]).0["repair"]["status"], "fixed");
}

#[test]
fn a_variabilised_null_stands_for_any_object() {
    let body = "A a = null; //mutGenLimit 1\nA b = null; //mutGenLimit 1\na.next = b;\nreturn null; //mutGenLimit 1";
    let contract = "//@ ensures next == n && \\result == n;";
    let source = class(&format!("/*@ nullable @*/ A next;\n{contract}\nA f(A n) {{\n{body}\n}}"));
    for strategy in ["guided", "pruned"] {
        assert_eq!(repair(&source, &["--strategy", strategy]).0["repair"]["mutations"], 3);
    }
}

#[test]
fn a_query_gains_a_side_effect_only_if_its_contract_speaks_of_one() {
    let source = |frame| {
        let contract = format!("//@ {frame} ensures isSet && \\result == 1;");
        class(&format!("boolean isSet;\n{contract}\nint f() {{ return 1; }}"))
    };
    assert_eq!(repair(&source(""), &[]).0["repair"]["status"], "exhausted");
    assert!(repair(&source("assignable isSet;"), &[]).1.contains("{ isSet = true; return 1; }"));
}

#[test]
fn a_fault_just_beyond_the_scope_is_not_left_in_a_fix() {
    let right = include_str!("../../benches/subjects/SearchTree.java");
    let faulty = right
        .replace("successor = successor.left;", "successor = root.right.left; //mutGenLimit 1")
        .replace("size = size - 1;", "size = size + 1; //mutGenLimit 1");
    let project = Project::new();
    project.write("SearchTree.java", faulty);
    let scan = |flags: &[&str]| {
        project.scan(&[&["SearchTree.java", "--method", "remove"], flags].concat()).verdicts()
    };
    assert_eq!(scan(&["--scope", "4", "--fix"]), ["SearchTree.remove violated"]);
    assert_eq!(scan(&["--scope", "6", "--no-repair"]), ["SearchTree.remove verified"]);
}

#[test]
fn an_operator_can_be_switched_off() {
    let project = Project::new();
    project
        .write("A.java", class("//@ ensures \\result == !b;\nboolean f(boolean b) { return b; }"));
    let status = || {
        project.scan(&["A.java", "--max-mutations", "1"]).json()["methods"][0]["repair"]["status"]
            .clone()
    };
    assert_eq!(status(), "fixed");
    project.write("stryker.yml", "disable-operators: [COI]\n");
    assert_eq!(status(), "exhausted");
}

#[test]
fn the_fix_does_not_depend_on_the_number_of_jobs() {
    let source = include_str!("../../examples/linked-list/src/main/java/SinglyLinkedList.java");
    let scan = |jobs| {
        let project = Project::new();
        project.write("SinglyLinkedList.java", source);
        project.scan(&["--all", "--jobs", jobs]).json()
    };
    assert!(scan("1").to_string().contains("\"fixed\""));
    assert_eq!(scan("1"), scan("8"));
}

/// Small programs. Each `{a|b|c}` is right with its first choice.
const TEMPLATES: [&str; 5] = [
    r"//@ requires -9 <= a <= 9 && -9 <= b <= 9;
      //@ ensures \result == (a < b ? b - a : a - b);
      static int NAME(int a, int b) {
          int d = {a - b|a + b|b - b|a};
          if ({d < 0|d > 0|a < 0|d < b}) {
              d = {-d|d|-a|d++};
          }
          return {d|-d|a|d + 1};
      }",
    r"//@ ensures \result == (\num_of int i; 0 <= i < a.length; a[i] == k);
      static int NAME(int[] a, int k) {
          int n = {0|1|k};
          int i = 0;
          while ({i < a.length|i <= a.length|n < a.length}) {
              if ({a[i] == k|a[i] != k|a[n] == k|a[i] == k++}) {
                  {n++|n--|i++};
              }
              i++;
          }
          return {n|i|-n};
      }",
    r"//@ requires n != this && next != this;
      //@ ensures next == n && n.next == \old(next) && key == \old(key) && n.key == \old(key);
      void NAME(A n) {
          {n.next = next|n.next = n|next = next|n.next = next.next};
          {next = n|n = n|next.next = n|next = null};
          {n.key = key|key = key|n.key = key++|n.key = 0};
      }",
    r"//@ ensures key == \old(next == null ? key : next.key) && \result == (next != null);
      boolean NAME() {
          if ({next == null|next != null|next.next == null|true}) {
              return {false|true};
          }
          {key = next.key|next.key = next.key|key = next.next.key|key = -next.key};
          return {true|false|key > 0};
      }",
    r"//@ ensures \result == (next == null ? this : next);
      A NAME() {
          A last = {this|null};
          if ({next != null|null != null|next == null}) {
              last = {next|null|this};
          }
          return {last|null};
      }",
];

/// One or two faults, with marks that may miss one of them.
fn faulty_method(template: &str, random: &mut fastrand::Rng) -> String {
    let count = template.lines().filter(|line| line.contains('|')).count();
    let (faulty, mut seen) = ([(); 2].map(|()| random.usize(..count)), 0..);
    let line = |line: &str| {
        let Some((before, rest)) = line.split_once('{').filter(|_| line.contains('|')) else {
            return line.to_owned();
        };
        let (choices, after) = rest.split_once('}').unwrap();
        let (choices, is_faulty) =
            (Vec::from_iter(choices.split('|')), faulty.contains(&seen.next().unwrap()));
        let choice = choices[if is_faulty { random.usize(1..choices.len()) } else { 0 }];
        let mark = u8::from(random.u8(..8) < if is_faulty { 7 } else { 3 });
        format!("{before}{choice}{after} //mutGenLimit {mark}")
    };
    template.lines().map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn pruning_loses_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    let method = |index: usize| {
        faulty_method(TEMPLATES[index % TEMPLATES.len()], &mut random)
            .replace("NAME", &format!("m{index}"))
    };
    let marked = class(&format!(
        "int key;\n/*@ nullable @*/ A next;\n{}",
        (0..32).map(method).collect::<Vec<_>>().join("\n")
    ));
    let unmarked = marked.replace("//mutGenLimit", "//");
    for (source, most) in [(marked, "3"), (unmarked, "2")] {
        let project = Project::new();
        project.write("A.java", &source);
        let [exhaustive, pruned, guided] = ["exhaustive", "pruned", "guided"].map(|strategy| {
            let report = project
                .scan(&["A.java", "--scope", "2", "--strategy", strategy, "--max-mutations", most])
                .json();
            Vec::from_iter(
                report["methods"].as_array().unwrap().iter().map(|method| method["repair"].clone()),
            )
        });
        let fixed = Vec::from_iter(
            (0..exhaustive.len()).filter(|&index| exhaustive[index]["status"] == "fixed"),
        );
        assert!(fixed.len() >= 16, "only {} are fixed", fixed.len());
        for index in fixed {
            let context = format!("m{index} in\n{source}\nby {}", exhaustive[index]);
            assert_eq!(
                [&pruned[index]["status"], &guided[index]["status"]],
                ["fixed"; 2],
                "{context}"
            );
            assert!(
                guided[index]["mutations"].as_u64() <= exhaustive[index]["mutations"].as_u64(),
                "{context}"
            );
        }
        let visited = |repairs: &[Value]| {
            repairs.iter().filter_map(|repair| repair["candidates"].as_u64()).sum::<u64>()
        };
        assert!(visited(&pruned) < visited(&exhaustive));
    }
}
