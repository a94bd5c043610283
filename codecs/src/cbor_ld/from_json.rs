//! Builds a tree from the events of a JSON document.

use alloc::format;

use super::tree::{Children, Item, Key, Tree};
use crate::number::{Decimal, Nearest};
use crate::parse::{Parse, Window};
use crate::{Error, Event, Limits, Number, Sink, json};

/// Every whole number up to this has a float of its own.
pub(super) const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

#[derive(Debug)]
pub(super) struct FromJson {
    pub(super) tree: Tree,
    key: Key,
    round_floats: bool,
}

impl FromJson {
    pub(super) fn new(tree: Tree, round_floats: bool) -> Self {
        Self { tree, key: Key::default(), round_floats }
    }
}

impl Sink for FromJson {
    #[inline]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let item = match event {
            Event::Key(key) => {
                self.key.text = self.tree.store(key.as_bytes())?;
                return Ok(());
            }
            Event::EndObject | Event::EndArray => {
                self.tree.close();
                return Ok(());
            }
            Event::StartObject => Item::Map(Children::default()),
            Event::StartArray => Item::Array(Children::default()),
            Event::String(text) => Item::Text(self.tree.store(text.as_bytes())?),
            Event::Number(number) => number_item(number, self.round_floats)?,
            Event::Bool(value) => Item::Bool(value),
            Event::Null => Item::Null,
        };
        self.tree.add(core::mem::take(&mut self.key), item);
        self.tree.check_weight()
    }
}

/// Reads a context or a file of type tables.
pub(super) fn parse_setting(json: &[u8]) -> Result<Tree, Error> {
    let mut builder = FromJson::new(Tree::for_settings(), true);
    let mut parser = json::Parser::new(Limits::default());
    let whole = Window::whole(json);
    let document = whole.skip(parser.skip_padding(whole, false).0);
    let rest = document.skip(parser.parse(document, &mut builder)?.0);
    match parser.skip_padding(rest, false) {
        (_, false) => Ok(builder.tree),
        (len, true) => {
            Err(Error::malformed("more follows the JSON").at(parser.place(rest.offset_of(len))))
        }
    }
}

/// CBOR-LD knows a number only as a 64-bit float.
#[inline]
fn number_item(number: Number<'_>, round_floats: bool) -> Result<Item, Error> {
    let value = match Decimal::parse_short(number).and_then(Decimal::to_float) {
        Some(value) => value,
        None => match Nearest::to(number) {
            Some(nearest) if round_floats || nearest.is_same => nearest.value,
            Some(_) => return Err(inexact(number, "allow that with --round-floats")),
            None => return Err(inexact(number, super::fault::OTHER_FORMAT)),
        },
    };
    let whole = value as i64;
    if whole as f64 == value && whole.unsigned_abs() <= MAX_SAFE_INTEGER {
        Ok(Item::integer(whole))
    } else {
        Ok(Item::Float(value))
    }
}

#[cold]
fn inexact(number: Number<'_>, remedy: &'static str) -> Error {
    let cause = format!("CBOR-LD would change {number:.40} to fit it into a 64-bit float");
    Error::unsupported(cause, remedy)
}
