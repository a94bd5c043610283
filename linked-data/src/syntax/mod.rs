//! The syntaxes of RDF beside JSON-LD.

mod reading;
mod writing;
mod xml_guard;

use std::fmt;
use std::str::FromStr;

use ldpack_codecs::{Error, ErrorKind};

pub(crate) use reading::read;
pub(crate) use writing::write;

/// A way to write RDF as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// Turtle.
    Turtle,
    /// TriG.
    TriG,
    /// RDF/XML.
    RdfXml,
}

impl Syntax {
    /// Every syntax that this release knows.
    pub const ALL: &[Self] =
        &[Self::NTriples, Self::NQuads, Self::Turtle, Self::TriG, Self::RdfXml];

    /// The name that the command line takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::NTriples => "ntriples",
            Self::NQuads => "nquads",
            Self::Turtle => "turtle",
            Self::TriG => "trig",
            Self::RdfXml => "rdfxml",
        }
    }

    /// The syntax of files with this extension, in any case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "nt" => Some(Self::NTriples),
            "nq" => Some(Self::NQuads),
            "ttl" | "n3" => Some(Self::Turtle),
            "trig" => Some(Self::TriG),
            "rdf" | "rdfs" | "owl" => Some(Self::RdfXml),
            _ => None,
        }
    }

    /// The syntax that reads a file which starts so, if that is RDF. A few KiB tell enough. N-Quads
    /// takes in N-Triples, and TriG takes in Turtle.
    ///
    /// ```
    /// use ldpack_linked_data::Syntax;
    ///
    /// assert_eq!(Syntax::from_start(b"<urn:a> <urn:b> <urn:c> .\n"), Some(Syntax::NQuads));
    /// assert_eq!(Syntax::from_start(b"# Lamps\n@prefix : <urn:> ."), Some(Syntax::TriG));
    /// assert_eq!(Syntax::from_start(b"<html> <p>Not found"), None);
    /// ```
    pub fn from_start(start: &[u8]) -> Option<Self> {
        let start = String::from_utf8_lossy(start).to_ascii_lowercase();
        let lines = start.trim_start_matches('\u{FEFF}').split_inclusive('\n').map(str::trim_start);
        let lines = Vec::from_iter(lines.filter(|line| !line.is_empty() && !line.starts_with('#')));
        let word = lines.first()?.split_whitespace().next()?;
        let is_iri = word.starts_with('<')
            && word.contains('>')
            && (word.contains([':', '#']) || word == "<>");
        if is_iri && !word.starts_with("<rdf:") && !word.starts_with("<!") || word.starts_with("_:")
        {
            let whole = lines.iter().filter(|line| line.ends_with('\n') || lines.len() == 1);
            let is_line =
                |line: &&str| oxttl::NQuadsParser::new().for_slice(line).all(|quad| quad.is_ok());
            return Some(if whole.into_iter().all(is_line) { Self::NQuads } else { Self::TriG });
        }
        let has_rdf_element = start.contains("rdf:rdf") || start.contains("/22-rdf-syntax-ns#");
        match word {
            "@prefix" | "@base" | "prefix" | "base" | "graph" if start.contains('<') => {
                Some(Self::TriG)
            }
            _ => (word.starts_with('<') && has_rdf_element && !start.contains("<html"))
                .then_some(Self::RdfXml),
        }
    }
}

impl FromStr for Syntax {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = || Self::ALL.iter().copied();
        all().find(|syntax| syntax.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("there is no syntax {name:?}")).with_remedy(
                format!("choose from {}", Vec::from_iter(all().map(Self::name)).join(", ")),
            )
        })
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
