//! `graph` and `merge`: the algorithms of JSON-LD, and RDF in any syntax.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use ldpack::linked_data::{self, Json, Processor, Syntax};
use ldpack::{Error, Format, Writer};

use crate::args::{GraphCommand, GraphInput, GraphOutput, Merge, Parsing, Source, Target};
use crate::contexts::{Setting, as_url};
use crate::failure::{Failure, Result};
use crate::input::{Graph, GraphReader, Labels, Opener, parse_tree};
use crate::output::Output;

pub(super) fn run(command: &GraphCommand, setting: &Setting) -> Result {
    match command {
        GraphCommand::Expand { input, output } => {
            each_document(input, output, setting, Processor::expand)
        }
        GraphCommand::Compact { input, with, output } => {
            let context = local_context(with, input, setting)?;
            each_document(input, output, setting, |processor, document| {
                processor.compact(document, &context)
            })
        }
        GraphCommand::Flatten { input, with, output } => {
            let context =
                with.as_ref().map(|with| local_context(with, input, setting)).transpose()?;
            each_document(input, output, setting, |processor, document| {
                processor.flatten(document, context.as_ref())
            })
        }
        GraphCommand::Convert(args) => convert(args, Labels::OfDocument, setting),
    }
}

pub(super) fn convert(args: &Merge, labels: Labels, setting: &Setting) -> Result {
    let by_extension =
        || Syntax::from_extension(args.output.output.as_ref()?.extension()?.to_str()?);
    let mut output = JsonOutput::open(&args.output, setting)?;
    let dataset = args.input.reader(setting)?.dataset(&args.input.files, labels)?;
    match args.to.or(by_extension().map(Target::Rdf)) {
        Some(Target::Rdf(syntax)) => dataset.write(syntax, &mut output.bytes)?,
        _ => output.line(|writer| dataset.write_json_ld(writer))?,
    }
    output.commit()
}

fn each_document(
    input: &GraphInput,
    output: &GraphOutput,
    setting: &Setting,
    algorithm: impl Fn(&mut Processor, &Json) -> std::result::Result<Json, linked_data::Error>,
) -> Result {
    let mut output = JsonOutput::open(output, setting)?;
    let process = |graph: Graph, processor: &mut Processor| {
        let document = match graph {
            Graph::Document(document) => document,
            Graph::Rdf(dataset) => processor.from_rdf(&Vec::from_iter(dataset.quads()))?,
        };
        Ok(algorithm(processor, &document)?)
    };
    input
        .reader(setting)?
        .for_each(&input.files, process, |result| output.line(|writer| result.write(writer)))?;
    output.commit()
}

/// What --with names. It is tried out, so that no document is blamed for a fault in it.
fn local_context(with: &Path, input: &GraphInput, setting: &Setting) -> Result<Json> {
    let context = match as_url(with) {
        Some(url) => url.into(),
        None => parse_tree(&one_document(with, setting)?)?,
    };
    let mut processor =
        setting.processor(&Opener::for_documents(&input.parsing, [], setting).linked_data);
    processor
        .compact(&Json::Null, &context)
        .map_err(|error| Failure::in_input(with.display(), error))?;
    Ok(context)
}

/// The minified text of a file that holds one document.
pub(super) fn one_document(path: &Path, setting: &Setting) -> Result<String> {
    let mut documents = Vec::new();
    Opener::for_documents(&Parsing::default(), [], setting).for_each_document(
        &[PathBuf::from(path)],
        |json| {
            documents.extend((documents.len() < 2).then(|| json.to_owned()));
            Ok(())
        },
    )?;
    let only = documents.pop().filter(|_| documents.is_empty());
    only.ok_or_else(|| Failure::Data(format!("{}: expected exactly one document", path.display())))
}

impl GraphInput {
    fn reader(&self, setting: &Setting) -> Result<GraphReader> {
        let plain =
            Opener::for_documents(&self.parsing, &setting.find_all(&self.context)?, setting);
        let opener = Opener {
            options: plain.options.bare(self.bare).checksum(self.checksum),
            from: self.format.map(Source::Messages).or(plain.from),
            container: self.container,
            ..plain
        };
        Ok(GraphReader::new(opener, self.strict, setting))
    }
}

/// Takes JSON documents, one a line unless they are indented.
struct JsonOutput {
    bytes: BufWriter<Output>,
    writer: Writer,
}

impl JsonOutput {
    fn open(args: &GraphOutput, setting: &Setting) -> Result<Self> {
        let output = Output::open(args.output.as_deref())?;
        let mut limits = setting.limits;
        // Expansion adds levels to a document that has met the limit.
        limits.max_depth = usize::MAX;
        let options = setting.write_options(Format::Json, None).limits(limits);
        Ok(Self {
            writer: Writer::new(options.pretty(args.pretty || output.is_terminal()))?,
            bytes: BufWriter::new(output),
        })
    }

    fn line(
        &mut self,
        write: impl FnOnce(&mut Writer) -> std::result::Result<(), Error>,
    ) -> Result {
        self.writer.reset();
        write(&mut self.writer)?;
        self.bytes.write_all(self.writer.output())?;
        Ok(self.bytes.write_all(b"\n")?)
    }

    fn commit(self) -> Result {
        self.bytes.into_inner().map_err(|error| error.into_error())?.commit()
    }
}
