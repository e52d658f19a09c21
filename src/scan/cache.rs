//! Results on disk, named by a digest of all that they depend on, and the index of each large tree.
//!
//! An entry is one file, written in one step and led by its checksum, so runs need no lock and a
//! damaged entry is a miss. No failure here is worth stopping a scan for.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::analyse::{Analysis, Task};
use super::protocol::View;
use super::result::Verdict;
use crate::ir::{MethodKey, Workspace};
use crate::source::{Shelf, write_atomically};

const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 60 * 60);

pub(super) struct Cache {
    folder: PathBuf,
    /// Tells one build of the program from another of the same version.
    build: String,
    tree_digest: OnceCell<String>,
}

/// The place of one task's result.
pub(super) struct Entry<'a> {
    cache: &'a Cache,
    task: &'a Task<'a>,
    file: CacheFile,
}

struct CacheFile(PathBuf);

#[derive(Serialize, Deserialize)]
struct Stored {
    /// A repair also draws on code that the method does not reach, and checks other callers, so it
    /// holds only for the very same tree.
    tree_digest: Option<String>,
    analysis: Analysis,
}

impl Cache {
    pub(super) fn new(folder: PathBuf) -> Option<Self> {
        let program = std::env::current_exe().ok()?.metadata().ok()?;
        let build = (env!("CARGO_PKG_VERSION"), program.len(), program.modified().ok()?);
        Some(Cache { folder, build: format!("{build:?}"), tree_digest: OnceCell::new() })
    }

    pub(super) fn entry<'a>(&'a self, task: &'a Task<'a>) -> Entry<'a> {
        let mut key = Key::default();
        key.add(&self.build);
        key.add(format!("{:?}", task.settings));
        key.add_method(task.workspace, task.method);
        if let Some((workspace, method)) = task.base {
            key.add_method(workspace, method);
        }
        Entry { cache: self, task, file: self.file(key) }
    }

    /// Git's objects and the files on disk have versions of different kinds, so each get their own.
    pub(super) fn shelf(&self, view: &View) -> Arc<dyn Shelf> {
        let mut key = Key::default();
        key.add(&self.build);
        key.add(view.root().as_os_str().as_encoded_bytes());
        key.add(if matches!(view, View::Diff(diff) if !diff.on_disk) { "objects" } else { "disk" });
        Arc::new(self.file(key))
    }

    fn file(&self, key: Key) -> CacheFile {
        let name = key.finish();
        CacheFile(self.folder.join(&name[..2]).join(&name[2..]))
    }
}

impl Shelf for CacheFile {
    fn load(&self) -> Option<Vec<u8>> {
        let mut bytes = fs::read(&self.0).ok()?;
        let end = bytes.iter().position(|&byte| byte == b'\n')?;
        let sum: Vec<u8> = bytes.drain(..=end).take(end).collect();
        (sum == checksum(&bytes).as_bytes()).then_some(bytes)
    }

    fn store(&self, bytes: &[u8]) {
        let Some(folder) = self.0.parent() else { return };
        let _ = fs::create_dir_all(folder);
        let _ = write_atomically(&self.0, &[checksum(bytes).as_bytes(), b"\n", bytes].concat());
        evict(folder);
    }
}

impl Entry<'_> {
    pub(super) fn load(&self) -> Option<Analysis> {
        let Stored { tree_digest, analysis } = serde_json::from_slice(&self.file.load()?).ok()?;
        tree_digest.is_none_or(|digest| digest == self.tree_digest()).then_some(analysis)
    }

    pub(super) fn store(&self, analysis: &Analysis) {
        // An error may be about a file that is missing, which no digest covers.
        if !analysis.reproducible || analysis.result.verdict == Verdict::Error {
            return;
        }
        let was_repaired =
            analysis.result.verdict == Verdict::Violated && self.task.settings.repair;
        let tree_digest = was_repaired.then(|| self.tree_digest().to_owned());
        let stored = Stored { tree_digest, analysis: analysis.clone() };
        if let Ok(json) = serde_json::to_vec(&stored) {
            self.file.store(&json);
        }
    }

    fn tree_digest(&self) -> &str {
        self.cache.tree_digest.get_or_init(|| {
            let mut key = Key::default();
            let workspace = self.task.workspace;
            workspace.tree().paths().iter().for_each(|path| key.add_file(workspace, path));
            key.finish()
        })
    }
}

/// Each write clears the old entries of its own folder, which holds one in 256.
fn evict(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let is_ours = name.len() == 62 && name.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit);
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if is_ours && age().is_some_and(|age| age > MAX_AGE) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn checksum(bytes: &[u8]) -> String {
    let mut key = Key::default();
    key.add(bytes);
    key.finish()
}

#[derive(Default)]
struct Key(Sha256);

impl Key {
    fn add(&mut self, part: impl AsRef<[u8]>) {
        self.0.update(part.as_ref().len().to_le_bytes());
        self.0.update(part);
    }

    /// A result quotes lines and offsets, so the layout of its files counts as well as their tokens.
    fn add_method(&mut self, workspace: &Workspace, method: &MethodKey) {
        let fingerprint = workspace.fingerprint(method);
        self.add(format!("{method:?}"));
        self.add(fingerprint.code);
        self.add(fingerprint.contract);
        let others = fingerprint.files.iter().filter(|path| **path != method.file);
        others.chain([&method.file]).for_each(|path| self.add_file(workspace, path));
    }

    fn add_file(&mut self, workspace: &Workspace, path: &str) {
        self.add(path);
        match workspace.tree().read(path) {
            Ok(file) => self.add(&file.text),
            Err(cause) => self.add(cause),
        }
    }

    fn finish(self) -> String {
        self.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
