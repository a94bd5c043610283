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

use clap::Parser;

fn main() -> ExitCode {
    match commands::run(args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            failure.report();
            failure.exit_code()
        }
    }
}
