//! `graph` and `merge`: the algorithms of JSON-LD, and RDF in any syntax.

mod classes;
pub(super) mod filter;
mod frame;
mod matching;

use std::path::Path;

use ldpack::linked_data::{self, Json, Processor};

use super::printer::Printer;
use crate::args::{GraphCommand, GraphInput, GraphOutput, Merge, Parsing, Target};
use crate::contexts::{Setting, as_url};
use crate::failure::{Failure, Result};
use crate::input::{Graph, GraphReader, Labels, Opener, one_document, parse_tree};

pub(super) fn run(command: &GraphCommand, setting: &Setting) -> Result {
    match command {
        GraphCommand::Expand { input, output } => {
            each_document(input, output, setting, Processor::expand)
        }
        GraphCommand::Compact { input, with, output } => {
            let context = local_context(with, &input.parsing, setting)?;
            each_document(input, output, setting, |processor, document| {
                processor.compact(document, &context)
            })
        }
        GraphCommand::Flatten { input, with, output } => {
            let context = with
                .as_ref()
                .map(|with| local_context(with, &input.parsing, setting))
                .transpose()?;
            each_document(input, output, setting, |processor, document| {
                processor.flatten(document, context.as_ref())
            })
        }
        GraphCommand::Convert(args) => convert(args, Labels::OfDocument, setting),
        GraphCommand::Frame(args) => frame::run(args, setting),
        GraphCommand::Match(args) => matching::run(args, setting),
        GraphCommand::Classes(args) => classes::run(args, setting),
    }
}

pub(super) fn convert(args: &Merge, labels: Labels, setting: &Setting) -> Result {
    let mut output = Printer::open(&args.output, setting)?;
    let dataset = args.input.reader(setting)?.dataset(&args.input.files, labels)?;
    output.dataset(
        &dataset,
        args.to.or(args.output.named_syntax().map(Target::Rdf)).unwrap_or(Target::JsonLd),
    )?;
    output.commit()
}

fn each_document(
    input: &GraphInput,
    output: &GraphOutput,
    setting: &Setting,
    algorithm: impl Fn(&mut Processor, &Json) -> std::result::Result<Json, linked_data::Error>,
) -> Result {
    let mut output = Printer::open(output, setting)?;
    let process = |graph: Graph, processor: &mut Processor| {
        let document = graph.into_document(processor)?;
        Ok(algorithm(processor, &document)?)
    };
    input
        .reader(setting)?
        .for_each(&input.files, process, |result| output.json(|writer| result.write(writer)))?;
    output.commit()
}

/// What --with names. It is tried out, so that no document is blamed for a fault in it.
pub(super) fn local_context(with: &Path, parsing: &Parsing, setting: &Setting) -> Result<Json> {
    let context = match as_url(with) {
        Some(url) => url.into(),
        None => parse_tree(&one_document(with, setting)?)?,
    };
    let mut processor = setting.processor(&Opener::for_documents(parsing, [], setting).linked_data);
    processor
        .compact(&Json::Null, &context)
        .map_err(|error| Failure::in_input(with.display(), error))?;
    Ok(context)
}

impl GraphInput {
    pub(super) fn opener(&self, setting: &Setting) -> Result<Opener> {
        self.messages.opener(&self.parsing, setting)
    }

    pub(super) fn reader(&self, setting: &Setting) -> Result<GraphReader> {
        Ok(GraphReader::new(self.opener(setting)?, self.strict, setting))
    }
}
