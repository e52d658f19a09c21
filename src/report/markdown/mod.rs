//! A report as GitHub-flavoured Markdown: job summaries and review comments.

mod finding;
mod text;

pub(crate) use finding::{Detail, FixForm, finding, fit, later_part};
pub(crate) use text::{code, prose};

use crate::report::findings;
use crate::scan::result::{MethodResult, Report, Verdict};

const WORST_FIRST: [Verdict; 6] = [
    Verdict::Violated,
    Verdict::Error,
    Verdict::Unknown,
    Verdict::Unsupported,
    Verdict::Vacuous,
    Verdict::Verified,
];

/// Room for the lines that say what was left out.
const RESERVE: usize = 400;

pub(crate) fn render(report: &Report) -> String {
    summary(report, usize::MAX / 2)
}

/// Every method's verdict, then the findings and warnings, in at most `limit` bytes.
pub(crate) fn summary(report: &Report, limit: usize) -> String {
    let mut page = format!("## stryker-bot\n\n{}\n\n", tally(report));
    let limit = limit.saturating_sub(RESERVE);
    let findings = findings(report);

    if !report.methods.is_empty() {
        page += "| Method | Place | Verdict | Details |\n|---|---|---|---|\n";
        let rows = WORST_FIRST.iter().flat_map(|&verdict| with(report, verdict)).map(row);
        let share = if findings.is_empty() { limit } else { limit / 4 * 3 };
        append_lines(&mut page, rows.collect(), share, "methods");
    }

    let rule = "---\n\n";
    let findings: Vec<_> = findings.iter().collect();
    let texts = fit(&findings, limit.saturating_sub(page.len()), |_| rule.len() + 2);
    for text in &texts {
        page += &format!("{rule}{text}\n\n");
    }
    page += &left_out(findings.len() - texts.len(), "findings");

    if !report.warnings.is_empty() {
        page += "### Warnings\n\n";
        let items = report.warnings.iter().map(|warning| {
            format!("- {}: {}", place(&warning.file, warning.line), prose(&warning.message))
        });
        append_lines(&mut page, items.collect(), limit, "warnings");
    }
    page.truncate(page.trim_end().len());
    page + "\n"
}

/// "1 violated, 3 verified."
pub(crate) fn tally(report: &Report) -> String {
    let counts = WORST_FIRST.iter().filter_map(|&verdict| {
        let count = with(report, verdict).count();
        (count > 0).then(|| format!("{count} {}", verdict.name()))
    });
    let counts: Vec<_> = counts.collect();
    if counts.is_empty() {
        "No annotated method to check.".to_owned()
    } else {
        format!("{}.", counts.join(", "))
    }
}

fn with(report: &Report, verdict: Verdict) -> impl Iterator<Item = &MethodResult> {
    report.methods.iter().filter(move |method| method.verdict == verdict)
}

fn place(file: &str, line: u32) -> String {
    code(&format!("{file}:{line}"))
}

fn row(method: &MethodResult) -> String {
    let name = if method.method.is_empty() {
        "the whole file".to_owned()
    } else {
        code(&format!("{}({})", method.name(), method.parameters.replace(',', ", ")))
    };
    let verdict = match method.verdict {
        Verdict::Violated if method.fix().is_some() => "**violated**, fix found".to_owned(),
        Verdict::Violated | Verdict::Error => format!("**{}**", method.verdict.name()),
        verdict => verdict.name().to_owned(),
    };
    let reason = method.reason.as_deref().map(prose);
    // The bounds within which a violation turned up say nothing to its reader.
    let extent = match &method.counterexample {
        Some(example) => Some(format!("fails on {}", code(&example.call))),
        None => method.bounds.map(|bounds| bounds.describe()),
    };
    let detail: Vec<_> = reason.into_iter().chain(extent).collect();
    text::row(&[name, place(&method.file, method.line), verdict, detail.join("<br>")])
}

fn append_lines(page: &mut String, lines: Vec<String>, limit: usize, what: &str) {
    let mut left = lines.len();
    for line in lines {
        if page.len() + line.len() >= limit {
            break;
        }
        *page += &line;
        page.push('\n');
        left -= 1;
    }
    page.push('\n');
    *page += &left_out(left, what);
}

fn left_out(count: usize, what: &str) -> String {
    match count {
        0 => String::new(),
        _ => format!("{count} more {what} do not fit here; the JSON report has them.\n\n"),
    }
}
