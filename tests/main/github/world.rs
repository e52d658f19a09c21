//! A repository on the mock, and a runner that checks it out.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard};

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::mock::{BOT, BRANCH, Fault, GitHub, TOKEN};
use super::server::{Reply, Request, Server};
use super::{assert_lacks, git};

pub struct World {
    folder: TempDir,
    github: Arc<Mutex<GitHub>>,
    server: Server,
    event: (String, Value),
    /// Added to the runner's variables, or put in their place.
    pub variables: BTreeMap<&'static str, String>,
}

/// What a step left behind.
pub struct Step {
    pub status: i32,
    pub log: String,
    pub summary: String,
    pub outputs: BTreeMap<String, String>,
}

impl World {
    /// `files` are on `main`, and the branch of the pull request is checked out in the origin.
    pub fn new(files: &[(&str, &str)]) -> World {
        let folder = TempDir::new().unwrap();
        for name in ["origin", "workspace", "temp"] {
            fs::create_dir(folder.path().join(name)).unwrap();
        }
        let github = Arc::new(Mutex::new(GitHub {
            origin: folder.path().join("origin"),
            login: BOT,
            page_size: 100,
            has_pull_request: true,
            ..GitHub::default()
        }));
        let shared = github.clone();
        let server = Server::start(move |request| shared.lock().unwrap().receive(request));
        let event = ("pull_request".to_owned(), Value::Null);
        let world = World { folder, github, server, event, variables: BTreeMap::new() };
        world.git(&["init", "--quiet", "--initial-branch=main"]);
        world.commit(files);
        world.git(&["checkout", "--quiet", "-b", BRANCH]);
        world
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn url(&self) -> String {
        self.server.url()
    }

    /// A lock: two in one statement would wait for each other.
    pub fn github(&self) -> MutexGuard<'_, GitHub> {
        self.github.lock().unwrap()
    }

    pub fn git(&self, arguments: &[&str]) -> String {
        self.git_in("origin", arguments)
    }

    pub fn git_in(&self, folder: &str, arguments: &[&str]) -> String {
        let output = git(&self.path(folder)).args(arguments).output().unwrap();
        assert!(output.status.success(), "git {arguments:?}: {output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    pub fn commit(&self, files: &[(&str, &str)]) -> String {
        for (name, text) in files {
            write(&self.path("origin").join(name), text);
        }
        self.git(&["add", "--all"]);
        self.git(&["commit", "--quiet", "--allow-empty", "--message=Change"]);
        self.head()
    }

    pub fn commit_on_main(&self, files: &[(&str, &str)]) -> String {
        self.git(&["checkout", "--quiet", "main"]);
        let sha = self.commit(files);
        self.git(&["checkout", "--quiet", BRANCH]);
        sha
    }

    pub fn head(&self) -> String {
        self.git(&["rev-parse", "HEAD"])
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path("origin").join(file)).unwrap()
    }

    /// As `actions/checkout` does by default: one commit.
    pub fn check_out(&self, reference: &str) {
        self.clone_with(&["--depth=1", "origin", reference], "FETCH_HEAD");
    }

    /// As with `fetch-depth: 0`.
    pub fn check_out_whole(&self, branch: &str) {
        self.clone_with(&["origin"], &format!("origin/{branch}"));
    }

    /// The default checkout of a pull request, which holds neither its head nor its base.
    pub fn check_out_test_merge(&self) {
        let tree = self.git(&["merge-tree", "--write-tree", "main", BRANCH]);
        let merge = self.git(&["commit-tree", &tree, "-p", "main", "-p", BRANCH, "-m", "Merge"]);
        self.git(&["update-ref", "refs/pull/1/merge", &merge]);
        self.check_out("refs/pull/1/merge");
    }

    fn clone_with(&self, fetch: &[&str], commit: &str) {
        fs::remove_dir_all(self.path("workspace")).unwrap();
        self.git_in(".", &["init", "--quiet", "workspace"]);
        let url = format!("file://{}", self.path("origin").display());
        self.git_in("workspace", &["remote", "add", "origin", &url]);
        self.git_in("workspace", &[&["fetch", "--quiet", "--no-tags"], fetch].concat());
        self.git_in("workspace", &["checkout", "--quiet", "--detach", commit]);
    }

