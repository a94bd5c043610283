//! Each run of a compressed block is a raw DEFLATE stream (RFC 1951).

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::{
    TINFL_FLAG_HAS_MORE_INPUT, TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF,
};
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

use super::{check_held, max_held};
use crate::buffer::Buffer;
use crate::{Error, Limits};

const LEVEL: i32 = 6;
/// A negative size of the window asks for no zlib wrapper.
const RAW: i32 = -15;
const FIRST_ROOM: usize = 1024;

pub(super) struct Deflater(Box<CompressorOxide>);

impl Deflater {
    pub(super) fn new() -> Self {
        Self(Box::new(CompressorOxide::new(create_comp_flags_from_zip_params(LEVEL, RAW, 0))))
    }

    pub(super) fn deflate(&mut self, run: &[u8], out: &mut Buffer) {
        self.0.reset();
        compress_to_output(&mut self.0, run, TDEFLFlush::Finish, |bytes| {
            out.extend(bytes);
            true
        });
    }
}

#[derive(Default)]
pub(super) struct Inflater {
    state: Box<DecompressorOxide>,
    room: Vec<u8>,
    len: usize,
}

impl Inflater {
    pub(super) fn start_run(&mut self) {
        self.state.init();
        self.len = 0;
    }

    /// Takes what it needs of `input`, and gives the run once that is whole.
    pub(super) fn inflate(
        &mut self,
        input: &mut &[u8],
        limits: &Limits,
    ) -> Result<Option<&[u8]>, Error> {
        const FLAGS: u32 = TINFL_FLAG_HAS_MORE_INPUT | TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        loop {
            if self.len == self.room.len() {
                let doubled = (2 * self.len).max(FIRST_ROOM);
                self.room.resize(doubled.min(max_held(limits).saturating_add(1)), 0);
            }
            let (status, read, written) =
                decompress(&mut self.state, input, &mut self.room, self.len, FLAGS);
            *input = &input[read..];
            self.len += written;
            check_held(self.len, limits)?;
            match status {
                TINFLStatus::Done => return Ok(Some(&self.room[..self.len])),
                TINFLStatus::NeedsMoreInput => return Ok(None),
                TINFLStatus::HasMoreOutput => {}
                _ => return Err(Error::malformed("a compressed run of EXI is no DEFLATE stream")),
            }
        }
    }
}

impl fmt::Debug for Deflater {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deflater").finish_non_exhaustive()
    }
}

impl fmt::Debug for Inflater {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inflater").finish_non_exhaustive()
    }
}
