//! Features, and the symbols that trees read with them.

use std::ops::{Index, IndexMut};

use super::state::Decoder;

const FIRST_FORK: u16 = 32_768;
const LAST_LEAF: u16 = 32_767;

/// In the order of their numbers.
#[derive(Clone, Copy)]
pub(super) enum Feature {
    Key,
    Before,
    Parent,
    Grandparent,
    Kind,
    ParentKind,
    Count,
    Depth,
    Place,
    Last,
    SecondLast,
    Topic,
    TopicBefore,
    Scale,
    Remembered,
    Memory,
    Byte1,
    Byte2,
    Byte3,
    Classes,
    Length,
    Op,
    Echo,
    Argument,
    SourceLength,
    Block,
}

/// In the order of their numbers.
#[derive(Clone, Copy)]
pub(super) enum Tree {
    Same,
    Member,
    Value,
    Item,
    Op,
    Recent,
    Near,
    Far,
    Block,
    Length,
    Run,
    TimeForm,
    TimeDistance,
    Shape,
    Size,
    Digits,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Features(pub(super) [u16; 26]);

impl Features {
    pub(super) fn push(&mut self, mut value: u16, through: &[Feature]) {
        for &feature in through {
            value = std::mem::replace(&mut self[feature], value);
        }
    }
}

impl Index<Feature> for Features {
    type Output = u16;

    fn index(&self, feature: Feature) -> &u16 {
        &self.0[feature as usize]
    }
}

impl IndexMut<Feature> for Features {
    fn index_mut(&mut self, feature: Feature) -> &mut u16 {
        &mut self.0[feature as usize]
    }
}

impl Decoder<'_> {
    pub(super) fn flag(&mut self) -> bool {
        let leaf = u64::from(self.walk(Tree::Same));
        let split = self.coder.range / (1 << 16) * (2 * leaf + 1);
        let set = self.coder.code < split;
        if set {
            self.coder.narrow(0, split);
        } else {
            self.coder.narrow(split, self.coder.range - split);
        }
        set
    }

    pub(super) fn symbol(&mut self, tree: Tree) -> Option<u16> {
        let alphabet = self.alphabet(tree);
        let mut leaf = self.walk(tree);
        for _ in 0..12 {
            let Some(table) = self.model.table(leaf) else { break };
            let unit = self.coder.range / (1 << 15);
            let target = self.coder.code / unit;
            let entry = table.starts.iter().rposition(|&start| u64::from(start) <= target)?;
            let (start, symbol) = (u64::from(table.starts[entry]), table.symbols[entry]);
            if let Some(&next_start) = table.starts.get(entry + 1) {
                self.coder.narrow(start * unit, (u64::from(next_start) - start) * unit);
                return (usize::from(symbol) < alphabet).then_some(symbol);
            }
            self.coder.narrow(start * unit, self.coder.range - start * unit);
            leaf = symbol;
        }
        Some(self.coder.uniform(alphabet as u64) as u16)
    }

    pub(super) fn integer(&mut self, tree: Tree) -> Option<u64> {
        let bucket = self.symbol(tree)?;
        Some(self.coder.bucket(bucket))
    }

    fn walk(&self, tree: Tree) -> u16 {
        let mut node = self.model.roots[tree as usize];
        let mut forks_passed = 0;
        while node >= FIRST_FORK {
            if forks_passed == 12 {
                return LAST_LEAF;
            }
            let fork = &self.model.forks[usize::from(node - FIRST_FORK)];
            let value = self.features.0[usize::from(fork.feature)];
            let edges = &self.model.edges;
            let edge = &edges[(usize::from(fork.base) + usize::from(value)) % edges.len()];
            node = if edge.value == value { edge.child } else { fork.otherwise };
            forks_passed += 1;
        }
        node
    }

    fn alphabet(&self, tree: Tree) -> usize {
        match tree {
            Tree::Same => unreachable!("`same` gives flags, not symbols"),
            Tree::Member | Tree::Value | Tree::Item => 10 + self.model.phrases.len(),
            Tree::Op => 281,
            Tree::Recent => 32,
            Tree::Near | Tree::Far | Tree::Run => 56,
            Tree::Block => self.model.text.len().div_ceil(256).max(1),
            Tree::Length => 90,
            Tree::TimeForm => 40,
            Tree::TimeDistance | Tree::Size => 150,
            Tree::Shape => 38,
            Tree::Digits => 16,
        }
    }
}
