//! The paper's evaluation on our own containers: `cargo bench --bench paper`.
//!
//! Each method gets 1 to 4 seeded faults, and each strategy is given exact, too wide and too narrow
//! fault locations, or none.

#[path = "../common/mod.rs"]
mod common;
mod faults;

use common::Panel;
use faults::{Fault, Subject};

const SUBJECTS: [(&str, [&str; 3], u32); 4] = [
    ("SinglyLinkedList", ["contains", "getNode", "insertBack"], 4),
    ("NodeCachingList", ["contains", "addFirst", "remove"], 4),
    ("SearchTree", ["contains", "insert", "remove"], 4),
    ("BinomialHeap", ["findMin", "insert", "extractMin"], 7),
];
const MOST_FAULTS: usize = 4;
const TIMEOUT: f64 = 8.0;
const SEED: u64 = 1;

#[derive(Clone, Copy, PartialEq)]
enum Locations {
    Exact,
    /// Two more lines are marked.
    Wide,
    /// One faulty line is not marked.
    Narrow,
    None,
}

const SETTINGS: [(Locations, &str, &str); 11] = [
    (Locations::Exact, "exact", "exhaustive"),
    (Locations::Exact, "exact", "pruned"),
    (Locations::Exact, "exact", "guided"),
    (Locations::Wide, "too wide", "exhaustive"),
    (Locations::Wide, "too wide", "pruned"),
    (Locations::Wide, "too wide", "guided"),
    (Locations::Narrow, "too narrow", "exhaustive"),
    (Locations::Narrow, "too narrow", "pruned"),
    (Locations::Narrow, "too narrow", "guided"),
    (Locations::None, "none", "pruned"),
    (Locations::None, "none", "guided"),
];

struct Case {
    class: &'static str,
    method: &'static str,
    flags: String,
    subject: Subject,
    /// Each breaks the contract alone, and so do the first `n` together.
    faults: Vec<Fault>,
    /// Lines with no fault, in random order.
    sound: Vec<usize>,
}

impl Case {
    fn new(
        class: &'static str,
        method: &'static str,
        scope: u32,
        random: &mut fastrand::Rng,
    ) -> Case {
        let (subject, flags) = (
            Subject::new(&common::subject(class), method),
            format!("--scope {scope} --overflow ignore"),
        );
        let breaks = |faults: &[Fault]| {
            let run = common::scan(
                class,
                &subject.with(faults, &[]),
                method,
                &format!("{flags} --no-repair"),
            );
            run.method["verdict"] == "violated"
        };
        let mut faults: Vec<Fault> = Vec::new();
        for _ in 0..1000 {
            let Some(fault) =
                subject.fault(random).filter(|new| faults.iter().all(|old| old.0 != new.0))
            else {
                continue;
            };
            let together = [&faults[..], std::slice::from_ref(&fault)].concat();
            if faults.len() < MOST_FAULTS && breaks(&[fault]) && breaks(&together) {
                faults = together;
            }
        }
        assert_eq!(faults.len(), MOST_FAULTS, "{class}.{method} takes too few faults");
        let mut sound = subject.statements.clone();
        sound.retain(|&line| faults.iter().all(|fault| fault.0 != line));
        random.shuffle(&mut sound);
        Case { class, method, flags, subject, faults, sound }
    }

    fn repair(&self, count: usize, locations: Locations, strategy: &str) -> common::Run {
        let faulty = self.faults.iter().map(|fault| fault.0);
        let sound = faulty.clone().skip(count).chain(self.sound.iter().copied());
        let marked: Vec<usize> = match locations {
            Locations::Exact => faulty.take(count).collect(),
            Locations::Wide => faulty.take(count).chain(sound.take(2)).collect(),
            Locations::Narrow if count == 1 => sound.take(1).collect(),
            Locations::Narrow => faulty.take(count - 1).collect(),
            Locations::None => Vec::new(),
        };
        let flags = format!("{} --strategy {strategy} --timeout {TIMEOUT}", self.flags);
        let mut run = common::scan(
            self.class,
            &self.subject.with(&self.faults[..count], &marked),
            self.method,
            &flags,
        );
        if run.method["repair"]["status"] == "timeout" {
            run.seconds = TIMEOUT;
        }
        run
    }
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = fastrand::Rng::with_seed(SEED);
    let methods = SUBJECTS
        .into_iter()
        .flat_map(|(class, methods, scope)| methods.map(|method| (class, method, scope)));
    let cases: Vec<Case> = methods
        .map(|(class, method, scope)| Case::new(class, method, scope, &mut random))
        .collect();
    let panel = |title: &str, y_label| Panel {
        title: title.into(),
        x_label: "faults",
        y_label,
        lines: Vec::new(),
    };
    let (mut time, mut visits) =
        (panel("Time to a fix", "seconds"), panel("Candidates visited", "candidates"));
    let mut table = String::from(
        "| Locations | Strategy | Faults | Fixed | Exhausted | Timed out | Seconds | Candidates | SAT calls | Peak MiB |\n\
         |---|---|--:|--:|--:|--:|--:|--:|--:|--:|\n",
    );
    let mut last = std::collections::HashMap::new();
    for (locations, label, strategy) in SETTINGS {
        let (mut times, mut counts) = (Vec::new(), Vec::new());
        for faults in 1..=MOST_FAULTS {
            let runs: Vec<common::Run> =
                cases.iter().map(|case| case.repair(faults, locations, strategy)).collect();
            let ended =
                |status| runs.iter().filter(|run| run.method["repair"]["status"] == status).count();
            let mean = |field| {
                geometric_mean(
                    runs.iter()
                        .map(|run| run.method["repair"][field].as_f64().unwrap_or(0.0).max(1.0)),
                )
            };
            let (seconds, peak) = (
                geometric_mean(runs.iter().map(|run| run.seconds)),
                runs.iter().fold(0f64, |most, run| most.max(run.peak_mib)),
            );
            let row = format!(
                "| {label} | `{strategy}` | {faults} | {} | {} | {} | {seconds:.2} | {:.0} | {:.0} | {peak:.0} |\n",
                ended("fixed"),
                ended("exhausted"),
                ended("timeout"),
                mean("candidates"),
                mean("sat_calls"),
            );
            eprint!("{row}");
            table += &row;
            last.insert((label, strategy), (seconds, mean("candidates")));
            times.push((faults as u32, seconds));
            counts.push((faults as u32, mean("candidates")));
        }
        if matches!(locations, Locations::Exact | Locations::None) {
            let name = if locations == Locations::None {
                format!("{strategy}, no hints")
            } else {
                strategy.into()
            };
            time.lines.push((name.clone(), times));
            visits.lines.push((name, counts));
        }
    }
    common::publish("paper", &table)?;
    let mut gains = String::from(
        "| Locations | Candidates, `exhaustive` ÷ `pruned` | Seconds, `pruned` ÷ `guided` |\n|---|--:|--:|\n",
    );
    for (_, label, _) in SETTINGS.into_iter().filter(|setting| setting.2 == "guided") {
        let (pruned, guided) = (last[&(label, "pruned")], last[&(label, "guided")]);
        let fewer = last.get(&(label, "exhaustive")).map(|all| format!("{:.0}", all.1 / pruned.1));
        let (fewer, faster) = (fewer.unwrap_or_default(), pruned.0 / guided.0);
        gains += &format!("| {label} | {fewer} | {faster:.1} |\n");
    }
    common::publish("gains", &gains)?;
    common::chart("docs/strategies.svg", &[time, visits])
}