    /// Without this call, a run is for `pull_request` as the pull request then stands.
    pub fn on(&mut self, event: &str, payload: Value) {
        self.event = (event.to_owned(), payload);
    }

    pub fn on_push(&mut self, branch: &str, before: &str, forced: bool) {
        let payload = json!({
            "ref": format!("refs/heads/{branch}"),
            "before": before,
            "after": self.git(&["rev-parse", branch]),
            "forced": forced,
            "repository": { "default_branch": "main" },
        });
        self.on("push", payload);
    }

    /// The second workflow for a pull request from a fork.
    pub fn on_run_of_fork(&mut self) {
        self.github().from_fork = true;
        let run = json!({ "head_sha": self.head(), "head_branch": BRANCH, "pull_requests": [],
                          "head_repository": { "owner": { "login": "contributor" } } });
        self.on("workflow_run", json!({ "workflow_run": run }));
    }

    pub fn fault(
        &self,
        method: &'static str,
        path_end: &str,
        answer: impl FnOnce(&mut GitHub, &Request) -> Reply + Send + 'static,
    ) {
        let fault = Fault { method, path_end: path_end.to_owned(), answer: Box::new(answer) };
        self.github().faults.push(fault);
    }

    /// `stryker-bot github` with these arguments.
    pub fn run(&self, arguments: &[&str]) -> Step {
        let mut command = self.command(env!("CARGO_BIN_EXE_stryker-bot"));
        self.step(command.arg("github").args(arguments).env("GITHUB_TOKEN", self.token()))
    }

    /// Posts a report of these methods.
    pub fn post(&self, methods: &[Value]) -> Step {
        self.post_with(methods, &[])
    }

    pub fn post_with(&self, methods: &[Value], arguments: &[&str]) -> Step {
        write(&self.path("report.json"), &report(methods).to_string());
        self.run(&[&["--report", "../report.json"], arguments].concat())
    }

    fn token(&self) -> &str {
        self.variables.get("GITHUB_TOKEN").map_or(TOKEN, String::as_str)
    }

    /// Has the runner's variables and no others, so that nothing can name a real server.
    pub fn command(&self, program: &str) -> Command {
        let (name, mut payload) = self.event.clone();
        if payload.is_null() {
            payload = json!({ "pull_request": self.github().pull_request() });
        }
        write(&self.path("event.json"), &payload.to_string());
        let checked_out = git(&self.path("workspace")).args(["rev-parse", "HEAD"]).output();
        let prefix = self.github().prefix;
        let mut command = Command::new(program);
        command
            .current_dir(self.path("workspace"))
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .envs(std::env::vars_os().filter(|it| it.0.to_string_lossy().starts_with("SSL_CERT")))
            .env("HOME", self.path("temp"))
            .env("GITHUB_ACTIONS", "true")
            .env("GITHUB_SERVER_URL", self.url())
            .env("GITHUB_API_URL", self.url() + prefix)
            .env("GITHUB_GRAPHQL_URL", self.url() + prefix.trim_end_matches("/v3") + "/graphql")
            .env("GITHUB_REPOSITORY", "owner/project")
            .env("GITHUB_EVENT_NAME", name)
            .env("GITHUB_EVENT_PATH", self.path("event.json"))
            .env("GITHUB_SHA", String::from_utf8(checked_out.unwrap().stdout).unwrap().trim())
            .env("GITHUB_WORKSPACE", self.path("workspace"))
            .env("GITHUB_OUTPUT", self.path("outputs"))
            .env("GITHUB_STEP_SUMMARY", self.path("summary"))
            .env("RUNNER_TEMP", self.path("temp"))
            .env("STRYKER_WAIT_SCALE", "0.0001")
            .envs(&self.variables);
        command
    }

