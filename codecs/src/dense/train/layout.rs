//! Numbers the parts of a model, and writes them as a context's file has them.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Groups;
use super::tables::Shaped;
use crate::dense::model::shape::Shape;
use crate::dense::model::{FIRST_FORK, Hints, LANES, MAX_EDGES, NO_TABLE, Phrase};
use crate::dense::symbols::{TREES, Tree};
use crate::dense::time;

/// All that symbols stand for, with the groups that each part came from.
#[derive(Debug, Default)]
pub(super) struct Lexicon {
    pub(super) epoch: u64,
    pub(super) phrases: Vec<([u8; Phrase::LEN], Groups)>,
    pub(super) text: Vec<u8>,
    /// For each byte of the text.
    pub(super) origins: Vec<Groups>,
}

impl Lexicon {
    pub(super) fn size(&self) -> usize {
        Phrase::LEN * self.phrases.len() + self.text.len()
    }

    pub(super) fn add_text(&mut self, text: &[u8], groups: Groups) {
        self.text.extend(text);
        self.origins.resize(self.text.len(), groups);
    }

    pub(super) fn add_phrase(&mut self, text: &[u8], shape: Shape, hints: Hints, groups: Groups) {
        let span = self.text.len()..self.text.len() + text.len();
        self.phrases.push((Phrase::record(span, shape, hints), groups));
        self.add_text(text, groups);
    }
}

#[derive(Debug)]
struct Fork {
    feature: u16,
    otherwise: u16,
    base: u16,
    /// Each a value and a node.
    edges: Vec<[u16; 2]>,
}

/// The trees as the file's lists.
#[derive(Debug)]
pub(super) struct Forest {
    roots: [u16; TREES],
    forks: Vec<Fork>,
    edges: Vec<[u16; 2]>,
    bounds: Vec<u32>,
    entries: Vec<u16>,
}

impl Default for Forest {
    fn default() -> Self {
        let roots =
            Tree::ALL.map(|tree| if tree == Tree::Same { FIRST_FORK / 2 } else { NO_TABLE });
        Self { roots, forks: Vec::new(), edges: vec![[0; 2]], bounds: vec![0], entries: Vec::new() }
    }
}

impl Forest {
    /// `None` if the format cannot number so much.
    pub(super) fn pack(trees: [Shaped; TREES]) -> Option<Self> {
        let mut forest = Self::default();
        for (number, tree) in trees.iter().enumerate() {
            forest.roots[number] = forest.add(tree, NO_TABLE)?;
        }
        let least = forest.forks.iter().map(|fork| fork.edges.len()).sum::<usize>() + 1;
        let mut sizes =
            (0..=MAX_EDGES.ilog2()).map(|power| 1 << power).filter(|&size| size >= least);
        forest.edges = sizes.find_map(|size| interleave(&mut forest.forks, size))?;
        Some(forest)
    }

    /// Returns the node's number. `escape` is the table above it.
    fn add(&mut self, node: &Shaped, escape: u16) -> Option<u16> {
        let leaf = match node.chance {
            Some(chance) => chance,
            None if node.entries.is_empty() => escape,
            None => self.add_table(&node.entries, escape)?,
        };
        let Some(fork) = &node.fork else { return Some(leaf) };
        let otherwise = self.add(&fork.otherwise, leaf)?;
        let mut edges = Vec::new();
        for (value, child) in &fork.children {
            edges.extend(
                Some([*value, self.add(child, leaf)?]).filter(|&[_, child]| child != otherwise),
            );
        }
        if edges.is_empty() {
            return Some(otherwise);
        }
        self.forks.push(Fork { feature: fork.feature as u16, otherwise, base: 0, edges });
        u16::try_from(usize::from(FIRST_FORK) + self.forks.len() - 1).ok()
    }

    fn add_table(&mut self, entries: &[(u16, u32)], escape: u16) -> Option<u16> {
        let ends = entries.iter().scan(0, |end, (_, shares)| {
            *end += shares;
            Some(*end as u16)
        });
        self.entries.extend([0].into_iter().chain(ends));
        self.entries.extend(entries.iter().map(|&(symbol, _)| symbol).chain([escape]));
        self.bounds.push(self.entries.len() as u32 / 2);
        u16::try_from(self.bounds.len() - 2).ok().filter(|&table| table < NO_TABLE)
    }
}

/// Gives each fork a base of its own at which its edges fall on free places of one list.
fn interleave(forks: &mut [Fork], size: usize) -> Option<Vec<[u16; 2]>> {
    let mut places: Vec<Option<[u16; 2]>> = vec![None; size];
    let mut is_base = vec![false; size];
    let mut forks: Vec<&mut Fork> = forks.iter_mut().collect();
    forks.sort_by_key(|fork| Reverse(fork.edges.len()));
    let mut first_free = 0;
    for fork in forks {
        let place = |base: usize, value: u16| (base + usize::from(value)) % size;
        let fits = |&base: &usize| {
            !is_base[base] && fork.edges.iter().all(|edge| places[place(base, edge[0])].is_none())
        };
        first_free += places[first_free..].iter().take_while(|place| place.is_some()).count();
        let start = first_free + MAX_EDGES - usize::from(fork.edges[0][0]);
        let base = (start..start + size).map(|base| base % size).find(fits)?;
        for edge in &fork.edges {
            if places[place(base, edge[0])].replace(*edge).is_some() {
                return None;
            }
        }
        (is_base[base], fork.base) = (true, base as u16);
    }
    // A free place holds the edge of a fork that is not there.
    let unused = is_base.iter().position(|&is_base| !is_base)?;
    let filled = |(index, edge): (usize, Option<[u16; 2]>)| {
        edge.unwrap_or([((index + size - unused) % size) as u16, 0])
    };
    Some(places.into_iter().enumerate().map(filled).collect())
}

pub(super) fn write(lexicon: &Lexicon, forest: &Forest) -> Vec<u8> {
    fn words(words: impl IntoIterator<Item = u16>) -> Vec<u8> {
        words.into_iter().flat_map(u16::to_le_bytes).collect()
    }
    let Forest { roots, forks, edges, bounds, entries } = forest;
    let mut file = Vec::from(((lexicon.epoch / time::DAY) as u32).to_le_bytes());
    file.extend(words(*roots));
    for (count, bytes) in [
        (lexicon.phrases.len(), lexicon.phrases.iter().flat_map(|(record, _)| *record).collect()),
        (
            forks.len(),
            words(forks.iter().flat_map(|fork| [fork.feature, fork.otherwise, fork.base])),
        ),
        (edges.len(), words(edges.iter().flatten().copied())),
        (bounds.len(), bounds.iter().flat_map(|bound| bound.to_le_bytes()).collect()),
        ((entries.len() + LANES) / 2, words(entries.iter().copied().chain([0; LANES]))),
        (lexicon.text.len(), lexicon.text.clone()),
    ] {
        file.extend((count as u32).to_le_bytes());
        file.extend(bytes);
    }
    file
}
