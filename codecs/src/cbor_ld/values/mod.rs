//! The codecs of values. Each takes only text that it gives back letter for letter.

pub(super) mod date;
mod host;
pub(super) mod integer;
pub(super) mod multibase;
pub(super) mod url;
