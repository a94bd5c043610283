//! What each command reads and writes, which decides the flags and defaults that apply to it.

use ldpack::Format;

use super::{Command, ContextCommand, GraphCommand, GraphInput, NgsiCommand, Pipe, Source};

impl Command {
    /// Whether it holds each message whole, where others stream it to a file.
    pub(super) fn holds_messages(&self) -> bool {
        match self {
            Self::Pipe(_) | Self::Compare(_) | Self::Inspect(_) | Self::Context(_) => true,
            #[cfg(feature = "bridge")]
            Self::Bridge(_) => true,
            _ => false,
        }
    }

    /// The format that it encodes in, or `among_all` if it tries every format.
    pub(super) fn written_format(&self, among_all: Format) -> Option<Format> {
        match self {
            Self::Encode(args) => Some(args.encoding.format),
            Self::Split(args) => Some(args.encoding.format),
            Self::Pipe(Pipe::Encode { encoding, .. }) => Some(encoding.format),
            #[cfg(feature = "bridge")]
            Self::Bridge(command) => command.encoding().map(|encoding| encoding.format),
            Self::Transcode(args) => Some(args.to),
            Self::Compare(_) => Some(among_all),
            _ => None,
        }
    }

    /// If it reads documents: what they are said to be in.
    pub(super) fn source(&self) -> Option<Option<Source>> {
        let of_graph =
            |input: &GraphInput| input.messages.format.map(Source::Messages).or(input.parsing.from);
        Some(match self {
            Self::Encode(args) => args.parsing.from,
            Self::Split(args) => args.parsing.from,
            Self::Compare(args) => args.parsing.from,
            Self::Context(ContextCommand::Build(args)) => args.parsing.from,
            Self::Context(_) | Self::Completions { .. } | Self::Man { .. } => return None,
            Self::Ngsi(NgsiCommand::Convert(args)) => args.messages.format.map(Source::Messages),
            Self::Ngsi(NgsiCommand::Validate(args)) => args.messages.format.map(Source::Messages),
            Self::Ngsi(NgsiCommand::Rdf(args)) => of_graph(&args.input),
            Self::Rules(command) => command.input().messages.format.map(Source::Messages),
            Self::Decode(args) => args.reading.format.map(Source::Messages),
            Self::Transcode(args) => args.reading.format.map(Source::Messages),
            Self::Inspect(args) => args.reading.format.map(Source::Messages),
            Self::Pipe(Pipe::Decode { reading, .. }) => reading.format.map(Source::Messages),
            Self::Pipe(Pipe::Encode { .. }) => None,
            #[cfg(feature = "bridge")]
            Self::Bridge(command) => command.reading()?.format.map(Source::Messages),
            Self::Merge(args) | Self::Graph(GraphCommand::Convert(args)) => of_graph(&args.input),
            Self::Graph(GraphCommand::Frame(args)) => of_graph(&args.input),
            Self::Graph(GraphCommand::Match(args)) => of_graph(&args.input),
            Self::Graph(GraphCommand::Classes(args)) => of_graph(&args.input),
            Self::Graph(
                GraphCommand::Expand { input, .. }
                | GraphCommand::Compact { input, .. }
                | GraphCommand::Flatten { input, .. },
            ) => of_graph(input),
        })
    }
}
