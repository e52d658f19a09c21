//! The calls that the bot makes, for one repository.

use std::cell::OnceCell;

use anyhow::{Context, Result};
use http::Method;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::event::{Account, PullRequest};
use super::http::{Answer, Client, Failure};
use super::runner::{self, Token};

pub(super) struct Api {
    pub(super) client: Client,
    owner: String,
    name: String,
    login: OnceCell<String>,
}

#[derive(Deserialize)]
pub(super) struct ChangedFile {
    pub(super) filename: String,
    /// Absent for binary files and oversized diffs.
    pub(super) patch: Option<String>,
}

/// A review, a review comment or a commit comment.
#[derive(Clone, Deserialize)]
pub(super) struct Comment {
    pub(super) id: u64,
    #[serde(default)]
    pub(super) node_id: String,
    pub(super) body: Option<String>,
    /// Absent where the account was deleted.
    pub(super) user: Option<Account>,
    pub(super) pull_request_review_id: Option<u64>,
    pub(super) in_reply_to_id: Option<u64>,
    /// Reviews only.
    pub(super) state: Option<String>,
}

/// A review comment on lines `first..=last` of the head's file.
pub(super) struct LineComment {
    pub(super) path: String,
    pub(super) first: u32,
    pub(super) last: u32,
    pub(super) body: String,
}

#[derive(Serialize)]
struct Anchored<'a> {
    path: &'a str,
    body: &'a str,
    line: u32,
    side: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_side: Option<&'static str>,
}

impl Api {
    pub(super) fn new(token: Token) -> Result<Api> {
        let repository = runner::required("GITHUB_REPOSITORY")?;
        let (owner, name) = repository
            .split_once('/')
            .with_context(|| format!("GITHUB_REPOSITORY is {repository:?}, not `owner/name`"))?;
        Ok(Api {
            client: Client::new(token)?,
            owner: owner.to_owned(),
            name: name.to_owned(),
            login: OnceCell::new(),
        })
    }

    fn route(&self, rest: &str) -> String {
        format!("/repos/{}/{}/{rest}", encode(&self.owner), encode(&self.name))
    }

    pub(super) fn pull_request(&self, number: u64) -> Answer<PullRequest> {
        self.client.get(&self.route(&format!("pulls/{number}")))
    }

    /// The open pull request whose head is `sha`. A fork's is found only by its owner and branch.
    pub(super) fn pull_request_with_head(
        &self,
        sha: &str,
        owner: Option<&str>,
        branch: Option<&str>,
    ) -> Answer<Option<PullRequest>> {
        let route = match (owner, branch) {
            (Some(owner), Some(branch)) => {
                format!("pulls?state=open&head={}", encode(&format!("{owner}:{branch}")))
            }
            _ => format!("commits/{sha}/pulls"),
        };
        let pulls: Vec<PullRequest> = self.client.list(&self.route(&route))?;
        let open = pulls.into_iter().filter(|pull| pull.is_open() && pull.head.sha == sha);
        Ok(open.min_by_key(|pull| (Some(pull.head.name.as_str()) != branch, pull.number)))
    }

    pub(super) fn merge_base(&self, branch: &str, head: &str) -> Answer<String> {
        let route = self.route(&format!("compare/{}...{head}?per_page=1", encode(branch)));
        let comparison: Value = self.client.get(&route)?;
        let sha = comparison["merge_base_commit"]["sha"].as_str().map(str::to_owned);
        sha.ok_or_else(|| Failure::Other("the comparison names no merge base".to_owned()))
    }

    pub(super) fn changed_files(&self, number: u64) -> Answer<Vec<ChangedFile>> {
        self.client.list(&self.route(&format!("pulls/{number}/files")))
    }

    pub(super) fn reviews(&self, number: u64) -> Answer<Vec<Comment>> {
        self.client.list(&self.route(&format!("pulls/{number}/reviews")))
    }

    pub(super) fn review_comments(&self, number: u64) -> Answer<Vec<Comment>> {
        self.client.list(&self.route(&format!("pulls/{number}/comments")))
    }

    pub(super) fn commit_comments(&self, sha: &str) -> Answer<Vec<Comment>> {
        self.client.list(&self.route(&format!("commits/{sha}/comments")))
    }

