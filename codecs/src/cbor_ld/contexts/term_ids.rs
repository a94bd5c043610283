//! The ids that terms take as a message loads its contexts.

use alloc::collections::BTreeMap;
use core::num::NonZeroU32;

use super::loading::{Load, Source};
use super::names::Name;
use super::shared_map::{Map, Maps};
use super::store::Store;
use crate::Error;

const FIRST_ID: u32 = 100;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::cbor_ld) struct TermIds {
    by_name: Map,
    by_rank: Map,
    len: u32,
}

impl TermIds {
    /// The id that the next term takes. All that are in use are below it.
    #[inline]
    pub(in crate::cbor_ld) fn next(self) -> u32 {
        FIRST_ID + 2 * self.len
    }

    #[inline]
    pub(super) fn id_of(self, name: Name, maps: &Maps) -> Option<u32> {
        if name.is_keyword() {
            return Some(2 * name.index());
        }
        maps.get(self.by_name, name.index()).map(NonZeroU32::get)
    }

    #[inline]
    pub(super) fn term_of(self, id: u64, maps: &Maps) -> Option<Name> {
        let id = u32::try_from(id).ok().filter(|id| id % 2 == 0)?;
        match id.checked_sub(FIRST_ID) {
            Some(offset) => maps.get(self.by_rank, offset / 2).map(Name),
            None => Name::keyword(id as usize / 2),
        }
    }

    fn assign(&mut self, name: Name, maps: &mut Maps) {
        if self.id_of(name, maps).is_none() {
            let id = NonZeroU32::new(self.next());
            maps.set(&mut self.by_name, name.index(), id);
            maps.set(&mut self.by_rank, self.len, Some(name.0));
            self.len += 1;
        }
    }
}

/// What loading a context has made of some ids.
#[derive(Debug, Default)]
pub(super) struct Numbering(BTreeMap<(Map, Source), TermIds>);

impl Numbering {
    pub(super) fn after(
        &mut self,
        mut ids: TermIds,
        source: Source,
        store: &mut Store,
        load: Load<'_>,
    ) -> Result<TermIds, Error> {
        let step = (ids.by_name, source);
        if let Some(&known) = self.0.get(&step) {
            return Ok(known);
        }
        for &name in &load(store)?.numbered {
            ids.assign(name, &mut store.maps);
            store.charge(1)?;
        }
        store.maps.freeze();
        store.keep::<(Map, Source, TermIds)>(1)?;
        self.0.insert(step, ids);
        Ok(ids)
    }
}
