//! A fix as a diff below its finding.
//!
//! annotate-snippets shows an insertion without the old line and marks it by colour or a lone `+`,
//! which is hard to read in a log.

use std::fmt::Write;

use anstream::adapter::strip_str;
use clap::builder::styling::{AnsiColor, Style};
use similar::{Algorithm, ChangeTag, capture_diff_slices};

use super::{example, printable};
use crate::scan::result::{MethodResult, Repair};

const HELP: Style = AnsiColor::BrightCyan.on_default().bold();
const MARGIN: Style = AnsiColor::BrightBlue.on_default().bold();
const REMOVED: Style = AnsiColor::BrightRed.on_default();
const ADDED: Style = AnsiColor::BrightGreen.on_default();
const LABEL: Style = Style::new().bold();

pub(super) fn render(method: &MethodResult, fix: &Repair, color: bool) -> String {
    let change = if fix.patches.len() > 1 { "these changes" } else { "this change" };
    let proviso = if fix.overflow_remains { ", unless an integer overflows" } else { "" };
    let mut text = format!("{HELP}help{HELP:#}: with {change} the contract holds{proviso}\n");

    let last = fix.patches.iter().map(|it| it.line as usize + it.before.len().max(1) - 1).max();
    let width = last.unwrap_or_default().to_string().len();
    let blank = format!("{:width$} {MARGIN}|{MARGIN:#}\n", "");
    let mut file = &method.file;
    for patch in &fix.patches {
        if std::mem::replace(&mut file, &patch.file) != &patch.file {
            let place = format!("{}:{}", printable(&patch.file), patch.line);
            let _ = writeln!(text, "{:width$}{MARGIN}-->{MARGIN:#} {place}", "");
        }
        text += &blank;
        for operation in capture_diff_slices(Algorithm::Myers, &patch.before, &patch.after) {
            for change in operation.iter_changes(&patch.before, &patch.after) {
                let (sign, ink, body) = match change.tag() {
                    ChangeTag::Equal => ('|', MARGIN, Style::new()),
                    ChangeTag::Delete => ('-', REMOVED, REMOVED),
                    ChangeTag::Insert => ('+', ADDED, ADDED),
                };
                let number = change.old_index().map(|index| patch.line as usize + index);
                let number = number.map(|number| number.to_string()).unwrap_or_default();
                let line = printable(&change.value()).replace('\t', "    ");
                let _ = writeln!(
                    text,
                    "{MARGIN}{number:>width$}{MARGIN:#} {ink}{sign}{ink:#} {body}{line}{body:#}"
                );
            }
        }
    }
    text += &blank;

    for (label, remark) in remarks(fix) {
        let indent = format!("\n{:1$}", "", width + " = : ".len() + label.len());
        let remark = printable(&remark).replace('\n', &indent);
        let _ =
            writeln!(text, "{:width$} {MARGIN}={MARGIN:#} {LABEL}{label}{LABEL:#}: {remark}", "");
    }
    if color { text } else { strip_str(&text).to_string() }
}

fn remarks(fix: &Repair) -> impl Iterator<Item = (&'static str, String)> {
    let bounds = fix.bounds.map(|it| ("verified", format!("for every input of {}", it.describe())));
    let alternative = fix.alternative.as_ref().map(|other| {
        let edits = other.edits.iter().map(|edit| match (edit.before.trim(), edit.after.trim()) {
            ("", after) => format!("inserting `{after}` at line {}", edit.line),
            (before, "") => format!("deleting `{before}` at line {}", edit.line),
            (before, after) => format!("`{after}` for `{before}` at line {}", edit.line),
        });
        let edits = edits.collect::<Vec<_>>().join(" and ");
        let input = example(&other.call, &other.state);
        ("note", format!("The contract also allows {edits}.\nThe two differ on {input}."))
    });
    bounds.into_iter().chain(alternative)
}
