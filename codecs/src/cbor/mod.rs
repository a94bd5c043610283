//! CBOR (RFC 8949). `spec-notes/cbor.md` has the mapping to and from JSON.

mod binary;
pub(crate) mod float;
pub(crate) mod head;
mod parser;
mod read_number;
mod write_number;
mod writer;

pub(crate) use parser::{Parser, validate};
pub(crate) use read_number::finite_float;
pub(crate) use writer::Writer;
