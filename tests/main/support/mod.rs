//! Temporary projects, and running the binary in them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const BOT: &str = env!("CARGO_BIN_EXE_stryker-bot");

/// A class with one method, `max`, that is right. [`FAULT`] breaks it.
pub const MAX: &str = "\
public class Max {
    //@ ensures \\result >= a && \\result >= b;
    //@ ensures \\result == a || \\result == b;
    public static int max(int a, int b) {
        if (a > b) {
            return a;
        }
        return b;
    }
}
";

/// An edit to [`MAX`] whose only repair of one mutation is to undo it.
pub const FAULT: (&str, &str) = ("return b;", "return -b;");

pub fn faulty_max() -> String {
    MAX.replace(FAULT.0, FAULT.1)
}

pub fn has_program(name: &str) -> bool {
    is_installed(name, Command::new(name).arg("--version").output().is_ok())
}

/// A test skips without a tool that it needs, except under `CI=true`.
pub fn is_installed(name: &str, found: bool) -> bool {
    if !found {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "{name} is not installed");
        eprintln!("skipped: {name} is not installed");
    }
    found
}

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
        // Outside a repository, the search for a config would go on into the shared temporary folder.
        fs::write(project.folder.path().join("stryker.yml"), "").unwrap();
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

    /// `scan` with a JSON report.
    pub fn scan(&self, arguments: &[&str]) -> Run {
        Run::of(self.bot(&["scan", "--format", "json"]).args(arguments))
    }

    /// The [`Run::verdicts`] of a scan with no repair.
    pub fn verdicts(&self, arguments: &[&str]) -> Vec<String> {
        self.scan(&[arguments, &["--no-repair"]].concat()).verdicts()
    }

    /// A command for a program that is to find the binary on its `PATH`.
    pub fn with_bot_on_path(&self, program: &str, arguments: &[&str]) -> Command {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folder = Path::new(BOT).parent().unwrap().to_owned();
        let folders = std::iter::once(folder).chain(std::env::split_paths(&path));
        let mut command = self.command(program, arguments);
        command.env("PATH", std::env::join_paths(folders).unwrap());
        command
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

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Run {
            status: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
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
