//! Git through the `git` program, for the repositories that libgit2 cannot read.

use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail};

use super::{Change, Content, Head, is_file_mode};
use crate::source::MAX_FILE_BYTES;

const NOT_INSTALLED: &str = "the git program cannot be run; install it";

pub(super) struct Program {
    root: PathBuf,
    git_dir: PathBuf,
    batch: RefCell<Option<Batch>>,
}

/// A running `git cat-file --batch`, which ends when its input is closed.
struct Batch {
    _child: Child,
    requests: ChildStdin,
    blobs: BufReader<ChildStdout>,
}

impl Program {
    pub(super) fn new(root: &Path, git_dir: &Path) -> Self {
        Program { root: root.to_owned(), git_dir: git_dir.to_owned(), batch: RefCell::new(None) }
    }

    /// The top of the work tree, and the git folder.
    pub(super) fn discover(dir: &Path, any_owner: bool) -> Result<(PathBuf, PathBuf)> {
        let ask = |question: &str| {
            let mut git = Command::new("git");
            if any_owner {
                git.args(["-c", "safe.directory=*"]);
            }
            output(git.current_dir(dir).args(["rev-parse", question])).map(PathBuf::from)
        };
        let git_dir = ask("--absolute-git-dir")?;
        Ok((ask("--show-toplevel").unwrap_or_else(|_| git_dir.clone()), git_dir))
    }

    pub(super) fn resolve(&self, revision: &str) -> Result<Option<String>> {
        let commit = format!("{revision}^{{commit}}");
        Ok(self.run(&["rev-parse", "--verify", "--quiet", "--end-of-options", &commit]).ok())
    }

    pub(super) fn merge_base(&self, a: &str, b: &str) -> Result<Option<String>> {
        Ok(self.run(&["merge-base", a, b]).ok())
    }

    pub(super) fn is_shallow(&self) -> Result<bool> {
        Ok(self.run(&["rev-parse", "--is-shallow-repository"])? == "true")
    }

    pub(super) fn hooks(&self) -> Result<PathBuf> {
        self.run(&["rev-parse", "--git-path", "hooks"]).map(PathBuf::from)
    }

    pub(super) fn files(&self, commit: &str) -> Result<Vec<(String, String)>> {
        let file = |line: &str| {
            let (facts, path) = line.split_once('\t')?;
            let [mode, _, id] = facts.split(' ').collect::<Vec<_>>()[..] else { return None };
            is_file(mode).then(|| (path.to_owned(), id.to_owned()))
        };
        Ok(self.run(&["ls-tree", "-r", "-z", commit])?.split('\0').filter_map(file).collect())
    }

    pub(super) fn changes(&self, base: Option<&str>, head: Head) -> Result<Vec<Change>> {
        let base = match base {
            Some(base) => base.to_owned(),
            None => self.run(&["hash-object", "-t", "tree", "--stdin"])?,
        };
        let mut arguments = vec!["diff", "--raw", "-z", "--no-abbrev", "--no-renames", &base];
        match head {
            Head::Commit(commit) => arguments.push(commit),
            Head::Index => arguments.push("--cached"),
            Head::WorkTree => {}
        }
        arguments.push("--");
        let raw = self.run(&arguments)?;
        let mut fields = raw.split('\0');
        let mut changes = Vec::new();
        while let (Some(facts), Some(path)) = (fields.next(), fields.next()) {
            let content = match facts.split(' ').collect::<Vec<_>>()[..] {
                [.., "U"] => Content::Disk,
                [_, mode, _, id, _] if is_file(mode) => Content::Blob(id.to_owned()),
                _ => Content::Deleted,
            };
            changes.push(Change { path: path.to_owned(), content });
        }
        if matches!(head, Head::WorkTree) {
            let untracked = self.run(&["ls-files", "-z", "--others", "--exclude-standard"])?;
            let change = |path: &str| Change { path: path.to_owned(), content: Content::Disk };
            changes.extend(untracked.split_terminator('\0').map(change));
        }
        Ok(changes)
    }

    pub(super) fn blob(&self, id: &str) -> Result<Option<Vec<u8>>> {
        let mut slot = self.batch.borrow_mut();
        // Taken, so that a process which failed is not asked again.
        let mut batch = slot.take().map_or_else(|| self.start_batch(), Ok)?;
        batch.requests.write_all(format!("{id}\n").as_bytes())?;
        let mut header = String::new();
        batch.blobs.read_line(&mut header)?;
        let Some(size) = header.split_whitespace().nth(2).and_then(|size| size.parse().ok()) else {
            bail!("git lacks the object {id}; fetch it, or clone without `--filter`");
        };
        let mut bytes = Vec::new();
        let kept = if size <= MAX_FILE_BYTES { size } else { 0 };
        (&mut batch.blobs).take(kept).read_to_end(&mut bytes)?;
        if io::copy(&mut (&mut batch.blobs).take(size - kept + 1), &mut io::sink())? == 0 {
            bail!("git stopped while reading the object {id}");
        }
        *slot = Some(batch);
        Ok((kept == size).then_some(bytes))
    }

    fn start_batch(&self) -> Result<Batch> {
        let mut git = self.command(&["cat-file", "--batch"]);
        git.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = git.spawn().context(NOT_INSTALLED)?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, blobs) = pipes.context(NOT_INSTALLED)?;
        Ok(Batch { _child: child, requests, blobs: BufReader::new(blobs) })
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut git = Command::new("git");
        git.current_dir(&self.root).arg("--git-dir").arg(&self.git_dir);
        git.args(arguments).env("GIT_TERMINAL_PROMPT", "0");
        git
    }

    fn run(&self, arguments: &[&str]) -> Result<String> {
        output(&mut self.command(arguments))
    }
}

fn output(git: &mut Command) -> Result<String> {
    let output = git.stdin(Stdio::null()).output().context(NOT_INSTALLED)?;
    if !output.status.success() {
        bail!("git says: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim_end_matches(['\r', '\n']).to_owned())
}

fn is_file(mode: &str) -> bool {
    u32::from_str_radix(mode, 8).is_ok_and(is_file_mode)
}
