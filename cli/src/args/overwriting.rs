//! Keeps a command from replacing a file that its result cannot stand in for.

use std::path::PathBuf;

use clap::ArgMatches;

use crate::failure::{Failure, Result};

/// The arguments that name a file to replace.
const OUTPUTS: [&str; 2] = ["output", "sample"];
/// The argument whose files a command may convert in place.
const CONVERTED: &str = "files";

/// Looks at every path of the call, so that a new flag is covered by itself.
pub(super) fn refuse(mut matches: &ArgMatches) -> Result {
    while let Some((_, inner)) = matches.subcommand() {
        matches = inner;
    }
    // Opening anything else, such as a named pipe, might block.
    let files = |id: &str| {
        let paths = matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
        paths.filter(|path| path.is_file())
    };
    let Some(output) = OUTPUTS.into_iter().find_map(|id| files(id).next()) else { return Ok(()) };
    let may_leave_out = matches!(matches.try_get_one("keep_going"), Ok(Some(true)));
    let is_needed = |id: &&str| !OUTPUTS.contains(id) && (*id != CONVERTED || may_leave_out);
    let mut needed = matches.ids().map(|id| id.as_str()).filter(is_needed).flat_map(files);
    match needed.find(|input| same_file::is_same_file(input, output).unwrap_or(false)) {
        Some(input) => Err(Failure::Usage(format!(
            "the output would replace {}, which this call reads; write to another file",
            input.display()
        ))),
        None => Ok(()),
    }
}
