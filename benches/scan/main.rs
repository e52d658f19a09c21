//! Scan time against repository size, as a Markdown table.
//!
//! `cargo bench --bench scan [-- FILES...]`. `STRYKER_BOT` names another binary to time.

mod repository;

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use repository::{Repository, Subject};

const RUNS: usize = 7;
const FULL_SCAN_RUNS: usize = 3;

const ROWS: [&str; 8] = [
    "Commit with no Java file",
    "Commit that touches no annotated method",
    "The same, after an earlier scan has cached the index",
    "One correct method changed, in the work tree",
    "The same, staged",
    "The same, committed",
    "`--all --no-repair`",
    "Annotated methods",
];

fn main() {
    let mut sizes: Vec<usize> = std::env::args().filter_map(|size| size.parse().ok()).collect();
    if sizes.is_empty() {
        sizes = vec![1_000, 10_000];
    }
    let mut header = vec!["`examples/`".to_owned()];
    let mut columns = vec![measure(&Repository::examples())];
    for size in sizes {
        header.push(format!("{size} files"));
        columns.push(measure(&Repository::generated(size)));
    }
    println!("| Scan | {} |\n|---|{}", header.join(" | "), "--:|".repeat(header.len()));
    for (index, row) in ROWS.iter().enumerate() {
        let cells: Vec<&str> = columns.iter().map(|column| column[index].as_str()).collect();
        println!("| {row} | {} |", cells.join(" | "));
    }
}

/// One cell for each of `ROWS`.
fn measure(repository: &Repository) -> Vec<String> {
    let Subject { plain, annotated } = &repository.subject;
    let root = repository.root();
    let last_commit = ["--no-cache", "--base", "HEAD~1"];
    let mut cells = Vec::new();
    let mut time = |arguments: &[&str], expected: usize| {
        let (time, verdicts) = median(root, arguments, RUNS);
        assert_eq!(verdicts, vec!["verified"; expected], "scan {arguments:?}");
        cells.push(format!("{:.1} ms", time.as_secs_f64() * 1e3));
    };

    repository.write("README.md", "Changed.\n");
    repository.commit();
    time(&last_commit, 0);
    repository.edit(plain);
    repository.commit();
    time(&last_commit, 0);
    time(&last_commit[1..], 0);
    repository.edit(annotated);
    time(&["--no-cache"], 1);
    repository.git(&["add", "--all"]);
    time(&["--no-cache", "--staged"], 1);
    repository.commit();
    time(&last_commit, 1);

    let (time, verdicts) = median(root, &["--no-cache", "--all", "--no-repair"], FULL_SCAN_RUNS);
    cells.extend([format!("{:.2} s", time.as_secs_f64()), verdicts.len().to_string()]);
    cells
}

/// The median time of the whole process, and the verdicts that it gave.
fn median(root: &Path, arguments: &[&str], runs: usize) -> (Duration, Vec<String>) {
    let program = std::env::var("STRYKER_BOT");
    let mut command = Command::new(program.as_deref().unwrap_or(env!("CARGO_BIN_EXE_stryker-bot")));
    let cache = tempfile::tempdir().expect("a folder");
    command.current_dir(root).env("STRYKER_CACHE_DIR", cache.path());
    command.args(["scan", "--format", "json"]).args(arguments);
    let run = |_| {
        let start = Instant::now();
        let output = command.output().expect("the binary runs");
        (start.elapsed(), output)
    };
    let mut outputs: Vec<_> = (0..runs).map(run).collect();
    outputs.sort_by_key(|(time, _)| *time);
    let (time, output) = &outputs[runs / 2];
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
    let methods = report["methods"].as_array().into_iter().flatten();
    (*time, methods.filter_map(|method| Some(method["verdict"].as_str()?.to_owned())).collect())
}
