//! The pipeline: scheduling, budgets and the cache.
//!
//! This process never parses Java. Workers list the methods of each file and then analyse them, so
//! whatever goes wrong there costs one file or one method.

pub(crate) mod analyse;
mod cache;
pub(crate) mod edits;
mod fix;
mod options;
mod pool;
mod protocol;
pub(crate) mod result;
mod system;
pub(crate) mod worker;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};

use crate::changes::{Head, Repository};
use crate::ir::{Diagnostic, MethodKey};
use crate::source::Folders;
use analyse::{Analysis, Settings};
pub(crate) use options::{Filter, Limits, Options, Shard};
pub(crate) use pool::Interrupted;
use pool::{Job, Outcome, Pool, Stop};
use protocol::{Reply, Request, Setup, View};
use result::{MethodResult, Repair, RepairStatus, Report, Verdict};

/// For finding methods, which `--timeout` does not cover.
const LISTING_LIMIT: Duration = Duration::from_secs(120);

/// Which methods to scan.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    /// Every annotated method in these files and folders.
    Paths(Vec<PathBuf>),
    /// What the work tree changes against `base`, which is `None` for the empty tree.
    WorkTree { dir: PathBuf, base: Option<String> },
    /// What the index changes against `HEAD`.
    Staged { dir: PathBuf },
    /// What the commit `head` changes against exactly `base`.
    Range { dir: PathBuf, base: Option<String>, head: String },
}

/// Hears of a scan while it runs.
pub(crate) trait Progress {
    fn planned(&mut self, _methods: usize) {}

    /// The newest result is the last of `report`.
    fn analysed(&mut self, _report: &Report, _cached: bool) {}

    fn rewrote(&mut self, _path: &str) {}
}

impl Progress for () {}

/// Verifies and repairs the target's methods. No file is changed.
pub(crate) fn scan(
    target: &Target,
    options: &Options,
    progress: &mut dyn Progress,
) -> Result<Report> {
    Ok(Scan::run(target, options, progress)?.report)
}

/// A finished scan, whose fixes can still be applied.
pub(crate) struct Scan<'a> {
    pub(crate) report: Report,
    options: &'a Options,
    setup: Setup,
    methods: Vec<MethodKey>,
}

impl<'a> Scan<'a> {
    pub(crate) fn run(
        target: &Target,
        options: &'a Options,
        progress: &mut dyn Progress,
    ) -> Result<Self> {
        let setup = Setup {
            view: view(target)?,
            source_path: options.source_path.clone(),
            names: options.methods.clone(),
            cache: options.cache.clone(),
            memory_mib: options.memory_mib,
            edits: Vec::new(),
        };
        let mut pool = Pool::new(&setup, options.jobs)?;
        let mut report = Report::new(Vec::new(), Vec::new());
        report.shard = options.shard.label();
        if let View::Diff(diff) = &setup.view {
            report.commit.clone_from(&diff.head);
        }
        let mut scan = Scan { report, options, setup, methods: Vec::new() };
        let files = scan.files(&mut pool)?;
        let listers = scan.list(&mut pool, &files)?;
        progress.planned(scan.methods.len());
        scan.analyse(&mut pool, &listers, progress)?;
        scan.report.sort();
        Ok(scan)
    }

    /// The files that may hold a method to scan.
    fn files(&self, pool: &mut Pool) -> Result<Vec<String>> {
        let mut files = match &self.setup.view {
            View::Folders(folders) => folders.files.clone(),
            View::Diff(diff) if diff.is_empty() => Vec::new(),
            View::Diff(_) => {
                let job = Job { request: Request::Candidates, limit: LISTING_LIMIT, worker: None };
                let mut answer = Err(anyhow!("no answer"));
                pool.run(vec![job], &mut |_, outcome| {
                    answer = match outcome {
                        Outcome { reply: Some(Reply::Files(files)), .. } => Ok(files),
                        Outcome { stop, .. } => Err(anyhow!(stop.unwrap_or_default())),
                    }
                })?;
                answer.context("cannot tell which files the change affects")?
            }
        };
        let root = self.setup.view.root();
        files.retain(|path| path.ends_with(".java") && self.options.filter.admits(root, path));
        Ok(files)
    }

