//! Verifies JML contracts within bounds and repairs the methods that break them.
//!
//! The command line is the product's interface; this library exists only to share it between
//! the two binaries.

mod source;

mod library;

mod ir;

mod interpret;

mod repair;

mod scan;

/// Runs the command line of the current process.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
