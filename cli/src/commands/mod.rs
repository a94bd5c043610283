//! One module for each command.

mod compare;
mod context;
mod convert;
mod inspect;

use ldpack::Context;

use crate::args::{Cli, Command, Reading};
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::{Expect, Opener};

pub(crate) fn run(cli: Cli) -> Result {
    let setting = Setting::new(cli.registry.clone(), cli.limits());
    match cli.command {
        Command::Encode(args) => convert::encode(&args, &setting),
        Command::Decode(args) => convert::decode(&args, &setting),
        Command::Transcode(args) => convert::transcode(&args, &setting),
        Command::Compare(args) => compare::run(&args, &setting),
        Command::Inspect(args) => inspect::run(&args, &setting),
        Command::Context(command) => context::run(command, &setting),
    }
}

impl Reading {
    /// Also returns the contexts that it names.
    fn opener(&self, setting: &Setting) -> Result<(Opener, Vec<Context>)> {
        let contexts = setting.find_all(&self.context)?;
        let opener = Opener {
            options: setting.read_options(&contexts).bare(self.bare).checksum(self.checksum),
            format: self.format,
            container: self.container,
            expect: Expect::Messages,
            shows_progress: true,
        };
        Ok((opener, contexts))
    }
}
