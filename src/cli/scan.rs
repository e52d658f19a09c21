//! The `scan` command.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::flags::Plan;
use super::terminal::Terminal;
use crate::changes::Repository;
use crate::report::{self, Format};
use crate::scan::result::Report;
use crate::scan::{Scan, Target};
use crate::source::write_atomically;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Selection")]
pub(super) struct Selection {
    /// Files and folders to scan whole [default: what differs from the default branch]
    #[arg(value_name = "PATH", conflicts_with_all = ["all", "staged", "base"])]
    paths: Vec<PathBuf>,
    /// Every annotated method below the current folder
    #[arg(long, conflicts_with_all = ["staged", "base"])]
    all: bool,
    /// What the index changes
    #[arg(long, conflicts_with = "base")]
    staged: bool,
    /// What the commits since the merge base with REF change
    #[arg(long, value_name = "REF")]
    base: Option<String>,
    /// The last of those commits [default: HEAD]
    #[arg(long, value_name = "REF", requires = "base")]
    head: Option<String>,
}

impl Selection {
    pub(super) fn target(self, terminal: &Terminal) -> Result<Target> {
        let dir = PathBuf::from(".");
        if self.all {
            Ok(Target::Paths(vec![dir]))
        } else if !self.paths.is_empty() {
            Ok(Target::Paths(self.paths))
        } else if self.staged {
            Ok(Target::Staged { dir })
        } else if let Some(base) = &self.base {
            range(base, self.head.as_deref().unwrap_or("HEAD"), terminal)
        } else {
            Ok(Target::WorkTree { base: branch_point(&dir, terminal)?, dir })
        }
    }
}

pub(super) fn range(base: &str, head: &str, terminal: &Terminal) -> Result<Target> {
    let dir = PathBuf::from(".");
    let repository = Repository::open(&dir)?;
    if let Some(absent) = [base, head].iter().find(|it| repository.resolve(it).is_none()) {
        let remedy = match repository.is_shallow() {
            true => "this clone is shallow, so run `git fetch --unshallow`",
            false => "check the name, or fetch it",
        };
        bail!("the repository has no commit `{absent}`; {remedy}");
    }
    let fork = repository.merge_base(base, head).unwrap_or_else(|| {
        terminal
            .warn(&format!("`{base}` and `{head}` share no history here; comparing them whole"));
        base.to_owned()
    });
    Ok(Target::Range { dir, base: Some(fork), head: head.to_owned() })
}

/// The merge base of `HEAD` and the default branch; `None` before the first commit.
fn branch_point(dir: &Path, terminal: &Terminal) -> Result<Option<String>> {
    let repository = Repository::open(dir)?;
    let Some(head) = repository.resolve("HEAD") else { return Ok(None) };
    match repository.default_branch().and_then(|branch| repository.merge_base(&branch, &head)) {
        Some(fork) => Ok(Some(fork)),
        None if repository.is_shallow() => bail!(
            "this shallow clone lacks the merge base with the default branch; run \
             `git fetch --unshallow`, or use `--base REF` or `--all`"
        ),
        None => {
            terminal.warn(
                "found no default branch that shares history with HEAD, so only uncommitted \
                 changes are checked; `--base REF` checks commits",
            );
            Ok(Some(head))
        }
    }
}

pub(super) fn run(target: &Target, plan: &Plan, terminal: &mut Terminal) -> Result<u8> {
    let on_screen = plan.format == Format::Human && plan.output.is_none();
    terminal.show_findings(on_screen, plan.fix);
    let mut scan = Scan::run(target, &plan.options, terminal)?;
    // A fix or a test that cannot be written must not cost the report.
    let fixed = if plan.fix { scan.fix(terminal) } else { Ok(()) };
    let report = &scan.report;
    let emitted = plan.emit_tests.iter().try_for_each(|root| emit_tests(report, root, terminal));
    terminal.conclude(report)?;
    if !on_screen {
        let text = report::render(report, plan.format);
        match &plan.output {
            Some(path) => write(path, &text)?,
            None => terminal.print(&text)?,
        }
    }
    fixed.and(emitted)?;
    Ok(report::exit_status(report, plan.fail_on))
}

/// A test that the user has edited, or one of the same name, is left alone.
fn emit_tests(report: &Report, root: &Path, terminal: &Terminal) -> Result<()> {
    let counterexamples = report.methods.iter().filter_map(|it| it.counterexample.as_ref());
    for test in counterexamples.filter_map(|counterexample| counterexample.test.as_ref()) {
        let stem = test.path.trim_end_matches(".java");
        let class = stem.rsplit('/').next().unwrap_or(stem);
        for number in 1.. {
            // The number goes before `Test`, which build tools look for at the end of a name.
            let numbered = |name: &str| match (number, name.strip_suffix("Test")) {
                (1, _) => name.to_owned(),
                (_, Some(start)) => format!("{start}{number}Test"),
                (_, None) => format!("{name}{number}"),
            };
            let path = root.join(numbered(stem) + ".java");
            let source = test.source.replace(class, &numbered(class));
            match fs::read(&path) {
                Ok(existing) if existing == source.as_bytes() => {}
                Ok(_) => continue,
                Err(_) => {
                    write(&path, &source)?;
                    terminal.status("Wrote", &path.display().to_string());
                }
            }
            break;
        }
    }
    Ok(())
}

pub(super) fn write(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let written = folder.and_then(|()| write_atomically(path, text.as_bytes()));
    written.with_context(|| format!("cannot write {}", path.display()))
}
