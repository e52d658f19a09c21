//! Verifies JML contracts within bounds and repairs the methods that break them.
//!
//! The command line is the product's interface; this library exists only to share it between
//! the two binaries.

mod source;

mod java;
mod jml;

mod library;

mod ir;

mod analysis;

mod interpret;

mod sat;

mod encode;

mod verify;

mod junit;

#[cfg(test)]
mod differential;

mod repair;

mod changes;

mod scan;

mod report;

mod github;

mod cli;

/// Runs the command line of the current process.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
