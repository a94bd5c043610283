//! Reads symbols: a range decoder, led by a model's trees.

use super::damaged;
use crate::Error;
use crate::dense::features::Features;
use crate::dense::model::{MAX_STEPS, Model, Table};
use crate::dense::range::RangeDecoder;
use crate::dense::symbols::{self, Tree};

pub(super) struct Coder<'a> {
    pub(super) model: Model<'a>,
    pub(super) range: RangeDecoder<'a>,
    /// No step may start once more than this much input is used.
    pub(super) horizon: usize,
}

impl Coder<'_> {
    #[inline(always)]
    pub(super) fn has_input(&self) -> bool {
        self.range.used() <= self.horizon
    }

    #[inline(always)]
    pub(super) fn flag(&mut self, features: &Features) -> bool {
        self.range.flag(self.model.leaf(Tree::Same, features))
    }

    /// A table may hold symbols beyond the tree's alphabet, so the caller must check.
    #[inline(always)]
    pub(super) fn symbol(&mut self, tree: Tree, features: &Features) -> u16 {
        self.symbol_from(tree, self.model.table(self.model.leaf(tree, features)))
    }

    /// As [`symbol`](Self::symbol), with no division if it is the first of its table.
    #[inline(always)]
    pub(super) fn likely_symbol(&mut self, tree: Tree, features: &Features) -> u16 {
        match self.model.table(self.model.leaf(tree, features)) {
            Some(table) if self.range.is_before(table.start(1)) => {
                self.range.share(0, Some(table.start(1)));
                table.symbol(0)
            }
            table => self.symbol_from(tree, table),
        }
    }

    #[inline(always)]
    fn symbol_from<'a>(&'a mut self, tree: Tree, mut next: Option<Table<'a>>) -> u16 {
        for _ in 0..MAX_STEPS {
            let Some(table) = next else { break };
            let entry = table.entry_at(self.range.target());
            if entry < table.escape() {
                self.range.share(table.start(entry), Some(table.start(entry + 1)));
                return table.symbol(entry);
            }
            self.range.share(table.start(entry), None);
            next = self.model.table(table.symbol(entry));
        }
        self.range.uniform(self.model.alphabet(tree)) as u16
    }

    #[inline(always)]
    pub(super) fn checked_symbol(&mut self, tree: Tree, features: &Features) -> Result<u16, Error> {
        let symbol = self.symbol(tree, features);
        if u32::from(symbol) < self.model.alphabet(tree) { Ok(symbol) } else { Err(damaged()) }
    }

    /// The rest of an integer whose bucket has been read.
    #[inline(always)]
    pub(super) fn rest_of(&mut self, bucket: u16) -> u64 {
        let (leading, rest) = symbols::bucket_start(bucket);
        leading << rest | self.range.bits(rest)
    }

    #[inline(always)]
    pub(super) fn integer(&mut self, tree: Tree, features: &Features) -> Result<u64, Error> {
        let bucket = self.checked_symbol(tree, features)?;
        Ok(self.rest_of(bucket))
    }
}
