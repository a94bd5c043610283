//! The `ldpack` command: arguments, files and messages. The formats live in the library.

mod args;
mod commands;
mod contexts;
mod failure;
mod input;
mod output;
mod terminal;
mod tree;
mod trial;

use std::process::ExitCode;

fn main() -> ExitCode {
    match args::Cli::from_arguments().and_then(commands::run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            failure.exit_code()
        }
    }
}
