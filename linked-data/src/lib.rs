//! JSON-LD 1.1 and RDF for ldpack, which re-exports this as `ldpack::linked_data`.
//!
//! - A [`Processor`] runs the W3C's *Processing Algorithms and API*, and *Framing*. It is synchronous, gets remote
//!   contexts only from the [`Loader`] that it is given, and processes each context once.
//! - A [`Dataset`] holds statements, and reads and writes them in any [`Syntax`].
//! - A [`Splitter`] cuts one into pieces that decode alone, and a [`DatasetBuilder`] joins them.
//! - A [`Query`] matches a frame with variables against one, and a [`ClassView`] shows an ontology.
//!
//! ```
//! use ldpack_linked_data::{Json, Options, Processor};
//!
//! let lamp = Json::parse(r#"{"@context": {"title": "urn:title"}, "title": "Lamp"}"#)?;
//! let mut processor = Processor::new(Options::default());
//! let expanded = processor.expand(&lamp)?;
//! assert_eq!(expanded.to_string(), r#"[{"urn:title":[{"@value":"Lamp"}]}]"#);
//! assert_eq!(processor.to_rdf(&lamp)?[0].object.to_string(), r#""Lamp""#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The processor's modules each have one algorithm of the standard, under the standard's name.

mod allowance;
mod classes;
mod compaction;
mod context;
mod dataset;
mod error;
mod expansion;
mod flattening;
mod framing;
mod iri;
mod json;
mod keywords;
mod node_map;
mod options;
mod processor;
mod query;
mod rdf;
mod split;
mod syntax;

pub use classes::{Class, ClassMode, ClassView, Property};
pub use context::{LoadError, Loader, included_contexts};
pub use dataset::{Dataset, DatasetBuilder};
pub use error::Error;
pub use framing::{Embed, FrameOptions};
#[doc(hidden)]
pub use json::pointer_step;
pub use json::{Json, JsonBuilder, Object, Str};
pub use options::{Options, RdfDirection};
pub use oxrdf;
pub use processor::Processor;
pub use query::Query;
pub use split::{Piece, Roots, Splitter};
pub use syntax::Syntax;
