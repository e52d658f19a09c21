//! One finding as Markdown: the text of a review comment.

use super::text::{code, fence, prose};
use crate::report::{Finding, diff, mermaid};
use crate::scan::result::{Counterexample, MethodResult, Repair, RepairStatus};

/// Lists within a comment stop here; the JSON report has them whole.
const LISTED: usize = 12;
const TRACE_STEPS: usize = 60;

/// How a comment shows the fix.
#[derive(Clone, Copy)]
pub(crate) enum FixForm<'a> {
    /// These lines replace the ones that the comment is attached to.
    Suggestion(&'a [String]),
    /// As `Suggestion`, with the other parts in comments of their own.
    FirstPart { lines: &'a [String], parts: usize },
    /// The comment is attached to no line, or to one that the fix does not replace.
    Diff,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// The method and its place, in one line.
    Line,
    /// Also the counterexample and the whole fix.
    Short,
    /// Also the heap picture, the trace and the test.
    Full,
}

/// The first paragraph always names the method and can stand alone.
pub(crate) fn finding(finding: &Finding, form: FixForm, detail: Detail) -> String {
    let method = finding.method;
    let headline = format!("**{} breaks its contract.**", code(&method.name()));
    let place = code(&format!("{}:{}", method.file, method.line));
    if detail == Detail::Line {
        return format!("{headline} It is at {place}; the JSON report has the details.");
    }
    let counterexample = method.counterexample.as_ref();
    let message = counterexample.map(|it| prose(&it.message)).unwrap_or_default();
    let mut blocks = vec![format!("{headline} {message}").trim_end().to_owned()];
    if matches!(form, FixForm::Diff) {
        blocks.push(format!("Method: {place}"));
    }
    if let Some(counterexample) = counterexample {
        if let Some(clause) = &counterexample.clause {
            let file = if clause.file == method.file {
                String::new()
            } else {
                format!(" of {}", code(&clause.file))
            };
            blocks.push(format!("Clause at line {}{file}: {}", clause.line, code(&clause.text)));
        }
        if !counterexample.call.is_empty() {
            let input = input(&counterexample.call, &counterexample.state);
            blocks.push(format!("Counterexample: {input}"));
        }
    }
    match (method.fix(), &method.repair) {
        (Some(fix), _) => blocks.extend(offer(fix, form)),
        (None, Some(repair)) => blocks.extend(no_fix(repair)),
        (None, None) => {}
    }
    let others: Vec<_> = finding.also_broken.iter().map(|other| other.name()).collect();
    if !others.is_empty() {
        blocks.push(format!("The same fault breaks {}.", list(&others)));
    }
    blocks.extend(method.notes.iter().take(LISTED).map(|note| prose(note)));
    if detail == Detail::Full {
        blocks.extend(counterexample.and_then(folded));
    }
    blocks.join("\n\n")
}

/// The comment for a part of a fix after the first. Parts count from 1.
pub(crate) fn later_part(
    method: &MethodResult,
    lines: &[String],
    part: usize,
    parts: usize,
) -> String {
    format!(
        "**Part {part} of {parts} of the fix for {}.**\n\n{}\n\n{}",
        code(&method.name()),
        fence("suggestion", lines),
        together(parts)
    )
}

/// Renders as many of `findings` as `budget` bytes hold, with `overhead` set aside for each. Every
/// finding gets its line before any gets its fix, and its fix before any gets its picture.
pub(crate) fn fit(
    findings: &[&Finding],
    budget: usize,
    overhead: impl Fn(&MethodResult) -> usize,
) -> Vec<String> {
    let mut left = budget;
    let mut texts = Vec::new();
    for it in findings {
        let text = finding(it, FixForm::Diff, Detail::Line);
        let Some(rest) = left.checked_sub(text.len() + overhead(it.method)) else { break };
        left = rest;
        texts.push(text);
    }
    for detail in [Detail::Short, Detail::Full] {
        for (text, it) in texts.iter_mut().zip(findings) {
            let longer = finding(it, FixForm::Diff, detail);
            if let Some(rest) = (left + text.len()).checked_sub(longer.len()) {
                left = rest;
                *text = longer;
            }
        }
    }
    texts
}

fn together(parts: usize) -> String {
    format!("The {parts} parts go together: add them all to one batch. None is verified alone.")
}

fn input(call: &str, state: &[String]) -> String {
    if state.is_empty() { code(call) } else { format!("{} with {}", code(call), list(state)) }
}

fn list(items: &[String]) -> String {
    let mut shown: Vec<_> = items.iter().take(LISTED).map(|item| code(item)).collect();
    if items.len() > LISTED {
        shown.push(format!("and {} more", items.len() - LISTED));
    }
    shown.join(", ")
}

fn offer(fix: &Repair, form: FixForm) -> Vec<String> {
    let patch = || fence("diff", diff::unified(&fix.patches).lines());
    let mut blocks = match form {
        FixForm::Suggestion(lines) => vec![fence("suggestion", lines)],
        FixForm::FirstPart { lines, parts } => vec![
            fence("suggestion", lines),
            format!("This is part 1 of {parts}. {} The whole fix:", together(parts)),
            patch(),
        ],
        FixForm::Diff if fix.patches.len() > 1 => {
            vec![format!("The {} parts of this fix go together:", fix.patches.len()), patch()]
        }
        FixForm::Diff => vec![patch()],
    };
    if let Some(bounds) = fix.bounds {
        let except = if fix.overflow_remains { ", except those on which it overflows" } else { "" };
        blocks.push(format!(
            "With this change the contract holds for every input of {}{except}.",
            bounds.describe()
        ));
    }
    if let Some(other) = &fix.alternative {
        let edits = other.edits.iter().take(LISTED).map(|edit| {
            let change = match (code(&edit.before), code(&edit.after)) {
                (before, after) if before.is_empty() => format!("insert {after}"),
                (before, after) if after.is_empty() => format!("delete {before}"),
                (before, after) => format!("change {before} to {after}"),
            };
            format!("{change} at line {}", edit.line)
        });
        blocks.push(format!(
            "The contract also allows another fix: {}. The two differ on {}.",
            edits.collect::<Vec<_>>().join(" and "),
            input(&other.call, &other.state)
        ));
    }
    blocks
}

fn no_fix(repair: &Repair) -> Option<String> {
    let mut text = match repair.status {
        RepairStatus::Exhausted => "No fix was found.",
        RepairStatus::Timeout => "No fix was found in the time given.",
        RepairStatus::Fixed | RepairStatus::Skipped => return None,
    }
    .to_owned();
    match repair.ruled_out {
        0 => {}
        1 => text += " No single mutation works.",
        count => text += &format!(" No change of up to {count} mutations works."),
    }
    let suspects = repair.suspects.iter().take(3);
    let suspects: Vec<_> =
        suspects.map(|place| format!("{} (line {})", code(&place.text), place.line)).collect();
    if !suspects.is_empty() {
        text += &format!(" Most likely at fault: {}.", suspects.join(", "));
    }
    Some(text)
}

fn folded(counterexample: &Counterexample) -> Option<String> {
    let mut titles = Vec::new();
    let mut blocks = Vec::new();
    if let Some(picture) = mermaid::heap(counterexample) {
        titles.push("heap picture");
        blocks.push(format!("On entry:\n\n{}", fence("mermaid", picture.lines())));
    }
    if !counterexample.trace.is_empty() {
        titles.push("trace");
        blocks.push(format!("The run:\n\n{}", fence("text", trace(counterexample))));
    }
    if let Some(test) = &counterexample.test {
        titles.push("a JUnit test that fails today");
        blocks.push(format!("{}:\n\n{}", code(&test.path), fence("java", test.source.lines())));
    }
    let mut title = match titles.split_last()? {
        (last, []) => (*last).to_owned(),
        (last, others) => format!("{} and {last}", others.join(", ")),
    };
    title[..1].make_ascii_uppercase();
    Some(format!("<details><summary>{title}</summary>\n\n{}\n\n</details>", blocks.join("\n\n")))
}

/// The end of a run is what explains the failure, so a long trace loses its start.
fn trace(counterexample: &Counterexample) -> Vec<String> {
    let skipped = counterexample.trace.len().saturating_sub(TRACE_STEPS);
    let steps = &counterexample.trace[skipped..];
    let one_file = steps.iter().all(|step| step.file == steps[0].file);
    let width = steps.iter().map(|step| step.code.chars().count()).max().unwrap_or(0).min(60);
    let lines = steps.iter().map(|step| {
        let place = match step.file.rsplit('/').next() {
            Some(name) if !one_file => format!("{name}:{:<4}", step.line),
            _ => format!("{:>4}", step.line),
        };
        if step.value.is_empty() {
            format!("{place}  {}", step.code)
        } else {
            format!("{place}  {:width$}  → {}", step.code, step.value)
        }
    });
    (skipped > 0).then(|| format!("({skipped} earlier steps)")).into_iter().chain(lines).collect()
}
