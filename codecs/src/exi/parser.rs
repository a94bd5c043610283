//! Turns EXI4JSON into events: reads the header, and then the body in the way that it says.

use alloc::boxed::Box;

use super::bit_reader::BitReader;
use super::blocks::BlockReader;
use super::body::Body;
use super::{ExiOptions, IS_TUNABLE, header, options_left_out};
use crate::parse::{Parse, Status, Window};
use crate::{Error, Limits, Sink};

#[derive(Debug)]
pub(crate) struct Parser {
    limits: Limits,
    /// For a stream whose header has no options.
    agreed: ExiOptions,
    /// Those of the current stream, once its header is read.
    options: Option<ExiOptions>,
    body: Body,
    blocks: Option<Box<BlockReader>>,
}

impl Parser {
    pub(crate) fn new(limits: Limits, agreed: ExiOptions) -> Self {
        Self { limits, agreed, options: None, body: Body::new(limits), blocks: None }
    }

    pub(crate) fn reset(&mut self) {
        self.options = None;
    }

    pub(crate) fn options(&self) -> Option<ExiOptions> {
        self.options
    }

    #[inline(never)]
    fn parse_tuned(
        &mut self,
        window: Window<'_>,
        options: ExiOptions,
        mut sink: &mut dyn Sink,
    ) -> Result<(usize, Status), Error> {
        match &mut self.blocks {
            Some(blocks) if options.has_blocks() => blocks.parse(&mut self.body, window, sink),
            _ => self.body.parse::<true, _>(window, &mut sink),
        }
    }
}

impl Parse for Parser {
    #[inline]
    fn parse<S: Sink>(
        &mut self,
        window: Window<'_>,
        sink: &mut S,
    ) -> Result<(usize, Status), Error> {
        let mut header_len = 0;
        let options = match self.options {
            Some(options) => options,
            None => {
                let mut bits = BitReader::new(window.bytes, 0, false);
                let options = match header::read(&mut bits, self.agreed) {
                    Ok(options) => options,
                    Err(stop) => return stop.conclude(window, 0, "the EXI ends inside its header"),
                };
                header_len = (bits.position() / 8) as usize;
                self.body.start(&options, bits.position() % 8);
                if IS_TUNABLE && options.has_blocks() {
                    let start = window.offset_of(header_len);
                    self.blocks.get_or_insert_default().start(&options, self.limits, start);
                }
                *self.options.insert(options)
            }
        };
        let rest = window.skip(header_len);
        let (len, status) = match options.tunes_body() {
            false => self.body.parse::<false, S>(rest, sink)?,
            true if IS_TUNABLE => self.parse_tuned(rest, options, sink)?,
            true => return Err(options_left_out().at_byte(window.offset)),
        };
        Ok((header_len + len, status))
    }
}
