//! The view of the sources on disk.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use anyhow::{Context, Result, bail};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::layout::{self, Root};
use super::{SourceFile, SourceTree, Stamper, read_text};

/// The files that a user named, and the clues to where the classes that they use lie.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Folders {
    /// Absolute. The other paths are relative to it.
    pub(crate) root: PathBuf,
    /// Sorted.
    pub(crate) files: Vec<String>,
    /// The folders that were named, all of whose sources are in `files`.
    walked: Vec<PathBuf>,
    /// Files whose packages lead to source roots.
    anchors: Vec<PathBuf>,
}

impl Folders {
    /// Lists the sources at `paths`, which are relative to the current folder.
    pub(crate) fn find(paths: &[PathBuf]) -> Result<Self> {
        let root = Path::new(".").canonicalize().context("cannot find the current folder")?;
        let mut folders = Folders { root, ..Folders::default() };
        let mut files = Vec::new();
        for path in paths {
            let context = || format!("cannot read {}", path.display());
            if path.metadata().with_context(context)?.is_dir() {
                let folder = path.canonicalize().with_context(context)?;
                let mut failure = None;
                let found = layout::walk(&folder, &mut |error| failure = Some(error));
                if let Some(failure) = failure {
                    bail!("cannot list {failure}; make it readable, or name it in .gitignore");
                }
                folders.anchors.extend(found.iter().min().cloned());
                folders.walked.push(folder);
                files.extend(found);
            } else if let Some(name) = path.file_name()
                && layout::is_source(&name.to_string_lossy())
            {
                // The file itself may be a link, and Java goes by the link's name.
                let folder = folders.root.join(path).with_file_name(".").canonicalize();
                let file = folder.with_context(context)?.join(name);
                folders.anchors.push(file.clone());
                files.push(file);
            } else {
                bail!("{} is neither a folder nor a .java or .jml file", path.display());
            }
        }
        folders.anchors.sort();
        folders.anchors.dedup_by(|a, b| a.parent() == b.parent());
        folders.files = files.iter().map(|file| layout::relative(&folders.root, file)).collect();
        folders.files.sort();
        folders.files.dedup();
        Ok(folders)
    }
}

/// Source roots are walked only once a class has to be found.
pub(crate) struct WorkTree {
    folders: Folders,
    source_path: Vec<PathBuf>,
    paths: OnceLock<Vec<String>>,
    memo: Memo,
    stamper: Stamper,
}

impl WorkTree {
    pub(crate) fn new(folders: Folders, source_path: Vec<PathBuf>) -> Self {
        let (paths, memo) = Default::default();
        WorkTree { folders, source_path, paths, memo, stamper: Stamper::new() }
    }
}

impl SourceTree for WorkTree {
    fn paths(&self) -> &[String] {
        self.paths.get_or_init(|| {
            let Folders { root, files, walked, anchors } = &self.folders;
            let mut roots: BTreeSet<Root> = anchors.iter().map(|file| Root::of(file)).collect();
            roots.retain(|root| !walked.iter().any(|folder| root.folder().starts_with(folder)));
            let implied = roots.iter().flat_map(Root::files);
            let given = self.source_path.iter().flat_map(|dir| layout::walk(dir, &mut |_| {}));
            let mut paths = files.clone();
            paths.extend(implied.chain(given).map(|file| layout::relative(root, &file)));
            paths.sort();
            paths.dedup();
            paths
        })
    }

    fn read(&self, path: &str) -> Result<Arc<SourceFile>, String> {
        self.memo.read(path, || Ok(read_text(&self.folders.root.join(path))?.0))
    }

    fn versions(&self) -> Vec<Option<String>> {
        self.paths().iter().map(|path| self.stamper.stamp(&self.folders.root.join(path))).collect()
    }
}

/// Keeps each file as it was first read, so that an edit during the scan cannot mix two versions.
#[derive(Default)]
pub(crate) struct Memo(Mutex<FxHashMap<String, Arc<SourceFile>>>);

impl Memo {
    pub(crate) fn read(
        &self,
        path: &str,
        load: impl FnOnce() -> Result<String, String>,
    ) -> Result<Arc<SourceFile>, String> {
        let files = || self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some(file) = files().get(path) {
            return Ok(file.clone());
        }
        let file = Arc::new(SourceFile::new(path, load()?));
        Ok(files().entry(path.to_owned()).or_insert(file).clone())
    }
}
