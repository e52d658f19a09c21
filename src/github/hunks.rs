//! The lines that GitHub shows of a pull request, which alone can carry a comment.

use std::collections::{BTreeMap, HashMap};

use super::api::ChangedFile;
use crate::scan::result::Patch;

#[derive(Default)]
pub(super) struct Hunks {
    files: HashMap<String, BTreeMap<u32, Line>>,
}

/// A line of the head's file, added or context.
struct Line {
    text: String,
    hunk: usize,
    follows_deletion: bool,
}

impl Hunks {
    pub(super) fn new(files: Vec<ChangedFile>) -> Hunks {
        let lines = |file: ChangedFile| Some((file.filename, parse(&file.patch?)));
        Hunks { files: files.into_iter().filter_map(lines).collect() }
    }

    pub(super) fn shows(&self, file: &str, line: u32) -> bool {
        self.files.get(file).is_some_and(|lines| lines.contains_key(&line))
    }

    /// The fix as suggestions, as few as GitHub can apply. `None` unless the diff holds every line
    /// that the fix replaces, with the very text that was verified.
    pub(super) fn suggestions(&self, patches: &[Patch]) -> Option<Vec<Patch>> {
        let mut suggestions: Vec<Patch> = Vec::new();
        for patch in patches {
            let shown = self.range(&patch.file, patch.line, patch.before.len())?;
            let same = shown.iter().map(|line| &line.text).eq(&patch.before);
            if !same || patch.after.iter().any(|line| line.contains(['\r', '\n', '\0'])) {
                return None;
            }
            match suggestions.last().and_then(|last| self.join(last, patch)) {
                Some(joined) => *suggestions.last_mut()? = joined,
                None => suggestions.push(patch.clone()),
            }
        }
        Some(suggestions).filter(|suggestions| !suggestions.is_empty())
    }

    /// GitHub posts a suggestion that spans a deleted line, but may then refuse to apply it.
    fn join(&self, first: &Patch, second: &Patch) -> Option<Patch> {
        let start = second.line.checked_sub(first.line)? as usize;
        let shown = self.range(&first.file, first.line, start + second.before.len())?;
        if first.file != second.file || shown[1..].iter().any(|line| line.follows_deletion) {
            return None;
        }
        let before: Vec<_> = shown.iter().map(|line| line.text.clone()).collect();
        let between = before.get(first.before.len()..start)?;
        // A byte that is not UTF-8 would be written back as the character that stands in for it.
        if between.iter().any(|line| line.contains(['\r', '\0', char::REPLACEMENT_CHARACTER])) {
            return None;
        }
        let after = [&first.after, between, &second.after].concat();
        Some(Patch { file: first.file.clone(), line: first.line, before, after })
    }

    /// `count` lines from `start`, at least one, if a single hunk holds them.
    fn range(&self, file: &str, start: u32, count: usize) -> Option<Vec<&Line>> {
        let lines = self.files.get(file)?;
        let hunk = lines.get(&start).filter(|_| count > 0)?.hunk;
        let numbers = start..start.checked_add(u32::try_from(count).ok()?)?;
        numbers.map(|number| lines.get(&number).filter(|line| line.hunk == hunk)).collect()
    }
}

fn parse(patch: &str) -> BTreeMap<u32, Line> {
    let mut lines = BTreeMap::new();
    let (mut hunk, mut number, mut follows_deletion) = (0, None::<u32>, false);
    for row in patch.split('\n') {
        match row.bytes().next() {
            Some(b'@') => {
                hunk += 1;
                let new_side = row.split_once(" +").and_then(|it| it.1.split([',', ' ']).next());
                number = new_side.and_then(|start| start.parse().ok());
            }
            Some(b'-') => follows_deletion = true,
            Some(b'+' | b' ') => {
                let Some(current) = number else { continue };
                let text = row[1..].strip_suffix('\r').unwrap_or(&row[1..]).to_owned();
                lines.insert(current, Line { text, hunk, follows_deletion });
                (number, follows_deletion) = (current.checked_add(1), false);
            }
            _ => {}
        }
    }
    lines
}
