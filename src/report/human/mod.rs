//! The report for a terminal, in the style of rustc's diagnostics.

mod help;

use std::ops::Range;

use annotate_snippets::{
    self as snippets, AnnotationKind, Group, Level, Origin, Renderer, Snippet,
};

use super::{Finding, findings, mended};
use crate::ir::Diagnostic;
use crate::scan::result::{
    Counterexample, FailureKind, MethodResult, Place, Repair, RepairStatus, Report, Verdict,
};
use crate::source::SourceFile;

const MAX_SUSPECTS: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub(crate) color: bool,
    /// Adds the trace and the effort of the search.
    pub(crate) verbose: bool,
}

/// A place and what to say under it.
struct Label<'a> {
    place: &'a Place,
    kind: AnnotationKind,
    text: &'static str,
}

impl Style {
    pub(super) fn report(self, report: &Report) -> String {
        let warnings = report.warnings.iter().map(|warning| self.warning(warning));
        let methods = shown(report).into_iter().map(|finding| self.finding(report, &finding));
        warnings.chain(methods).collect::<String>() + &summary(report) + "\n"
    }

    pub(crate) fn warning(self, warning: &Diagnostic) -> String {
        let title = Level::WARNING.primary_title(&warning.message);
        let origin = Origin::path(printable(&warning.file)).line(warning.line as usize);
        self.render(&[title.element(origin)])
    }

    pub(crate) fn finding(self, report: &Report, finding: &Finding) -> String {
        let method = finding.method;
        match (&method.counterexample, method.verdict) {
            (Some(counterexample), Verdict::Violated) => {
                self.violation(report, finding, counterexample)
            }
            _ => self.other(report, method),
        }
    }

    fn other(self, report: &Report, method: &MethodResult) -> String {
        let (level, outcome) = match method.verdict {
            Verdict::Verified if method.is_inconclusive() => {
                (Level::WARNING, "is verified for a narrower range of integers only")
            }
            Verdict::Verified => (Level::NOTE, "is verified"),
            Verdict::Violated => (Level::ERROR, "breaks its contract"),
            Verdict::Vacuous => (Level::WARNING, "is vacuous"),
            Verdict::Unknown => (Level::WARNING, "is undecided"),
            Verdict::Unsupported => (Level::WARNING, "is not supported"),
            Verdict::Error => (Level::ERROR, "cannot be checked"),
        };
        // The snippet shows the place that a reason ends with.
        let place = method.reason_at.as_ref().filter(|place| !place.lines.is_empty());
        let place = place.map(|it| format!(" ({}:{})", it.file, it.line)).unwrap_or_default();
        let reason = method.reason.as_ref().map(|it| it.strip_suffix(&place).unwrap_or(it));
        let reason = reason.map(|it| format!(": {it}")).unwrap_or_default();
        let title = level.primary_title(format!("`{}` {outcome}{reason}", method.name()));
        let label = |place| Label { place, kind: AnnotationKind::Primary, text: "" };
        let labels = method.reason_at.iter().map(label).collect();
        let title = match method.verdict {
            Verdict::Error => title,
            verdict => title.id(verdict.name()),
        };
        let mut group = locate(Group::with_title(title), report, method, labels);
        if let (Verdict::Verified, Some(bounds)) = (method.verdict, method.bounds) {
            let text = format!("the contract holds for every input of {}", bounds.describe());
            group = group.element(note(&text));
        }
        self.render(&[group.elements(method.notes.iter().map(|text| note(text)))])
    }

