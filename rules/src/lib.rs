//! JSON Schema as an ontology language, with rules, after Angele and Angele, "JSON towards a simple
//! Ontology and Rule Language" (2021). `docs/rules.md` defines the language.
//!
//! [`Classes`] are schemas that may have superclasses and refer to each other. A `Validator` holds
//! objects to them. A [`Program`] derives more [`Facts`] from the objects, and the resulting
//! [`Model`] answers queries.
//!
//! ```
//! use ldpack_rules::{Classes, Facts, Json, Options, Program};
//!
//! let classes = Classes::new([Json::parse(r#"{"@id": "Sensor"}"#)?])?;
//! let program = Program::parse("?S:Hot :- ?S:Sensor, ?S.celsius > 30.  ?- ?S:Hot.", &classes)?;
//!
//! let mut facts = Facts::new(&classes, Options::default())?;
//! facts.add(&Json::parse(r#"{"@id": "t1", "@type": "Sensor", "celsius": 31}"#)?)?;
//! let answer = facts.derive(&program)?.answer(&program.queries()[0])?;
//! assert_eq!(answer.rows[0][0].as_str(), Some("t1"));
//! # Ok::<(), ldpack_rules::Error>(())
//! ```
//!
//! Work on objects and schemas recurses as deep as they nest.

mod builtins;
mod classes;
mod decimal;
mod engine;
mod facts;
mod model;
mod objects;
mod options;
mod program;
mod syntax;
#[cfg(feature = "validation")]
mod validation;
mod value;

pub use classes::Classes;
pub use decimal::Decimal;
pub use facts::Facts;
pub use ldpack_codecs::{Error, ErrorKind};
pub use ldpack_linked_data::Json;
pub use model::{Answer, Model};
pub use options::{Options, parse_time};
pub use program::{Program, Query};
pub use syntax::mark_place;
#[cfg(feature = "validation")]
pub use validation::{Validator, Violation};
pub use value::Value;
