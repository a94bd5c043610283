//! W3C EXI4JSON with its default options. `spec-notes/exi4json.md` says where we differ from the
//! reference.

mod bit_reader;
mod bit_writer;
mod grammar;
mod header;
mod name;
mod name_chars;
mod number;
mod parser;
mod seen;
mod table;
mod typed;
mod writer;

pub(crate) use header::{COOKIE, is_header};
pub(crate) use parser::Parser;
pub(crate) use writer::Writer;
