//! The event that started the workflow, reduced to the commits that it is about.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::runner;

pub(super) enum Event {
    /// With the reason.
    Nothing(&'static str),
    PullRequest(PullRequest),
    Push(Push),
    MergeGroup {
        base: String,
        head: String,
    },
    /// The second step for a fork, whose payload does not name the pull request.
    WorkflowRun {
        head: String,
        owner: Option<String>,
        branch: Option<String>,
    },
    /// A schedule, a manual start, or any other event that brings no change with it.
    Commit(String),
}

pub(super) struct Push {
    pub(super) branch: String,
    /// `None` for a new branch and a force push, where it is nothing to compare with.
    pub(super) before: Option<String>,
    pub(super) after: String,
    pub(super) default_branch: Option<String>,
}

/// The part that events and the REST API have in common.
#[derive(Clone, Deserialize)]
pub(super) struct PullRequest {
    pub(super) number: u64,
    pub(super) head: Branch,
    pub(super) base: Branch,
    state: Option<String>,
    pub(super) changed_files: Option<usize>,
}

#[derive(Clone, Deserialize)]
pub(super) struct Branch {
    #[serde(rename = "ref", default)]
    pub(super) name: String,
    pub(super) sha: String,
}

#[derive(Clone, Deserialize)]
pub(super) struct Account {
    pub(super) login: String,
}

#[derive(Deserialize)]
struct Payload {
    #[serde(rename = "ref")]
    reference: Option<String>,
    before: Option<String>,
    after: Option<String>,
    #[serde(default)]
    forced: bool,
    repository: Option<Repository>,
    pull_request: Option<PullRequest>,
    merge_group: Option<MergeGroup>,
    workflow_run: Option<WorkflowRun>,
}

#[derive(Deserialize)]
struct Repository {
    default_branch: Option<String>,
    owner: Option<Account>,
}

#[derive(Deserialize)]
struct MergeGroup {
    base_sha: String,
    head_sha: String,
}

#[derive(Deserialize)]
struct WorkflowRun {
    head_sha: String,
    head_branch: Option<String>,
    head_repository: Option<Repository>,
}

impl PullRequest {
    pub(super) fn is_open(&self) -> bool {
        self.state.as_deref().is_none_or(|state| state == "open")
    }
}

impl Event {
    pub(super) fn read() -> Result<Event> {
        let name = runner::required("GITHUB_EVENT_NAME")?;
        let parse: fn(Payload) -> Result<Event> = match name.as_str() {
            "pull_request" | "pull_request_target" => pull_request,
            "push" => push,
            "merge_group" => merge_group,
            "workflow_run" => workflow_run,
            _ => return Ok(Event::Commit(commit(runner::required("GITHUB_SHA")?)?)),
        };
        let path = runner::required("GITHUB_EVENT_PATH")?;
        let read = || parse(serde_json::from_slice(&std::fs::read(&path)?)?);
        read().with_context(|| format!("cannot read the {name} event in {path}"))
    }
}

fn pull_request(payload: Payload) -> Result<Event> {
    let pull = payload.pull_request.context("it has no `pull_request`")?;
    commit(pull.head.sha.clone())?;
    commit(pull.base.sha.clone())?;
    Ok(if pull.is_open() {
        Event::PullRequest(pull)
    } else {
        Event::Nothing("the pull request is closed")
    })
}

fn push(payload: Payload) -> Result<Event> {
    let exists = |sha: &String| sha.bytes().any(|digit| digit != b'0');
    let Some(after) = Some(payload.after.context("it has no `after`")?).filter(exists) else {
        return Ok(Event::Nothing("the push deleted a branch or tag"));
    };
    let reference = payload.reference.context("it has no `ref`")?;
    let Some(branch) = reference.strip_prefix("refs/heads/") else {
        return Ok(Event::Nothing("the push is of a tag, not of a branch"));
    };
    Ok(Event::Push(Push {
        branch: branch.to_owned(),
        before: payload
            .before
            .filter(|sha| exists(sha) && !payload.forced)
            .map(commit)
            .transpose()?,
        after: commit(after)?,
        default_branch: payload.repository.and_then(|repository| repository.default_branch),
    }))
}

fn merge_group(payload: Payload) -> Result<Event> {
    let group = payload.merge_group.context("it has no `merge_group`")?;
    Ok(Event::MergeGroup { base: commit(group.base_sha)?, head: commit(group.head_sha)? })
}

fn workflow_run(payload: Payload) -> Result<Event> {
    let run = payload.workflow_run.context("it has no `workflow_run`")?;
    Ok(Event::WorkflowRun {
        head: commit(run.head_sha)?,
        owner: run.head_repository.and_then(|fork| fork.owner).map(|owner| owner.login),
        branch: run.head_branch,
    })
}

/// Commit ids go into URLs and onto git's command line.
pub(super) fn commit(sha: String) -> Result<String> {
    let is_id = matches!(sha.len(), 40 | 64) && sha.bytes().all(|digit| digit.is_ascii_hexdigit());
    ensure!(is_id, "{sha:?} is not a commit id");
    Ok(sha)
}

/// As GitHub abbreviates a commit id.
pub(super) fn short(sha: &str) -> &str {
    sha.get(..7).unwrap_or(sha)
}
