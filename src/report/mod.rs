//! One result, many renderings.

pub(crate) mod diff;
mod findings;
pub(crate) mod focus;
pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod markdown;
mod mermaid;
mod sarif;

use rustc_hash::FxHashSet;

use crate::scan::result::{MethodResult, Report, Verdict};
pub(crate) use findings::{Finding, findings};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Human,
    Json,
    Sarif,
    Markdown,
    Diff,
}

/// The whole report, with no colour.
pub(crate) fn render(report: &Report, format: Format) -> String {
    match format {
        Format::Human => human::Style::default().report(report),
        Format::Json => json::render(report),
        Format::Sarif => sarif::render(report),
        Format::Markdown => markdown::render(report),
        Format::Diff => diff::render(report),
    }
}

/// What makes the exit status 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum FailOn {
    #[default]
    Violation,
    Inconclusive,
    Never,
}

/// 1 for a finding at the level of `fail_on`, else 2 if a method could not be read, else 0.
pub(crate) fn exit_status(report: &Report, fail_on: FailOn) -> u8 {
    let any = |test: &dyn Fn(&MethodResult) -> bool| report.methods.iter().any(test);
    let is_mended = mended(report);
    let violated = any(&|it| it.verdict == Verdict::Violated && !is_mended(it));
    let fails = match fail_on {
        FailOn::Violation => violated,
        FailOn::Inconclusive => violated || any(&MethodResult::is_inconclusive),
        FailOn::Never => false,
    };
    if fails {
        1
    } else if any(&|it| it.verdict == Verdict::Error) {
        2
    } else {
        0
    }
}

/// Tells whether `--fix` has ended a method's violation.
fn mended(report: &Report) -> impl Fn(&MethodResult) -> bool {
    let names: FxHashSet<_> = report.mended.iter().collect();
    move |method| names.contains(&method.identity())
}

/// The reports of several shards as one. A method that several have counts once.
pub(crate) fn merge(reports: Vec<Report>) -> Report {
    let mut merged = Report::new(Vec::new(), Vec::new());
    for report in reports {
        merged.commit = merged.commit.or(report.commit);
        merged.warnings.extend(report.warnings);
        merged.methods.extend(report.methods);
        merged.mended.extend(report.mended);
        merged.sources.extend(report.sources);
    }
    merged.sort();
    merged.methods.dedup_by(|a, b| {
        a.is(&b.identity())
            && (&a.parameters, a.verdict, &a.reason) == (&b.parameters, b.verdict, &b.reason)
    });
    merged
}
