//! The methods in `tests/java/semantics` get the verdicts that their `// expect:` comments name.
//! The expectations are model-labelled.

use serde_json::Value;

use crate::support::Project;

/// The words that describe a result, as the comments use them.
fn words(method: &Value) -> Vec<&str> {
    let (verdict, repair) = (method["verdict"].as_str().unwrap(), &method["repair"]);
    let mut words = vec![verdict, method["counterexample"]["kind"].as_str().unwrap_or_default()];
    words.push(match (repair["status"] == "fixed", repair["overflow_remains"] == true) {
        (true, true) => "fixed-but-overflow",
        (true, false) => "fixed",
        (false, _) => "unfixed",
    });
    words.extend(matches!(verdict, "violated" | "unknown").then_some("not-verified"));
    words.extend((method["bounds"]["narrowed"] == true).then_some("narrowed"));
    words
}

fn check(name: &str) {
    let path = format!("{}/tests/java/semantics/{name}.java", env!("CARGO_MANIFEST_DIR"));
    let (source, file, project) =
        (std::fs::read_to_string(path).unwrap(), format!("{name}.java"), Project::new());
    project.write(&file, &source);
    let repair = if source.contains("fixed") { "--max-mutations=3" } else { "--no-repair" };
    let report = project.scan(&[&file, repair]).json();
    let mut faults = Vec::new();
    for (line, text) in (1..).zip(source.lines()) {
        let Some((_, expected)) = text.split_once("// expect: ") else { continue };
        let method =
            report["methods"].as_array().unwrap().iter().find(|method| method["line"] == line);
        let found = method.map(words).unwrap_or_default();
        if !expected.split_whitespace().all(|word| found.contains(&word)) {
            faults.push(format!("{file}:{line}: {} but is {found:?}", text.trim()));
        }
    }
    assert!(source.contains("// expect: ") && faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! files {
    ($($test:ident: $name:literal,)*) => {$(
        #[test]
        fn $test() {
            check($name);
        }
    )*};
}

files! {
    heaps: "CoreHeap",
    integers: "CoreIntegers",
    loops: "CoreLoops",
    everyday_contracts: "EverydayContracts",
    everyday_java: "EverydayJava",
    repair_traps: "RepairTraps",
    bounds_and_abstractions: "Bounds",
    rarer_contracts: "Contracts",
    patterns: "Patterns",
    records: "Records",
    keys: "Keys",
    narrowing: "Narrowing",
    comparators: "Comparators",
    faulty_source: "Faults",
}
