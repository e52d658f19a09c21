//! The `stryker-bot` command.

fn main() -> std::process::ExitCode {
    stryker_bot::main()
}
