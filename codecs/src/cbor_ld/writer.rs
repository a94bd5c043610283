//! Gathers a document, and writes it at its last event.

use super::compress::Compress;
use super::contexts::Contexts;
use super::from_json::FromJson;
use super::to_cbor::ToCbor;
use super::tree::{NodeId, Tree};
use super::walk::{Walk, Work};
use super::{CborLdHeader, TypeTables};
use crate::buffer::{Buffer, Emit};
use crate::{Error, Event, Limits, Sink, WriteOptions};

#[derive(Debug)]
pub(crate) struct Writer {
    header: CborLdHeader,
    tables: TypeTables,
    limits: Limits,
    contexts: Contexts,
    document: FromJson,
    walk: Walk,
    cbor: ToCbor,
    out: Buffer,
}

impl Writer {
    pub(crate) fn new(options: &WriteOptions) -> Result<Self, Error> {
        let WriteOptions { cbor_ld, resolver, limits, round_floats, .. } = options;
        cbor_ld.check_for_writing()?;
        Ok(Self {
            header: cbor_ld.header,
            tables: cbor_ld.tables_for(cbor_ld.header)?,
            limits: *limits,
            contexts: Contexts::new(cbor_ld, resolver.clone(), *limits),
            document: FromJson::new(Tree::for_messages(*limits), *round_floats),
            walk: Walk::default(),
            cbor: ToCbor::default(),
            out: Buffer::default(),
        })
    }

    fn write_document(&mut self) -> Result<(), Error> {
        let Self { header, tables, limits, contexts, .. } = self;
        let tree = &mut self.document.tree;
        if header.is_compressed() {
            let is_singleton = header.is_singleton();
            let mut work = Work { tree, contexts, tables, is_singleton, limits };
            self.walk.run::<Compress>(&mut work, NodeId::ROOT)?;
        }
        header.write(&mut self.out);
        self.cbor.write(tree, NodeId::ROOT, &mut self.out)
    }
}

impl Sink for Writer {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.document.event(event)?;
        if self.document.tree.is_complete() { self.write_document() } else { Ok(()) }
    }
}

impl Emit for Writer {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.out
    }

    fn bytes(&self) -> &[u8] {
        self.out.as_slice()
    }

    fn start(&mut self) {
        self.document.tree.clear();
    }
}
