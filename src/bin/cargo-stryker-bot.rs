//! The `cargo stryker-bot` subcommand.

fn main() -> std::process::ExitCode {
    stryker_bot::main()
}
