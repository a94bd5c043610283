//! One module for each command.

mod compare;
mod context;
mod convert;
mod inspect;
mod pipe;

use ldpack::{Container, Context, PackOptions, WriteOptions};

use crate::args::{Cli, Command, Encoding, Reading, Writing};
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::{Expect, Opener};

pub(crate) fn run(cli: Cli) -> Result {
    let setting = Setting::new(cli.registry.clone(), cli.limits());
    match cli.command {
        Command::Encode(args) => convert::encode(&args, &setting),
        Command::Decode(args) => convert::decode(&args, &setting),
        Command::Transcode(args) => convert::transcode(&args, &setting),
        Command::Pipe(command) => pipe::run(&command, &setting),
        Command::Compare(args) => compare::run(&args, &setting),
        Command::Inspect(args) => inspect::run(&args, &setting),
        Command::Context(command) => context::run(command, &setting),
    }
}

impl Reading {
    /// Also returns the contexts that it names.
    fn opener(&self, container: Container, setting: &Setting) -> Result<(Opener, Vec<Context>)> {
        let contexts = setting.find_all(&self.context)?;
        let opener = Opener {
            options: setting.read_options(&contexts).bare(self.bare).checksum(self.checksum),
            format: self.format,
            container,
            expect: Expect::Messages,
            shows_progress: true,
        };
        Ok((opener, contexts))
    }
}

impl Encoding {
    fn options(&self, setting: &Setting) -> Result<WriteOptions> {
        let context = self.context.as_ref().map(|context| setting.find(context)).transpose()?;
        let options = setting.write_options(self.format, context);
        Ok(options.bare(self.bare).checksum(self.checksum).round_floats(self.round_floats))
    }
}

impl Writing {
    fn options(&self, container: Container) -> PackOptions {
        let options = PackOptions::new(container).embed_context(self.embed_context);
        if self.zstd { options.zstd(self.level as i32) } else { options }
    }
}