    fn violation(self, report: &Report, finding: &Finding, input: &Counterexample) -> String {
        let method = finding.method;
        let (kind, clause_label, code_label) = words(input.kind);
        let mut labels = Vec::new();
        if let Some(place) = &input.clause {
            labels.push(Label { place, kind: AnnotationKind::Primary, text: clause_label });
        }
        if let Some(place) = input.at.as_ref().filter(|&at| Some(at) != input.clause.as_ref()) {
            let kind =
                if labels.is_empty() { AnnotationKind::Primary } else { AnnotationKind::Context };
            labels.push(Label { place, kind, text: code_label });
        }
        // A fix says better than any ranking where the fault is.
        let suspects = method.repair.iter().flat_map(|repair| &repair.suspects);
        let is_changed = |place: &&Place| {
            method.fix().is_none_or(|fix| {
                let lines = place.line..=place.end_line;
                fix.edits.iter().any(|edit| edit.file == place.file && lines.contains(&edit.line))
            })
        };
        for place in suspects.filter(is_changed).take(MAX_SUSPECTS) {
            if !labels.iter().any(|label| label.place == place) {
                labels.push(Label { place, kind: AnnotationKind::Context, text: "suspect" });
            }
        }

        let title = Level::ERROR.primary_title(format!("`{}` breaks its contract", method.name()));
        let mut group = locate(Group::with_title(title.id(kind)), report, method, labels);
        let example = example(&input.call, &input.state);
        group = group.element(Level::NOTE.with_name("counterexample").message(printable(&example)));
        let mut notes = vec![input.message.clone()];
        if self.verbose && !input.trace.is_empty() {
            let steps = input.trace.iter().map(|step| match step.value.as_str() {
                "" => format!("\n{:>4}: {}", step.line, step.code),
                value => format!("\n{:>4}: {}  ⇒ {value}", step.line, step.code),
            });
            notes.push(format!("The run:{}", steps.collect::<String>()));
        }
        let others: Vec<_> =
            finding.also_broken.iter().map(|it| format!("`{}`", it.name())).collect();
        if !others.is_empty() {
            notes.push(format!("The same fault breaks {}.", others.join(", ")));
        }
        notes.extend(method.notes.iter().cloned());
        notes.extend(method.repair.iter().filter_map(no_fix));
        notes.extend(method.repair.iter().filter(|_| self.verbose).map(effort));
        let notes = notes.iter().filter(|text| !text.is_empty());
        let text = self.render(&[group.elements(notes.map(|text| note(text)))]);
        match method.fix() {
            Some(fix) => {
                format!("{}\n{}\n", text.trim_end(), help::render(method, fix, self.color))
            }
            None => text,
        }
    }

    fn render(self, groups: &[Group]) -> String {
        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(groups) + "\n\n"
    }
}

/// The results that deserve a diagnostic: the findings, and whatever is not a full pass.
pub(crate) fn shown(report: &Report) -> Vec<Finding<'_>> {
    let mut findings = findings(report).into_iter().peekable();
    let shown = report.methods.iter().filter_map(|method| match method.verdict {
        Verdict::Violated => findings.next_if(|finding| std::ptr::eq(finding.method, method)),
        Verdict::Verified if !method.is_inconclusive() => None,
        _ => Some(Finding::alone(method)),
    });
    shown.collect()
}

/// `5 methods: 3 verified (1 for narrower integers), 2 violated (2 with a fix)`.
pub(crate) fn summary(report: &Report) -> String {
    let is_mended = mended(report);
    let part = |verdict: Verdict| {
        let methods: Vec<_> = report.methods.iter().filter(|it| it.verdict == verdict).collect();
        let count =
            |test: &dyn Fn(&MethodResult) -> bool| methods.iter().filter(|it| test(it)).count();
        let details = match verdict {
            Verdict::Verified => {
                vec![(count(&MethodResult::is_inconclusive), "for narrower integers")]
            }
            Verdict::Violated => vec![
                (count(&is_mended), "fixed"),
                (count(&|it| it.fix().is_some() && !is_mended(it)), "with a fix"),
            ],
            _ => Vec::new(),
        };
        let details = details.iter().filter(|(count, _)| *count > 0);
        let details: String = details.map(|(count, text)| format!(" ({count} {text})")).collect();
        (!methods.is_empty()).then(|| format!("{} {}{details}", methods.len(), verdict.name()))
    };
    let parts: Vec<String> = Verdict::ALL.into_iter().filter_map(part).collect();
    match report.methods.len() {
        0 => "no annotated method to check".to_owned(),
        count => format!("{}: {}", counted(count as u64, "method"), parts.join(", ")),
    }
}

pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Keeps text from a source file from steering the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() && !"\n\t".contains(character),
        "\u{fffd}",
    )
}

fn note(text: &str) -> snippets::Message<'static> {
    Level::NOTE.message(printable(text))
}

fn example(call: &str, state: &[String]) -> String {
    let facts: Vec<String> = state.iter().map(|fact| format!("`{fact}`")).collect();
    match facts.join(", ") {
        all if all.is_empty() => format!("`{call}`"),
        all if call.chars().count() + all.chars().count() < 72 => format!("`{call}` with {all}"),
        _ => format!("`{call}` with\n{}", facts.join("\n")),
    }
}

/// The kind's name, the label of its clause, and that of its code.
fn words(kind: FailureKind) -> (&'static str, &'static str, &'static str) {
    match kind {
        FailureKind::Postcondition => ("postcondition", "this does not hold", "on leaving here"),
        FailureKind::Invariant => ("invariant", "this does not hold", "on leaving here"),
        FailureKind::Exception => ("exception", "this does not allow it", "thrown here"),
        FailureKind::Precondition => ("precondition", "this does not hold", "at this call"),
        FailureKind::Assertion => ("assertion", "this does not hold", "here"),
        FailureKind::LoopInvariant => ("loop_invariant", "this does not hold", "in this loop"),
        FailureKind::Termination => ("termination", "this does not hold", "this goes on"),
        FailureKind::Frame => ("frame", "this does not allow it", "assigned here"),
        FailureKind::Nullness => ("nullness", "this must not be null", "null here"),
        FailureKind::Overflow => ("overflow", "this does not allow it", "this overflows"),
        FailureKind::Undefined => ("undefined", "this has no value", "on leaving here"),
    }
}

/// Adds the source with its labels, or else just the method's line.
fn locate<'a>(
    mut group: Group<'a>,
    report: &Report,
    method: &MethodResult,
    mut labels: Vec<Label<'a>>,
) -> Group<'a> {
    labels.retain(|label| !label.place.lines.is_empty());
    if labels.is_empty() {
        return group.element(Origin::path(printable(&method.file)).line(method.line as usize));
    }
    while let Some(first) = labels.first().map(|label| label.place) {
        let file = report.sources.get(&first.file).map(|text| SourceFile::new("", text.as_str()));
        let agrees = |place: &Place| {
            let line = file.as_ref().map(|file| file.line_text(place.line));
            place.file == first.file && line == place.lines.first().map(String::as_str)
        };
        // Only the file itself has the lines between two places.
        let (together, others): (Vec<_>, Vec<_>) = labels
            .into_iter()
            .partition(|label| label.place == first || agrees(first) && agrees(label.place));
        labels = others;
        let start = together.iter().map(|label| label.place.line).min().unwrap_or(1);
        let end = together.iter().map(|label| label.place.end_line).max().unwrap_or(1);
        let lines: Vec<&str> = match file.as_ref().filter(|_| agrees(first)) {
            Some(file) => (start..=end.max(start)).map(|line| file.line_text(line)).collect(),
            None => first.lines.iter().map(String::as_str).collect(),
        };
        let annotations = together.iter().map(|label| {
            let text = Some(label.text).filter(|text| !text.is_empty());
            label.kind.span(range(&lines, start, label.place)).label(text)
        });
        let snippet = Snippet::source(lines.join("\n")).path(printable(&first.file));
        group = group.element(snippet.line_start(start as usize).annotations(annotations));
    }
    group
}

/// Where a place lies in `lines`, joined by line feeds, the first of which has the number `start`.
fn range(lines: &[&str], start: u32, place: &Place) -> Range<usize> {
    let offset = |line: u32, column: u32| {
        let index = (line.saturating_sub(start) as usize).min(lines.len() - 1);
        let within = lines[index].char_indices().nth(column.saturating_sub(1) as usize);
        let before: usize = lines[..index].iter().map(|line| line.len() + 1).sum();
        before + within.map_or(lines[index].len(), |(offset, _)| offset)
    };
    let first = offset(place.line, place.column);
    first..offset(place.end_line, place.end_column).max(first)
}

