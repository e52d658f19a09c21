//! Finds the commits to compare, and fetches those that the checkout lacks.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use base64::Engine;

use super::api::Api;
use super::event::{self, PullRequest, Push, short};
use super::log;
use super::runner::{self, Token};
use crate::changes::Repository;

const REMEDY: &str = "check out with `fetch-depth: 0`";

pub(super) struct History<'a> {
    pub(super) folder: &'a Path,
    pub(super) api: Option<&'a Api>,
    pub(super) token: Option<&'a Token>,
}

/// In all of these, a base of `None` means that nothing came before: every method is new.
impl History<'_> {
    pub(super) fn base_of_pull_request(&self, pull: &PullRequest) -> Result<Option<String>> {
        let (head, recorded) = (&pull.head.sha, event::commit(pull.base.sha.clone())?);
        // The recorded tip can be stale, so the branch itself comes first. It fails once the
        // branch is deleted, and gives the head itself once the pull request is merged.
        match self.merge_base(&pull.base.name, head) {
            Ok(base) if base.as_ref() != Some(head) => Ok(base),
            Ok(_) => self.merge_base(&recorded, head),
            Err(error) => self.merge_base(&recorded, head).map_err(|_| error),
        }
    }

    pub(super) fn base_of_push(&self, push: &Push) -> Result<Option<String>> {
        if let Some(before) = &push.before {
            match self.fetch_commit(before) {
                Ok(()) => return Ok(Some(before.clone())),
                Err(error) => log::note(&format!("{error:#}")),
            }
        }
        match &push.default_branch {
            Some(default) if *default != push.branch => self.merge_base(default, &push.after),
            _ => Ok(None),
        }
    }

    pub(super) fn fetch_commit(&self, sha: &str) -> Result<()> {
        let repository = self.open()?;
        if repository.resolve(sha).is_some() {
            return Ok(());
        }
        // A depth would turn a whole clone into a shallow one.
        let depth = repository.is_shallow().then_some("--depth=1");
        self.fetch(depth, &[sha])
            .with_context(|| format!("commit {} is not in the checkout; {REMEDY}", short(sha)))
    }

    pub(super) fn open(&self) -> Result<Repository> {
        Repository::open(self.folder).context("run `actions/checkout` before this step")
    }

    /// `base` is a branch of `origin` or a commit id.
    fn merge_base(&self, base: &str, head: &str) -> Result<Option<String>> {
        let (local, refspec) = match event::commit(base.to_owned()) {
            Ok(sha) => (sha.clone(), sha),
            Err(_) => {
                let local = format!("refs/remotes/origin/{base}");
                (local.clone(), format!("+refs/heads/{base}:{local}"))
            }
        };
        let repository = self.open()?;
        // A shallow history can hide the true merge base, or show an older one.
        let is_shallow = repository.is_shallow();
        if !is_shallow && repository.resolve(&local).is_some() {
            return Ok(repository.merge_base(&local, head));
        }
        if let Some(api) = self.api {
            let ask = || {
                let sha = event::commit(api.merge_base(base, head)?)?;
                self.fetch_commit(&sha).map(|()| sha)
            };
            match ask() {
                Ok(sha) => return Ok(Some(sha)),
                Err(error) => log::note(&format!("{error:#}; fetching the history instead")),
            }
        }
        self.fetch(is_shallow.then_some("--unshallow"), &[&refspec, head])
            .with_context(|| format!("cannot find the merge base with {base}; {REMEDY}"))?;
        Ok(self.open()?.merge_base(&local, head))
    }

    /// With the checkout's own credentials, and if it kept none, with the token.
    fn fetch(&self, depth: Option<&str>, refspecs: &[&str]) -> Result<()> {
        let root = self.open()?.root().to_string_lossy().trim_end_matches('/').to_owned();
        let mut git = Command::new("git");
        git.current_dir(self.folder)
            .args(["-c", &format!("safe.directory={root}")])
            .args(["-c", "http.lowSpeedLimit=1", "-c", "http.lowSpeedTime=120"])
            .args(["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"])
            .args(depth)
            .arg("origin")
            .args(refspecs)
            .env("GIT_TERMINAL_PROMPT", "0")
            .stdin(Stdio::null());
        let mut output = git.output().context("cannot run git")?;
        if !output.status.success()
            && let Some((token, server)) = self.token.zip(runner::variable("GITHUB_SERVER_URL"))
        {
            authorise(&mut git, &server, token);
            output = git.output().context("cannot run git")?;
        }
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr).trim().to_owned();
            bail!("git fetch failed: {}", self.token.map_or(said.clone(), |it| it.redact(&said)));
        }
        Ok(())
    }
}

/// Through the environment, since anyone on the machine can read a command line.
fn authorise(git: &mut Command, server: &str, token: &Token) {
    let credentials = format!("x-access-token:{}", token.reveal());
    let credentials = base64::engine::general_purpose::STANDARD.encode(credentials);
    let key = format!("http.{}/.extraheader", server.trim_end_matches('/'));
    let mut count =
        runner::variable("GIT_CONFIG_COUNT").and_then(|it| it.parse().ok()).unwrap_or(0);
    // The empty value drops a header that the checkout left behind.
    for value in [String::new(), format!("Authorization: Basic {credentials}")] {
        git.env(format!("GIT_CONFIG_KEY_{count}"), &key);
        git.env(format!("GIT_CONFIG_VALUE_{count}"), value);
        count += 1_usize;
    }
    git.env("GIT_CONFIG_COUNT", count.to_string());
}
