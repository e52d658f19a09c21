//! The `init` command.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::terminal::Terminal;
use crate::changes::Repository;

const WORKFLOW: &str = include_str!("../../docs/workflows/stryker-bot.yml");
/// Stands for the action in the workflow above.
const PLACEHOLDER: &str = "OWNER/stryker-bot@VERSION";

const CONFIG: &str = "\
## Settings for stryker-bot. Each key is the name of a flag, and a flag overrides it.

## What fails a run: violation, inconclusive or never.
fail-on: violation

## Seconds for one method, verification and repair together.
# timeout: 60

## Objects per class, and loop rounds. Left out, they adapt to each method.
# scope: 4
# unroll: 5

## Files to leave out, as in .gitignore.
# exclude: [legacy/]
";

#[derive(Debug, clap::Args)]
pub(super) struct Flags {
    /// Where the action is published [default: where this binary was released]
    #[arg(long, value_name = "OWNER/REPOSITORY@REF", value_parser = action_reference)]
    action: Option<String>,
}

fn action_reference(text: &str) -> Result<String, &'static str> {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "-_./@+".contains(c));
    let is_whole = text
        .split_once('@')
        .is_some_and(|(repository, reference)| repository.contains('/') && !reference.is_empty());
    if is_plain && is_whole { Ok(text.to_owned()) } else { Err("expected OWNER/REPOSITORY@REF") }
}

pub(super) fn run(flags: Flags, terminal: &Terminal) -> Result<u8> {
    let repository = Repository::open(Path::new("."));
    let root = repository.map_or_else(|_| PathBuf::from("."), |it| it.root().to_owned());
    // The release workflow sets this variable.
    let released = option_env!("STRYKER_ACTION_REPOSITORY")
        .map(|repository| format!("{repository}@v{}", env!("CARGO_PKG_VERSION")));
    let action = flags.action.or(released);

    create(&root, "stryker.yml", CONFIG, terminal)?;
    let workflow = WORKFLOW.replace(PLACEHOLDER, action.as_deref().unwrap_or(PLACEHOLDER));
    if create(&root, ".github/workflows/stryker-bot.yml", &workflow, terminal)? && action.is_none()
    {
        terminal.warn(&format!(
            "this build does not know where the action is published; in the workflow, replace \
             `{PLACEHOLDER}` with its repository and tag"
        ));
    }
    Ok(0)
}

/// Whether the file is new. Either spelling of the extension counts as being there.
fn create(root: &Path, name: &str, content: &str, terminal: &Terminal) -> Result<bool> {
    let path = root.join(name);
    let write = || {
        if path.with_extension("yaml").exists() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        File::create_new(&path)?.write_all(content.as_bytes())
    };
    let failed = || format!("cannot write {}", path.display());
    fs::create_dir_all(path.parent().unwrap_or(root)).with_context(failed)?;
    match write() {
        Ok(()) => {
            terminal.status("Wrote", name);
            Ok(true)
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            terminal.status("Kept", &format!("{name}, which is there already"));
            Ok(false)
        }
        Err(error) => Err(error).with_context(failed),
    }
}
