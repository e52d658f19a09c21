//! GitHub for one repository with one pull request, over a real git repository. It refuses what
//! GitHub is known to refuse.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use base64::Engine;
use serde_json::{Value, json};

use super::server::{Reply, Request, decode};

pub const TOKEN: &str = "mock-token-0123456789";
pub const BOT: &str = "github-actions[bot]";
pub const BRANCH: &str = "topic/one";

#[derive(Default)]
pub struct GitHub {
    pub origin: PathBuf,
    /// `/api/v3` on Enterprise Server.
    pub prefix: &'static str,
    /// The account of the token. A name that ends in `[bot]` is an app's.
    pub login: &'static str,
    pub page_size: usize,
    pub has_pull_request: bool,
    pub closed: bool,
    pub from_fork: bool,
    pub read_only: bool,
    pub may_resolve: bool,
    /// Files whose diff is too large to show.
    pub oversized: Vec<&'static str>,
    /// Changed files beyond those that are listed.
    pub unlisted_files: usize,
    pub reviews: Vec<Value>,
    pub comments: Vec<Value>,
    pub commit_comments: Vec<Value>,
    /// The node ids of what was resolved or hidden.
    pub folded: Vec<String>,
    pub requests: Vec<Request>,
    pub faults: Vec<Fault>,
    pub last_id: u64,
}

/// Takes the place of the usual answer to one request.
pub struct Fault {
    pub method: &'static str,
    pub path_end: String,
    pub answer: Box<Answer>,
}

type Answer = dyn FnOnce(&mut GitHub, &Request) -> Reply + Send;

pub fn error(status: u16, message: &str) -> Reply {
    Reply::json(status, json!({ "message": message }))
}

pub fn unprocessable(reason: &str) -> Reply {
    Reply::json(422, json!({ "message": "Unprocessable Entity", "errors": [reason] }))
}

impl GitHub {
    pub fn receive(&mut self, request: Request) -> Reply {
        self.requests.push(request.clone());
        let applies = |fault: &Fault| {
            fault.method == request.method && request.path.ends_with(&fault.path_end)
        };
        match self.faults.iter().position(applies) {
            Some(index) => (self.faults.remove(index).answer)(self, &request),
            None => self.answer(&request),
        }
    }

    pub fn answer(&mut self, request: &Request) -> Reply {
        if request.path.starts_with("/owner/project.git/") {
            return self.serve_git(request);
        }
        if request.header("authorization") != Some(&format!("Bearer {TOKEN}")) {
            return error(401, "Bad credentials");
        }
        if request.path == format!("{}/graphql", self.prefix.trim_end_matches("/v3")) {
            return Reply::json(200, self.graphql(&request.json()));
        }
        let path = request.path.strip_prefix(self.prefix).unwrap_or_default();
        let is_app = self.login.ends_with("[bot]");
        if self.read_only && request.method != "GET" || path == "/user" && is_app {
            return error(403, "Resource not accessible by integration");
        }
        if path == "/user" {
            return Reply::json(200, json!({ "login": self.login }));
        }
        let route = path.strip_prefix("/repos/owner/project/").unwrap_or_default();
        let body = request.json();
        if body["body"].as_str().is_some_and(|text| text.chars().count() > 65_536) {
            return unprocessable("Body is too long (maximum is 65536 characters)");
        }
        match (request.method.as_str(), &route.split('/').collect::<Vec<_>>()[..]) {
            ("GET", ["pulls"]) => {
                let owner = if self.from_fork { "contributor" } else { "owner" };
                self.pulls(request, request.parameter("head") == Some(&format!("{owner}:{BRANCH}")))
            }
            ("GET", ["commits", _, "pulls"]) => self.pulls(request, !self.from_fork),
            ("GET", ["pulls", "1"]) => Reply::json(200, self.pull_request()),
            ("GET", ["pulls", "1", "files"]) => self.page(request, &self.files()),
            ("GET", ["pulls", "1", "reviews"]) => self.page(request, &self.reviews),
            ("GET", ["pulls", "1", "comments"]) => self.page(request, &self.comments),
            ("GET", ["commits", _, "comments"]) => self.page(request, &self.commit_comments),
            ("GET", ["compare", range]) => {
                let range = decode(range);
                let (base, head) = range.split_once("...").unwrap();
                match self.git(&["merge-base", base, head]).trim() {
                    "" => error(404, "Not Found"),
                    sha => Reply::json(200, json!({ "merge_base_commit": { "sha": sha } })),
                }
            }
            ("POST", ["pulls", "1", "reviews"]) => self.create_review(&body),
            ("POST", ["commits", _, "comments"]) => {
                let comment = self.authored(self.login, body);
                self.commit_comments.push(comment.clone());
                Reply::json(201, comment)
            }
            ("PUT", ["pulls", "1", "reviews", id]) => edit(&mut self.reviews, id, &body),
            ("PATCH", ["pulls", "comments", id]) => edit(&mut self.comments, id, &body),
            ("DELETE", ["pulls", "comments", id]) => {
                self.comments.retain(|comment| comment["id"].as_u64() != id.parse().ok());
                Reply::bytes(204, Vec::new())
            }
            _ => error(404, "Not Found"),
        }
    }

