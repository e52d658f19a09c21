//! Temporary projects, and running the binary in them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BOT: &str = env!("CARGO_BIN_EXE_stryker-bot");

/// A folder that is removed with this value. It has its own home folder and cache.
pub struct Project {
    folder: TempDir,
}

/// What a finished command left.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new() -> Self {
        let project = Project { folder: tempfile::tempdir().unwrap() };
        fs::create_dir(project.root()).unwrap();
        fs::create_dir(project.home()).unwrap();
        project
    }

    /// A repository with no commit yet, on the branch `main`.
    pub fn git() -> Self {
        let project = Project::new();
        project.run_git(&["init", "--initial-branch=main"]);
        project
    }

    pub fn root(&self) -> PathBuf {
        self.folder.path().join("project")
    }

    /// A folder outside the project.
    pub fn home(&self) -> PathBuf {
        self.folder.path().join("home")
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root().join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// Replaces text that the file must have.
    pub fn edit(&self, path: &str, before: &str, after: &str) -> &Self {
        let text = self.read(path);
        assert!(text.contains(before), "{path} lacks `{before}`");
        self.write(path, text.replace(before, after))
    }

    /// A program to run in the project, cut off from the user's settings and from any CI run.
    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(self.root());
        let foreign =
            ["GIT", "PRE_COMMIT", "STRYKER_", "XDG_", "CARGO_TERM", "CLICOLOR", "NO_COLOR"];
        for (name, _) in std::env::vars_os() {
            if foreign.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
                command.env_remove(name);
            }
        }
        command.env("HOME", self.home()).env("STRYKER_CACHE_DIR", self.home().join("cache"));
        command.env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "Test");
            command.env(format!("GIT_{role}_EMAIL"), "test@example.com");
        }
        command
    }

    pub fn bot(&self, arguments: &[&str]) -> Command {
        self.command(BOT, arguments)
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.bot(arguments))
    }

    /// Runs git, which must succeed, and returns its trimmed output.
    pub fn run_git(&self, arguments: &[&str]) -> String {
        let run = Run::of(&mut self.command("git", arguments));
        assert_eq!(run.status, 0, "git {arguments:?}: {}{}", run.stdout, run.stderr);
        run.stdout.trim().to_owned()
    }

    /// Commits everything, and returns the commit's id.
    pub fn commit(&self, message: &str) -> String {
        self.run_git(&["add", "--all"]);
        self.run_git(&["commit", "--allow-empty", "--message", message]);
        self.run_git(&["rev-parse", "HEAD"])
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Run {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// `Class.method verdict` for each method of a JSON report.
    pub fn verdicts(&self) -> Vec<String> {
        let line = |method: &Value| {
            let field = |name: &str| method[name].as_str().unwrap().to_owned();
            format!("{}.{} {}", field("class"), field("method"), field("verdict"))
        };
        self.json()["methods"].as_array().unwrap().iter().map(line).collect()
    }
}
