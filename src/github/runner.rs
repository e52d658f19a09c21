//! What the Actions runner provides, and the files that it reads back.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::log;
use crate::report::markdown;
use crate::scan::result::Report;

/// The runner drops a larger summary whole.
const SUMMARY_BYTES: usize = 1 << 20;

/// Has no `Debug` or `Display`, so that it cannot be printed by accident.
#[derive(Clone)]
pub(super) struct Token(String);

impl Token {
    /// Moves the token out of the environment, where every child process would inherit it.
    pub(super) fn take() -> Result<Option<Token>> {
        let token = variable("GITHUB_TOKEN").map(|token| token.trim().to_owned());
        // SAFETY: this runs before the command starts a runtime or any thread.
        unsafe { std::env::remove_var("GITHUB_TOKEN") };
        let usable = token.iter().all(|token| token.bytes().all(|byte| byte.is_ascii_graphic()));
        ensure!(usable, "GITHUB_TOKEN holds characters that no token has; check the `token` input");
        Ok(token.filter(|token| !token.is_empty()).map(Token))
    }

    pub(super) fn reveal(&self) -> &str {
        &self.0
    }

    /// For text from a server or another program, which might repeat what it was sent.
    pub(super) fn redact(&self, text: &str) -> String {
        text.replace(&self.0, "***")
    }
}

/// The action passes an input that was not given as an empty string.
pub(super) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

pub(super) fn required(name: &str) -> Result<String> {
    variable(name).with_context(|| {
        format!("{name} is not set: `github` runs within GitHub Actions; elsewhere use `scan`")
    })
}

pub(super) fn append_summary(report: &Report, remarks: &[String]) -> Result<()> {
    let Some(path) = variable("GITHUB_STEP_SUMMARY") else { return Ok(()) };
    let used = fs::metadata(&path).map_or(0, |file| file.len() as usize);
    let remarks: String =
        remarks.iter().map(|it| format!("\n> {}\n", markdown::prose(it))).collect();
    let room = SUMMARY_BYTES.saturating_sub(used + remarks.len() + 1);
    let summary = markdown::summary(report, room);
    ensure!(summary.len() <= room, "the job summary is full, so the verdicts were left out of it");
    append(path.as_ref(), &format!("{summary}{remarks}\n"))
}

pub(super) fn set_outputs(outputs: &[(&str, String)]) -> Result<()> {
    let Some(path) = variable("GITHUB_OUTPUT") else { return Ok(()) };
    let entries = outputs.iter().map(|(name, value)| {
        if value.contains(['\r', '\n']) {
            let delimiter = log::random_token();
            format!("{name}<<{delimiter}\n{value}\n{delimiter}\n")
        } else {
            format!("{name}={value}\n")
        }
    });
    append(path.as_ref(), &entries.collect::<String>())
}

/// Writes a file that later steps of the job can read, under a name that no other run has, so that
/// the reports of all shards can be downloaded into one folder.
pub(super) fn keep(extension: &str, content: &str) -> Result<Option<PathBuf>> {
    let Some(folder) = variable("RUNNER_TEMP") else { return Ok(None) };
    let path = Path::new(&folder).join(format!("stryker-bot-{}.{extension}", log::random_token()));
    fs::write(&path, content).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(Some(path))
}

fn append(path: &Path, text: &str) -> Result<()> {
    let file = OpenOptions::new().append(true).create(true).open(path);
    file.and_then(|mut file| file.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", path.display()))
}