    pub fn authored(&mut self, login: &str, mut post: Value) -> Value {
        self.last_id += 1;
        post["id"] = json!(self.last_id);
        post["node_id"] = json!(format!("node{}", self.last_id));
        post["user"] = json!({ "login": login });
        post
    }

    pub fn pull_request(&self) -> Value {
        let tip = |name| json!({ "ref": name, "sha": self.git(&["rev-parse", name]).trim() });
        json!({
            "number": 1,
            "state": if self.closed { "closed" } else { "open" },
            "head": tip(BRANCH),
            "base": tip("main"),
            "changed_files": self.file_names().len() + self.unlisted_files,
        })
    }

    fn git(&self, arguments: &[&str]) -> String {
        let output = super::git(&self.origin).args(arguments).output().unwrap();
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn pulls(&self, request: &Request, matches: bool) -> Reply {
        let pull = (matches && self.has_pull_request).then(|| self.pull_request());
        self.page(request, pull.as_slice())
    }

    fn file_names(&self) -> Vec<String> {
        let names = self.git(&["diff", "--name-only", "-z", &format!("main...{BRANCH}")]);
        names.split_terminator('\0').map(str::to_owned).collect()
    }

    fn patch(&self, file: &str) -> Option<String> {
        let diff = self.git(&["diff", &format!("main...{BRANCH}"), "--", file]);
        let patch = diff[diff.find("\n@@")? + 1..].trim_end_matches('\n');
        (!self.oversized.contains(&file)).then(|| patch.to_owned())
    }

    fn files(&self) -> Vec<Value> {
        let file = |name: String| match self.patch(&name) {
            Some(patch) => json!({ "filename": name, "patch": patch }),
            None => json!({ "filename": name }),
        };
        self.file_names().into_iter().map(file).collect()
    }

    fn page(&self, request: &Request, items: &[Value]) -> Reply {
        let number =
            |name, default| request.parameter(name).map_or(default, |n| n.parse().unwrap());
        let (size, page) = (number("per_page", 30).min(self.page_size), number("page", 1));
        let reply = Reply::json(200, json!(items.chunks(size).nth(page - 1).unwrap_or_default()));
        if page * size >= items.len() {
            return reply;
        }
        let host = request.header("host").unwrap();
        let link = |page| format!("<http://{host}{}?per_page={size}&page={page}>", request.path);
        reply.with("link", format!("{}; rel=\"first\", {}; rel=\"next\"", link(1), link(page + 1)))
    }

    fn create_review(&mut self, review: &Value) -> Reply {
        let commits = self.git(&["rev-list", &format!("main..{BRANCH}")]);
        if !commits.lines().any(|commit| review["commit_id"] == commit) {
            return unprocessable("The commitOID is not part of the pull request");
        }
        if self
            .reviews
            .iter()
            .any(|it| it["state"] == "PENDING" && it["user"]["login"] == self.login)
        {
            return unprocessable("User can only have one pending review per pull request");
        }
        if review["event"] != "COMMENT" || review["body"].as_str().is_none_or(str::is_empty) {
            return unprocessable("A comment review needs a body");
        }
        let comments = review["comments"].as_array().cloned().unwrap_or_default();
        if let Some(reason) = comments.iter().find_map(|comment| self.objection(comment)) {
            return unprocessable(reason);
        }
        let stored =
            self.authored(self.login, json!({ "body": review["body"], "state": "COMMENTED" }));
        for mut comment in comments {
            comment["pull_request_review_id"] = stored["id"].clone();
            let comment = self.authored(self.login, comment);
            self.comments.push(comment);
        }
        self.reviews.push(stored.clone());
        Reply::json(200, stored)
    }

    fn objection(&self, comment: &Value) -> Option<&'static str> {
        let Some(patch) = self.patch(comment["path"].as_str().unwrap()) else {
            return Some("Path could not be resolved");
        };
        let hunk_of = |line: &Value| {
            patch.lines().filter(|row| row.starts_with("@@")).position(|header| {
                let side = &header.split(' ').nth(2).unwrap()[1..];
                let (start, count) = side.split_once(',').unwrap_or((side, "1"));
                let (start, count): (u64, u64) = (start.parse().unwrap(), count.parse().unwrap());
                line.as_u64().is_some_and(|line| (start..start + count).contains(&line))
            })
        };
        let (start, end) = (&comment["start_line"], &comment["line"]);
        if comment["side"] != "RIGHT" || hunk_of(end).is_none() {
            Some("Line could not be resolved")
        } else if !start.is_null() && start.as_u64() >= end.as_u64() {
            Some("Pull request review thread start line must precede the end line")
        } else if !start.is_null()
            && (comment["start_side"] != "RIGHT" || hunk_of(start) != hunk_of(end))
        {
            Some("Pull request review thread start line must be part of the same hunk as the line")
        } else if comment["body"].as_str().unwrap().chars().count() > 65_536 {
            Some("Body is too long (maximum is 65536 characters)")
        } else {
            None
        }
    }

