//! The command line: flags, `stryker.yml`, and the terminal.

mod config;
mod flags;
mod github;
mod hook;
mod init;
mod scan;
mod terminal;
mod values;

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::scan::{Interrupted, worker};
use flags::ScanFlags;
use terminal::{Terminal, TerminalFlags};

/// The exit status when the tool could not do its job.
const FAILURE: u8 = 2;
/// What shells report for a process that Ctrl-C has ended.
const INTERRUPTED: u8 = 130;

const EXAMPLES: &str = "\
Examples:
  stryker-bot scan                          Check the methods that this branch changes
  stryker-bot scan --all                    Check every annotated method below this folder
  stryker-bot scan List.java --fix          Check one file and apply the fixes
  stryker-bot scan --base v1.2 --scope 6    Check the commits since a tag, on larger inputs
  stryker-bot hook install                  Check each commit before it is made

Exit status:
  0  No violation remains
  1  A finding at the --fail-on level
  2  The tool could not do its job";

/// Verifies JML-annotated Java methods within bounds, and repairs those that break their contracts
#[derive(Parser)]
#[command(name = "stryker-bot", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    terminal: TerminalFlags,
}

#[derive(Subcommand)]
enum Command {
    /// Verify and repair the changed methods, or all those at the given paths
    #[command(after_help = EXAMPLES)]
    Scan {
        #[command(flatten)]
        selection: scan::Selection,
        #[command(flatten)]
        flags: Box<ScanFlags>,
    },
    /// Within GitHub Actions: check what the event changes, and post the findings
    Github(github::Flags),
    /// Write stryker.yml and a GitHub workflow, where they do not exist yet
    Init(init::Flags),
    /// Check each commit before it is made
    #[command(subcommand)]
    Hook(hook::Action),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

pub(crate) fn main() -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let mut name = "stryker-bot";
    match arguments.get(1).and_then(|first| first.to_str()) {
        Some(worker::COMMAND) => worker::main(),
        // Cargo repeats the name of its subcommand.
        Some("stryker-bot") => {
            arguments.remove(1);
            name = "cargo stryker-bot";
        }
        _ => {}
    }
    let matches = Cli::command().bin_name(name).get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut terminal = Terminal::new(&cli.terminal);
    ExitCode::from(run(cli.command, &mut terminal).unwrap_or_else(|error| {
        terminal.error(&error);
        if error.is::<Interrupted>() { INTERRUPTED } else { FAILURE }
    }))
}

fn run(command: Command, terminal: &mut Terminal) -> Result<u8> {
    match command {
        Command::Scan { selection, flags } => {
            let plan = flags.resolve()?;
            scan::run(&selection.target(terminal)?, &plan, terminal)
        }
        Command::Github(flags) => github::run(flags, terminal),
        Command::Init(flags) => init::run(flags, terminal),
        Command::Hook(action) => hook::run(action, terminal),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "stryker-bot", &mut script);
            terminal.print(&String::from_utf8_lossy(&script))?;
            Ok(0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }
}
