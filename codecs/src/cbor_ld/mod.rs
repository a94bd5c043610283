//! W3C CBOR-LD 1.0. `spec-notes/cbor-ld.md` says where we differ from the draft and the reference.
//!
//! Term ids arise in another order than the one on the wire, so this is the one format that
//! holds a document as a [tree](tree::Tree). One [walk](walk::Walk) rewrites that tree in place,
//! in either direction, which keeps the ids of sender and receiver in step.

mod compress;
mod contexts;
mod expand;
mod fault;
mod from_cbor;
mod from_json;
mod header;
mod options;
mod parser;
mod public_entries;
mod tables;
mod to_cbor;
mod to_events;
mod tree;
mod values;
mod walk;
mod writer;

pub use header::{CborLdEnvelope, CborLdHeader};
pub use options::CborLdOptions;
pub(crate) use parser::Parser;
pub use tables::TypeTables;
pub(crate) use writer::Writer;
