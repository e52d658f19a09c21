//! A candidate as edits to the user's files.

use std::sync::Arc;

use super::print::Printer;
use super::sites::{Role, Side};
use super::space::Space;
use crate::ir::Program;
use crate::scan::result::{Edit, Patch};
use crate::source::{SourceFile, Span};

/// Sorted. `None` if two of them overlap, as a mutation inside a deleted statement does.
pub(super) fn edits(
    program: &Program,
    space: &Space,
    candidate: &[(usize, u32)],
) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    for &choice in candidate {
        let (site, mutant) = (&space.sites[choice.0], space.mutant(choice));
        let (printer, file) = (Printer::new(program, site, &space.texts), program.file(site.span));
        let (span, after) = match site.role {
            Role::Gap(side) => insertion(file, site.span, side, &printer.print(&mutant.expr)),
            Role::FallThrough => insertion(file, site.span, Side::After, "break"),
            _ if mutant.is_dear() => (deletion(file, site.span), String::new()),
            _ => printer.edit(&site.original, &mutant.expr)?,
        };
        let (before, line) = (program.text(span).to_owned(), program.line(span));
        edits.push(Edit { file: file.path.clone(), line, before, after, offset: span.start });
    }
    edits.sort_by(|a, b| {
        (&a.file, a.offset, a.before.len()).cmp(&(&b.file, b.offset, b.before.len()))
    });
    let overlap = |pair: &[Edit]| pair[0].file == pair[1].file && end(&pair[0]) > pair[1].offset;
    (!edits.windows(2).any(overlap)).then_some(edits)
}

fn end(edit: &Edit) -> u32 {
    edit.offset + edit.before.len() as u32
}

/// What stands on the statement's first line before it, and on its last line after it.
fn neighbours(file: &SourceFile, span: Span) -> (&str, &str) {
    let (first, last) = (file.line(span.start), file.line(span.end - 1));
    let line_end = file.line_start(last) as usize + file.line_text(last).len();
    (
        &file.text[file.line_start(first) as usize..span.start as usize],
        &file.text[span.end as usize..line_end],
    )
}

fn insertion(file: &SourceFile, beside: Span, side: Side, code: &str) -> (Span, String) {
    let code = if code.ends_with([';', '}']) { code.to_owned() } else { format!("{code};") };
    let (indent, rest) = neighbours(file, beside);
    let line = file.line(beside.start);
    let line_end = &file.text[file.line_start(line) as usize + file.line_text(line).len()
        ..file.line_start(line + 1) as usize];
    let is_alone =
        indent.trim().is_empty() && (rest.trim().is_empty() || rest.trim().starts_with("//"));
    let at = |offset: u32| Span { start: offset, end: offset, ..beside };
    match (is_alone && !line_end.is_empty(), side) {
        (true, Side::After) => {
            (at(beside.end + rest.len() as u32), format!("{line_end}{indent}{code}"))
        }
        (true, Side::Before) => (at(beside.start), format!("{code}{line_end}{indent}")),
        (false, Side::After) => (at(beside.end), format!(" {code}")),
        (false, Side::Before) => (at(beside.start), format!("{code} ")),
        (_, Side::Inside) => {
            let brace = at(beside.end - 1);
            match neighbours(file, Span { end: beside.end, ..brace }).0 {
                indent if indent.trim().is_empty() => {
                    let step = if indent.contains('\t') { "\t" } else { "    " };
                    (brace, format!("{step}{code}{line_end}{indent}"))
                }
                before => {
                    (brace, format!("{}{code} ", if before.ends_with(' ') { "" } else { " " }))
                }
            }
        }
    }
}

/// A statement that has its lines to itself takes them with it.
fn deletion(file: &SourceFile, span: Span) -> Span {
    let (indent, rest) = neighbours(file, span);
    if indent.trim().is_empty() && rest.trim().is_empty() {
        let start = span.start - indent.len() as u32;
        return Span { start, end: file.line_start(file.line(span.end - 1) + 1), ..span };
    }
    Span { end: span.end + (rest.len() - rest.trim_start().len()) as u32, ..span }
}

fn file_of<'a>(program: &'a Program, edit: &Edit) -> Option<&'a Arc<SourceFile>> {
    program.files.values().find(|file| file.path == edit.file)
}

/// The text of a stretch of one file after those edits, which lie in it.
fn apply(file: &SourceFile, start: u32, stop: u32, edits: &[Edit]) -> String {
    let (mut text, mut done) = (String::new(), start as usize);
    for edit in edits {
        text += &file.text[done..edit.offset as usize];
        text += &edit.after;
        done = end(edit) as usize;
    }
    text + &file.text[done..stop as usize]
}

pub(super) fn edited_files(program: &Program, edits: &[Edit]) -> Vec<Arc<SourceFile>> {
    let edited = |edits: &[Edit]| {
        let file = file_of(program, &edits[0])?;
        Some(Arc::new(SourceFile::new(&file.path, apply(file, 0, file.text.len() as u32, edits))))
    };
    edits.chunk_by(|a, b| a.file == b.file).filter_map(edited).collect()
}

pub(super) fn patches(program: &Program, edits: &[Edit]) -> Vec<Patch> {
    let last_line = |edit: &Edit| {
        file_of(program, edit)
            .map_or(edit.line, |file| file.line(end(edit).max(edit.offset + 1) - 1))
    };
    let lines = |text: String| -> Vec<String> {
        let count = SourceFile::new("", text.trim_end_matches(['\r', '\n'])).line(u32::MAX);
        let file = SourceFile::new("", text);
        (1..=count)
            .filter(|_| !file.text.is_empty())
            .map(|line| file.line_text(line).to_owned())
            .collect()
    };
    let patch = |edits: &[Edit]| {
        let (file, line) = (file_of(program, &edits[0])?, edits[0].line);
        let (start, stop) = (file.line_start(line), file.line_start(last_line(edits.last()?) + 1));
        let (before, after) =
            (lines(apply(file, start, stop, &[])), lines(apply(file, start, stop, edits)));
        Some(Patch { file: file.path.clone(), line, before, after })
    };
    edits.chunk_by(|a, b| a.file == b.file && last_line(a) >= b.line).filter_map(patch).collect()
}
