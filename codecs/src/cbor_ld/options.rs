//! The settings of CBOR-LD.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::sync::Arc;

use super::{CborLdEnvelope, CborLdHeader, TypeTables, fault, public_entries};
use crate::Error;

/// How to write CBOR-LD, and what a reader of it must know. The public registry's entries are
/// built in. JSON-LD contexts come from here or from a [`Resolver`](crate::Resolver), and never
/// from the network.
///
/// ```
/// use ldpack_codecs::{CborLdOptions, Format, ReadOptions, Reader, WriteOptions, Writer};
///
/// let agreed = CborLdOptions::new()
///     .context("urn:lamp", r#"{"@context": {"level": "https://example.org/level"}}"#);
/// let mut writer = Writer::new(WriteOptions::new(Format::CborLd).cbor_ld(agreed))?;
/// let mut json = Reader::new(ReadOptions::new().format(Format::Json))?;
/// let message = json.transcode_message(br#"{"@context":"urn:lamp","level":7}"#, &mut writer)?;
/// assert_eq!(message, b"\xD9\xCB\x1D\x82\x01\xA2\x00\x68urn:lamp\x18\x64\x07");
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct CborLdOptions {
    pub(super) header: CborLdHeader,
    tables: Option<TypeTables>,
    tables_by_entry: BTreeMap<u64, TypeTables>,
    pub(super) contexts: BTreeMap<String, Arc<[u8]>>,
}

impl CborLdOptions {
    /// The standard envelope, and registry entry 1, which has no type tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes with the tables of this entry. Entry 0 is plain CBOR, and reads no context.
    pub fn registry_entry(mut self, entry: u64) -> Self {
        self.header.registry_entry = entry;
        self
    }

    /// Writes this envelope.
    pub fn envelope(mut self, envelope: CborLdEnvelope) -> Self {
        self.header.envelope = envelope;
        self
    }

    /// Gives the tables for any entry above 1, in place of public ones, which a writer's may add to
    /// but not contradict. In the singleton envelope, their table `context` adds to the fixed one.
    pub fn type_tables(mut self, tables: TypeTables) -> Self {
        self.tables = Some(tables);
        self
    }

    /// Gives the tables of one entry above 1. They come before all others.
    pub fn type_tables_of(mut self, entry: u64, tables: TypeTables) -> Self {
        self.tables_by_entry.insert(entry, tables);
        self
    }

    /// Gives the JSON-LD document, with its member `@context`, that a URL stands for.
    pub fn context(mut self, url: impl Into<String>, json: impl AsRef<[u8]>) -> Self {
        self.contexts.insert(url.into(), json.as_ref().into());
        self
    }

    fn given_tables(&self, entry: u64) -> Option<&TypeTables> {
        self.tables_by_entry.get(&entry).or(self.tables.as_ref())
    }

    pub(super) fn tables_for(&self, header: CborLdHeader) -> Result<TypeTables, Error> {
        let entry = header.registry_entry;
        if header.is_singleton() {
            return public_entries::of_singleton(
                self.tables.clone().unwrap_or_default().contexts(),
            );
        }
        match self.given_tables(entry) {
            _ if entry <= 1 => Ok(TypeTables::new()),
            Some(given) => Ok(given.clone()),
            None => public_entries::of_entry(entry)?.ok_or_else(|| fault::unknown_entry(entry)),
        }
    }

    /// Refuses what a writer would have to ignore, or what would mislead readers.
    pub(super) fn check_for_writing(&self) -> Result<(), Error> {
        let (cause, remedy) = match (self.header.is_singleton(), self.header.registry_entry) {
            (true, 2..) => {
                ("the singleton envelope has only the entries 0 and 1", "use another envelope")
            }
            (true, _) if !self.tables.as_ref().is_none_or(TypeTables::has_only_contexts) => {
                ("the singleton envelope takes no table but `context`", "leave the others out")
            }
            (false, ..=1) if self.tables.is_some() => (
                "the registry entries 0 and 1 have no type tables",
                "say which entry these are for (--registry-entry); private ones start at 65536",
            ),
            (false, entry)
                if let Some(given) = self.given_tables(entry)
                    && let Some(public) = public_entries::of_entry(entry)?
                    && !given.agrees_with(&public) =>
            {
                (
                    "these type tables contradict those of the public registry entry, so others would read other values",
                    "use a private entry (--registry-entry); those start at 65536",
                )
            }
            _ => return Ok(()),
        };
        Err(Error::usage(cause).with_remedy(remedy))
    }
}
