//! Takes an encoder's decisions.

use crate::dense::features::Features;
use crate::dense::model::{MAX_STEPS, Model};
use crate::dense::range::{self, RangeEncoder};
use crate::dense::symbols::{self, Tree};

pub(in crate::dense) trait Coder {
    fn flag(&mut self, features: &Features, is_same: bool);

    fn symbol(&mut self, tree: Tree, features: &Features, symbol: u16);

    /// One of `count` values that are equally likely.
    fn uniform(&mut self, value: u32, count: u32);

    /// Counts up by the bits that are spent.
    fn clock(&self) -> u64;

    /// The trainer hides from each sample what the context has only from it and its neighbours.
    #[inline(always)]
    fn knows_phrase(&self, _number: usize) -> bool {
        true
    }

    #[inline(always)]
    fn knows_text(&self, _position: usize) -> bool {
        true
    }

    /// The last `count` bits of `value`.
    #[inline(always)]
    fn bits(&mut self, value: u64, count: u32) {
        for (step, after) in range::steps(count) {
            self.uniform((value >> after) as u32 & !(u32::MAX << step), 1 << step);
        }
    }

    #[inline(always)]
    fn integer(&mut self, tree: Tree, features: &Features, value: u64) {
        let (bucket, rest) = symbols::bucket_of(value);
        self.symbol(tree, features, bucket);
        self.bits(value, rest);
    }
}

/// A range encoder, led by a model's trees.
pub(super) struct Ranged<'a> {
    pub(super) model: Model<'a>,
    pub(super) range: &'a mut RangeEncoder,
}

impl Coder for Ranged<'_> {
    #[inline(always)]
    fn flag(&mut self, features: &Features, is_same: bool) {
        self.range.flag(self.model.leaf(Tree::Same, features), is_same);
    }

    #[inline(always)]
    fn symbol(&mut self, tree: Tree, features: &Features, symbol: u16) {
        let mut leaf = self.model.leaf(tree, features);
        for _ in 0..MAX_STEPS {
            let Some(table) = self.model.table(leaf) else { break };
            let entry = table.entry_of(symbol);
            if entry < table.escape() {
                return self.range.share(table.start(entry), Some(table.start(entry + 1)));
            }
            self.range.share(table.start(entry), None);
            leaf = table.symbol(entry);
        }
        self.range.uniform(symbol.into(), self.model.alphabet(tree));
    }

    #[inline(always)]
    fn uniform(&mut self, value: u32, count: u32) {
        self.range.uniform(value, count);
    }

    #[inline(always)]
    fn clock(&self) -> u64 {
        self.range.clock()
    }
}
