//! Builds a tree from CBOR, one head at a time.

use alloc::vec::Vec;

use super::fault;
use super::tree::{Children, Item, Key, NodeId, Span, Tree};
use crate::cbor::head::{
    ARRAY, BREAK, BYTES, DOUBLE, FALSE, HALF, Head, MAP, NEGATIVE, NULL, SINGLE, TEXT, TRUE,
    UNSIGNED,
};
use crate::parse::{Stop, Window};
use crate::{Error, Limits, cbor};

/// The envelope's array, and the one of a compressed value.
const EXTRA_DEPTH: usize = 2;

/// Where in the input a node stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub(super) start: u64,
    /// The bytes of its key.
    pub(super) key: u32,
    /// The bytes of its head, and of the content of a string.
    pub(super) head: u32,
    /// The bytes of its value, with all that is within.
    pub(super) value: u32,
}

#[derive(Clone, Copy, Debug)]
struct Open {
    is_map: bool,
    /// `None` until a break.
    left: Option<u64>,
}

#[derive(Debug)]
pub(super) struct FromCbor {
    pub(super) tree: Tree,
    /// One for each node.
    pub(super) extents: Vec<Extent>,
    open: Vec<Open>,
    /// A key whose value comes next, with its length.
    key: Option<(Key, u32)>,
    limits: Limits,
}

impl FromCbor {
    pub(super) fn new(tree: Tree, limits: Limits) -> Self {
        Self { tree, extents: Vec::new(), open: Vec::new(), key: None, limits }
    }

    pub(super) fn clear(&mut self) {
        self.tree.clear();
        self.extents.clear();
        self.open.clear();
        self.key = None;
    }

    /// Reads until the tree is complete, and moves `used` past each head that it takes.
    pub(super) fn read(&mut self, window: Window<'_>, used: &mut usize) -> Result<(), Stop> {
        while !self.tree.is_complete() {
            let mut rest = &window.bytes[*used..];
            let head = Head::take(&mut rest)?;
            let content = self.take_content(head, &mut rest)?;
            let len = window.bytes.len() - rest.len() - *used;
            self.add(head, content, window.offset_of(*used), len as u32)?;
            *used += len;
            while self.open.pop_if(|open| open.left == Some(0)).is_some() {
                if let Some(container) = self.tree.close() {
                    self.ends_at(container, window.offset_of(*used));
                }
            }
        }
        Ok(())
    }

    /// Checks the declared length before waiting for the content, so that none is buffered.
    #[inline]
    fn take_content(&mut self, head: Head, input: &mut &[u8]) -> Result<Span, Stop> {
        if !matches!(head.major(), BYTES | TEXT) {
            return Ok(Span::default());
        }
        if head.is_indefinite() {
            return Err(Stop::malformed("CBOR-LD has no strings of indefinite length"));
        }
        if head.length() > self.limits.max_string.max(size_of::<u64>()) {
            return Err(self.limits.string_too_long().into());
        }
        self.tree.check_room(head.length())?;
        let content = input.split_off(..head.length()).ok_or(Stop::Short)?;
        if head.major() == TEXT && !content.is_ascii() {
            cbor::validate(content)?;
        }
        Ok(self.tree.store(content)?)
    }

    #[inline]
    fn add(&mut self, head: Head, content: Span, start: u64, len: u32) -> Result<(), Error> {
        if let Some(open) = self.open.last_mut() {
            if head.initial == BREAK && open.left.is_none() && self.key.is_none() {
                open.left = Some(0);
                return Ok(());
            }
            if open.is_map && self.key.is_none() {
                self.key = Some((key_of(head, content)?, len));
                return Ok(());
            }
            open.left = open.left.map(|left| left - 1);
        }
        let item = item_of(head, content)?;
        if item.children().is_some() {
            if self.open.len() >= self.limits.max_depth.saturating_add(EXTRA_DEPTH) {
                return Err(self.limits.too_deep());
            }
            let left = (!head.is_indefinite()).then_some(head.argument);
            self.open.push(Open { is_map: head.major() == MAP, left });
        }
        let (key, key_len) = self.key.take().unwrap_or_default();
        let start = start - u64::from(key_len);
        self.extents.push(Extent { start, key: key_len, head: len, value: len });
        self.tree.add(key, item);
        self.tree.check_room(0)
    }

    fn ends_at(&mut self, container: NodeId, end: u64) {
        let extent = &mut self.extents[container.index()];
        extent.value = (end - extent.start - u64::from(extent.key)) as u32;
    }
}

#[inline]
fn key_of(head: Head, content: Span) -> Result<Key, Error> {
    match head.major() {
        TEXT => Ok(Key { text: content, ..Key::default() }),
        UNSIGNED => match head.argument.try_into() {
            Ok(code) => Ok(Key { code: Some(code), ..Key::default() }),
            Err(_) => Err(fault::unknown_id(head.argument)),
        },
        _ => Err(Error::malformed("a CBOR-LD key is neither text nor a term id")),
    }
}

#[inline]
fn item_of(head: Head, content: Span) -> Result<Item, Error> {
    Ok(match (head.major(), head.initial) {
        (UNSIGNED, _) => Item::Unsigned(head.argument),
        (NEGATIVE, _) => Item::Negative(head.argument),
        (BYTES, _) => Item::Bytes(content),
        (TEXT, _) => Item::Text(content),
        (ARRAY, _) => Item::Array(Children::default()),
        (MAP, _) => Item::Map(Children::default()),
        (_, HALF | SINGLE | DOUBLE) => Item::Float(cbor::finite_float(head)?),
        (_, FALSE | TRUE) => Item::Bool(head.initial == TRUE),
        (_, NULL) => Item::Null,
        _ => return Err(Error::malformed("CBOR-LD has no such tag, break or simple value")),
    })
}
