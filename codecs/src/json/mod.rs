//! JSON text, strictly as RFC 8259 has it.

mod fault;
mod parser;
mod pretty;
mod string;
mod writer;

pub(crate) use parser::Parser;
pub(crate) use pretty::PrettyWriter;
pub(crate) use writer::{Writer, escaped_len, unescaped_len};
