//! Gathers a message, expands it, and then gives its events.

use super::contexts::Contexts;
use super::expand::Expand;
use super::fault::not_cbor_ld;
use super::from_cbor::FromCbor;
use super::to_events::ToEvents;
use super::tree::Tree;
use super::walk::{Walk, Work};
use super::{CborLdEnvelope, CborLdHeader, CborLdOptions, TypeTables};
use crate::cbor::head::{Head, TAG};
use crate::parse::{Parse, Status, Stop, Window};
use crate::{Error, Limits, ReadOptions, Sink};

#[derive(Clone, Copy, Debug)]
enum Phase {
    Tag,
    /// With the low byte of the tag.
    Content(CborLdEnvelope, u8),
    Events,
}

#[derive(Debug)]
pub(crate) struct Parser {
    options: CborLdOptions,
    limits: Limits,
    contexts: Contexts,
    /// Those of the latest message, since the next one tends to use them too.
    tables: (CborLdHeader, TypeTables),
    phase: Phase,
    header: Option<CborLdHeader>,
    message: FromCbor,
    walk: Walk,
    events: ToEvents,
}

impl Parser {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let limits = options.limits;
        Self {
            contexts: Contexts::new(&options.cbor_ld, options.contexts.resolver.clone(), limits),
            options: options.cbor_ld.clone(),
            limits,
            tables: Default::default(),
            phase: Phase::Tag,
            header: None,
            message: FromCbor::new(Tree::for_messages(limits), limits),
            walk: Walk::default(),
            events: ToEvents::default(),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.phase = Phase::Tag;
        self.header = None;
        self.message.clear();
    }

    /// That of the current message, once all its bytes are read.
    pub(crate) fn header(&self) -> Option<CborLdHeader> {
        self.header
    }

    fn gather(&mut self, window: Window<'_>, used: &mut usize) -> Result<(), Stop> {
        if let Phase::Tag = self.phase {
            let mut rest = window.bytes;
            let tag = Head::take(&mut rest)?;
            let envelope = CborLdEnvelope::of_tag(tag.argument).filter(|_| tag.major() == TAG);
            let envelope = envelope.ok_or_else(|| not_cbor_ld("the message has no CBOR-LD tag"))?;
            self.phase = Phase::Content(envelope, tag.argument as u8);
            *used = window.bytes.len() - rest.len();
        }
        if let Phase::Content(envelope, low_byte) = self.phase {
            self.message.read(window, used)?;
            self.expand(envelope, low_byte)?;
            self.phase = Phase::Events;
        }
        Ok(())
    }

    fn expand(&mut self, envelope: CborLdEnvelope, low_byte: u8) -> Result<(), Error> {
        let FromCbor { tree, extents, .. } = &mut self.message;
        let at_start = |error: Error| error.at_byte(extents[0].start);
        let (header, payload) = CborLdHeader::read(envelope, low_byte, tree).map_err(at_start)?;
        self.header = Some(header);
        if header.is_compressed() {
            if header != self.tables.0 {
                self.tables = (header, self.options.tables_for(header).map_err(at_start)?);
            }
            let Self { contexts, tables: (_, tables), limits, walk, .. } = self;
            let mut work =
                Work { tree, contexts, tables, is_singleton: header.is_singleton(), limits };
            walk.run::<Expand>(&mut work, payload).map_err(|error| {
                error.at_byte(extents[walk.current().unwrap_or(payload).index()].start)
            })?;
        }
        self.events.start(payload, extents[payload.index()]);
        Ok(())
    }
}

impl Parse for Parser {
    fn parse<S: Sink>(
        &mut self,
        window: Window<'_>,
        sink: &mut S,
    ) -> Result<(usize, Status), Error> {
        let mut used = 0;
        match self.gather(window, &mut used) {
            Ok(()) => Ok((used, self.events.run(&self.message, sink)?)),
            Err(stop) => stop.conclude(window, used, "the CBOR-LD ends inside a document"),
        }
    }
}
