//! `stryker-bot github`, the action and the renderings that they use. Everything runs against a
//! mock on loopback.

#[cfg(unix)]
mod action;
mod events;
mod failures;
mod findings;
mod init;
mod journeys;
mod mock;
mod reviews;
mod runner;
mod schemas;
mod server;
mod updates;
mod world;

use std::path::Path;
use std::process::Command;

/// Git with no user's settings.
fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    git.current_dir(folder).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    git.env("GIT_CONFIG_NOSYSTEM", "1");
    git.args(["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]);
    git
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[track_caller]
fn assert_lacks(text: &str, part: &str) {
    assert!(!text.contains(part), "{part:?} is in:\n{text}");
}
