//! The two sides of a diff as source trees.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use super::{Content, Diff, Repository};
use crate::source::{self, Memo, SourceFile, SourceTree, Stamper, layout};

pub(crate) struct Revisions {
    pub(super) diff: Diff,
    /// Idle handles. Each thread that reads takes its own, so that blobs are unpacked side by side.
    repositories: Mutex<Vec<Repository>>,
    /// The sources of the base commit and their blobs, sorted.
    blobs: Vec<(String, String)>,
    /// The head's files. The base shares those that the diff leaves alone.
    head_files: Memo,
    base_files: Memo,
    /// Files from `--source-path`, sorted. Both sides have them.
    extra: Vec<String>,
    stamper: Stamper,
}

struct Side {
    revisions: Arc<Revisions>,
    is_base: bool,
    paths: Vec<String>,
}

impl Revisions {
    pub(crate) fn open(diff: Diff, source_path: &[PathBuf]) -> Result<Arc<Self>> {
        let repository = Repository::reopen(&diff);
        let blobs = diff.base.as_ref().map(|base| repository.files(base)).transpose()?;
        let extra = source_path.iter().flat_map(|folder| layout::walk(folder, &mut |_| {}));
        let mut extra: Vec<_> = extra.map(|file| layout::relative(&diff.root, &file)).collect();
        extra.retain(|path| !diff.touches(path));
        extra.sort();
        Ok(Arc::new(Revisions {
            diff,
            repositories: Mutex::new(vec![repository]),
            blobs: blobs.unwrap_or_default(),
            head_files: Memo::default(),
            base_files: Memo::default(),
            extra,
            stamper: Stamper::new(),
        }))
    }

    pub(crate) fn head(self: &Arc<Self>) -> Arc<dyn SourceTree> {
        let kept = self.base_paths().filter(|path| !self.diff.touches(path));
        self.side(false, kept.chain(self.written()))
    }

    pub(super) fn base(self: &Arc<Self>) -> Arc<dyn SourceTree> {
        self.side(true, self.base_paths())
    }

    /// The files that the head adds or changes.
    pub(super) fn written(&self) -> impl Iterator<Item = &String> {
        let changes = self.diff.changes.iter();
        changes.filter(|change| change.content != Content::Deleted).map(|change| &change.path)
    }

    pub(super) fn deleted(&self) -> impl Iterator<Item = &String> {
        let paths = self.diff.changes.iter().filter(|change| change.content == Content::Deleted);
        paths.map(|change| &change.path).filter(|path| self.base_blob(path).is_some())
    }

    /// Whether the head has this file from git, and not only from `--source-path`.
    pub(super) fn is_in_head(&self, path: &str) -> bool {
        match self.diff.content(path) {
            Some(content) => *content != Content::Deleted,
            None => self.base_blob(path).is_some(),
        }
    }

    pub(super) fn base_blob(&self, path: &str) -> Option<&str> {
        let index = self.blobs.binary_search_by(|(other, _)| other.as_str().cmp(path)).ok()?;
        Some(&self.blobs[index].1)
    }

    fn base_paths(&self) -> impl Iterator<Item = &String> {
        self.blobs.iter().map(|(path, _)| path)
    }

    fn side<'a>(
        self: &'a Arc<Self>,
        is_base: bool,
        paths: impl Iterator<Item = &'a String>,
    ) -> Arc<dyn SourceTree> {
        let mut paths: Vec<String> = paths.chain(&self.extra).cloned().collect();
        paths.sort();
        paths.dedup();
        Arc::new(Side { revisions: self.clone(), is_base, paths })
    }

    fn head_text(&self, path: &str) -> Result<String, String> {
        let on_disk = || source::read_text(&self.diff.root.join(path)).map(|(text, _)| text);
        match (self.diff.content(path), self.base_blob(path)) {
            (Some(Content::Blob(id)), _) => self.blob_text(id),
            (Some(Content::Disk), _) => on_disk(),
            // A sparse checkout leaves files out of the work tree.
            (None, Some(id)) if self.diff.on_disk => on_disk().or_else(|_| self.blob_text(id)),
            (None, Some(id)) => self.blob_text(id),
            (None, None) if self.extra.binary_search(&path.to_owned()).is_ok() => on_disk(),
            (Some(Content::Deleted), _) | (None, None) => Err(absent()),
        }
    }

    fn blob_text(&self, id: &str) -> Result<String, String> {
        let idle = self.idle().pop();
        let repository = idle.unwrap_or_else(|| Repository::reopen(&self.diff));
        let bytes = repository.blob(id).map_err(|error| format!("{error:#}"))?;
        self.idle().push(repository);
        Ok(source::decode(bytes.ok_or_else(source::too_large)?)?.0)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Repository>> {
        self.repositories.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn absent() -> String {
    "the revision has no such file".to_owned()
}

impl SourceTree for Side {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn read(&self, path: &str) -> Result<Arc<SourceFile>, String> {
        let revisions = &self.revisions;
        if self.is_base && revisions.diff.touches(path) {
            let id = revisions.base_blob(path).ok_or_else(absent)?;
            return revisions.base_files.read(path, || revisions.blob_text(id));
        }
        revisions.head_files.read(path, || revisions.head_text(path))
    }

    fn versions(&self) -> Vec<Option<String>> {
        let Revisions { diff, stamper, blobs, .. } = &*self.revisions;
        let mut blobs = blobs.iter().peekable();
        let version = |path: &String| {
            while blobs.next_if(|blob| blob.0 < *path).is_some() {}
            match blobs.next_if(|blob| blob.0 == *path) {
                _ if diff.touches(path) => None,
                Some((_, id)) if !diff.on_disk => Some(id.clone()),
                _ => stamper.stamp(&diff.root.join(path)),
            }
        };
        self.paths.iter().map(version).collect()
    }
}