    pub(super) fn create_review(
        &self,
        pull: &PullRequest,
        body: &str,
        comments: &[LineComment],
    ) -> Answer<()> {
        let comments = comments.iter().map(|comment| {
            let start_line = (comment.first < comment.last).then_some(comment.first);
            Anchored {
                path: &comment.path,
                body: &comment.body,
                line: comment.last,
                side: "RIGHT",
                start_line,
                start_side: start_line.map(|_| "RIGHT"),
            }
        });
        let review = json!({
            "commit_id": pull.head.sha,
            "event": "COMMENT",
            "body": body,
            "comments": comments.collect::<Vec<_>>(),
        });
        self.client.create(&self.route(&format!("pulls/{}/reviews", pull.number)), &review)
    }

    pub(super) fn create_commit_comment(&self, sha: &str, body: &str) -> Answer<()> {
        self.client
            .create(&self.route(&format!("commits/{sha}/comments")), &json!({ "body": body }))
    }

    pub(super) fn edit_review(&self, number: u64, id: u64, body: &str) -> Answer<()> {
        let route = self.route(&format!("pulls/{number}/reviews/{id}"));
        self.client.change(Method::PUT, &route, Some(&json!({ "body": body })))
    }

    pub(super) fn edit_review_comment(&self, id: u64, body: &str) -> Answer<()> {
        let route = self.route(&format!("pulls/comments/{id}"));
        self.client.change(Method::PATCH, &route, Some(&json!({ "body": body })))
    }

    pub(super) fn delete_review_comment(&self, id: u64) -> Answer<()> {
        self.client.change(Method::DELETE, &self.route(&format!("pulls/comments/{id}")), None)
    }

    /// Whether the token's own account wrote `comment`.
    pub(super) fn wrote(&self, comment: &Comment) -> Answer<bool> {
        if self.login.get().is_none() {
            let _ = self.login.set(self.find_login()?);
        }
        Ok(comment.user.as_ref().map(|user| &user.login) == self.login.get())
    }

    /// `/user` is closed to the tokens of apps, the workflow's own among them. A guess after any
    /// other failure could make the bot overlook its own comments, and repeat them.
    fn find_login(&self) -> Answer<String> {
        match self.client.get::<Account>("/user") {
            Err(Failure::Refused(_)) => {}
            answer => return answer.map(|account| account.login),
        }
        let app = match self.client.graphql("query { viewer { login } }", json!({})) {
            Ok(data) => data["viewer"]["login"].as_str().map(str::to_owned),
            Err(Failure::Refused(_)) => None,
            Err(failure) => return Err(failure),
        };
        Ok(format!("{}[bot]", app.as_deref().unwrap_or("github-actions").trim_end_matches("[bot]")))
    }

    /// Resolves the threads that start with these comments, given by their node ids.
    pub(super) fn resolve_threads(&self, number: u64, comments: &[&str]) -> Answer<()> {
        const THREADS: &str = "query($owner: String!, $name: String!, $number: Int!, $after: String) { \
            repository(owner: $owner, name: $name) { pullRequest(number: $number) { \
            reviewThreads(first: 100, after: $after) { pageInfo { hasNextPage endCursor } \
            nodes { id isResolved viewerCanResolve comments(first: 1) { nodes { id } } } } } } }";
        const RESOLVE: &str =
            "mutation($id: ID!) { resolveReviewThread(input: {threadId: $id}) { thread { id } } }";
        let mut after = Value::Null;
        loop {
            let variables =
                json!({ "owner": self.owner, "name": self.name, "number": number, "after": after });
            let data = self.client.graphql(THREADS, variables)?;
            let page = &data["repository"]["pullRequest"]["reviewThreads"];
            for thread in page["nodes"].as_array().into_iter().flatten() {
                let first = thread["comments"]["nodes"][0]["id"].as_str();
                if thread["isResolved"] == true || !first.is_some_and(|id| comments.contains(&id)) {
                    continue;
                }
                if thread["viewerCanResolve"] == false {
                    return Err(Failure::Refused("the token may not resolve threads".to_owned()));
                }
                self.client.graphql(RESOLVE, json!({ "id": thread["id"] }))?;
            }
            if page["pageInfo"]["hasNextPage"] != true || page["pageInfo"]["endCursor"] == after {
                return Ok(());
            }
            after = page["pageInfo"]["endCursor"].clone();
        }
    }

    pub(super) fn hide_as_resolved(&self, node_id: &str) -> Answer<()> {
        const HIDE: &str = "mutation($id: ID!) { \
            minimizeComment(input: {subjectId: $id, classifier: RESOLVED}) { clientMutationId } }";
        self.client.graphql(HIDE, json!({ "id": node_id })).map(drop)
    }
}

fn encode(text: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
    utf8_percent_encode(text, RESERVED).to_string()
}
