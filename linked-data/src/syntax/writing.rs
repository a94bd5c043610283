//! Writes a data set in a syntax, or says why that cannot hold it.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use ldpack_codecs::{Error, ErrorKind};
use oxrdf::{IriParseError, Quad, Triple};
use oxrdfxml::{RdfXmlParser, RdfXmlSerializer};
use oxttl::{NQuadsSerializer, TriGSerializer};

use super::Syntax;
use crate::Dataset;
use crate::dataset::{Id, Term};

const MAX_PREFIXES: usize = 100;
const COMMON_PREFIXES: [(&str, &str); 4] = [
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

pub(crate) fn write(dataset: &Dataset, syntax: Syntax, output: impl Write) -> Result<(), Error> {
    let mut statements = Vec::from_iter(&dataset.statements);
    statements.sort_by_key(|statement| statement.graph);
    let named = statements.last().filter(|last| last.graph != Id::DEFAULT_GRAPH);
    if let Some(named) = named.filter(|_| !matches!(syntax, Syntax::NQuads | Syntax::TriG)) {
        return Err(cannot_hold(
            syntax,
            &format!("the named graph {}", dataset.terms.resource(named.graph)),
        ));
    }
    let mut quads = statements.into_iter().map(|statement| dataset.quad(statement));
    let mut output = BufWriter::with_capacity(64 * 1024, output);
    match syntax {
        Syntax::NTriples | Syntax::NQuads => {
            let mut writer = NQuadsSerializer::new().for_writer(&mut output);
            quads.try_for_each(|quad| writer.serialize_quad(&quad))?;
        }
        Syntax::Turtle | Syntax::TriG => {
            let serializer =
                with_prefixes(dataset, TriGSerializer::new(), TriGSerializer::with_prefix);
            let mut writer = serializer.for_writer(&mut output);
            quads.try_for_each(|quad| writer.serialize_quad(&quad))?;
            writer.finish()?;
        }
        Syntax::RdfXml => {
            check_xml(dataset)?;
            let serializer =
                with_prefixes(dataset, RdfXmlSerializer::new(), RdfXmlSerializer::with_prefix);
            let mut writer = serializer.for_writer(KeepsReturns(&mut output));
            quads.try_for_each(|quad| writer.serialize_triple(quad.as_ref()))?;
            writer.finish()?.write_all(b"\n")?;
        }
    }
    Ok(output.flush()?)
}

/// Those of the input whose names suit every syntax, and the commonest ones.
fn with_prefixes<S: Clone>(
    dataset: &Dataset,
    serializer: S,
    add: fn(S, String, String) -> Result<S, IriParseError>,
) -> S {
    let is_plain = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && !name.starts_with("xml")
    };
    let declared = dataset.prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str()));
    let declared = declared.filter(|(name, _)| is_plain(name)).take(MAX_PREFIXES);
    BTreeMap::from_iter(declared.chain(COMMON_PREFIXES)).into_iter().fold(
        serializer,
        |serializer, (name, iri)| {
            add(serializer.clone(), name.into(), iri.into()).unwrap_or(serializer)
        },
    )
}

/// XML has no way to spell some characters, nor RDF/XML some predicates and types.
fn check_xml(dataset: &Dataset) -> Result<(), Error> {
    let is_barred = |character: char| {
        character < ' ' && !matches!(character, '\t' | '\n' | '\r')
            || matches!(character, '\u{FFFE}' | '\u{FFFF}')
    };
    let mut is_tried = vec![false; dataset.terms.len()];
    for statement in &dataset.statements {
        let text = match dataset.terms.get(statement.object) {
            Term::Typed { text, .. } | Term::Tagged { text, .. } => text,
            _ => "",
        };
        let name =
            if statement.predicate == Id::TYPE { statement.object } else { statement.predicate };
        let is_new = !std::mem::replace(&mut is_tried[name.index()], true);
        if text.contains(is_barred) || is_new && !survives_xml(dataset.quad(statement)) {
            return Err(cannot_hold(
                Syntax::RdfXml,
                &format!("{:.300}", dataset.quad(statement).to_string()),
            ));
        }
    }
    Ok(())
}

fn survives_xml(quad: Quad) -> bool {
    let (triple, mut writer) = (Triple::from(quad), RdfXmlSerializer::new().for_writer(Vec::new()));
    let xml = writer.serialize_triple(&triple).and_then(|()| writer.finish());
    xml.is_ok_and(|xml| {
        // For an IRI that ends in no name, the serializer writes what only its own parser reads.
        let lacks_name = String::from_utf8_lossy(&xml).contains("<oxprefix: ");
        !lacks_name && RdfXmlParser::new().for_slice(&xml).map(Result::ok).eq([Some(triple)])
    })
}

/// A reader of XML would turn a carriage return into a line feed, unless it is escaped.
struct KeepsReturns<W>(W);

impl<W: Write> Write for KeepsReturns<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match bytes.iter().position(|&byte| byte == b'\r') {
            Some(0) => self.0.write_all(b"&#13;").map(|()| 1),
            before => self.0.write(&bytes[..before.unwrap_or(bytes.len())]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn cannot_hold(syntax: Syntax, what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("{syntax} cannot hold {what}"))
        .with_remedy("use nquads, trig or jsonld")
}