    fn graphql(&mut self, request: &Value) -> Value {
        let query = request["query"].as_str().unwrap();
        if query.contains("viewer {") {
            return json!({ "data": { "viewer": { "login": self.login } } });
        }
        if query.contains("reviewThreads") {
            let skipped =
                request["variables"]["after"].as_str().map_or(0, |it| it.parse().unwrap());
            let roots = self.comments.iter().filter(|comment| comment["in_reply_to_id"].is_null());
            let threads = roots.skip(skipped).take(self.page_size).map(|comment| {
                let id = &comment["node_id"];
                json!({ "id": id, "isResolved": false, "comments": { "nodes": [{ "id": id }] } })
            });
            let end = skipped + self.page_size;
            let page = json!({
                "nodes": threads.collect::<Vec<_>>(),
                "pageInfo": { "hasNextPage": end < self.comments.len(), "endCursor": end.to_string() },
            });
            return json!({ "data": { "repository": { "pullRequest": { "reviewThreads": page } } } });
        }
        if !self.may_resolve {
            let message = "Resource not accessible by integration";
            return json!({ "data": null, "errors": [{ "type": "FORBIDDEN", "message": message }] });
        }
        self.folded.push(request["variables"]["id"].as_str().unwrap().to_owned());
        json!({ "data": {} })
    }

    /// A private repository over version 2 of git's HTTP protocol.
    fn serve_git(&self, request: &Request) -> Reply {
        let credentials =
            base64::prelude::BASE64_STANDARD.encode(format!("x-access-token:{TOKEN}"));
        if request.header("authorization") != Some(&format!("Basic {credentials}")) {
            return error(403, "Forbidden");
        }
        let mut git: Command = super::git(&self.origin);
        git.args(["upload-pack", "--stateless-rpc"]).env("GIT_PROTOCOL", "version=2");
        let kind = if request.method == "GET" { "advertisement" } else { "result" };
        git.args((request.method == "GET").then_some("--advertise-refs")).arg(".");
        let mut child = git.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&request.body).unwrap();
        Reply::bytes(200, child.wait_with_output().unwrap().stdout)
            .with("content-type", format!("application/x-git-upload-pack-{kind}"))
    }
}

fn edit(posts: &mut [Value], id: &str, change: &Value) -> Reply {
    let Some(post) = posts.iter_mut().find(|post| post["id"].as_u64() == id.parse().ok()) else {
        return error(404, "Not Found");
    };
    post["body"] = change["body"].clone();
    Reply::json(200, post.clone())
}
