//! CBOR (RFC 8949). `spec-notes/cbor.md` has the mapping to and from JSON.

mod binary;
mod float;
mod head;
mod parser;
mod read_number;
mod write_number;
mod writer;

pub(crate) use parser::Parser;
pub(crate) use writer::Writer;