    pub fn step(&self, command: &mut Command) -> Step {
        let output = command.output().unwrap();
        let take = |name| {
            let text = fs::read_to_string(self.path(name)).unwrap_or_default();
            write(&self.path(name), "");
            text
        };
        let log = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let (summary, outputs) = (take("summary"), take("outputs"));
        for text in [&log, &summary, &outputs] {
            assert_lacks(text, TOKEN);
        }
        assert_lacks(&log, "panicked");
        let outputs = outputs.lines().map(|line| line.split_once('=').unwrap());
        let outputs = outputs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        Step { status: output.status.code().unwrap(), log, summary, outputs }
    }

    /// How many requests have tried to change something through the REST API.
    pub fn writes(&self) -> usize {
        let is_write = |it: &&Request| it.method != "GET" && it.path.contains("/repos/");
        self.github().requests.iter().filter(is_write).count()
    }

    pub fn review_bodies(&self) -> Vec<String> {
        self.github().reviews.iter().map(body).collect()
    }

    pub fn comment_bodies(&self) -> Vec<String> {
        self.github().comments.iter().map(body).collect()
    }

    /// How often the pull request says, as still true, that `method` is broken.
    pub fn times_reported(&self, method: &str) -> usize {
        let bodies = [self.review_bodies(), self.comment_bodies()].concat().join("\n");
        bodies.matches(&format!("\n**`{method}` breaks its contract.**")).count()
    }

    /// Commits every suggestion, as the "Commit suggestions" button does.
    pub fn apply_suggestions(&self) -> String {
        let mut comments = self.github().comments.clone();
        comments.sort_by_key(|comment| std::cmp::Reverse(comment["line"].as_u64()));
        for comment in comments {
            let [replacement] = &blocks(&body(&comment), "suggestion")[..] else { continue };
            let path = comment["path"].as_str().unwrap();
            let last = comment["line"].as_u64().unwrap() as usize;
            let first = comment["start_line"].as_u64().map_or(last, |line| line as usize);
            let text = self.read(path);
            let lines: Vec<_> = text.split_inclusive('\n').collect();
            let parts = [&lines[..first - 1], &[replacement.as_str()], &lines[last..]];
            write(&self.path("origin").join(path), &parts.concat().concat());
        }
        self.commit(&[])
    }
}

impl Step {
    #[track_caller]
    pub fn expect(self, status: i32, review: &str) -> Step {
        let actual = (self.status, self.outputs.get("review").map_or("", String::as_str));
        assert_eq!(actual, (status, review), "{}", self.log);
        self
    }

    pub fn report(&self) -> Value {
        serde_json::from_slice(&fs::read(&self.outputs["report"]).unwrap()).unwrap()
    }

    /// The names of the methods in the report.
    pub fn methods(&self) -> Vec<String> {
        assert!(self.outputs.contains_key("report"), "{}", self.log);
        let methods = self.report()["methods"].as_array().unwrap().clone();
        methods.iter().map(|method| method["method"].as_str().unwrap().to_owned()).collect()
    }

    /// The lines of the log that the runner would obey.
    pub fn commands(&self) -> Vec<&str> {
        let mut resume: Option<String> = None;
        let mut commands = Vec::new();
        for line in self.log.split(['\r', '\n']).map(str::trim_start) {
            if let Some(token) = &resume {
                resume = (line != token).then(|| token.clone());
            } else if let Some(token) = line.strip_prefix("::stop-commands::") {
                resume = Some(format!("::{token}::"));
            } else if line.starts_with("::") || line.contains("##[") {
                commands.push(line);
            }
        }
        commands
    }
}

pub fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

pub fn report(methods: &[Value]) -> Value {
    json!({ "schema": 1, "warnings": [], "methods": methods })
}

pub fn body(post: &Value) -> String {
    post["body"].as_str().unwrap().to_owned()
}

/// The contents of the code blocks in one language.
pub fn blocks(markdown: &str, language: &str) -> Vec<String> {
    let mut blocks = Vec::new();
    let mut open: Option<String> = None;
    for event in Parser::new(markdown) {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if &*info == language => {
                open = Some(String::new());
            }
            Event::Text(text) => open.iter_mut().for_each(|block| *block += &text),
            Event::End(TagEnd::CodeBlock) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}