    /// Fills `methods`, and tells for each the worker that has parsed its file.
    fn list(&mut self, pool: &mut Pool, files: &[String]) -> Result<Vec<usize>> {
        let job = |path: &String| Job {
            request: Request::List(path.clone()),
            limit: LISTING_LIMIT,
            worker: None,
        };
        let (mut found, mut faults) = (Vec::new(), Vec::new());
        let shard = self.options.shard;
        pool.run(files.iter().map(job).collect(), &mut |index, outcome| {
            let file = &files[index];
            let Some(Reply::Listed { methods, warnings, errors }) = outcome.reply else {
                let message = outcome.stop.unwrap_or_default().to_string();
                let fault = Diagnostic { file: file.clone(), line: 1, message };
                return faults.push((Verdict::Unknown, fault));
            };
            found.extend(methods.into_iter().map(|method| (method, outcome.worker)));
            // What is wrong with a file that a change merely reaches is not that change's doing.
            if !matches!(&self.setup.view, View::Diff(diff) if !diff.touches(file)) {
                self.report.warnings.extend(warnings.into_iter().filter(|_| shard.holds(&[file])));
                faults.extend(errors.into_iter().map(|error| (Verdict::Error, error)));
            }
        })?;

        let is_missing = |name: &&String| !found.iter().any(|(key, _)| options::names(name, key));
        let missing = self.options.methods.iter().find(is_missing);
        if let (Some(name), View::Folders(_), []) = (missing, &self.setup.view, &faults[..]) {
            let hint = self.report.warnings.first().map_or_else(String::new, |warning| {
                format!(" ({}:{}: {})", warning.file, warning.line, warning.message)
            });
            bail!("no annotated method is named `{name}`; check the name and its JML{hint}");
        }
        let has_all_it_named = !self.options.methods.is_empty() && missing.is_none();
        for (verdict, fault) in faults {
            // Another shard's worker may have got through a file that stopped this one's.
            if verdict == Verdict::Error && !shard.holds(&[&fault.file]) {
                continue;
            } else if has_all_it_named && verdict == Verdict::Error {
                self.report.warnings.push(fault);
            } else {
                self.report.methods.push(file_result(verdict, fault));
            }
        }

        found.retain(|(key, _)| shard.holds(&[&key.class, &key.name, &key.parameters]));
        found.sort_by(|(a, _), (b, _)| (&a.file, a.line).cmp(&(&b.file, b.line)));
        let listers;
        (self.methods, listers) = found.into_iter().unzip();
        Ok(listers)
    }

    fn analyse(
        &mut self,
        pool: &mut Pool,
        listers: &[usize],
        progress: &mut dyn Progress,
    ) -> Result<()> {
        let job = |(method, &lister): (&MethodKey, &usize)| {
            let settings = self.options.settings_for(method);
            let limit = patience(&settings);
            let request = Request::Analyse { method: method.clone(), settings };
            Job { request, limit, worker: Some(lister) }
        };
        pool.run(self.methods.iter().zip(listers).map(job).collect(), &mut |index, outcome| {
            let method = &self.methods[index];
            let mut was_cached = false;
            let result = match (outcome.reply, outcome.stop) {
                (Some(Reply::Analysed { analysis, sources, cached }), stop) => {
                    let Analysis { mut result, warnings, .. } = *analysis;
                    self.report.warnings.extend(warnings);
                    for (path, text) in sources {
                        // Two texts mean an edit during the scan, and then neither is to be fixed.
                        let kept = self.report.sources.entry(path).or_insert_with(|| text.clone());
                        if *kept != text {
                            kept.clear();
                        }
                    }
                    if let Some(stop) = stop {
                        cut_short(&mut result, &stop, self.options.settings.repair);
                    }
                    was_cached = cached;
                    result
                }
                (_, stop) => unknown(method, &stop.unwrap_or_default()),
            };
            self.report.methods.push(result);
            progress.analysed(&self.report, was_cached);
        })
    }
}

/// The engine minds the time itself, so a worker is stopped only when it is clearly late.
fn patience(settings: &Settings) -> Duration {
    settings.timeout + settings.timeout / 20 + Duration::from_secs(1)
}

fn view(target: &Target) -> Result<View> {
    let diff = |dir: &Path, base: Option<&str>, head: Head| {
        let repository = Repository::open(dir)?;
        let commit = |revision: &str| {
            let id = repository.resolve(revision);
            id.with_context(|| format!("the repository has no commit `{revision}`; fetch it first"))
        };
        let base = match head {
            Head::Index => repository.resolve("HEAD"),
            Head::Commit(_) | Head::WorkTree => base.map(commit).transpose()?,
        };
        match head {
            Head::Commit(head) => repository.diff(base.as_deref(), Head::Commit(&commit(head)?)),
            Head::Index | Head::WorkTree => repository.diff(base.as_deref(), head),
        }
    };
    Ok(match target {
        Target::Paths(paths) => View::Folders(Folders::find(paths)?),
        Target::WorkTree { dir, base } => View::Diff(diff(dir, base.as_deref(), Head::WorkTree)?),
        Target::Staged { dir } => View::Diff(diff(dir, None, Head::Index)?),
        Target::Range { dir, base, head } => {
            View::Diff(diff(dir, base.as_deref(), Head::Commit(head))?)
        }
    })
}

/// A fault that no method answers for has an empty method name.
fn file_result(verdict: Verdict, fault: Diagnostic) -> MethodResult {
    MethodResult {
        file: fault.file,
        class: String::new(),
        method: String::new(),
        parameters: String::new(),
        line: fault.line,
        verdict,
        reason: Some(fault.message),
        reason_at: None,
        bounds: None,
        counterexample: None,
        repair: None,
        caused_by: None,
        notes: Vec::new(),
    }
}

fn unknown(method: &MethodKey, stop: &Stop) -> MethodResult {
    let MethodKey { file, class, name, parameters, line, .. } = method.clone();
    let fault = Diagnostic { file, line, message: stop.to_string() };
    MethodResult { class, method: name, parameters, ..file_result(Verdict::Unknown, fault) }
}

/// Says of the last result that a worker published that there was no later one.
fn cut_short(result: &mut MethodResult, stop: &Stop, repairs: bool) {
    if result.verdict == Verdict::Unknown {
        result.reason = Some(stop.to_string());
        return;
    }
    result.notes.push(format!("This is the best result that was reached before {stop}."));
    if result.verdict == Verdict::Violated && repairs && result.repair.is_none() {
        result.repair = Some(Repair::with_status(RepairStatus::Timeout));
    }
}
