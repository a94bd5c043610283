//! Section 8: JSON-LD to an RDF dataset, and back.

mod from_rdf;
pub(crate) mod lexical;
mod lists;
mod to_rdf;

pub(crate) use from_rdf::from_rdf;
pub(crate) use to_rdf::{literal, to_rdf};

const DIRECTION: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#direction";
const JSON: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON";
const LANGUAGE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#language";
const I18N: &str = "https://www.w3.org/ns/i18n#";
