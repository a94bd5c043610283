//! Runs the parser of a syntax within the limits, and places its errors.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Read};

use ldpack_codecs::{Error, ErrorKind};
use oxrdf::{GraphName, IriParseError, Quad, QuadRef, Term, Triple};
use oxrdfxml::RdfXmlParser;
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParseError, TurtleParser};

use super::{Syntax, xml_guard};
use crate::Options;
use crate::allowance::Allowance;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

type Take<'a> = &'a mut dyn FnMut(QuadRef<'_>) -> Result<(), Error>;
type Prefixes = Vec<(String, String)>;

/// Gives `take` each statement, and returns the prefixes that the input declares.
pub(crate) fn read(
    mut input: impl Read,
    syntax: Syntax,
    options: &Options,
    take: Take<'_>,
) -> Result<Prefixes, Error> {
    let mut start = Vec::new();
    input.by_ref().take(BYTE_ORDER_MARK.len() as u64).read_to_end(&mut start)?;
    let mut input = start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start).chain(input);
    let bytes_read = &Cell::new(0);
    let allowance = Allowance::new(options.max_growth);
    let mut intake = Intake { syntax, options, take, bytes_read, bytes_counted: 0, allowance };
    let outcome =
        intake.parse(Counted { input: &mut input, bytes_read, max_size: options.max_size });
    if bytes_read.get() > options.max_size {
        let cause = format_args!("the input is larger than {} bytes", options.max_size);
        return Err(crate::Error::limit(cause, "size").into());
    }
    outcome
}

/// It fails once more than `max_size` is read.
struct Counted<'a> {
    input: &'a mut dyn Read,
    bytes_read: &'a Cell<u64>,
    max_size: u64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.bytes_read.set(self.bytes_read.get() + len as u64);
        if self.bytes_read.get() > self.max_size {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            Ok(len)
        }
    }
}

struct Intake<'a, 't> {
    syntax: Syntax,
    options: &'a Options,
    take: Take<'t>,
    bytes_read: &'a Cell<u64>,
    bytes_counted: u64,
    allowance: Allowance,
}

impl Intake<'_, '_> {
    fn parse(&mut self, input: Counted<'_>) -> Result<Prefixes, Error> {
        let in_default = |triple: Result<Triple, TurtleParseError>| {
            Ok(triple?.in_graph(GraphName::DefaultGraph))
        };
        match self.syntax {
            Syntax::NTriples => {
                self.all(NTriplesParser::new().for_reader(input).map(in_default))?
            }
            Syntax::NQuads => self.all(NQuadsParser::new().for_reader(input))?,
            Syntax::Turtle => {
                let mut parser =
                    self.based(TurtleParser::new(), TurtleParser::with_base_iri)?.for_reader(input);
                self.all(parser.by_ref().map(in_default))?;
                return Ok(parser.prefixes().map(owned).collect());
            }
            Syntax::TriG => {
                let mut parser =
                    self.based(TriGParser::new(), TriGParser::with_base_iri)?.for_reader(input);
                self.all(parser.by_ref())?;
                return Ok(parser.prefixes().map(owned).collect());
            }
            Syntax::RdfXml => return self.xml(input),
        }
        Ok(Vec::new())
    }

    fn based<P>(
        &self,
        parser: P,
        with_base: fn(P, String) -> Result<P, IriParseError>,
    ) -> Result<P, Error> {
        let Some(base) = &self.options.base else { return Ok(parser) };
        with_base(parser, base.clone()).map_err(|error| {
            Error::new(ErrorKind::Usage, format!("the base {base:?} is no IRI: {error}"))
        })
    }

    fn all(
        &mut self,
        mut quads: impl Iterator<Item = Result<Quad, TurtleParseError>>,
    ) -> Result<(), Error> {
        quads.try_for_each(|quad| match quad {
            Ok(quad) => self.one(&quad),
            Err(TurtleParseError::Io(error)) => Err(error.into()),
            Err(TurtleParseError::Syntax(error)) => {
                let start = error.location().start;
                Err(self.fault(error.message()).at_line(
                    start.offset,
                    start.line + 1,
                    start.column + 1,
                ))
            }
        })
    }

    fn xml(&mut self, mut input: Counted<'_>) -> Result<Prefixes, Error> {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes)?;
        let text = xml_guard::admit(bytes, self.options)?;
        let parser = self.based(RdfXmlParser::new(), RdfXmlParser::with_base_iri)?;
        let (mut parser, mut prefixes) = (parser.for_slice(&text), None);
        while let Some(triple) = parser.next() {
            let placed =
                |error: Error| xml_guard::place(error, text.as_bytes(), parser.buffer_position());
            let triple = triple.map_err(|error| placed(self.fault(error)))?;
            self.one(&triple.in_graph(GraphName::DefaultGraph)).map_err(placed)?;
            prefixes.get_or_insert_with(|| parser.prefixes().map(owned).collect());
        }
        Ok(prefixes.unwrap_or_default())
    }

    fn one(&mut self, quad: &Quad) -> Result<(), Error> {
        let read = self.bytes_read.get();
        self.allowance.earn((read - std::mem::replace(&mut self.bytes_counted, read)) as usize);
        self.allowance.spend(size_of(quad))?;
        (self.take)(quad.as_ref())
    }

    fn fault(&self, cause: impl Display) -> Error {
        let cause = format!("not valid as {}: {cause}", self.syntax);
        let remedy = match cause.contains("No scheme found") {
            true => "a relative IRI needs --base",
            false => "mend it, or name its syntax with --from",
        };
        Error::new(ErrorKind::Malformed, cause).with_remedy(remedy)
    }
}

fn owned((name, iri): (&str, &str)) -> (String, String) {
    (name.into(), iri.into())
}

/// The bytes of its IRIs and its text.
fn size_of(quad: &Quad) -> usize {
    let subject =
        if let oxrdf::NamedOrBlankNode::NamedNode(iri) = &quad.subject { iri.as_str() } else { "" };
    let graph = if let GraphName::NamedNode(iri) = &quad.graph_name { iri.as_str() } else { "" };
    let object = match &quad.object {
        Term::NamedNode(iri) => iri.as_str().len(),
        Term::BlankNode(_) => 0,
        Term::Literal(literal) => literal.value().len() + literal.datatype().as_str().len(),
    };
    subject.len() + quad.predicate.as_str().len() + object + graph.len()
}
