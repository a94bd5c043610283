//! Finds the longest known prefix of a string.

use alloc::vec::Vec;

use crate::scan;

const NONE: u16 = u16::MAX;

/// A point where the prefixes branch, or where one ends.
#[derive(Clone, Copy, Debug)]
struct Node {
    /// The length of the text that all prefixes at or below this node share.
    depth: u32,
    /// Where its children start in `edges`, for the bytes from `lowest` on.
    edges: u32,
    lowest: u8,
    span: u16,
    /// Some prefix at or below this node.
    sample: u16,
    /// The longest prefix that ends at or above this node.
    longest: u16,
}

/// A trie that looks only at the bytes where prefixes differ, and compares once at the end.
#[derive(Debug, Default)]
pub(crate) struct PrefixTrie {
    nodes: Vec<Node>,
    edges: Vec<u16>,
    /// For each prefix, the longest other one that it starts with.
    shorter: Vec<u16>,
}

impl PrefixTrie {
    /// `stored` gives the prefix that has a number. The numbers are so low that twice the highest
    /// fits 16 bits.
    pub(crate) fn new<'a>(
        numbers: impl Iterator<Item = usize>,
        stored: impl Fn(usize) -> &'a [u8],
    ) -> Self {
        let text = |index: u16| stored(index.into());
        let mut sorted: Vec<u16> = numbers.map(|number| number as u16).collect();
        let count = sorted.iter().max().map_or(0, |&last| usize::from(last) + 1);
        sorted.sort_by_key(|&index| text(index));
        sorted.dedup_by_key(|index| text(*index));

        let mut trie = Self { shorter: alloc::vec![NONE; count], ..Self::default() };
        let mut pending = alloc::vec![(&sorted[..], NONE, None)];
        while let Some((mut group, mut longest, edge)) = pending.pop() {
            let (Some(&sample), Some(&last)) = (group.first(), group.last()) else { continue };
            let depth = scan::common_prefix_len(text(sample), text(last));
            if text(sample).len() == depth {
                trie.shorter[usize::from(sample)] = longest;
                (longest, group) = (sample, &group[1..]);
            }
            let branch = |index: &u16| text(*index)[depth];
            let lowest = group.first().map_or(0, branch);
            let span = group.last().map_or(0, |last| u16::from(branch(last) - lowest) + 1);
            let edges = trie.edges.len();
            trie.edges.resize(edges + usize::from(span), NONE);
            if let Some(edge) = edge {
                trie.edges[edge] = trie.nodes.len() as u16;
            }
            let (depth, first_edge) = (depth as u32, edges as u32);
            trie.nodes.push(Node { depth, edges: first_edge, lowest, span, sample, longest });
            for child in group.chunk_by(|a, b| branch(a) == branch(b)) {
                let edge: usize = edges + usize::from(branch(&child[0]) - lowest);
                pending.push((child, longest, Some(edge)));
            }
        }
        trie
    }

    /// The number and the length of the longest prefix of `text` that is acceptable.
    #[inline(always)]
    pub(crate) fn longest<'a>(
        &self,
        text: &[u8],
        stored: impl Fn(usize) -> &'a [u8],
        accept: impl Fn(usize, usize) -> bool,
    ) -> Option<(usize, usize)> {
        let mut node = self.nodes.first()?;
        while let Some(byte) = text.get(node.depth as usize) {
            let branch = byte.wrapping_sub(node.lowest);
            if u16::from(branch) >= node.span {
                break;
            }
            match self.nodes.get(usize::from(self.edges[node.edges as usize + usize::from(branch)]))
            {
                Some(child) => node = child,
                None => break,
            }
        }
        let mut candidate = node.longest;
        if candidate == NONE {
            return None;
        }
        let shared = scan::common_prefix_len(text, stored(node.sample.into()));
        while candidate != NONE {
            let len = stored(candidate.into()).len();
            if len <= shared && accept(candidate.into(), len) {
                return Some((candidate.into(), len));
            }
            candidate = self.shorter[usize::from(candidate)];
        }
        None
    }
}
