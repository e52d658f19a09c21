//! Fixes as a unified diff.

use std::fmt::Write;

use similar::TextDiff;

use crate::scan::edits;
use crate::scan::result::{Patch, Report};

/// All the fixes that do not collide, as a patch for `git apply`.
pub(super) fn render(report: &Report) -> String {
    let (mut all, mut patches) = (Vec::new(), Vec::new());
    for fix in super::findings(report).iter().filter_map(|finding| finding.method.fix()) {
        if edits::merge(&mut all, &fix.edits) {
            patches.extend(fix.patches.iter().cloned());
        }
    }
    patches.sort_by(|a, b| (&a.file, a.line).cmp(&(&b.file, b.line)));
    patches.dedup();
    let file = |path: &str| {
        let before = report.sources.get(path)?;
        let after = edits::apply(path, before, &all)?;
        let hunks = TextDiff::from_lines(before, &after).unified_diff().to_string();
        Some(header(path) + &hunks)
    };
    // A report that was read back from JSON has no sources to take context from.
    let with_context: Option<String> = edits::files(&all).into_iter().map(file).collect();
    with_context.unwrap_or_else(|| unified(&patches))
}

/// Sorted patches as a diff without context lines.
pub(crate) fn unified(patches: &[Patch]) -> String {
    let mut text = String::new();
    for file in patches.chunk_by(|a, b| a.file == b.file) {
        text += &header(&file[0].file);
        let mut growth = 0;
        for Patch { line, before, after, .. } in file {
            let (removed, added) = (before.len() as i64, after.len() as i64);
            // An empty range is named by the line before it.
            let start = i64::from(*line) + growth - i64::from(added == 0);
            let _ = writeln!(text, "@@ -{line},{removed} +{start},{added} @@");
            text.extend(before.iter().map(|line| format!("-{line}\n")));
            text.extend(after.iter().map(|line| format!("+{line}\n")));
            growth += added - removed;
        }
    }
    text
}

fn header(path: &str) -> String {
    // As in git's own patches, a tab marks the end of a name with spaces.
    let end = if path.contains(' ') { "\t" } else { "" };
    format!("--- a/{path}{end}\n+++ b/{path}{end}\n")
}
