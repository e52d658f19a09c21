//! Source files, spans, and the view of a source tree.

mod encoding;
pub(crate) mod layout;
mod rewrite;
mod stamp;
mod work_tree;

#[cfg(test)]
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use encoding::{MAX_FILE_BYTES, decode, read_text, too_large};
pub(crate) use rewrite::{Rewrite, write_atomically};
pub(crate) use stamp::Stamper;
pub(crate) use work_tree::{Folders, Memo, WorkTree};

/// Names a file within one workspace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub(crate) u32);

/// A range of bytes in [`SourceFile::text`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) file: FileId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

/// A decoded file. Line ends and `\u` escapes are as written; a byte-order mark is dropped.
#[derive(Debug)]
pub(crate) struct SourceFile {
    /// As shown to the user, with `/` between folders.
    pub(crate) path: String,
    pub(crate) text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub(crate) fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let text: String = text.into();
        let bytes = text.as_bytes();
        let ends_line =
            |&i: &usize| bytes[i] == b'\n' || bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n');
        let later_starts = (0..bytes.len()).filter(ends_line).map(|i| i as u32 + 1);
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        SourceFile { path: path.into(), text, line_starts }
    }

    /// The line that holds a byte, counted from 1.
    pub(crate) fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The column of a byte in characters, counted from 1.
    pub(crate) fn column(&self, offset: u32) -> u32 {
        let start = self.line_start(self.line(offset));
        self.text.get(start as usize..offset as usize).map_or(0, |s| s.chars().count()) as u32 + 1
    }

    pub(crate) fn line_start(&self, line: u32) -> u32 {
        let start = self.line_starts.get(line.saturating_sub(1) as usize);
        start.copied().unwrap_or(self.text.len() as u32)
    }

    /// A line without its line end.
    pub(crate) fn line_text(&self, line: u32) -> &str {
        let range = self.line_start(line) as usize..self.line_start(line + 1) as usize;
        self.text[range].trim_end_matches(['\r', '\n'])
    }
}

/// The `.java` and `.jml` files of a work tree, an index or a commit.
pub(crate) trait SourceTree: Send + Sync {
    /// Every file, sorted.
    fn paths(&self) -> &[String];

    /// The error says why the file cannot be read, and the remedy.
    fn read(&self, path: &str) -> Result<Arc<SourceFile>, String>;

    /// For each path, a name for the file as it now is, if one can be had without reading it.
    fn versions(&self) -> Vec<Option<String>> {
        vec![None; self.paths().len()]
    }
}

/// Keeps what was learnt about a tree for a later run. It may forget.
pub(crate) trait Shelf: Send + Sync {
    fn load(&self) -> Option<Vec<u8>>;

    fn store(&self, bytes: &[u8]);
}

/// A source tree held in memory.
#[cfg(test)]
pub(crate) struct MemoryTree {
    paths: Vec<String>,
    files: BTreeMap<String, Arc<SourceFile>>,
}

#[cfg(test)]
impl MemoryTree {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let entry =
            |&(path, text): &(&str, &str)| (path.to_owned(), Arc::new(SourceFile::new(path, text)));
        let files: BTreeMap<_, _> = files.iter().map(entry).collect();
        MemoryTree { paths: files.keys().cloned().collect(), files }
    }
}

#[cfg(test)]
impl SourceTree for MemoryTree {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn read(&self, path: &str) -> Result<Arc<SourceFile>, String> {
        self.files.get(path).cloned().ok_or_else(|| format!("{path} does not exist"))
    }
}
