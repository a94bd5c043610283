//! Bounds on the work and the output that an input can cause.

use crate::error::{Error, Result};

/// What any input may become, however small it is.
const FREE_BYTES: u64 = 16 << 20;

/// How much a small input can be made into, by long prefixes or entities.
#[derive(Debug)]
pub(crate) struct Allowance {
    max_growth: u64,
    bytes_left: u64,
}

impl Allowance {
    pub(crate) const DEFAULT_GROWTH: u64 = 256;

    pub(crate) fn new(max_growth: u64) -> Self {
        Self { max_growth, bytes_left: FREE_BYTES }
    }

    /// Counts bytes of input.
    pub(crate) fn earn(&mut self, bytes: usize) {
        let earned = (bytes as u64).saturating_mul(self.max_growth);
        self.bytes_left = self.bytes_left.saturating_add(earned);
    }

    /// Counts bytes of what is made.
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<()> {
        let max = self.max_growth;
        let passed = || Error::limit(format_args!("the input grows over {max} times"), "growth");
        self.bytes_left = self.bytes_left.checked_sub(bytes as u64).ok_or_else(passed)?;
        Ok(())
    }
}

/// A count that must stay within a limit.
#[derive(Debug)]
pub(crate) struct Budget {
    /// What it counts, as the limit is called.
    name: &'static str,
    max: usize,
    left: usize,
}

impl Budget {
    pub(crate) fn new(name: &'static str, max: usize) -> Self {
        Self { name, max, left: max }
    }

    pub(crate) fn spend(&mut self, count: usize) -> Result<()> {
        let Self { name, max, left } = *self;
        let passed = || Error::limit(format_args!("this takes more than {max} {name}"), name);
        self.left = left.checked_sub(count).ok_or_else(passed)?;
        Ok(())
    }
}
