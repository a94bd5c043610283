//! What a message has done at each site so far: the model's only part that adapts.

use alloc::boxed::Box;
use core::ops::Range;

const SLOTS: usize = 256;
/// The bits of a stamp that say which site has the slot. The others are the generation.
const SITE_BITS: u32 = 24;
/// A record with three outcomes, or fewer, is below this.
const RECORDS: usize = 16;

/// A record after one more outcome, which is the lowest bit of the index.
const LONGER: [u8; 2 * RECORDS] = {
    let mut records = [1; 2 * RECORDS];
    let mut longer = 2;
    while longer < records.len() {
        records[longer] = if longer < RECORDS { longer } else { longer & 7 | 8 } as u8;
        longer += 1;
    }
    records
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Site {
    stamp: u32,
    /// The one that came here last.
    pub(super) symbol: u16,
    /// A one, and after it whether the last three symbols at most each repeated the one before;
    /// 0 while there is no symbol.
    pub(super) record: u8,
    /// Where the token that was last spelled here lies in the history.
    token: [u32; 2],
    /// The first steps by which it was spelled, from the lowest byte up.
    pub(super) script: u64,
}

impl Site {
    #[inline(always)]
    pub(super) fn learn(&mut self, symbol: u16) {
        let longer = usize::from(self.record) % RECORDS * 2 + usize::from(symbol == self.symbol);
        (self.symbol, self.record) = (symbol, LONGER[longer]);
    }

    /// Empty if there is none.
    #[inline(always)]
    pub(super) fn token(&self) -> Range<usize> {
        self.token[0] as usize..self.token[1] as usize
    }

    #[inline(always)]
    pub(super) fn set_token(&mut self, token: Range<usize>) {
        self.token = [token.start as u32, token.end as u32];
    }
}

#[derive(Debug)]
pub(super) struct Memory {
    sites: Box<[Site; SLOTS]>,
    /// Above the bits of the site. Never 0, which is that of unused slots.
    generation: u32,
    current: u8,
}

impl Default for Memory {
    fn default() -> Self {
        Self { sites: Box::new([Site::default(); SLOTS]), generation: 1 << SITE_BITS, current: 0 }
    }
}

impl Memory {
    pub(super) fn forget(&mut self) {
        self.generation = self.generation.checked_add(1 << SITE_BITS).unwrap_or_else(|| {
            self.sites.fill(Site::default());
            1 << SITE_BITS
        });
    }

    /// Goes to a site, which takes its slot from any other.
    #[inline(always)]
    pub(super) fn enter(&mut self, site: u32) -> &mut Site {
        self.current = (site.wrapping_mul(0x9E37_79B1) >> 24) as u8;
        let (stamp, slot) = (self.generation | site, &mut self.sites[usize::from(self.current)]);
        if slot.stamp != stamp {
            *slot = Site { stamp, symbol: u16::MAX, ..Site::default() };
        }
        slot
    }

    #[inline(always)]
    pub(super) fn site(&mut self) -> &mut Site {
        &mut self.sites[usize::from(self.current)]
    }
}
