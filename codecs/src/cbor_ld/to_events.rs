//! Gives the events of a tree, and pauses where its sink is full.

use alloc::vec::Vec;

use super::fault;
use super::from_cbor::{Extent, FromCbor};
use super::tree::{Item, NodeId, Span, Tree};
use crate::{Error, Event, Number, Position, Sink, Status, Text, scan};

#[derive(Debug, Default)]
pub(super) struct ToEvents {
    /// For each open container, its next child, and whether it is an object.
    open: Vec<(Option<NodeId>, bool)>,
    root: Option<NodeId>,
    /// Members come in another order than on the wire, so this adds up what each one took.
    position: u64,
    end: u64,
}

impl ToEvents {
    pub(super) fn start(&mut self, root: NodeId, extent: Extent) {
        self.open.clear();
        self.root = Some(root);
        self.position = extent.start;
        self.end = extent.start + u64::from(extent.value);
    }

    pub(super) fn run<S: Sink>(&mut self, read: &FromCbor, sink: &mut S) -> Result<Status, Error> {
        let place =
            |node: NodeId| move |error: Error| error.at_byte(read.extents[node.index()].start);
        if let Some(root) = self.root.take() {
            self.value(read, root, sink).map_err(place(root))?;
        }
        while let Some((next, is_object)) = self.open.last_mut() {
            let is_object = *is_object;
            if let Some(node) = *next {
                *next = read.tree[node].next;
                if is_object {
                    self.key(read, node, sink).map_err(place(node))?;
                }
                self.value(read, node, sink).map_err(place(node))?;
                if sink.is_full() {
                    return Ok(Status::Paused);
                }
            } else {
                self.open.pop();
                if self.open.is_empty() {
                    self.position = self.end;
                }
                let end = if is_object { Event::EndObject } else { Event::EndArray };
                self.emit(end, 0, sink).map_err(|error| error.at_byte(self.end))?;
            }
        }
        Ok(Status::Done)
    }

    #[inline(always)]
    fn key<S: Sink>(&mut self, read: &FromCbor, node: NodeId, sink: &mut S) -> Result<(), Error> {
        let key = read.tree[node].key;
        if let (Some(code), None) = (key.code, key.term) {
            return Err(fault::unknown_id(code));
        }
        self.emit(Event::Key(text(&read.tree, key.text)), read.extents[node.index()].key, sink)
    }

    #[inline(always)]
    fn value<S: Sink>(&mut self, read: &FromCbor, node: NodeId, sink: &mut S) -> Result<(), Error> {
        let (mut integer, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
        let number = |digits| Event::Number(Number::trusted(str::as_bytes(digits)));
        let item = read.tree[node].item;
        let event = match item {
            Item::Null => Event::Null,
            Item::Bool(value) => Event::Bool(value),
            Item::Unsigned(value) => number(integer.format(value)),
            Item::Negative(value) => number(integer.format(-1 - i128::from(value))),
            Item::Float(value) => number(float.format_finite(value)),
            Item::Text(span) => Event::String(text(&read.tree, span)),
            Item::Bytes(_) => return Err(fault::unknown_value("no codec reads this byte string")),
            Item::Array(_) => Event::StartArray,
            Item::Map(_) => Event::StartObject,
        };
        let extent = read.extents[node.index()];
        let Some(children) = item.children() else { return self.emit(event, extent.value, sink) };
        self.open.push((children.first, event == Event::StartObject));
        self.emit(event, extent.head, sink)
    }

    #[inline(always)]
    fn emit<S: Sink>(&mut self, event: Event<'_>, cost: u32, sink: &mut S) -> Result<(), Error> {
        self.position += u64::from(cost);
        sink.reached(Position::of_byte(self.position));
        sink.event(event)
    }
}

#[inline]
fn text(tree: &Tree, span: Span) -> Text<'_> {
    let bytes = &tree[span];
    Text::trusted(bytes, scan::verbatim_len(bytes) == bytes.len())
}
