//! The settings of a processor.

use crate::Json;
use crate::allowance::Allowance;

/// The standard's `JsonLdOptions`, and limits.
///
/// ```
/// let mut options = ldpack_linked_data::Options::default();
/// options.base = Some("https://example.org/things/".into());
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The URL of the document, against which its relative IRIs resolve.
    pub base: Option<String>,
    /// A context that applies before the document's own.
    pub expand_context: Option<Json>,
    /// Whether an array of one value compacts to that value. The default is `true`.
    pub compact_arrays: bool,
    /// Whether IRIs compact relative to the base. The default is `true`.
    pub compact_to_relative: bool,
    /// Takes members in the order of their keys, in place of the document's.
    pub ordered: bool,
    /// The standard's processing mode `json-ld-1.0`, which refuses what 1.1 has added.
    pub version_1_0: bool,
    /// How RDF holds the direction of a string. By default it is dropped.
    pub rdf_direction: Option<RdfDirection>,
    /// From RDF, gives booleans and numbers as JSON's.
    pub use_native_types: bool,
    /// From RDF, keeps `rdf:type` as a property, in place of `@type`.
    pub use_rdf_type: bool,
    /// Levels of nesting, in documents, among contexts and of framed nodes. The algorithms recurse, with up
    /// to 8 KiB of stack for a level. The default is 128.
    pub max_depth: usize,
    /// The term definitions that one call may make or copy. The default is 20 million.
    pub max_definitions: usize,
    /// How many times its own size an input may become, beyond 16 MiB, as its IRIs and entities are
    /// spelled out. The default is 256.
    pub max_growth: u64,
    /// Bytes of one input in an RDF syntax. The default is 4 GiB.
    pub max_size: u64,
    /// The nodes and values in the result of framing, or the entries of a class view. The default
    /// is 5 million.
    pub max_nodes: usize,
    /// The solutions of a query. The default is a million.
    pub max_solutions: usize,
    /// The comparisons of one framing, query or class view. The default is 200 million.
    pub max_steps: usize,
}

/// The ways to hold the base direction of a string in RDF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RdfDirection {
    /// In the datatype.
    I18nDatatype,
    /// As a blank node with a value, a language and a direction.
    CompoundLiteral,
}

impl Options {
    /// Expansion makes at most four levels of one.
    pub(crate) fn max_expanded_depth(&self) -> usize {
        self.max_depth.saturating_add(1).saturating_mul(4)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            base: None,
            expand_context: None,
            compact_arrays: true,
            compact_to_relative: true,
            ordered: false,
            version_1_0: false,
            rdf_direction: None,
            use_native_types: false,
            use_rdf_type: false,
            max_depth: 128,
            max_definitions: 20_000_000,
            max_growth: Allowance::DEFAULT_GROWTH,
            max_size: 4 << 30,
            max_nodes: 5_000_000,
            max_solutions: 1_000_000,
            max_steps: 200_000_000,
        }
    }
}
