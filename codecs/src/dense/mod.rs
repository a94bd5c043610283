//! `dense`: minified JSON text, range-coded by the decision trees of a context.
//! `spec-notes/dense.md` defines it.
//!
//! The files beside this one hold what encoder and decoder must do alike. All choices lie with
//! `encode` and `train`, which may get better with no change to the format.

mod copy;
mod decode;
mod encode;
mod features;
mod memory;
mod model;
mod number;
mod range;
mod run;
mod spelling;
mod state;
mod symbols;
mod time;
#[cfg(feature = "train")]
pub(crate) mod train;

pub(crate) use decode::{Decoder, Events};
pub(crate) use encode::{Index, Writer};
pub(crate) use model::Stored;

/// Encoder and decoder forget a message's text, between two symbols, once there is this much.
const MAX_HISTORY: usize = 64 * 1024;

/// The longest key, string or number as JSON spells it, so that positions fit 32 bits.
const MAX_TOKEN: usize = 1 << 31;
