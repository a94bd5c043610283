//! The information model of NGSI-LD (ETSI GS CIM 006 and 009). It needs no network and no registry.
//!
//! | To | Use |
//! |---|---|
//! | read and change an entity as a typed value | [`Entity`] |
//! | change its form | [`normalize`], [`make_concise`], [`Simplifier`], [`Guesses`] |
//! | check it | [`Validator`] |
//! | go through many, in any format and in flat memory | [`Entities`] |
//! | go to RDF and back | [`RdfExport`], [`from_rdf`] |
//! | make a property graph | [`PropertyGraph`] |
//!
//! All but the first work on [`Json`] trees, since they must take entities that are not valid too.
//! They recurse as deep as the tree is.
//!
//! ```
//! use ldpack_ngsi_ld::{Json, Validator, normalize};
//!
//! let mut pump = Json::parse(r#"{"id": "urn:x:1", "type": "Pump", "flow": 12.50}"#)?;
//! normalize(&mut pump);
//! assert_eq!(pump.get("flow").unwrap().to_string(), r#"{"type":"Property","value":12.50}"#);
//! assert!(Validator::new().check(&pump).is_empty());
//! # Ok::<(), ldpack_ngsi_ld::Error>(())
//! ```

mod core_context;
mod entities;
mod forms;
mod graphml;
mod losses;
mod model;
mod rdf;
mod validation;
mod vocabulary;

pub use core_context::{CORE_CONTEXT, core_context, with_core_context};
pub use entities::{Entities, Visitor};
pub use forms::{Guesses, Simplifier, make_concise, normalize};
pub use graphml::PropertyGraph;
pub use ldpack_codecs::{Error, ErrorKind};
pub use ldpack_linked_data::{Json, Object};
pub use losses::Losses;
pub use model::{Attribute, Attributes, Entity, OneOrMany, Payload};
pub use rdf::{Links, RdfExport, Reification, from_rdf};
pub use validation::{Code, Validator, Violation};
pub use vocabulary::Kind;
