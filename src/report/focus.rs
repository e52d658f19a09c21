//! Where a tool that can point at only one place should point.

use crate::scan::result::{MethodResult, Place};

/// The places that a result is about, the most telling first: what the fix changes, the suspects,
/// where the run failed, the clause, and last the method's name. Column 0 means the whole line.
pub(crate) fn places(method: &MethodResult) -> Vec<Place> {
    let mut places = Vec::new();
    for patch in method.fix().iter().flat_map(|fix| &fix.patches) {
        let end_line = patch.line.saturating_add(patch.before.len().saturating_sub(1) as u32);
        places.push(Place {
            end_line,
            lines: patch.before.clone(),
            ..line(&patch.file, patch.line)
        });
    }
    places.extend(method.repair.iter().flat_map(|repair| repair.suspects.clone()));
    if let Some(counterexample) = &method.counterexample {
        places.extend(counterexample.at.clone());
        places.extend(counterexample.clause.clone());
    }
    places.extend(method.reason_at.clone());
    places.retain(|place| place.line > 0 && !place.file.is_empty());
    places.push(line(&method.file, method.line));
    for place in &mut places {
        place.end_line = place.end_line.max(place.line);
    }
    places
}

pub(crate) fn place(method: &MethodResult) -> Place {
    places(method).swap_remove(0)
}

pub(crate) fn line(file: &str, line: u32) -> Place {
    let line = line.max(1);
    Place { file: file.to_owned(), line, end_line: line, ..Place::default() }
}

/// A result as plain text that needs nothing around it, with the point in its first sentence.
pub(crate) fn message(method: &MethodResult) -> String {
    let name = if method.method.is_empty() { method.file.clone() } else { method.name() };
    let Some(counterexample) = &method.counterexample else {
        let bounds = || method.bounds.map(|bounds| bounds.describe());
        let reason = method.reason.clone().or_else(bounds).map(|reason| format!(": {reason}"));
        return format!("{name} ({}){}", method.verdict.name(), reason.unwrap_or_default());
    };
    let headline = format!("{name} breaks its contract. {}", counterexample.message);
    let mut lines = vec![headline.trim_end().to_owned()];
    lines.extend(counterexample.clause.iter().map(|clause| format!("Clause: {}", clause.text)));
    if !counterexample.call.is_empty() {
        let with = if counterexample.state.is_empty() { "" } else { " with " };
        let state = counterexample.state.join(", ");
        lines.push(format!("Counterexample: {}{with}{state}", counterexample.call));
    }
    if let Some(fix) = method.fix() {
        let bounds = fix.bounds.map(|it| format!(", verified for inputs of {}", it.describe()));
        let except = if fix.overflow_remains { ", except those that overflow" } else { "" };
        lines.push(format!("Fix{}{except}:", bounds.unwrap_or_default()));
        lines.extend(super::diff::unified(&fix.patches).lines().map(str::to_owned));
    }
    lines.extend(method.notes.iter().cloned());
    lines.join("\n")
}
