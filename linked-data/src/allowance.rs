//! Bounds how much a small input can be made into, by long prefixes, entities or shared nodes.

use crate::error::{Error, Result};

/// What any input may become, however small it is.
const FREE_BYTES: u64 = 16 << 20;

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
