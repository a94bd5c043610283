//! `graph match --filter`: passes on the messages that have a solution.

use ldpack::io::MessageWriter;
use ldpack::linked_data::{DatasetBuilder, Processor, Query};
use ldpack::{Container, Error, Format, MessageInfo, PackOptions, WriteOptions};

use crate::args::Match;
use crate::contexts::Setting;
use crate::failure::Result;
use crate::input::{Input, Losses, Opener, parse_tree};
use crate::output::Output;
use crate::terminal::{self, counted, grouped};

pub(super) fn run(args: &Match, opener: &Opener, query: &Query, setting: &Setting) -> Result {
    let mut processor = setting.processor(&opener.linked_data);
    let mut relay = Relay {
        args,
        setting,
        output: Some(Output::open(args.output.output.as_deref())?),
        writer: None,
        kind: None,
    };
    let (mut read, mut passed, mut original) = (0_u64, 0_u64, Vec::new());
    for input in opener.inputs(&args.input.files)? {
        let (mut messages, mut losses) = (opener.messages(&input)?, Losses::default());
        // Standard input may be live, so nothing is held back.
        let is_live = matches!(input, Input::Stdin);
        for number in 1.. {
            let Some((json, bytes)) =
                messages.read_with_original().map_err(|error| input.blame(error))?
            else {
                break;
            };
            let blame = |error: Error| input.blame(error.in_message(number));
            let is_match = matches(json, query, &mut processor).map_err(blame)?;
            losses.add(&processor, args.input.strict).map_err(blame)?;
            bytes.clone_into(&mut original);
            let container = match args.input.messages.container {
                Container::Auto if messages.is_stream() => Container::Stream,
                Container::Auto if is_live && !args.embed_context => Container::None,
                stated => stated,
            };
            let Some(info) = messages.message_info() else { continue };
            let writer = relay.writer(info, container)?;
            if is_match {
                writer.write_encoded(&original)?;
                is_live.then(|| writer.flush()).transpose()?;
            }
            (read, passed) = (read + 1, passed + u64::from(is_match));
        }
        losses.warn(&input);
    }
    relay.finish()?;
    terminal::tell("passed", &format!("{} of {}", grouped(passed), counted(read, "message")));
    Ok(())
}

pub(in crate::commands) fn matches(
    json: &str,
    query: &Query,
    processor: &mut Processor,
) -> std::result::Result<bool, Error> {
    let mut builder = DatasetBuilder::new();
    builder.add_document(&parse_tree(json)?, processor)?;
    Ok(query.matches(&builder.build())?)
}

/// Writes in the container of the first message, which only reading it tells.
struct Relay<'a> {
    args: &'a Match,
    setting: &'a Setting,
    output: Option<Output>,
    writer: Option<MessageWriter<Output>>,
    /// What the writer takes messages to be.
    kind: Option<MessageInfo>,
}

impl Relay<'_> {
    fn writer(
        &mut self,
        info: &MessageInfo,
        container: Container,
    ) -> Result<&mut MessageWriter<Output>> {
        let kind = |info: &'_ MessageInfo| {
            (info.format(), info.context().map(|context| context.id()), info.has_checksum())
        };
        let is_new = self.kind.as_ref().map(kind) != Some(kind(info));
        let writer = match self.writer.take() {
            Some(writer) if !is_new => writer,
            Some(mut writer) => writer.set_options(self.options(info)).map(|()| writer)?,
            None => {
                let output = self.output.take().map_or_else(|| Output::open(None), Ok)?;
                let is_text = matches!(container, Container::Hex | Container::Base64)
                    || info.format() == Format::Json
                        && matches!(container, Container::Auto | Container::None);
                if !is_text {
                    output.refuse_terminal("use -o FILE or a pipe")?;
                }
                MessageWriter::new(
                    output,
                    self.options(info),
                    PackOptions::new(container).embed_context(self.args.embed_context),
                )?
            }
        };
        self.kind = Some(info.clone());
        Ok(self.writer.insert(writer))
    }

    fn options(&self, info: &MessageInfo) -> WriteOptions {
        let options = self.setting.write_options(info.format(), info.context().cloned());
        options.checksum(info.has_checksum()).bare(self.args.input.messages.bare)
    }

    fn finish(self) -> Result {
        let output = self.writer.map(MessageWriter::finish).transpose()?;
        output.or(self.output).map_or(Ok(()), Output::commit)
    }
}
