//! `completions` and `man`: the grammar of the command line, for shells and for people.

use std::fs;
use std::io::Write;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::args::Cli;
use crate::failure::Result;
use crate::output::{Output, WriteFailed};

pub(super) fn completions(shell: Shell) -> Result {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ldpack", &mut script);
    print(&script)
}

pub(super) fn man(out_dir: Option<&Path>) -> Result {
    let Some(folder) = out_dir else {
        let mut page = Vec::new();
        clap_mangen::Man::new(Cli::command()).render(&mut page)?;
        return print(&page);
    };
    let written =
        fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
    Ok(written.map_err(|error| WriteFailed::wrap(&folder.display().to_string(), error))?)
}

fn print(text: &[u8]) -> Result {
    let mut output = Output::open(None)?;
    output.write_all(text)?;
    output.commit()
}
