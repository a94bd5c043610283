//! One document, on its way between JSON and CBOR.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut, Range};

use super::contexts::Name;
use super::fault;
use crate::{Error, Limits};

/// Keeps every offset within 32 bits, whatever the limits say.
const MAX_WEIGHT: usize = 1 << 29;
/// What a value weighs beside its text: the least that it takes in JSON.
const NODE_WEIGHT: usize = 2;
/// A tree holds a text in both its forms, and a table may spend eight bytes on a number.
const BYTES_PER_WEIGHT: usize = 4;
/// The envelope's share of a tree.
const SLACK: usize = 16;

/// Some of a tree's bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub(super) fn part(self, range: Range<usize>) -> Self {
        Self { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    pub(super) fn skip(self, len: usize) -> Self {
        self.part(len..self.len())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(NonZeroU32);

impl NodeId {
    pub(super) const ROOT: Self = Self(NonZeroU32::MIN);

    /// How many nodes were added before it.
    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Children {
    pub(super) first: Option<NodeId>,
    pub(super) len: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    Null,
    Bool(bool),
    Unsigned(u64),
    /// -1 less this, as in CBOR.
    Negative(u64),
    Float(f64),
    /// Valid UTF-8.
    Text(Span),
    Bytes(Span),
    Array(Children),
    Map(Children),
}

impl Item {
    pub(super) fn integer(value: i64) -> Self {
        u64::try_from(value).map_or(Self::Negative(!value as u64), Self::Unsigned)
    }

    pub(super) fn as_integer(self) -> Option<i64> {
        match self {
            Self::Unsigned(value) => value.try_into().ok(),
            Self::Negative(value) => i64::try_from(value).ok().map(|value| !value),
            _ => None,
        }
    }

    pub(super) fn children(self) -> Option<Children> {
        match self {
            Self::Array(children) | Self::Map(children) => Some(children),
            _ => None,
        }
    }
}

/// The key of a member. The walk completes it, so that it has both its forms.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Key {
    pub(super) text: Span,
    /// The integer that stands for it on the wire.
    pub(super) code: Option<u32>,
    pub(super) term: Option<Name>,
}

impl Key {
    pub(super) fn is_context(self) -> bool {
        matches!(self.code, Some(0 | 1))
    }

    /// Whether the code says that the member has an array of values.
    pub(super) fn is_plural(self) -> bool {
        self.code.is_some_and(|code| code % 2 == 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) key: Key,
    pub(super) item: Item,
    pub(super) next: Option<NodeId>,
}

/// The two orders that members are put in.
#[derive(Clone, Copy, Debug)]
pub(super) enum Order {
    /// By text, in UTF-16 code units.
    Walk,
    /// The deterministic order of RFC 8949.
    Wire,
}

#[derive(Debug)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    bytes: Vec<u8>,
    /// The containers under construction, each with its last child.
    open: Vec<(NodeId, Option<NodeId>)>,
    sorted: Vec<NodeId>,
    limits: Limits,
    max_weight: usize,
    /// Of equal keys the last one stays. Otherwise they are an error, since one would be lost.
    drops_duplicates: bool,
}

impl Tree {
    pub(super) fn for_messages(limits: Limits) -> Self {
        let max_size = usize::try_from(limits.max_size).unwrap_or(usize::MAX);
        Self {
            nodes: Vec::new(),
            bytes: Vec::new(),
            open: Vec::new(),
            sorted: Vec::new(),
            limits,
            max_weight: limits.max_cbor_ld.min(max_size).min(MAX_WEIGHT),
            drops_duplicates: false,
        }
    }

    /// For what is only looked at, and whose size has been checked.
    pub(super) fn for_settings() -> Self {
        Self { drops_duplicates: true, ..Self::for_messages(Limits::NONE) }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.bytes.clear();
        self.open.clear();
    }

    pub(super) fn is_complete(&self) -> bool {
        self.open.is_empty() && !self.nodes.is_empty()
    }

    /// Holds a JSON document to the limit. What passes has room for its compressed form too.
    #[inline]
    pub(super) fn check_weight(&self) -> Result<(), Error> {
        let weight = NODE_WEIGHT * self.nodes.len() + self.bytes.len();
        if weight > self.max_weight + 1 { Err(self.too_large()) } else { Ok(()) }
    }

    /// Fails unless `len` more bytes fit.
    #[inline]
    pub(super) fn check_room(&self, len: usize) -> Result<(), Error> {
        let bytes = self.bytes.len().saturating_add(len);
        if bytes > BYTES_PER_WEIGHT * self.max_weight + SLACK
            || self.nodes.len() > self.max_weight / NODE_WEIGHT + SLACK
        {
            return Err(self.too_large());
        }
        Ok(())
    }

    #[cold]
    fn too_large(&self) -> Error {
        if self.max_weight as u64 == self.limits.max_size {
            self.limits.message_too_large()
        } else if self.max_weight == self.limits.max_cbor_ld {
            self.limits.cbor_ld_too_large()
        } else {
            Error::unsupported("CBOR-LD takes documents of up to 512 MiB", "use another format")
        }
    }

    #[inline]
    pub(super) fn store(&mut self, bytes: &[u8]) -> Result<Span, Error> {
        if bytes.len() > self.max_weight + SLACK {
            return Err(self.too_large());
        }
        self.check_room(bytes.len())?;
        let start = self.bytes.len() as u32;
        self.bytes.extend_from_slice(bytes);
        Ok(Span { start, end: self.bytes.len() as u32 })
    }

    /// Adds the next value in document order. A container takes what follows, until it is closed.
    #[inline]
    pub(super) fn add(&mut self, key: Key, item: Item) -> NodeId {
        let id = self.push(Node { key, item, next: None });
        if let Some((parent, last)) = self.open.last_mut() {
            if let Some(last) = last.replace(id) {
                self.nodes[last.index()].next = Some(id);
            }
            if let Item::Array(children) | Item::Map(children) =
                &mut self.nodes[parent.index()].item
            {
                children.first.get_or_insert(id);
                children.len += 1;
            }
        }
        if item.children().is_some() {
            self.open.push((id, None));
        }
        id
    }

    #[inline]
    pub(super) fn close(&mut self) -> Option<NodeId> {
        self.open.pop().map(|(container, _)| container)
    }

    /// An array of these scalars, to put in the place of another item.
    pub(super) fn array(&mut self, items: &[Item]) -> Item {
        let first = items
            .iter()
            .rfold(None, |next, &item| Some(self.push(Node { key: Key::default(), item, next })));
        Item::Array(Children { first, len: items.len() as u32 })
    }

    #[inline]
    fn push(&mut self, node: Node) -> NodeId {
        let id = NodeId(NonZeroU32::MIN.saturating_add(self.nodes.len() as u32));
        self.nodes.push(node);
        id
    }

    pub(super) fn siblings(&self, first: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        core::iter::successors(first, |&node| self[node].next)
    }

    /// The elements of an array, or else the node itself.
    pub(super) fn values(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let Children { first, len } = match self[node].item {
            Item::Array(elements) => elements,
            _ => Children { first: Some(node), len: 1 },
        };
        self.siblings(first).take(len as usize)
    }

    /// The items of an array of exactly `N`.
    pub(super) fn elements<const N: usize>(&self, array: Item) -> Option<[NodeId; N]> {
        let Item::Array(Children { first, len }) = array else { return None };
        let mut all = self.siblings(first);
        (len as usize == N).then(|| core::array::from_fn(|_| all.next().unwrap_or(NodeId::ROOT)))
    }

    /// Puts the members of `map` in order, and returns them. Other nodes have none.
    pub(super) fn sort(&mut self, map: NodeId, order: Order) -> Result<Children, Error> {
        let members = match self[map].item {
            Item::Map(members) if members.len > 1 => members,
            Item::Map(members) => return Ok(members),
            _ => return Ok(Children::default()),
        };
        let mut sorted = core::mem::take(&mut self.sorted);
        sorted.clear();
        sorted.extend(self.siblings(members.first));
        sorted.sort_unstable_by(|&a, &b| self.compare(a, b, order).then(a.cmp(&b)));

        let mut members = Children::default();
        for &member in sorted.iter().rev() {
            if members.first.is_none_or(|next| self.compare(member, next, order).is_ne()) {
                self[member].next = members.first.replace(member);
                members.len += 1;
            } else if !self.drops_duplicates {
                return Err(fault::duplicate_key(&self[self[member].key.text]));
            }
        }
        self[map].item = Item::Map(members);
        self.sorted = sorted;
        Ok(members)
    }

    #[inline]
    fn compare(&self, a: NodeId, b: NodeId, order: Order) -> Ordering {
        let (a, b) = (self[a].key, self[b].key);
        match (order, a.code, b.code) {
            (Order::Walk, ..) => compare_utf16(&self[a.text], &self[b.text]),
            (Order::Wire, Some(a), Some(b)) => a.cmp(&b),
            (Order::Wire, Some(_), None) => Ordering::Less,
            (Order::Wire, None, Some(_)) => Ordering::Greater,
            (Order::Wire, None, None) => {
                a.text.len().cmp(&b.text.len()).then_with(|| self[a.text].cmp(&self[b.text]))
            }
        }
    }
}

/// Compares UTF-8 as its UTF-16 would, where surrogates come before U+E000 to U+FFFF.
#[inline]
pub(super) fn compare_utf16(a: &[u8], b: &[u8]) -> Ordering {
    let rank = |byte: u8| if matches!(byte, 0xEE | 0xEF) { byte + 0x10 } else { byte };
    match a.iter().zip(b).find(|(a, b)| a != b) {
        Some((&a, &b)) => rank(a).cmp(&rank(b)),
        None => a.len().cmp(&b.len()),
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

impl IndexMut<NodeId> for Tree {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}

impl Index<Span> for Tree {
    type Output = [u8];

    #[inline]
    fn index(&self, span: Span) -> &[u8] {
        &self.bytes[span.start as usize..span.end as usize]
    }
}
