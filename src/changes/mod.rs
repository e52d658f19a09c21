//! From a git diff to the methods that it affects.

mod affected;
mod library;
mod program;
mod revision;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};

pub(crate) use affected::{Before, find_again};
use library::Library;
use program::Program;
pub(crate) use revision::Revisions;

/// What is compared with a base commit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Head<'a> {
    Commit(&'a str),
    Index,
    WorkTree,
}

/// A base commit, and the sources in which the head differs from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Diff {
    pub(crate) root: PathBuf,
    git_dir: PathBuf,
    /// `None` stands for the empty tree.
    base: Option<String>,
    /// The head, if it is a commit.
    pub(crate) head: Option<String>,
    /// Whether the head is the work tree, whose line ends may differ from those in git's objects.
    pub(crate) on_disk: bool,
    /// Sorted by path.
    changes: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Change {
    path: String,
    content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Content {
    Deleted,
    Blob(String),
    Disk,
}

impl Diff {
    pub(crate) fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// Whether the head adds, changes or deletes this file.
    pub(crate) fn touches(&self, path: &str) -> bool {
        self.content(path).is_some()
    }

    fn content(&self, path: &str) -> Option<&Content> {
        let index = self.changes.binary_search_by(|change| change.path.as_str().cmp(path)).ok()?;
        Some(&self.changes[index].content)
    }
}

static ANY_OWNER: AtomicBool = AtomicBool::new(false);

/// Lets this process open a repository that belongs to another user, as in a container job.
pub(crate) fn trust_any_owner() {
    ANY_OWNER.store(true, Ordering::Relaxed);
}

/// A git repository. What libgit2 cannot read (reftable, SHA-256, a sparse or split index, a
/// partial clone) is asked of the git program.
pub(crate) struct Repository {
    root: PathBuf,
    git_dir: PathBuf,
    library: Option<Library>,
    program: Program,
}

impl Repository {
    /// Opens the repository around `dir`, heeding the `GIT_*` variables that hooks get.
    pub(crate) fn open(dir: &Path) -> Result<Self> {
        let any_owner = ANY_OWNER.load(Ordering::Relaxed);
        let (library, (root, git_dir)) = match Library::discover(dir, any_owner) {
            Ok(library) => {
                let folders = library.folders();
                (Some(library), folders)
            }
            Err(cause) => match Program::discover(dir, any_owner) {
                Ok(folders) => (None, folders),
                Err(other) => return Err(library::explain(dir, &cause, &other)),
            },
        };
        let program = Program::new(&root, &git_dir);
        Ok(Repository { root: root.canonicalize().unwrap_or(root), git_dir, library, program })
    }

    /// Opens the objects of a repository that `open` has accepted, in another process.
    fn reopen(diff: &Diff) -> Self {
        Repository {
            root: diff.root.clone(),
            git_dir: diff.git_dir.clone(),
            library: Library::open(&diff.git_dir).ok(),
            program: Program::new(&diff.root, &diff.git_dir),
        }
    }

    /// The top of the work tree.
    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// The full id of the commit that a revision names, if the repository has it.
    pub(crate) fn resolve(&self, revision: &str) -> Option<String> {
        self.ask(|git| git.resolve(revision), |git| git.resolve(revision)).ok().flatten()
    }

    pub(crate) fn merge_base(&self, a: &str, b: &str) -> Option<String> {
        let (a, b) = (self.resolve(a)?, self.resolve(b)?);
        self.ask(|git| git.merge_base(&a, &b), |git| git.merge_base(&a, &b)).ok().flatten()
    }

    pub(crate) fn is_shallow(&self) -> bool {
        self.ask(|git| Ok(git.is_shallow()), Program::is_shallow).unwrap_or(false)
    }

    /// A revision that names the default branch, the remote's before the local one.
    pub(crate) fn default_branch(&self) -> Option<String> {
        let usual = ["main", "master", "trunk", "develop"];
        let remote =
            ["HEAD"].iter().chain(&usual).map(|name| format!("refs/remotes/origin/{name}"));
        let local = usual.iter().map(|name| format!("refs/heads/{name}"));
        remote.chain(local).find(|name| self.resolve(name).is_some())
    }

    /// The folder in which git looks for hooks.
    pub(crate) fn hooks(&self) -> Result<PathBuf> {
        Ok(self.root.join(self.ask(Library::hooks, Program::hooks)?))
    }

    /// `base` and a head commit are full ids.
    pub(crate) fn diff(&self, base: Option<&str>, head: Head) -> Result<Diff> {
        let mut changes = self.ask(|git| git.changes(base, head), |git| git.changes(base, head))?;
        changes.retain(|change| is_scanned(&change.path));
        changes.sort_by(|a, b| a.path.cmp(&b.path));
        changes.dedup_by(|a, b| a.path == b.path);
        let on_disk = matches!(head, Head::WorkTree);
        for change in changes.iter_mut().filter(|_| on_disk) {
            let exists = self.root.join(&change.path).is_file();
            change.content = if exists { Content::Disk } else { Content::Deleted };
        }
        let (root, git_dir) = (self.root.clone(), self.git_dir.clone());
        let head = if let Head::Commit(id) = head { Some(id.to_owned()) } else { None };
        Ok(Diff { root, git_dir, base: base.map(str::to_owned), head, on_disk, changes })
    }

    /// The sources of a commit and their blobs, sorted by path.
    fn files(&self, commit: &str) -> Result<Vec<(String, String)>> {
        let mut files = self.ask(|git| git.files(commit), |git| git.files(commit))?;
        files.retain(|(path, _)| is_scanned(path));
        files.sort();
        Ok(files)
    }

    /// `None` if the blob is over the limit on file size.
    fn blob(&self, id: &str) -> Result<Option<Vec<u8>>> {
        self.ask(|git| git.blob(id), |git| git.blob(id))
    }

    fn ask<T>(
        &self,
        library: impl FnOnce(&Library) -> Result<T, git2::Error>,
        program: impl FnOnce(&Program) -> Result<T>,
    ) -> Result<T> {
        match self.library.as_ref().map(library) {
            Some(Ok(answer)) => Ok(answer),
            Some(Err(cause)) => program(&self.program).map_err(|other| {
                anyhow!("libgit2 cannot read the repository ({}), and {other:#}", cause.message())
            }),
            None => program(&self.program),
        }
    }
}

fn is_scanned(path: &str) -> bool {
    use crate::source::layout::{is_generated, is_source};
    is_source(path) && !is_generated(path)
}

/// Whether a mode in a tree is that of a file, as opposed to a link, a folder or a submodule.
fn is_file_mode(mode: u32) -> bool {
    mode & 0o170_000 == 0o100_000
}
