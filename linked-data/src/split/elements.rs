//! Makes a piece of each entity in an array or an `@graph`, from events and with no RDF.

use std::io::{BufRead, BufReader, BufWriter, Seek, Write};

use ldpack_codecs::{
    Error, ErrorKind, Event, Format, Limits, ReadOptions, Reader, Sink, WriteOptions, Writer,
};
use tempfile::SpooledTempFile;

use super::{Piece, Splitter};
use crate::Json;

/// Elements that wait for their context go to a file beyond this.
const MAX_WAITING: usize = 1 << 20;
/// Bounds the members beside `@graph`, which are held until the document ends.
const MAX_BESIDE: usize = 16 << 20;

/// Where in a document the next value stands.
#[derive(Clone, Debug, PartialEq, Eq)]
enum At {
    Root,
    RootArray,
    /// Under this key of the root object.
    Member(String),
    GraphArray,
}

/// What the root object has beside its elements, as JSON text.
#[derive(Debug, Default)]
struct Envelope {
    context: Option<String>,
    name: Option<String>,
    /// Each after a comma.
    others: String,
    has_graph: bool,
    /// An element has gone out with what was known then.
    is_used: bool,
    waiting: Option<BufWriter<SpooledTempFile>>,
}

pub(super) struct Elements<'a, F> {
    splitter: &'a mut Splitter,
    take: F,
    at: At,
    envelope: Envelope,
    /// Collects the element or member that is being read.
    value: Writer,
    reader: Reader,
}

impl<F: FnMut(Piece<'_>) -> Result<(), Error>> Sink for Elements<'_, F> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        if self.value.is_in_message() {
            return self.collect(event);
        }
        self.at = match (&self.at, event) {
            (At::Root, Event::StartArray) => At::RootArray,
            (At::Root, Event::StartObject) | (At::GraphArray, Event::EndArray) => {
                At::Member(String::new())
            }
            (At::Root, _) => return Err(no_elements("the document is a lone value")),
            (At::RootArray, Event::EndArray) => At::Root,
            (At::Member(_), Event::Key(key)) => {
                self.envelope.has_graph |= key.as_str() == "@graph";
                At::Member(key.as_str().into())
            }
            (At::Member(key), Event::StartArray) if key == "@graph" => At::GraphArray,
            (At::Member(_), Event::EndObject) => self.end_document().map(|()| At::Root)?,
            _ => return self.collect(event),
        };
        Ok(())
    }
}

impl<'a, F: FnMut(Piece<'_>) -> Result<(), Error>> Elements<'a, F> {
    pub(super) fn new(splitter: &'a mut Splitter, take: F) -> Result<Self, Error> {
        let limits = splitter.writer.options().get_limits();
        let value = Writer::new(WriteOptions::new(Format::Json).limits(limits))?;
        let reader = Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE))?;
        Ok(Self { splitter, take, at: At::Root, envelope: Envelope::default(), value, reader })
    }

    fn collect(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.value.event(event)?;
        let key = if let At::Member(key) = &self.at { key } else { "@graph" };
        if key != "@graph" && self.envelope.others.len() + self.value.output().len() > MAX_BESIDE {
            return Err(no_elements("the document has over 16 MiB outside its @graph"));
        }
        if self.value.is_in_message() {
            return Ok(());
        }
        let json = String::from_utf8_lossy(self.value.output()).into_owned();
        self.value.consume_output();
        let Envelope { context, name, others, is_used, waiting, .. } = &mut self.envelope;
        match key {
            "@context" | "@id" if *is_used => {
                let cause = format!("this {key} comes too late for the elements before it");
                return Err(
                    Error::new(ErrorKind::Unsupported, cause).with_remedy("put it before @graph")
                );
            }
            "@context" => *context = Some(json),
            "@id" => *name = Some(json),
            "@graph" if self.at != At::RootArray && (context.is_none() || waiting.is_some()) => {
                let spool = waiting
                    .get_or_insert_with(|| BufWriter::new(SpooledTempFile::new(MAX_WAITING)));
                writeln!(spool, "{json}")?;
            }
            "@graph" => {
                *is_used = self.at != At::RootArray;
                return self.element(json);
            }
            _ => *others += &format!(",{}:{json}", Json::from(key)),
        }
        Ok(())
    }

    fn end_document(&mut self) -> Result<(), Error> {
        if !self.envelope.has_graph {
            return Err(no_elements("the document is an object with no @graph"));
        }
        if let Some(waiting) = self.envelope.waiting.take() {
            let mut spool = waiting.into_inner().map_err(|error| error.into_error())?;
            spool.rewind()?;
            BufReader::new(spool).lines().try_for_each(|json| self.element(json?))?;
        }
        if !self.envelope.others.is_empty() {
            self.emit(&self.envelope.around(&self.envelope.others), true)?;
        }
        self.envelope = Envelope::default();
        Ok(())
    }

    fn element(&mut self, json: String) -> Result<(), Error> {
        let envelope = &self.envelope;
        let wrapped = || envelope.around(&format!(r#","@graph":[{json}]"#));
        let piece = match (&envelope.context, json.strip_prefix('{')) {
            _ if envelope.name.is_some() => wrapped(),
            // Few elements have either, so only those are parsed.
            (context, Some(_))
                if json.contains(r#""@graph":"#)
                    || context.is_some() && json.contains(r#""@context":"#) =>
            {
                match Json::read(&mut self.reader, json.as_bytes())? {
                    // At the root, its `@graph` would read as the default graph.
                    element if element.has("@graph") && !element.has("@id") => wrapped(),
                    Json::Object(mut element) if context.is_some() && element.has("@context") => {
                        let outer = Json::read(
                            &mut self.reader,
                            context.as_deref().unwrap_or_default().as_bytes(),
                        )?;
                        let both =
                            [outer.items(), element.get("@context").map_or(&[], Json::items)]
                                .concat();
                        element.insert("@context", both);
                        Json::Object(element).to_string()
                    }
                    _ => envelope.merged_into(&json),
                }
            }
            (None, _) => json,
            (_, Some(_)) => envelope.merged_into(&json),
            (_, None) => wrapped(),
        };
        self.emit(&piece, false)
    }

    fn emit(&mut self, json: &str, is_leftover: bool) -> Result<(), Error> {
        self.reader
            .transcode_message(json.as_bytes(), &mut self.splitter.writer)
            .map_err(Error::unplaced)?;
        (self.take)(self.splitter.piece(is_leftover))
    }
}

impl Envelope {
    /// An object of the context, the name and `members`, which each have a comma before them.
    fn around(&self, members: &str) -> String {
        let own = [("@context", &self.context), ("@id", &self.name)].into_iter();
        let own = own.filter_map(|(key, json)| Some(format!(r#","{key}":{}"#, json.as_ref()?)));
        let all = own.collect::<String>() + members;
        format!("{{{}}}", all.get(1..).unwrap_or_default())
    }

    fn merged_into(&self, object: &str) -> String {
        match &object[1..object.len() - 1] {
            "" => self.around(""),
            members => self.around(&format!(",{members}")),
        }
    }
}

fn no_elements(cause: &'static str) -> Error {
    Error::new(ErrorKind::Unsupported, cause)
        .with_remedy("--by-element takes an array, or an object with an @graph")
}
