//! Git through libgit2.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Once;

use anyhow::anyhow;
use git2::{DiffOptions, Error, ErrorCode, Oid, RepositoryOpenFlags as Open, Tree};

use super::{Change, Content, Head, is_file_mode};
use crate::source::MAX_FILE_BYTES;
use crate::source::layout::is_source;

const FOLDER_MODE: i32 = 0o040_000;

pub(super) struct Library(git2::Repository);

impl Library {
    pub(super) fn discover(dir: &Path, any_owner: bool) -> Result<Self, Error> {
        if any_owner {
            trust_objects();
        }
        match std::env::var_os("GIT_DIR") {
            Some(_) => git2::Repository::open_from_env().map(Library),
            None => git2::Repository::open_ext(dir, Open::FROM_ENV, [""; 0]).map(Library),
        }
    }

    pub(super) fn open(git_dir: &Path) -> Result<Self, Error> {
        trust_objects();
        let ceilings: [&OsStr; 0] = [];
        git2::Repository::open_ext(git_dir, Open::NO_SEARCH, ceilings).map(Library)
    }

    /// The top of the work tree, and the git folder.
    pub(super) fn folders(&self) -> (PathBuf, PathBuf) {
        (self.0.workdir().unwrap_or(self.0.path()).to_owned(), self.0.path().to_owned())
    }

    pub(super) fn resolve(&self, revision: &str) -> Result<Option<String>, Error> {
        let commit = self.0.revparse_single(revision).and_then(|object| object.peel_to_commit());
        found(commit.map(|commit| commit.id()))
    }

    pub(super) fn merge_base(&self, a: &str, b: &str) -> Result<Option<String>, Error> {
        found(self.0.merge_base(a.parse()?, b.parse()?))
    }

    pub(super) fn is_shallow(&self) -> bool {
        self.0.is_shallow()
    }

    pub(super) fn hooks(&self) -> Result<PathBuf, Error> {
        let configured = self.0.config()?.get_path("core.hooksPath");
        Ok(configured.unwrap_or_else(|_| self.0.commondir().join("hooks")))
    }

    pub(super) fn blob(&self, id: &str) -> Result<Option<Vec<u8>>, Error> {
        let blob = self.0.find_blob(id.parse()?)?;
        Ok((blob.size() as u64 <= MAX_FILE_BYTES).then(|| blob.content().to_vec()))
    }

    pub(super) fn files(&self, commit: &str) -> Result<Vec<(String, String)>, Error> {
        let file = |Change { path, content }| match content {
            Content::Blob(id) => Some((path, id)),
            Content::Deleted | Content::Disk => None,
        };
        Ok(self.changes(None, Head::Commit(commit))?.into_iter().filter_map(file).collect())
    }

    pub(super) fn changes(&self, base: Option<&str>, head: Head) -> Result<Vec<Change>, Error> {
        let base = base.map(|commit| self.tree(commit)).transpose()?;
        let mut options = DiffOptions::new();
        options.pathspec("*.java").pathspec("*.jml").ignore_submodules(true);
        options.include_typechange(true);
        let diff = match head {
            Head::Commit(commit) => {
                return self.compare(base.as_ref().map(Tree::id), self.tree(commit)?.id());
            }
            Head::Index => self.0.diff_tree_to_index(base.as_ref(), None, Some(&mut options))?,
            Head::WorkTree => {
                options.include_untracked(true).recurse_untracked_dirs(true);
                self.0.diff_tree_to_workdir_with_index(base.as_ref(), Some(&mut options))?
            }
        };
        let change = |delta: git2::DiffDelta| {
            let file = delta.new_file();
            let content = if delta.status() == git2::Delta::Conflicted {
                Content::Disk
            } else if file.exists() && file.mode() != git2::FileMode::Link {
                Content::Blob(file.id().to_string())
            } else {
                Content::Deleted
            };
            Some(Change { path: String::from_utf8_lossy(file.path_bytes()?).into_owned(), content })
        };
        Ok(diff.deltas().filter_map(change).collect())
    }

    fn tree(&self, commit: &str) -> Result<Tree<'_>, Error> {
        self.0.find_commit(commit.parse()?)?.tree()
    }

    /// libgit2's own diff enters equal folders too, so its time grows with the repository.
    fn compare(&self, base: Option<Oid>, head: Oid) -> Result<Vec<Change>, Error> {
        let mut changes = Vec::new();
        let mut folders = vec![(String::new(), [base, Some(head)])];
        while let Some((prefix, trees)) = folders.pop() {
            let mut entries: BTreeMap<(String, bool), [Option<Oid>; 2]> = BTreeMap::new();
            for (side, tree) in trees.into_iter().enumerate() {
                let Some(tree) = tree else { continue };
                for entry in &self.0.find_tree(tree)? {
                    let name = String::from_utf8_lossy(entry.name_bytes());
                    let is_folder = entry.filemode() == FOLDER_MODE;
                    if is_folder || is_file_mode(entry.filemode() as u32) && is_source(&name) {
                        let sides = entries.entry((name.into_owned(), is_folder)).or_default();
                        sides[side] = Some(entry.id());
                    }
                }
            }
            for ((name, is_folder), [old, new]) in entries {
                if old != new && is_folder {
                    folders.push((format!("{prefix}{name}/"), [old, new]));
                } else if old != new {
                    let content = new.map_or(Content::Deleted, |id| Content::Blob(id.to_string()));
                    changes.push(Change { path: format!("{prefix}{name}"), content });
                }
            }
        }
        Ok(changes)
    }
}

/// Skips the check of the owner, and the hashing of each object that is read, as git itself does.
fn trust_objects() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        git2::opts::strict_hash_verification(false);
        // SAFETY: This sets a global of libgit2 before any other thread uses the library.
        let _ = unsafe { git2::opts::set_verify_owner_validation(false) };
    });
}

fn found(id: Result<Oid, Error>) -> Result<Option<String>, Error> {
    match id {
        Ok(id) => Ok(Some(id.to_string())),
        Err(error) if matches!(error.code(), ErrorCode::NotFound | ErrorCode::UnbornBranch) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

/// Why neither libgit2 nor the git program could open a repository, and the remedy.
pub(super) fn explain(dir: &Path, library: &Error, program: &anyhow::Error) -> anyhow::Error {
    let dir = dir.canonicalize().unwrap_or_else(|_| dir.to_owned());
    let top = dir.ancestors().find(|folder| folder.join(".git").exists());
    match (library.code(), top) {
        (ErrorCode::Owner, _) => anyhow!(
            "the repository belongs to another user; if you trust it, run \
             `git config --global --add safe.directory '{}'`",
            top.unwrap_or(&dir).display()
        ),
        (ErrorCode::NotFound, None) => anyhow!(
            "{} is not in a git repository; name the files to scan, or use `--all`",
            dir.display()
        ),
        _ => anyhow!("libgit2 cannot open the repository ({}), and {program:#}", library.message()),
    }
}
