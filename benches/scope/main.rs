//! Time and peak memory of verification against scope: `cargo bench --bench scope`.

#[path = "../common/mod.rs"]
mod common;

use common::Panel;

const SUBJECTS: [(&str, &str); 7] = [
    ("SinglyLinkedList", "getNode"),
    ("NodeCachingList", "remove"),
    ("SearchTree", "remove"),
    ("BinomialHeap", "insert"),
    ("BinomialHeap", "extractMin"),
    ("Algorithms", "binarySearch"),
    ("Algorithms", "insertionSort"),
];
const SCOPES: [u32; 8] = [3, 4, 6, 8, 10, 12, 16, 20];
const TIMEOUT: u32 = 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let panel = |title: &str, y_label| Panel {
        title: title.into(),
        x_label: "scope",
        y_label,
        lines: Vec::new(),
    };
    let (mut time, mut memory) = (panel("Time to verify", "seconds"), panel("Peak memory", "MiB"));
    let header = SCOPES.map(|scope| format!(" {scope} |")).concat();
    let mut table = format!("| Method |{header}\n|---|{}\n", "--:|".repeat(SCOPES.len()));
    for (class, method) in SUBJECTS {
        let (name, source) = (format!("{class}.{method}"), common::subject(class));
        let verify = |scope| {
            let run = common::scan(
                class,
                &source,
                method,
                &format!("--no-repair --scope {scope} --timeout {TIMEOUT}"),
            );
            eprintln!("{name} at {scope}: {} in {:.2} s", run.method["verdict"], run.seconds);
            (run.method["verdict"] == "verified" && run.method["bounds"]["narrowed"] == false)
                .then_some((scope, run))
        };
        let runs: Vec<_> = SCOPES.into_iter().map_while(verify).collect();
        let cells =
            runs.iter().map(|(_, run)| format!(" {:.2} s, {:.0} MiB |", run.seconds, run.peak_mib));
        table += &format!(
            "| `{name}` |{}{}\n",
            cells.collect::<String>(),
            " |".repeat(SCOPES.len() - runs.len())
        );
        time.lines
            .push((name.clone(), runs.iter().map(|(scope, run)| (*scope, run.seconds)).collect()));
        memory.lines.push((
            name,
            runs.iter().map(|(scope, run)| (*scope, run.peak_mib.max(1.0))).collect(),
        ));
    }
    common::publish("scope", &table)?;
    common::chart("docs/scope.svg", &[time, memory])
}
