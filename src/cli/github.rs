//! The `github` command.

use std::path::PathBuf;

use anyhow::Result;

use super::flags::ScanFlags;
use super::terminal::Terminal;
use crate::{github, report};

#[derive(Debug, clap::Args)]
pub(super) struct Flags {
    /// Post these JSON reports, or folders of them, and scan nothing
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["all", "shard"])]
    report: Vec<PathBuf>,
    /// Every annotated method of the commit, not only the changed ones
    #[arg(long)]
    all: bool,
    /// With false, the findings show only as annotations and in the job summary
    #[arg(long, value_name = "BOOL", default_value_t = true, action = clap::ArgAction::Set)]
    comment: bool,
    /// On a push with no pull request, comment on the commit
    #[arg(long)]
    commit_comment: bool,
    /// Resolve the threads of findings that no longer stand; needs `contents: write`
    #[arg(long)]
    resolve: bool,
    #[command(flatten)]
    scan: ScanFlags,
}

pub(super) fn run(mut flags: Flags, terminal: &Terminal) -> Result<u8> {
    flags.scan.no_config |= github::checkout_is_untrusted();
    let plan = flags.scan.resolve().map_err(github::announce)?;
    if plan.fix || plan.emit_tests.is_some() {
        terminal.warn("`github` changes no source file, so `fix` and `emit-tests` have no effect");
    }
    let options = github::Options {
        scan: plan.options,
        fail_on: plan.fail_on,
        reports: flags.report,
        all: flags.all,
        comment: flags.comment,
        commit_comment: flags.commit_comment,
        resolve: flags.resolve,
    };
    let (report, status) = github::run(&options).map_err(github::announce)?;
    if let Some(path) = &plan.output {
        super::scan::write(path, &report::render(&report, plan.format))?;
    }
    Ok(status)
}
