//! `encode`, `decode` and `transcode`: one loop, set up in three ways.

use std::path::PathBuf;

use ldpack::io::MessageWriter;
use ldpack::{Container, Context, ErrorKind, Format, MessageInfo, WriteOptions};

use crate::args::{Decode, Encode, Transcode};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::Opener;
use crate::output::Output;
use crate::terminal;

pub(super) fn encode(args: &Encode, setting: &Setting) -> Result {
    let context = args.context.as_ref().map(|context| setting.find(context)).transpose()?;
    let opener = Opener::for_documents(setting.read_options(context.as_slice()));
    let options =
        write_options(args.format, context, setting).bare(args.bare).checksum(args.checksum);
    Conversion {
        opener: Opener { format: args.from, ..opener },
        options: options.round_floats(args.writing.round_floats),
        container: args.container,
        output: Output::open(args.writing.output.as_deref())?,
        keep_going: false,
        expects_context: false,
    }
    .run(&args.files)
}

pub(super) fn decode(args: &Decode, setting: &Setting) -> Result {
    let (opener, contexts) = args.reading.opener(setting)?;
    let output = Output::open(args.output.as_deref())?;
    Conversion {
        opener,
        options: write_options(Format::Json, None, setting)
            .pretty(args.pretty || output.is_terminal()),
        container: Container::None,
        output,
        keep_going: args.keep_going,
        expects_context: !contexts.is_empty(),
    }
    .run(&args.files)
}

pub(super) fn transcode(args: &Transcode, setting: &Setting) -> Result {
    let (opener, contexts) = args.reading.opener(setting)?;
    let is_text = args.to == Format::Json;
    let context = contexts.into_iter().next().filter(|_| !args.plain && !is_text);
    let options =
        write_options(args.to, context, setting).bare(args.to_bare).checksum(args.to_checksum);
    let same_container = if is_text { Container::None } else { args.reading.container };
    Conversion {
        opener,
        options: options.round_floats(args.writing.round_floats),
        container: args.to_container.unwrap_or(same_container),
        output: Output::open(args.writing.output.as_deref())?,
        keep_going: false,
        expects_context: false,
    }
    .run(&args.files)
}

fn write_options(format: Format, context: Option<Context>, setting: &Setting) -> WriteOptions {
    context
        .into_iter()
        .fold(WriteOptions::new(format).limits(setting.limits), WriteOptions::context)
}

struct Conversion {
    opener: Opener,
    options: WriteOptions,
    container: Container,
    output: Output,
    keep_going: bool,
    /// A message that names no context may be a bare one, read by mistake as it stands.
    expects_context: bool,
}

impl Conversion {
    fn run(mut self, paths: &[PathBuf]) -> Result {
        let is_text = match self.container {
            Container::Hex | Container::Base64 => true,
            Container::Auto | Container::None => self.options.get_format() == Format::Json,
            _ => false,
        };
        if !is_text {
            self.output.refuse_terminal("use -o FILE, a pipe, or --container hex")?;
        }
        self.opener.shows_progress = !self.output.is_terminal();

        let inputs = self.opener.inputs(paths)?;
        let mut writer = MessageWriter::new(self.output, self.options, self.container)?;
        let mut any_bad = false;
        let mut survive = |failure: Failure, can_go_on: bool| {
            if !(self.keep_going && can_go_on) {
                return Err(failure);
            }
            failure.report();
            any_bad = true;
            Ok(())
        };
        for input in inputs {
            let mut messages = match self.opener.messages(&input) {
                Ok(messages) => messages,
                Err(failure) => {
                    let is_data = matches!(failure, Failure::Data(_));
                    survive(failure, is_data)?;
                    continue;
                }
            };
            loop {
                match messages.copy_to(&mut writer) {
                    Ok(false) => break,
                    Ok(true)
                        if self.expects_context && messages.message().is_some_and(is_plain) =>
                    {
                        terminal::note(&format!(
                            "{input} names no context; if it was encoded with --bare, say --bare and -f"
                        ));
                        self.expects_context = false;
                    }
                    Ok(true) => {}
                    Err(error) => {
                        let can_go_on = !matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage);
                        survive(input.blame(error), can_go_on)?;
                    }
                }
            }
        }
        writer.finish()?.commit()?;
        if any_bad { Err(Failure::Reported) } else { Ok(()) }
    }
}

fn is_plain(message: &MessageInfo) -> bool {
    message.format() != Format::Json && message.context().is_none()
}
