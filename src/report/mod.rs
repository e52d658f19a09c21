//! One result, many renderings.

pub(crate) mod diff;
pub(crate) mod focus;
pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod markdown;
mod mermaid;
mod sarif;

use crate::scan::result::{MethodResult, Report, Verdict};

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
    let violated = any(&|it| it.verdict == Verdict::Violated && !is_mended(report, it));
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

fn is_mended(report: &Report, method: &MethodResult) -> bool {
    report.mended.iter().any(|name| method.is(name))
}

/// The violated methods, one for each root cause.
pub(crate) fn findings(report: &Report) -> Vec<&MethodResult> {
    let is_root = |method: &&MethodResult| std::ptr::eq(root_cause(report, method), *method);
    violated(report).filter(is_root).collect()
}

/// The other methods that a finding's fault breaks.
pub(crate) fn also_broken<'a>(report: &'a Report, finding: &MethodResult) -> Vec<&'a MethodResult> {
    let name = finding.identity();
    violated(report).filter(|it| !it.is(&name) && root_cause(report, it).is(&name)).collect()
}

fn violated(report: &Report) -> impl Iterator<Item = &MethodResult> {
    report.methods.iter().filter(|method| method.verdict == Verdict::Violated)
}

/// The method whose finding stands for this one's. Methods that blame each other each stand for
/// themselves. Of those that blame a helper with no finding and offer the same fix, the first stands
/// for all.
fn root_cause<'a>(report: &'a Report, method: &'a MethodResult) -> &'a MethodResult {
    let mut chain = vec![method];
    let mut last = method;
    while let Some(name) = &last.caused_by
        && let Some(cause) = violated(report).find(|other| other.is(name))
    {
        if chain.iter().any(|&seen| std::ptr::eq(seen, cause)) {
            return method;
        }
        chain.push(cause);
        last = cause;
    }
    let (Some(fix), Some(_)) = (last.fix(), &last.caused_by) else { return last };
    let is_twin = |other: &&MethodResult| {
        other.caused_by == last.caused_by && other.fix().is_some_and(|it| it.edits == fix.edits)
    };
    violated(report).find(is_twin).unwrap_or(last)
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
