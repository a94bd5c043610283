//! Reads inputs as linked data, and tells what JSON-LD drops from them.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::PathBuf;

use ldpack::io::MessageReader;
use ldpack::linked_data::{Dataset, DatasetBuilder, Json, Processor};
use ldpack::{Error, ErrorKind, Format, Limits, ReadOptions, Reader};

use super::{Content, Expect, Input, Opener, Peek};
use crate::contexts::Setting;
use crate::failure::Result;
use crate::terminal::{self, counted};

const MAX_KEYS_KEPT: usize = 1000;
const MAX_KEYS_SHOWN: usize = 10;

pub(crate) enum Graph {
    Document(Json),
    /// A whole file in an RDF syntax.
    Rdf(Box<Dataset>),
}

impl Graph {
    pub(crate) fn into_document(self, processor: &Processor) -> std::result::Result<Json, Error> {
        match self {
            Self::Document(document) => Ok(document),
            Self::Rdf(dataset) => Ok(processor.from_rdf(&Vec::from_iter(dataset.quads()))?),
        }
    }
}

/// How far the label of a blank node holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Labels {
    OfDocument,
    OfAllPieces,
}

pub(crate) struct GraphReader {
    opener: Opener,
    processor: Processor,
    is_strict: bool,
}

impl GraphReader {
    pub(crate) fn new(opener: Opener, is_strict: bool, setting: &Setting) -> Self {
        let processor = setting.processor(&opener.linked_data);
        Self { opener: Opener { expect: Expect::Graphs, ..opener }, processor, is_strict }
    }

    /// Has `process` make something of each graph, and gives that to `take` unless it lacks what
    /// --strict demands.
    pub(crate) fn for_each<T>(
        &mut self,
        paths: &[PathBuf],
        mut process: impl FnMut(Graph, &mut Processor) -> std::result::Result<T, Error>,
        mut take: impl FnMut(T) -> Result,
    ) -> Result {
        for input in self.opener.inputs(paths)? {
            let blame = |error: Error| input.blame(error);
            match self.opener.content(&input).map_err(blame)? {
                Content::Rdf(syntax, bytes) => {
                    let mut builder = DatasetBuilder::new();
                    builder.read(bytes, syntax, &self.opener.linked_data).map_err(blame)?;
                    take(
                        process(Graph::Rdf(builder.build().into()), &mut self.processor)
                            .map_err(blame)?,
                    )?;
                }
                Content::Messages(messages) => {
                    let process = |document: Json, processor: &mut Processor| {
                        process(Graph::Document(document), processor)
                    };
                    self.documents(&input, *messages, process, &mut take)?;
                }
            }
        }
        Ok(())
    }

    /// All inputs as one.
    pub(crate) fn dataset(&mut self, paths: &[PathBuf], labels: Labels) -> Result<Dataset> {
        let mut builder = DatasetBuilder::new();
        for input in self.opener.inputs(paths)? {
            let blame = |error: Error| input.blame(error);
            match self.opener.content(&input).map_err(blame)? {
                Content::Rdf(syntax, bytes) => {
                    builder.read(bytes, syntax, &self.opener.linked_data).map_err(blame)?
                }
                Content::Messages(messages) => {
                    let add = |document: Json, processor: &mut Processor| match labels {
                        Labels::OfDocument => builder.add_document(&document, processor),
                        Labels::OfAllPieces => builder.add_piece(&document, processor),
                    };
                    self.documents(&input, *messages, add, Ok)?;
                }
            }
        }
        Ok(builder.build())
    }

    fn documents<T>(
        &mut self,
        input: &Input,
        mut messages: MessageReader<Peek>,
        mut process: impl FnMut(Json, &mut Processor) -> std::result::Result<T, Error>,
        mut take: impl FnMut(T) -> Result,
    ) -> Result {
        let mut losses = Losses::default();
        for number in 1.. {
            let Some(json) = messages.read().map_err(|error| input.blame(error))? else { break };
            let blame = |error: Error| {
                input.blame(if number > 1 { error.in_message(number) } else { error })
            };
            let made = parse_tree(json)
                .and_then(|document| process(document, &mut self.processor))
                .map_err(blame)?;
            losses.add(&self.processor, self.is_strict).map_err(blame)?;
            take(made)?;
        }
        losses.warn(input);
        Ok(())
    }
}

/// For text that a reader has held to the limits already.
pub(crate) fn parse_tree(json: &str) -> std::result::Result<Json, Error> {
    Json::read(
        &mut Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE))?,
        json.as_bytes(),
    )
}

/// What JSON-LD has dropped from one input.
#[derive(Default)]
pub(crate) struct Losses {
    keys: BTreeSet<String>,
    statements: usize,
    numbers: usize,
}

impl Losses {
    /// Takes in those of the latest document. If it `is_strict`, any is an error.
    pub(crate) fn add(
        &mut self,
        processor: &Processor,
        is_strict: bool,
    ) -> std::result::Result<(), Error> {
        let room = MAX_KEYS_KEPT.saturating_sub(self.keys.len());
        self.keys.extend(processor.dropped_keys().take(room).map(String::from));
        self.statements += processor.dropped_statements();
        self.numbers += processor.rounded_numbers();
        let loss = is_strict.then(|| self.reports().next()).flatten();
        loss.map_or(Ok(()), |loss| Err(Error::new(ErrorKind::Unsupported, loss)))
    }

    pub(crate) fn warn(&self, name: impl Display) {
        self.reports().for_each(|loss| terminal::warn(&format!("{name}: {loss}")));
    }

    fn reports(&self) -> impl Iterator<Item = String> {
        let keys = (!self.keys.is_empty()).then(|| {
            let shown = self.keys.iter().take(MAX_KEYS_SHOWN).map(|key| format!("{key:?}"));
            let more = (self.keys.len() > MAX_KEYS_SHOWN).then(|| "...".into());
            format!(
                "expansion drops {} with no IRI: {}; define them in @context, or give it an @vocab",
                counted(self.keys.len(), "key"),
                Vec::from_iter(shown.chain(more)).join(", ")
            )
        });
        let statements = (self.statements > 0).then(|| {
            let count = counted(self.statements, "statement");
            format!("RDF drops {count} with a relative or ill-formed IRI, language or property; --base resolves relative IRIs")
        });
        let numbers = (self.numbers > 0).then(|| {
            let count = counted(self.numbers, "number");
            format!("RDF rounds {count} to a double; a string with the @type xsd:decimal keeps its digits")
        });
        keys.into_iter().chain(statements).chain(numbers)
    }
}
