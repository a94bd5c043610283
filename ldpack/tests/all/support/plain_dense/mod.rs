//! A slow and obvious decoder of `dense`, written from `spec-notes/dense.md` alone.
//!
//! It shares no code with the real decoder, so where the two agree, the specification says what
//! the real one does. Throughout, `None` is the specification's *fail*.

mod calendar;
mod copy;
mod model;
mod number;
mod range;
mod spelling;
mod state;
mod step;
mod syntax;
mod trees;

pub(crate) use model::Model;
use state::{Decoder, Place};

/// The JSON text of a bare body, if the body is exactly one document of at most `max_output` bytes.
pub(crate) fn decode(model: &Model, body: &[u8], max_output: usize) -> Option<String> {
    let mut decoder = Decoder::new(model, body, max_output)?;
    while decoder.place != Place::Done {
        decoder.step()?;
    }
    if decoder.coder.body_length()? != body.len() {
        return None;
    }
    String::from_utf8(decoder.output).ok()
}
