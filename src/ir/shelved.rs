//! The summaries of a tree's files, kept between runs so that a scan reads only what has changed.

use crate::java::Summary;
use crate::source::{Shelf, SourceTree};

/// Fewer new summaries than this are quicker to make again than all are to write.
const WORTH_STORING: usize = 16;

pub(super) struct Shelved<'a> {
    shelf: &'a dyn Shelf,
    paths: &'a [String],
    versions: Vec<Option<String>>,
    missing: usize,
}

impl<'a> Shelved<'a> {
    /// Hands over the summary of each file that has not changed, by its place among the paths.
    pub(super) fn recall(
        shelf: &'a dyn Shelf,
        tree: &'a dyn SourceTree,
        mut found: impl FnMut(usize, Summary),
    ) -> Self {
        let (bytes, versions) = std::thread::scope(|scope| {
            let loading = scope.spawn(|| shelf.load());
            let versions = tree.versions();
            (loading.join().ok().flatten().unwrap_or_default(), versions)
        });
        // A path, its version and its summary, sorted as the tree's paths are.
        let entries: Vec<(&str, &str, Summary)> = postcard::from_bytes(&bytes).unwrap_or_default();
        let (mut entries, paths, mut missing) = (entries.into_iter().peekable(), tree.paths(), 0);
        for (index, (path, version)) in paths.iter().zip(&versions).enumerate() {
            let Some(version) = version else { continue };
            while entries.next_if(|entry| entry.0 < path.as_str()).is_some() {}
            match entries.next_if(|entry| entry.0 == path && entry.1 == version) {
                Some((.., summary)) => found(index, summary),
                None => missing += 1,
            }
        }
        Shelved { shelf, paths, versions, missing }
    }

    pub(super) fn update<'s>(self, summary: impl Fn(usize) -> &'s Summary) {
        if self.missing < WORTH_STORING {
            return;
        }
        let entry = |index: usize| {
            // A file that could not be read has no words, and may be readable next time.
            let summary = Some(summary(index)).filter(|summary| !summary.words.is_empty())?;
            Some((&self.paths[index], self.versions[index].as_ref()?, summary))
        };
        let entries = Vec::from_iter((0..self.paths.len()).filter_map(entry));
        if let Ok(bytes) = postcard::to_stdvec(&entries) {
            self.shelf.store(&bytes);
        }
    }
}
