//! One module for each command.

#[cfg(feature = "bridge")]
mod bridge;
mod compare;
mod context;
mod convert;
mod graph;
mod inspect;
mod manual;
mod ngsi;
mod pipe;
mod printer;
mod rules;
mod split;

use std::{panic, thread};

use ldpack::{Container, Context, Format, PackOptions, ReadOptions, WriteOptions};

use crate::args::{Cli, Command, Encoding, Messages, Parsing, Reading, Source, Writing};
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::{Expect, Labels, Opener};
use crate::output::Output;

/// The stack of a command that runs JSON-LD: so much for itself, and so much for each level.
const STACK: (usize, usize) = (2 << 20, 8 << 10);

pub(crate) fn run(cli: Cli) -> Result {
    let setting = Setting::new(&cli)?;
    match cli.command {
        Command::Encode(args) => convert::encode(&args, &setting),
        Command::Decode(args) => convert::decode(&args, &setting),
        Command::Transcode(args) => convert::transcode(&args, &setting),
        Command::Pipe(command) => pipe::run(&command, &setting),
        #[cfg(feature = "bridge")]
        Command::Bridge(command) => with_stack(&setting, || bridge::run(&command, &setting)),
        Command::Compare(args) => compare::run(&args, &setting),
        Command::Inspect(args) => inspect::run(&args, &setting),
        Command::Context(command) => with_stack(&setting, || context::run(command, &setting)),
        Command::Split(args) => with_stack(&setting, || split::run(&args, &setting)),
        Command::Merge(args) => {
            with_stack(&setting, || graph::convert(&args, Labels::OfAllPieces, &setting))
        }
        Command::Graph(command) => with_stack(&setting, || graph::run(&command, &setting)),
        Command::Ngsi(command) => with_stack(&setting, || ngsi::run(&command, &setting)),
        Command::Rules(command) => with_stack(&setting, || rules::run(&command, &setting)),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man { out_dir } => manual::man(out_dir.as_deref()),
    }
}

/// The algorithms of JSON-LD recurse, so their stack must follow --max-depth.
fn with_stack(setting: &Setting, command: impl FnOnce() -> Result + Send) -> Result {
    let builder =
        thread::Builder::new().stack_size(STACK.0 + STACK.1 * setting.linked_data.max_depth);
    thread::scope(|scope| {
        builder
            .spawn_scoped(scope, command)?
            .join()
            .unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

impl Reading {
    /// Also returns the contexts that it names.
    fn opener(&self, container: Container, setting: &Setting) -> Result<(Opener, Vec<Context>)> {
        let contexts = setting.find_all(&self.context)?;
        let plain = Opener::for_documents(&Parsing::default(), &contexts, setting);
        let opener = Opener {
            options: plain.options.bare(self.bare).checksum(self.checksum),
            from: self.format.map(Source::Messages),
            container,
            expect: Expect::Messages,
            ..plain
        };
        Ok((opener, contexts))
    }

    /// For one message at a time, which is never JSON.
    fn options(&self, setting: &Setting) -> Result<ReadOptions> {
        let (opener, _) = self.opener(Container::None, setting)?;
        Ok(self.format.into_iter().fold(opener.options, ReadOptions::format).accept_json(false))
    }
}

impl Messages {
    fn opener(&self, parsing: &Parsing, setting: &Setting) -> Result<Opener> {
        let plain = Opener::for_documents(parsing, &setting.find_all(&self.context)?, setting);
        Ok(Opener {
            options: plain.options.bare(self.bare).checksum(self.checksum),
            from: self.format.map(Source::Messages).or(plain.from),
            container: self.container,
            expect: Expect::Graphs,
            ..plain
        })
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
    /// Refuses a terminal, unless the messages will be text.
    fn open(&self, format: Format, container: Container) -> Result<Output> {
        let output = Output::open(self.output.as_deref())?;
        let is_text = match container {
            Container::Hex | Container::Base64 => true,
            Container::Auto | Container::None => {
                format == Format::Json && !self.zstd && !self.embed_context
            }
            _ => false,
        };
        if !is_text {
            output.refuse_terminal("use -o FILE, a pipe, or --container hex")?;
        }
        Ok(output)
    }

    fn options(&self, container: Container) -> PackOptions {
        let options = PackOptions::new(container).embed_context(self.embed_context);
        if self.zstd { options.zstd(self.level as i32) } else { options }
    }
}
