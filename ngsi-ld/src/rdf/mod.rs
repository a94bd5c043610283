//! Entities as RDF, and back.

mod export;
mod import;
mod reification;

use std::sync::LazyLock;

use foldhash::HashMap;

pub use export::{Links, RdfExport};
pub use import::from_rdf;
pub use reification::Reification;

use crate::Kind;
use crate::core_context::{DEFAULT_VOCABULARY, own_terms};

const SINGLETON_PROPERTY_OF: &str =
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#singletonPropertyOf";

/// The term of an IRI under the core context, or else nothing.
fn term_of(iri: &str) -> &str {
    static TERMS: LazyLock<HashMap<String, &str>> =
        LazyLock::new(|| own_terms().map(|(term, iri)| (iri, term)).collect());
    // These have no term of their own outside a proof.
    let sealed = || {
        iri.strip_prefix(DEFAULT_VOCABULARY)
            .filter(|name| matches!(*name, "entityIdSealed" | "entityTypeSealed"))
    };
    TERMS.get(iri).copied().or_else(sealed).unwrap_or_default()
}

fn is_kind(iri: &str) -> bool {
    Kind::named(term_of(iri)).is_some()
}
