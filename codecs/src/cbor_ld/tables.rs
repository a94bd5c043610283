//! Type tables: the values that a registry entry gives numbers.

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::sync::Arc;

use super::fault::{self, excerpt};
use super::from_json::{MAX_SAFE_INTEGER, parse_setting};
use super::tree::{Item, NodeId, Order};
use crate::{Error, Text};

pub(super) const CONTEXT: &str = "context";
pub(super) const URL: &str = "url";
pub(super) const NONE: &str = "none";
pub(super) const MULTIBASE: &str = "https://w3id.org/security#multibase";

/// The kinds whose own values could not be told from the numbers of a table.
const WITHOUT_TABLES: [&str; 4] = [
    "http://www.w3.org/2001/XMLSchema#integer",
    "http://www.w3.org/2001/XMLSchema#double",
    "http://www.w3.org/2001/XMLSchema#boolean",
    MULTIBASE,
];

static EMPTY: Table = Table { numbers: BTreeMap::new(), values: BTreeMap::new() };

/// The tables of a CBOR-LD registry entry, which replace agreed values by numbers.
///
/// A table is for one kind of value: `context` for the URLs of contexts, `url` for ids and
/// references, `none` for values without a type, or else the IRI of a type.
///
/// ```
/// let tables = ldpack_codecs::TypeTables::from_json(
///     r#"{"context": {"https://example.org/lamp": 1}, "none": {"on": 1, "off": 2}}"#,
/// )?;
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TypeTables(Arc<BTreeMap<Arc<[u8]>, Table>>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Table {
    numbers: BTreeMap<Arc<[u8]>, u64>,
    values: BTreeMap<u64, Arc<[u8]>>,
}

impl TypeTables {
    /// No tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads an object from kind to value to number, alone or as the member `typeTable`.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        let invalid = || {
            Error::malformed("type tables are an object from kind to value to unsigned integer")
                .with_remedy(r#"write them as {"context": {"https://example.org/v1": 1}}"#)
        };
        let mut tree = parse_setting(json.as_ref())?;
        let members = tree.sort(NodeId::ROOT, Order::Walk)?;
        let inner =
            tree.siblings(members.first).find(|&it| tree[tree[it].key.text] == *b"typeTable");
        let Item::Map(kinds) = tree[inner.unwrap_or(NodeId::ROOT)].item else {
            return Err(invalid());
        };
        let key = |node: NodeId| Text::trusted(&tree[tree[node].key.text], false).as_str();
        let mut tables = Self::new();
        for kind in tree.siblings(kinds.first) {
            let Item::Map(values) = tree[kind].item else {
                return Err(invalid().within(&format!("at {:?}", key(kind))));
            };
            // An empty table counts too: it changes how whole numbers are written.
            tables.table_mut(key(kind))?;
            for value in tree.siblings(values.first) {
                let Item::Unsigned(number) = tree[value].item else {
                    return Err(invalid().within(&format!(
                        "at {:?} in {:?}",
                        key(value),
                        key(kind)
                    )));
                };
                tables.insert(key(kind), key(value), number)?;
            }
        }
        Ok(tables)
    }

    /// Gives `value` a number in the table of `kind`. Fails if either is taken, or if CBOR-LD
    /// allows no table for that kind.
    pub fn insert(&mut self, kind: &str, value: &str, number: u64) -> Result<(), Error> {
        if number >= MAX_SAFE_INTEGER {
            return Err(fault::too_large_for_table("choose a smaller number"));
        }
        self.table_mut(kind)?.insert(value.as_bytes().into(), number)
    }

    fn table_mut(&mut self, kind: &str) -> Result<&mut Table, Error> {
        if WITHOUT_TABLES.contains(&kind) {
            let cause = format!("there can be no type table for {kind}");
            let error = Error::unsupported(cause, "leave that table out");
            return Err(error.with_code("ERR_UNSUPPORTED_LITERAL_TYPE"));
        }
        Ok(Arc::make_mut(&mut self.0).entry(kind.as_bytes().into()).or_default())
    }

    /// Whether a reader with `other` finds the same value for each number that it knows.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.0.keys().chain(other.0.keys()).all(|kind| {
            self.table(kind).zip(other.table(kind)).is_some_and(|(own, other)| {
                own.values
                    .iter()
                    .all(|(number, value)| other.values.get(number).is_none_or(|it| it == value))
            })
        })
    }

    #[inline]
    pub(super) fn table(&self, kind: &[u8]) -> Option<&Table> {
        let always_exists = || [CONTEXT, URL, NONE].iter().any(|name| name.as_bytes() == kind);
        self.0.get(kind).or_else(|| always_exists().then_some(&EMPTY))
    }

    pub(super) fn contexts(&self) -> &Table {
        self.0.get(CONTEXT.as_bytes()).unwrap_or(&EMPTY)
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has_only_contexts(&self) -> bool {
        self.0.keys().all(|kind| **kind == *CONTEXT.as_bytes())
    }

    /// Adds all of `table` to the table of `kind`.
    pub(super) fn extend(&mut self, kind: &str, table: &Table) -> Result<(), Error> {
        let own = self.table_mut(kind)?;
        table.numbers.iter().try_for_each(|(value, &number)| own.insert(value.clone(), number))
    }
}

impl Table {
    #[inline]
    pub(super) fn number(&self, value: &[u8]) -> Option<u64> {
        self.numbers.get(value).copied()
    }

    #[inline]
    pub(super) fn value(&self, number: u64) -> Option<&[u8]> {
        self.values.get(&number).map(|value| &**value)
    }

    fn insert(&mut self, value: Arc<[u8]>, number: u64) -> Result<(), Error> {
        let cause = match (self.number(&value), self.value(number)) {
            (Some(other), _) if other != number => {
                format!("a type table gives {:?} both {other} and {number}", excerpt(&value))
            }
            (_, Some(other)) if *other != *value => {
                let (one, other) = (excerpt(other), excerpt(&value));
                format!("a type table gives {number} to both {one:?} and {other:?}")
            }
            _ => {
                self.numbers.insert(value.clone(), number);
                self.values.insert(number, value);
                return Ok(());
            }
        };
        Err(Error::malformed(cause).with_remedy("give each value one number of its own"))
    }
}
