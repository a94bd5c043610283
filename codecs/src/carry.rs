//! Joins chunks of input where a token straddles them.

use alloc::vec::Vec;

use crate::parse::Window;
use crate::{Error, Status};

/// The least that is copied to complete a token. Later copies double, so the work is linear.
const MIN_STEP: usize = 64;

/// The bytes that a parser has been given but has not used yet.
#[derive(Debug, Default)]
pub(crate) struct Carry {
    held: Vec<u8>,
    offset: u64,
}

impl Carry {
    /// How many bytes parsers have used.
    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn reset(&mut self) {
        self.held.clear();
        self.offset = 0;
    }

    /// Runs `parse` on the held bytes and `input`, and moves `input` past what was taken.
    #[inline]
    pub(crate) fn feed(
        &mut self,
        input: &mut &[u8],
        last: bool,
        mut parse: impl FnMut(Window<'_>) -> Result<(usize, Status), Error>,
    ) -> Result<Status, Error> {
        loop {
            let held = self.held.len();
            let step = if held == 0 { input.len() } else { input.len().min(held.max(MIN_STEP)) };
            let sees_all = step == input.len();
            let bytes = if held == 0 {
                *input
            } else {
                self.held.extend_from_slice(&input[..step]);
                &self.held
            };
            let (used, status) =
                parse(Window { bytes, offset: self.offset, last: last && sees_all })?;
            self.offset += used as u64;

            if used >= held {
                self.held.clear();
                *input = &input[used - held..];
                if status == Status::NeedInput && sees_all {
                    self.held.extend_from_slice(core::mem::take(input));
                }
            } else {
                if status == Status::NeedInput {
                    *input = &input[step..];
                } else {
                    self.held.truncate(held);
                }
                self.held.drain(..used);
            }
            if status != Status::NeedInput || sees_all {
                return Ok(status);
            }
        }
    }
}
