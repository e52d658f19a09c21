//! The pre-commit hook: installing it, and what it runs.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::flags::ScanFlags;
use super::scan;
use super::terminal::Terminal;
use crate::changes::{Head, Repository};
use crate::scan::Target;
use crate::source::layout;

const HOOK: &str = "pre-commit";
/// Where an existing hook goes if our lines cannot be added to it.
const EARLIER: &str = "pre-commit.before-stryker-bot";
const SHELL: &str = "#!/bin/sh\n";
const START: &str =
    "# Added by `stryker-bot hook install`; `stryker-bot hook uninstall` undoes it.\n";
const END: &str = "# End of stryker-bot's lines.\n";

#[derive(Debug, clap::Subcommand)]
pub(super) enum Action {
    /// Install git's pre-commit hook; an existing one is kept and runs too
    Install,
    /// Take the hook out again
    Uninstall,
    /// What the hook runs: a scan of the staged content
    Run {
        /// The files that the pre-commit framework names
        files: Vec<PathBuf>,
        #[command(flatten)]
        flags: Box<ScanFlags>,
    },
}

pub(super) fn run(action: Action, terminal: &mut Terminal) -> Result<u8> {
    let hooks = || Repository::open(Path::new("."))?.hooks();
    match action {
        Action::Install => install(&hooks()?, terminal)?,
        Action::Uninstall => uninstall(&hooks()?, terminal)?,
        Action::Run { files, flags } => {
            let plan = flags.resolve()?;
            return scan::run(&target(files, terminal)?, &plan, terminal);
        }
    }
    Ok(0)
}

fn target(mut files: Vec<PathBuf>, terminal: &Terminal) -> Result<Target> {
    if let (Ok(from), Ok(to)) = (env::var("PRE_COMMIT_FROM_REF"), env::var("PRE_COMMIT_TO_REF")) {
        return scan::range(&from, &to, terminal);
    }
    let dir = PathBuf::from(".");
    files.retain(|file| {
        let path = file.to_string_lossy();
        layout::is_source(&path) && !layout::is_generated(&path)
    });
    if !files.is_empty() {
        // Files that are not staged come from `--all-files` or `--files`, and not from a commit.
        let repository = Repository::open(&dir)?;
        let staged = repository.diff(repository.resolve("HEAD").as_deref(), Head::Index)?;
        let current = dir.canonicalize()?;
        let name = |file: &PathBuf| layout::relative(repository.root(), &current.join(file));
        if !files.iter().all(|file| staged.touches(&name(file))) {
            return Ok(Target::Paths(files));
        }
    }
    Ok(Target::Staged { dir })
}

/// A shell script gets our lines at its top and stays where it is, since hook managers go by their
/// script's name and folder. Any other program, or a link, is moved aside and called.
fn install(hooks: &Path, terminal: &Terminal) -> Result<()> {
    let (path, earlier) = (hooks.join(HOOK), hooks.join(EARLIER));
    let existing = fs::read_to_string(&path).ok().map(|script| without_our_lines(&script));
    let script = match existing {
        _ if path.symlink_metadata().is_err() => SHELL.to_owned(),
        Some(script) if is_shell(&script) && !path.is_symlink() && is_executable(&path) => script,
        _ => {
            if earlier.symlink_metadata().is_ok() {
                bail!("{} is in the way; move or remove it", earlier.display());
            }
            fs::rename(&path, &earlier)
                .with_context(|| format!("cannot move {}", path.display()))?;
            terminal.status("Moved", &format!("the existing hook to {}", earlier.display()));
            SHELL.to_owned()
        }
    };
    let (first_line, rest) = script.split_once('\n').unwrap_or((&script, ""));
    let lines = our_lines(earlier.exists())?;
    scan::write(&path, &format!("{first_line}\n{START}{lines}{END}{rest}"))?;
    #[cfg(unix)]
    if !is_executable(&path) {
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    }
    terminal.status("Installed", &path.display().to_string());
    Ok(())
}

fn uninstall(hooks: &Path, terminal: &Terminal) -> Result<()> {
    let (path, earlier) = (hooks.join(HOOK), hooks.join(EARLIER));
    let Some(script) = fs::read_to_string(&path).ok().filter(|it| it.contains(START)) else {
        terminal.status("Unchanged", "the hook is not installed");
        return Ok(());
    };
    let context = || format!("cannot change {}", path.display());
    match without_our_lines(&script) {
        rest if rest != SHELL => scan::write(&path, &rest)?,
        _ if earlier.symlink_metadata().is_ok() => {
            fs::rename(earlier, &path).with_context(context)?
        }
        _ => fs::remove_file(&path).with_context(context)?,
    }
    terminal.status("Uninstalled", &path.display().to_string());
    Ok(())
}

/// Editors and graphical clients often have another `PATH`, so the program's own path comes first.
fn our_lines(calls_earlier: bool) -> Result<String> {
    let program = env::current_exe().context("cannot find this program")?;
    let program = program.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let mut lines = format!(
        "stryker_bot='{}'\n\
         [ -x \"$stryker_bot\" ] || stryker_bot=stryker-bot\n\
         \"$stryker_bot\" hook run --quiet || exit\n",
        program.replace('\'', r"'\''")
    );
    if calls_earlier {
        let earlier = format!("\"$(dirname \"$0\")/{EARLIER}\"");
        lines += &format!("if [ -x {earlier} ]; then {earlier} \"$@\" || exit; fi\n");
    }
    Ok(lines)
}

fn without_our_lines(script: &str) -> String {
    let parts = script.split_once(START);
    let parts = parts.and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    parts.map_or_else(|| script.to_owned(), |(before, after)| before.to_owned() + after)
}

fn is_shell(script: &str) -> bool {
    let interpreter = script.lines().next().and_then(|line| line.strip_prefix("#!"));
    let mut words = interpreter.unwrap_or_default().split([' ', '/']);
    words.any(|word| matches!(word, "sh" | "bash" | "dash" | "ksh" | "zsh"))
}

#[cfg(unix)]
fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|metadata| metadata.permissions().mode() & 0o100 != 0)
}

#[cfg(not(unix))]
fn is_executable(path: &Path) -> bool {
    path.is_file()
}
