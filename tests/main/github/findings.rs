//! Ready-made results about a file of numbered lines, for tests of posting alone.

use serde_json::{Value, json};

use super::world::World;

pub const FILE: &str = "src/A.java";
const LINES: u32 = 300;

pub fn line(number: u32, value: &str) -> String {
    format!("    int v{number} = {value};")
}

/// The file, with `bad` on these lines and `good` on the others.
pub fn text(bad: &[u32]) -> String {
    let value = |number| if bad.contains(&number) { "bad" } else { "good" };
    (1..=LINES).map(|number| line(number, value(number)) + "\n").collect()
}

/// A pull request that changes these lines.
pub fn changing(lines: &[u32]) -> World {
    let world = World::new(&[(FILE, &text(&[]))]);
    world.commit(&[(FILE, &text(lines))]);
    world
}

pub fn patch(number: u32, before: &str, after: &str) -> Value {
    json!({ "file": FILE, "line": number, "before": [line(number, before)], "after": [line(number, after)] })
}

pub fn place(number: u32, text: &str) -> Value {
    json!({ "file": FILE, "line": number, "column": 5, "end_line": number, "end_column": 9,
            "text": text, "lines": [text] })
}

pub fn result(method: &str, verdict: &str) -> Value {
    json!({ "file": FILE, "class": "p.A", "method": method, "parameters": "int", "line": 2,
            "verdict": verdict, "reason": null, "bounds": { "scope": 4, "unroll": 5, "int_bits": 32 },
            "counterexample": null, "repair": null })
}

/// A violation whose fix puts these lines back.
pub fn fixed_at(method: &str, lines: &[u32]) -> Value {
    violation(method, lines.iter().map(|&number| patch(number, "bad", "good")).collect())
}

/// With no patches, no fix was found.
pub fn violation(method: &str, patches: Vec<Value>) -> Value {
    let reference = |name, value| json!({ "name": name, "value": value, "is_object": true });
    let plain = |name, value| json!({ "name": name, "value": value, "is_object": false });
    let mut result = result(method, "violated");
    result["counterexample"] = json!({
        "kind": "postcondition",
        "line": 1,
        "message": "It returns `null`.",
        "clause": place(1, "ensures \\result != null"),
        "call": format!("{method}(1)"),
        "state": ["this.header → n0 → n1 → null"],
        "roots": [reference("this", "this"), plain("index", "1")],
        "objects": [
            { "name": "this", "class": "A", "fields": [reference("header", "n0")] },
            { "name": "n0", "class": "Node", "fields": [plain("value", "-1"), reference("next", "n1")] },
            { "name": "n1", "class": "Node", "fields": [plain("value", "0"), plain("next", "null")] },
        ],
        "trace": [{ "file": FILE, "line": 3, "code": "current = header", "value": "n0" }],
        "test": { "path": "p/ATest.java", "source": "class ATest {}\n" },
    });
    result["repair"] = json!({
        "status": if patches.is_empty() { "exhausted" } else { "fixed" },
        "mutations": patches.len(), "candidates": 7, "sat_calls": 5, "edits": [], "patches": patches,
        "bounds": { "scope": 5, "unroll": 6, "int_bits": 32 },
    });
    result
}
