//! Maps of numbers that share what they have in common: a changed copy of a large one costs only
//! the change.

use alloc::vec::Vec;
use core::num::NonZeroU32;

const BITS: u32 = 4;
const WIDTH: usize = 1 << BITS;

/// One map among the [`Maps`]: a trie. The default is empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Map {
    root: u32,
    /// The bits of a key that the levels below the root take.
    shift: u32,
}

#[derive(Debug)]
pub(super) struct Maps {
    /// The first is empty, and so stands for any missing branch.
    nodes: Vec<[u32; WIDTH]>,
    /// This many may be shared, and never change again.
    frozen: usize,
}

impl Maps {
    pub(super) fn new() -> Self {
        Self { nodes: alloc::vec![[0; WIDTH]], frozen: 1 }
    }

    pub(super) fn size(&self) -> usize {
        size_of_val(&self.nodes[1..])
    }

    #[inline]
    pub(super) fn get(
        &self,
        Map { root: mut node, mut shift }: Map,
        key: u32,
    ) -> Option<NonZeroU32> {
        if (key >> shift) as usize >= WIDTH {
            return None;
        }
        loop {
            node = self.nodes[node as usize][(key >> shift) as usize % WIDTH];
            match shift.checked_sub(BITS) {
                Some(lower) => shift = lower,
                None => return NonZeroU32::new(node),
            }
        }
    }

    /// Changes `map`, but no copy of it that was made before the latest [`freeze`](Self::freeze).
    pub(super) fn set(&mut self, map: &mut Map, key: u32, value: Option<NonZeroU32>) {
        if self.get(*map, key) == value {
            return;
        }
        while (key >> map.shift) as usize >= WIDTH {
            let mut above = [0; WIDTH];
            above[0] = map.root;
            *map = Map { root: self.push(above), shift: map.shift + BITS };
        }
        map.root = self.own(map.root);
        let mut node = map.root as usize;
        for level in (1..=map.shift / BITS).rev() {
            let slot = (key >> (level * BITS)) as usize % WIDTH;
            let child = self.own(self.nodes[node][slot]);
            self.nodes[node][slot] = child;
            node = child as usize;
        }
        self.nodes[node][key as usize % WIDTH] = value.map_or(0, NonZeroU32::get);
    }

    /// Makes the maps as they are now safe to copy.
    pub(super) fn freeze(&mut self) {
        self.frozen = self.nodes.len();
    }

    fn own(&mut self, node: u32) -> u32 {
        if node as usize >= self.frozen { node } else { self.push(self.nodes[node as usize]) }
    }

    fn push(&mut self, node: [u32; WIDTH]) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frozen_map_outlasts_the_changes_to_its_copies() {
        let keys = [0, 15, 16, 4096, 70_000, u32::MAX];
        let (mut maps, mut map) = (Maps::new(), Map::default());
        let versions = keys.map(|key| {
            maps.set(&mut map, key, NonZeroU32::new(key | 1));
            maps.freeze();
            map
        });
        maps.set(&mut map, 16, None);
        assert_eq!(maps.get(map, 16), None);
        for (version, map) in versions.into_iter().enumerate() {
            for (index, key) in keys.into_iter().enumerate() {
                assert_eq!(
                    maps.get(map, key),
                    NonZeroU32::new(key | 1).filter(|_| index <= version)
                );
            }
        }
    }
}
