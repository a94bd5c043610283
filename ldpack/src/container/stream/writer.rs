//! Puts messages into frames.

use std::collections::VecDeque;
use std::io::Write;

use super::block::{MAX_CONTENT, Zstd};
use super::frame::{self, Cargo, Head, Kind, MAX_HEAD, MAX_PAYLOAD};
use super::{MAGIC, MAX_EMBEDDED, VERSION};
use crate::container::{PackOptions, length};
use crate::{Context, ContextId, Error, WriteOptions};

/// Damage to both copies of a prefix costs no more frames than this.
const PREFIX_INTERVAL: u64 = 256;

#[derive(Debug)]
pub(in crate::container) struct StreamWriter {
    options: PackOptions,
    frames: Frames,
    in_message: bool,
    embedded: VecDeque<ContextId>,
    /// The frames of the next block.
    content: Vec<u8>,
    packed: Vec<u8>,
    zstd: Zstd,
}

/// The frames that have left.
#[derive(Debug, Default)]
struct Frames {
    count: u64,
    count_at_prefix: u64,
    prefix: Vec<u8>,
}

impl StreamWriter {
    pub(in crate::container) fn new(options: PackOptions) -> Self {
        Self {
            options,
            frames: Frames::default(),
            in_message: false,
            embedded: VecDeque::new(),
            content: Vec::new(),
            packed: Vec::new(),
            zstd: Zstd::default(),
        }
    }

    /// Takes a message, or the next stretch of one, which was written with `options`.
    pub(in crate::container) fn write(
        &mut self,
        mut bytes: &[u8],
        ends: bool,
        options: &WriteOptions,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let starts = !self.in_message;
        if starts {
            length::check_len(bytes.len().min(MAX_PAYLOAD) as u64, &options.get_limits())?;
            if let Some(context) = options.get_context() {
                self.embed(context, options.envelope_len() == 0, out)?;
            }
            // In a block, zstd does as much for the envelopes as a prefix would.
            if self.options.zstd_level.is_none() {
                let (envelope, rest) = bytes.split_at(options.envelope_len());
                self.frames.set_prefix(envelope, out)?;
                bytes = rest;
            }
        }
        self.in_message = !ends;
        self.cargo(Cargo::Message, bytes, (starts, ends), out)
    }

    /// Leaves a message without its last part, so that a reader reports it.
    pub(in crate::container) fn abandon_message(&mut self) {
        self.in_message = false;
    }

    pub(in crate::container) fn end_block(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        if let Some(level) = self.options.zstd_level.filter(|_| !self.content.is_empty()) {
            self.packed.clear();
            self.zstd.pack(&self.content, level, &mut self.packed)?;
            self.content.clear();
            for (kind, payload) in frame::parts(Cargo::Block, &self.packed, (true, true)) {
                self.frames.write(kind, payload, out)?;
            }
        }
        Ok(())
    }

    /// Writes the end mark. What comes after it starts another stream.
    pub(in crate::container) fn finish(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.end_block(out)?;
        let count = self.frames.count.saturating_sub(1) as u32;
        self.frames.write(Kind::End, &count.to_be_bytes(), out)?;
        self.frames = Frames::default();
        self.embedded.clear();
        Ok(())
    }

    /// A bare message names no context, so its own must be the latest.
    fn embed(
        &mut self,
        context: &Context,
        is_bare: bool,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let mut at_hand = self.embedded.iter().take(if is_bare { 1 } else { MAX_EMBEDDED });
        let is_known = at_hand.any(|&id| id == context.id()) || context.is_builtin() && !is_bare;
        if is_known || !self.options.embeds_context {
            return Ok(());
        }
        self.embedded.truncate(MAX_EMBEDDED - 1);
        self.embedded.push_front(context.id());
        self.cargo(Cargo::Context, context.as_bytes(), (true, true), out)?;
        // Damage to a block of messages must not cost the context too.
        self.end_block(out)
    }

    fn cargo(
        &mut self,
        of: Cargo,
        bytes: &[u8],
        edges: (bool, bool),
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        for (kind, payload) in frame::parts(of, bytes, edges) {
            if self.options.zstd_level.is_none() {
                self.frames.write(kind, payload, out)?;
                continue;
            }
            if self.content.len() + MAX_HEAD + payload.len() > MAX_CONTENT {
                self.end_block(out)?;
            }
            let (head, len) = Head::spell(kind, payload);
            self.content.extend_from_slice(&head[..len]);
            self.content.extend_from_slice(payload);
        }
        Ok(())
    }
}

impl Frames {
    /// All messages after it depend on a prefix, so it goes out twice, and again now and then.
    fn set_prefix(&mut self, prefix: &[u8], out: &mut dyn Write) -> Result<(), Error> {
        let is_due = !prefix.is_empty() && self.count - self.count_at_prefix >= PREFIX_INTERVAL;
        let copies = if self.prefix == prefix { is_due.into() } else { 2 };
        for _ in 0..copies {
            prefix.clone_into(&mut self.prefix);
            self.write(Kind::Prefix, prefix, out)?;
            self.count_at_prefix = self.count;
        }
        Ok(())
    }

    fn write(&mut self, kind: Kind, payload: &[u8], out: &mut dyn Write) -> Result<(), Error> {
        if self.count == 0 && kind != Kind::Header {
            self.write(Kind::Header, &[&MAGIC[MAX_HEAD..], &[VERSION]].concat(), out)?;
        }
        self.count += 1;
        let (head, len) = Head::spell(kind, payload);
        let crc = kind.crc(&self.prefix, [&head[..len], payload]);
        Ok([&head[..len], payload, &crc].into_iter().try_for_each(|bytes| out.write_all(bytes))?)
    }
}