fn no_fix(repair: &Repair) -> Option<String> {
    let ruled_out = counted(repair.ruled_out.into(), "mutation");
    Some(match (repair.status, repair.ruled_out) {
        (RepairStatus::Fixed | RepairStatus::Skipped, _) => return None,
        (RepairStatus::Exhausted, 0) => "No fix was found.".to_owned(),
        (RepairStatus::Exhausted, _) => format!("No change of up to {ruled_out} works."),
        (RepairStatus::Timeout, 0) => "No fix was found in the time given.".to_owned(),
        (RepairStatus::Timeout, _) => {
            format!("No fix was found in the time given; no change of up to {ruled_out} works.")
        }
    })
}

fn effort(repair: &Repair) -> String {
    let operators = match repair.operators.join(", ") {
        names if names.is_empty() => names,
        names => format!(" The fix uses {names}."),
    };
    format!(
        "The search visited {}, pruned {} and made {}.{operators}",
        counted(repair.candidates, "candidate"),
        repair.pruned,
        counted(repair.sat_calls, "SAT call")
    )
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    const SOURCE: &str =
        "//@ ensures \\result == é;\r\nint f(int é) {\r\n\tint b = -é;\r\n\treturn b;\r\n}";

    const EXPECTED: &str = "\
error[postcondition]: `A.f` breaks its contract
 --> A.java:1:13
  |
1 | //@ ensures \\result == é;
  |             ^^^^^^^^^^^^ this does not hold
2 | int f(int é) {
3 |     int b = -é;
  |             -- suspect
4 |     return b;
  |     --------- on leaving here
  |
  = counterexample: `f(1)`
  = note: It returns `-1`.\u{fffd}
help: with this change the contract holds
  |
3 -     int b = -é;
  +     int b = é;
  |
  = note: The contract also allows `1` for `-é` at line 3.
          The two differ on `f(2)`.

1 method: 1 violated (1 with a fix)
";

    fn place(line: u32, column: u32, end_column: u32) -> Value {
        json!({"file": "A.java", "line": line, "column": column, "end_line": line,
            "end_column": end_column, "text": "", "lines": [SOURCE.lines().nth(line as usize - 1)]})
    }

    fn report(status: &str, patches: &Value) -> Report {
        let edit = |after| json!([{"file": "A.java", "line": 3, "before": "-é", "after": after}]);
        let report = json!({"schema": 1, "warnings": [], "methods": [{
            "file": "A.java", "class": "p.A", "method": "f", "line": 2, "verdict": "violated",
            "counterexample": {"kind": "postcondition", "line": 1, "message": "It returns `-1`.\u{1b}",
                "clause": place(1, 13, 25), "at": place(4, 2, 11), "call": "f(1)"},
            "repair": {"status": status, "mutations": 1, "candidates": 1, "sat_calls": 1,
                "ruled_out": 3, "edits": edit("é"), "patches": patches, "suspects": [place(3, 10, 12)],
                "alternative": {"edits": edit("1"), "call": "f(2)", "state": []}}}]});
        serde_json::from_value(report).unwrap()
    }

    #[test]
    fn a_fix_is_shown_as_a_diff_under_its_finding() {
        let patches = json!([{"file": "A.java", "line": 3,
            "before": ["\tint b = -é;"], "after": ["\tint b = é;"]}]);
        let mut report = report("fixed", &patches);
        report.sources.insert("A.java".into(), SOURCE.into());
        let text = Style::default().report(&report);
        assert_eq!(text, EXPECTED, "{text}");
    }

    #[test]
    fn with_no_fix_the_suspects_and_what_was_ruled_out_are_shown() {
        let text = Style::default().report(&report("exhausted", &json!([])));
        assert!(text.contains("-- suspect"), "{text}");
        assert!(text.contains("No change of up to 3 mutations works."), "{text}");
        assert!(!text.contains("help"), "{text}");
    }
}
