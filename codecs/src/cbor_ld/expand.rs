//! The walk's direction from CBOR-LD to JSON.

use alloc::format;

use super::contexts::{Name, Source};
use super::fault;
use super::tables::Table;
use super::tree::{Item, Node, NodeId, Span, Tree};
use super::values::{date, integer, multibase, url};
use super::walk::{Direction, Slot, Work};
use crate::Error;

pub(super) struct Expand;

impl Direction for Expand {
    #[inline]
    fn find_context(tree: &Tree, first: Option<NodeId>) -> Result<Option<NodeId>, Error> {
        let mut found = tree.siblings(first).filter(|&member| tree[member].key.is_context());
        match (found.next(), found.next()) {
            (_, Some(_)) => Err(fault::invalid_context_key("an object has two keys for a context")),
            (Some(member), _) if lacks_array(&tree[member]) => {
                Err(fault::invalid_context_key("the key for several contexts has no array"))
            }
            (member, _) => Ok(member),
        }
    }

    fn context(work: &mut Work<'_>, node: NodeId) -> Result<Source, Error> {
        if let Item::Unsigned(number) = work.tree[node].item {
            let url = work.tables.contexts().value(number);
            let url = url.ok_or_else(|| fault::unknown_context_number(number))?;
            work.tree[node].item = Item::Text(work.tree.store(url)?);
        }
        work.contexts.source(work.tree, node)
    }

    #[inline]
    fn key(work: &mut Work<'_>, member: NodeId) -> Result<(), Error> {
        let mut key = work.tree[member].key;
        if lacks_array(&work.tree[member]) {
            return Err(Error::malformed("a key with an odd id has no array"));
        }
        key.term = match key.code {
            Some(code) => work.contexts.term_of((code & !1).into()),
            None => work.contexts.find_term(&work.tree[key.text]).map(|(term, _)| term),
        };
        if let (Some(term), Some(_)) = (key.term, key.code) {
            key.text = work.tree.store(work.contexts.text(term))?;
        }
        work.tree[member].key = key;
        Ok(())
    }

    fn spell_type(work: &mut Work<'_>, node: NodeId) -> Result<(), Error> {
        match work.tree[node].item {
            Item::Unsigned(id) => {
                work.tree[node].item =
                    url_of_integer(work, id)?.map_or(Item::Unsigned(id), Item::Text);
                Ok(())
            }
            Item::Map(_) => Ok(()),
            _ => Self::value(work, node, Slot { kind: Name::URL, ids_for_types: None }),
        }
    }

    #[inline]
    fn value(work: &mut Work<'_>, node: NodeId, slot: Slot) -> Result<(), Error> {
        let kind = if slot.ids_for_types.is_some() { Name::URL } else { slot.kind };
        let item = work.tree[node].item;
        let text = match (item, kind) {
            (Item::Text(_) | Item::Null | Item::Bool(_), _) => return Ok(()),
            (Item::Bytes(bytes), Name::MULTIBASE) => {
                multibase::expand(work.tree, bytes, work.limits)?
            }
            (Item::Bytes(bytes), _) => match work.table(kind) {
                Some(table) if integer::numbers_are_bytes(kind) => {
                    look_up(work.tree, table, integer::from_unsigned_bytes(&work.tree[bytes])?)?
                }
                Some(_) => {
                    work.tree[node].item = integer::expand(&work.tree[bytes])?;
                    return Ok(());
                }
                None => return Ok(()),
            },
            (_, Name::NONE) => return Ok(()),
            (Item::Unsigned(id), Name::URL) => {
                url_of_integer(work, id)?.ok_or_else(|| fault::unknown_id(id))?
            }
            (_, Name::URL) => url::expand(work.tree, item, work.limits)?,
            (Item::Array(pair), Name::DATE_TIME) if pair.len == 2 => {
                date::expand_time(work.tree, item)?
            }
            (Item::Array(_), _) => return Ok(()),
            (_, Name::DATE) => date::expand_date(work.tree, item)?,
            (_, Name::DATE_TIME) => date::expand_time(work.tree, item)?,
            (_, _) => match (item, work.table(kind)) {
                (Item::Unsigned(number), Some(table)) => look_up(work.tree, table, number)?,
                (Item::Negative(_), Some(_)) => {
                    return Err(fault::unknown_value("a type table has no negative numbers"));
                }
                _ => return Ok(()),
            },
        };
        work.tree[node].item = Item::Text(text);
        Ok(())
    }
}

fn lacks_array(member: &Node) -> bool {
    member.key.is_plural() && !matches!(member.item, Item::Array(_))
}

fn look_up(tree: &mut Tree, table: &Table, number: u64) -> Result<Span, Error> {
    let missing = || fault::unknown_value(format!("the type table has no number {number}"));
    tree.store(table.value(number).ok_or_else(missing)?)
}

fn url_of_integer(work: &mut Work<'_>, integer: u64) -> Result<Option<Span>, Error> {
    let table = work.is_singleton.then(|| work.table(Name::URL)).flatten();
    let term = || Some(work.contexts.text(work.contexts.term_of(integer)?));
    let text = table.and_then(|table| table.value(integer)).or_else(term);
    text.map(|text| work.tree.store(text)).transpose()
}
