//! `encode`, `decode` and `transcode`: one loop, set up in three ways.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use ldpack::io::MessageWriter;
use ldpack::{Container, ErrorKind, Format, MessageInfo, PackOptions, WriteOptions};

use crate::args::{Decode, Encode, Threading, Transcode, Writing};
use crate::contexts::Setting;
use crate::failure::{Failure, Result};
use crate::input::{Input, Opener};
use crate::output::Output;
use crate::terminal;

pub(super) fn encode(args: &Encode, setting: &Setting) -> Result {
    let options = args.encoding.options(setting)?;
    let opener = Opener::for_documents(&args.parsing, options.get_context(), setting);
    Conversion::new(opener, args.threading).run_into(
        &args.files,
        options,
        args.container,
        &args.writing,
    )
}

pub(super) fn decode(args: &Decode, setting: &Setting) -> Result {
    let (opener, contexts) = args.reading.opener(args.container, setting)?;
    let output = Output::open(args.output.as_deref())?;
    let options =
        setting.write_options(Format::Json, None).pretty(args.pretty || output.is_terminal());
    let mut conversion = Conversion::new(opener, args.threading);
    (conversion.keep_going, conversion.expects_context) = (args.keep_going, !contexts.is_empty());
    conversion.run(&args.files, output, options, Container::None.into())
}

pub(super) fn transcode(args: &Transcode, setting: &Setting) -> Result {
    let (opener, contexts) = args.reading.opener(args.container, setting)?;
    let is_text = args.to == Format::Json;
    let takes_context = !args.plain && !is_text && args.to != Format::CborLd;
    let context = contexts.into_iter().next().filter(|_| takes_context);
    let options = setting.write_options(args.to, context).bare(args.to_bare);
    let options = options.checksum(args.to_checksum).round_floats(args.round_floats);
    let container =
        args.to_container.unwrap_or(if is_text { Container::Auto } else { args.container });
    Conversion::new(opener, args.threading).run_into(&args.files, options, container, &args.writing)
}

struct Conversion {
    opener: Opener,
    threads: NonZeroUsize,
    keep_going: bool,
    /// A message that names no context may be a bare one, read by mistake as it stands.
    expects_context: bool,
    any_bad: bool,
}

impl Conversion {
    fn new(opener: Opener, threading: Threading) -> Self {
        let cores = || thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let threads = threading.threads.unwrap_or_else(cores);
        Self { opener, threads, keep_going: false, expects_context: false, any_bad: false }
    }

    fn run_into(
        &mut self,
        paths: &[PathBuf],
        options: WriteOptions,
        container: Container,
        writing: &Writing,
    ) -> Result {
        let output = writing.open(options.get_format(), container)?;
        self.run(paths, output, options, writing.options(container))
    }

    fn run(
        &mut self,
        paths: &[PathBuf],
        output: Output,
        options: WriteOptions,
        packing: PackOptions,
    ) -> Result {
        self.opener.shows_progress = !output.is_terminal();
        let inputs = self.opener.inputs(paths)?;
        let mut writer = MessageWriter::new(output, options, packing)?;
        if let Err(failure) = inputs.iter().try_for_each(|input| self.copy(input, &mut writer)) {
            // The messages before the fault are delivered, and the fault matters more than this.
            _ = writer.flush();
            return Err(failure);
        }
        writer.finish()?.commit()?;
        if self.any_bad { Err(Failure::Reported) } else { Ok(()) }
    }

    fn copy(&mut self, input: &Input, writer: &mut MessageWriter<Output>) -> Result {
        let mut messages = match self.opener.messages(input) {
            Ok(messages) => messages,
            Err(failure @ Failure::Data(_)) => return self.survive(failure),
            Err(failure) => return Err(failure),
        };
        // Threads read ahead, which would hold up a live input.
        let threads = if input.is_stored() { self.threads } else { NonZeroUsize::MIN };
        let mut has_begun = false;
        loop {
            let copied = match has_begun {
                false => messages.copy_to(writer),
                true => messages.copy_all_to(writer, threads).map(|()| false),
            };
            has_begun = true;
            match copied {
                Ok(false) => return Ok(()),
                Ok(true)
                    if self.expects_context && messages.message_info().is_some_and(is_plain) =>
                {
                    terminal::note(&format!(
                        "{input} names no context; if it was encoded with --bare, say --bare and -f"
                    ));
                    self.expects_context = false;
                }
                Ok(true) => {}
                Err(error) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Usage) => {
                    return Err(input.blame(error));
                }
                Err(error) => {
                    let is_at_end = error.kind() == ErrorKind::Truncated;
                    self.survive(input.blame(error))?;
                    if !is_at_end && messages.has_given_up() {
                        terminal::note(&format!(
                            "the rest of {input} is not read: no container marks its next message"
                        ));
                    }
                }
            }
        }
    }

    fn survive(&mut self, failure: Failure) -> Result {
        if !self.keep_going {
            return Err(failure);
        }
        failure.report();
        self.any_bad = true;
        Ok(())
    }
}

fn is_plain(message: &MessageInfo) -> bool {
    !matches!(message.format(), Format::Json | Format::CborLd) && message.context().is_none()
}
