//! W3C EXI4JSON. `spec-notes/exi4json.md` says where we differ from the reference.
//!
//! Reader and writer are compiled twice. With `TUNED` off they know the default options only, and
//! so pay nothing for the others.

mod bit_reader;
mod bit_writer;
mod blocks;
mod body;
mod bounded;
mod grammar;
mod header;
mod name;
mod name_chars;
mod number;
mod options;
mod parser;
mod seen;
mod table;
mod typed;
mod writer;

pub(crate) use header::{COOKIE, WITHOUT_OPTIONS, is_header};
pub use options::{ExiAlignment, ExiOptions};
pub(crate) use options::{IS_TUNABLE, options_left_out};
pub(crate) use parser::Parser;
pub(crate) use writer::Writer;
