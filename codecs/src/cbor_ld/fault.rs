//! The errors of CBOR-LD, under the codes that the reference gives them.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;

use crate::{Error, ErrorKind};

/// How many characters of a document's text an error repeats.
const MAX_EXCERPT: usize = 200;
pub(super) const OTHER_FORMAT: &str = "use another format (-f) for this document";
const SAME_SETTINGS: &str = "check that the sender has the same contexts and type tables";

pub(super) fn excerpt(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text);
    match text.char_indices().nth(MAX_EXCERPT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

#[cold]
pub(super) fn not_cbor_ld(cause: &'static str) -> Error {
    Error::malformed(cause).with_code("ERR_NOT_CBORLD")
}

#[cold]
pub(super) fn unknown_entry(entry: u64) -> Error {
    Error::new(ErrorKind::MissingContext, format!("the CBOR-LD registry entry {entry} is unknown"))
        .with_code("ERR_NO_TYPETABLE")
        .with_remedy("give its tables with --type-table FILE (CborLdOptions::type_tables)")
}

#[cold]
pub(super) fn missing_context(url: &[u8]) -> Error {
    let url = excerpt(url);
    Error::new(ErrorKind::MissingContext, format!("the JSON-LD context {url:?} is not here"))
        .with_remedy(format!("add it to the registry: ldpack context add {url:?} [FILE]"))
}

#[cold]
pub(super) fn unusable_context(cause: impl Into<Cow<'static, str>>) -> Error {
    Error::unsupported(cause, "change the context, or use another format (-f)")
}

#[cold]
pub(super) fn invalid_definition(term: &[u8], flaw: &str) -> Error {
    unusable_context(format!("CBOR-LD cannot use the definition of {:?}: {flaw}", excerpt(term)))
        .with_code("ERR_INVALID_TERM_DEFINITION")
}

#[cold]
pub(super) fn protected(term: &[u8]) -> Error {
    unusable_context(format!("the protected term {:?} is defined anew", excerpt(term)))
        .with_code("ERR_PROTECTED_TERM_REDEFINITION")
}

#[cold]
pub(super) fn duplicate_key(key: &[u8]) -> Error {
    let cause = format!("an object has the key {:?} twice, and CBOR-LD keeps one", excerpt(key));
    Error::unsupported(cause, OTHER_FORMAT)
}

#[cold]
pub(super) fn unsupported_type(cause: &'static str) -> Error {
    Error::unsupported(cause, OTHER_FORMAT).with_code("ERR_UNSUPPORTED_JSON_TYPE")
}

#[cold]
pub(super) fn too_large_for_table(remedy: &'static str) -> Error {
    Error::unsupported("a kind with a type table takes whole numbers below 2^53 - 1 only", remedy)
        .with_code("ERR_COMPRESSION_VALUE_TOO_LARGE")
}

#[cold]
pub(super) fn invalid_context_key(cause: &'static str) -> Error {
    Error::malformed(cause).with_code("ERR_INVALID_ENCODED_CONTEXT")
}

#[cold]
pub(super) fn unknown_context_number(number: u64) -> Error {
    Error::malformed(format!("the type table `context` has no number {number}"))
        .with_code("ERR_UNDEFINED_COMPRESSED_CONTEXT")
        .with_remedy(SAME_SETTINGS)
}

#[cold]
pub(super) fn unknown_id(id: impl core::fmt::Display) -> Error {
    Error::malformed(format!("no term has the id {id}"))
        .with_code("ERR_UNKNOWN_CBORLD_TERM_ID")
        .with_remedy(SAME_SETTINGS)
}

#[cold]
pub(super) fn unknown_value(cause: impl Into<Cow<'static, str>>) -> Error {
    Error::malformed(cause).with_code("ERR_UNKNOWN_COMPRESSED_VALUE").with_remedy(SAME_SETTINGS)
}

#[cold]
pub(super) fn unrecognized_bytes(len: usize) -> Error {
    Error::malformed(format!("a number takes {len} bytes, not 1, 2, 4 or 8"))
        .with_code("ERR_UNRECOGNIZED_BYTES")
}
