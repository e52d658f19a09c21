//! The reports that jobs hand to each other. A fork's run can put anything into one.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::event::short;
use super::marker::Subject;
use crate::report;
use crate::scan::result::{Report, SCHEMA};

const REPORT_MIB: u64 = 64;
/// For the names of one method together, which go into a comment's marker whole.
const NAME_BYTES: usize = 4000;
const SHARDS_NAMED: usize = 20;

/// A scan's report, with all else that is needed to post it.
#[derive(Serialize)]
pub(super) struct Results {
    #[serde(flatten)]
    pub(super) report: Report,
    /// Methods that an earlier comment is about, and that have no contract any more.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) gone: Vec<Subject>,
}

impl Results {
    pub(super) fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only strings as keys") + "\n"
    }
}

/// The reports as one, and a sentence if shards are missing. All must be about the commit `head`.
pub(super) fn load(paths: &[PathBuf], head: &str) -> Result<(Results, Option<String>)> {
    let (mut reports, mut gone) = (Vec::new(), Vec::new());
    for path in paths {
        for file in files(path)? {
            let results =
                read(&file, head).with_context(|| format!("cannot use {}", file.display()))?;
            reports.push(results.report);
            gone.extend(results.gone);
        }
    }
    let missing = missing_shards(&reports);
    let mut merged = report::merge(reports);
    // A fix that a job applied to its own copy is not in the commit.
    merged.mended.clear();
    Ok((Results { report: merged, gone }, missing))
}

/// Links within a folder are not followed, as an artifact could point one at the runner's files.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in ignore::WalkBuilder::new(path).standard_filters(false).build() {
        let entry = entry?;
        let is_json = entry.path().extension().is_some_and(|extension| extension == "json");
        if is_json && entry.file_type().is_some_and(|kind| kind.is_file()) {
            files.push(entry.into_path());
        }
    }
    ensure!(!files.is_empty(), "there is no JSON report in {}", path.display());
    files.sort();
    Ok(files)
}

fn read(path: &Path, head: &str) -> Result<Results> {
    #[derive(Deserialize)]
    struct Outline {
        schema: u32,
        #[serde(default)]
        gone: Vec<Subject>,
    }
    const REMEDY: &str = "it is not a report as `--format json` writes one";

    let mut bytes = Vec::new();
    File::open(path)?.take((REPORT_MIB << 20) + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= REPORT_MIB << 20, "it is larger than {REPORT_MIB} MiB");
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let Outline { schema, gone } = serde_json::from_slice(json).context(REMEDY)?;
    ensure!(schema == SCHEMA, "it has schema {schema}; use one version of stryker-bot in all jobs");
    let report: Report = serde_json::from_slice(json).context(REMEDY)?;

    let commit = report.commit.as_deref().unwrap_or(head);
    ensure!(commit == head, "it is about another commit: {}, not {}", short(commit), short(head));
    let fits = report.methods.iter().all(|method| {
        let names = [&method.file, &method.class, &method.method, &method.parameters];
        names.iter().map(|name| name.len()).sum::<usize>() <= NAME_BYTES
    });
    ensure!(fits, "a method's name in it is too long");
    Ok(Results { report, gone })
}

fn missing_shards(reports: &[Report]) -> Option<String> {
    let present: Vec<&str> = reports.iter().filter_map(|report| report.shard.as_deref()).collect();
    let count: u64 = present.iter().filter_map(|it| it.split_once('/')?.1.parse().ok()).max()?;
    let missing = (1..=count).map(|index| format!("{index}/{count}"));
    let missing: Vec<_> =
        missing.filter(|it| !present.contains(&&**it)).take(SHARDS_NAMED).collect();
    (!missing.is_empty()).then(|| {
        format!("Not every method was checked. Shards with no report: {}.", missing.join(", "))
    })
}
