//! The walk's direction from JSON to CBOR-LD. What a receiver would read as something else stays
//! text, or is refused.

use super::contexts::{Name, Source};
use super::fault::{self, OTHER_FORMAT};
use super::tables::Table;
use super::tree::{Item, NodeId, Span, Tree};
use super::values::{date, integer, multibase, url};
use super::walk::{Direction, Slot, Work};
use crate::Error;

pub(super) struct Compress;

impl Direction for Compress {
    #[inline]
    fn find_context(tree: &Tree, first: Option<NodeId>) -> Result<Option<NodeId>, Error> {
        Ok(tree.siblings(first).find(|&member| tree[tree[member].key.text] == *b"@context"))
    }

    fn context(work: &mut Work<'_>, node: NodeId) -> Result<Source, Error> {
        let source = work.contexts.source(work.tree, node)?;
        if let Item::Text(url) = work.tree[node].item
            && let Some(number) = work.tables.contexts().number(&work.tree[url])
        {
            work.tree[node].item = Item::Unsigned(number);
        }
        Ok(source)
    }

    #[inline]
    fn key(work: &mut Work<'_>, member: NodeId) -> Result<(), Error> {
        if let Some((term, id)) = work.contexts.find_term(&work.tree[work.tree[member].key.text]) {
            let member = &mut work.tree[member];
            member.key.term = Some(term);
            member.key.code = Some(id + u32::from(matches!(member.item, Item::Array(_))));
        }
        Ok(())
    }

    fn spell_type(_: &mut Work<'_>, _: NodeId) -> Result<(), Error> {
        Ok(())
    }

    #[inline]
    fn value(work: &mut Work<'_>, node: NodeId, slot: Slot) -> Result<(), Error> {
        let is_url = slot.kind == Name::URL || slot.ids_for_types.is_some();
        if slot.kind == Name::NONE && !is_url && work.tables.is_empty() {
            return Ok(());
        }
        let compressed = match (work.tree[node].item, slot.kind) {
            (Item::Null, _) => None,
            (Item::Text(_), kind) if is_url && kind != Name::URL => None,
            (Item::Text(text), _) => text_item(work, text, slot)?,
            (Item::Array(_), _) if is_url => return Err(ambiguous("an array in an array of URLs")),
            (_, _) if is_url => {
                return Err(fault::unsupported_type("a URL or a type is no string"));
            }
            (Item::Array(pair), Name::DATE_TIME) if pair.len == 2 => {
                return Err(ambiguous("a pair in an array of times"));
            }
            (Item::Array(_) | Item::Bool(_), _) | (_, Name::NONE) => None,
            (_, Name::DATE | Name::DATE_TIME) => return Err(ambiguous("a number for a date")),
            (number, kind) if work.table(kind).is_some() => integer::compress(work.tree, number)?,
            _ => None,
        };
        if let Some(item) = compressed {
            work.tree[node].item = item;
        }
        Ok(())
    }
}

fn text_item(work: &mut Work<'_>, text: Span, slot: Slot) -> Result<Option<Item>, Error> {
    let table = work.table(slot.kind);
    if let Some(number) = table.and_then(|table| table.number(&work.tree[text])) {
        let is_url_integer = work.is_singleton && slot.kind == Name::URL;
        return Ok(Some(match integer::numbers_are_bytes(slot.kind) && !is_url_integer {
            true => integer::unsigned_bytes(work.tree, number)?,
            false => Item::Unsigned(number),
        }));
    }
    match slot.kind {
        Name::URL => match usable_id(work, text, slot, table) {
            Some(id) => Ok(Some(Item::Unsigned(id.into()))),
            None => url::compress(work.tree, text, work.limits),
        },
        Name::MULTIBASE => multibase::compress(work.tree, text, work.limits),
        Name::DATE => Ok(date::compress_date(&work.tree[text])),
        Name::DATE_TIME => Ok(date::compress_time(work.tree, text)),
        _ => Ok(None),
    }
}

/// The id of a term, if a receiver will know it and not take it for a number of the `table`.
fn usable_id(work: &Work<'_>, text: Span, slot: Slot, table: Option<&Table>) -> Option<u32> {
    let (_, id) = work.contexts.find_term(&work.tree[text])?;
    let is_taken = work.is_singleton && table.is_some_and(|table| table.value(id.into()).is_some());
    (!is_taken && slot.ids_for_types.is_none_or(|known| id < known)).then_some(id)
}

#[cold]
fn ambiguous(what: &str) -> Error {
    let cause = alloc::format!("CBOR-LD would read {what} back as a compressed value");
    Error::unsupported(cause, OTHER_FORMAT)
}
