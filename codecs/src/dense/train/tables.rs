//! Turns the counts of a grown tree into tables.
//!
//! A fork's table serves only the symbols that its children's tables lack. So it is made from what
//! they leave out, and from how many of them have a symbol, not from how often that occurs.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::grow::{Count, ENTRY_BYTES, Node};
use super::log2;
use crate::dense::features::Feature;
use crate::dense::model::MAX_TABLE_LEN;
use crate::dense::range::PRECISION;
use crate::dense::symbols::{self, Tree, op};

const TOTAL: u32 = 1 << PRECISION;
/// Of one group's worth of each symbol, the share that was luck.
const LUCK: f32 = 0.4;
/// Of one group's worth of a listed symbol, the share that the table above is to expect as well.
const PASSED_UP: f32 = 0.3;
/// A symbol as likely as this is listed, however little that saves.
const LIKELY: f32 = 0.2;
/// An entry also takes time, so it must pay for its bytes this many times.
const ENTRY_MARKUP: f32 = 1.5;
/// Makes a [`prior`] count for more in earning an entry than in its share.
const PRIOR_USES: f32 = 15.0;
const MAX_NOVELTY: f32 = 0.95;

/// A tree, ready to be numbered.
#[derive(Debug, Default)]
pub(super) struct Shaped {
    /// Symbols with their shares, the largest first. The escape has the rest.
    pub(super) entries: Vec<(u16, u32)>,
    /// In the `Same` tree, the leaf itself.
    pub(super) chance: Option<u16>,
    pub(super) fork: Option<ShapedFork>,
}

#[derive(Debug)]
pub(super) struct ShapedFork {
    pub(super) feature: Feature,
    pub(super) children: Vec<(u16, Shaped)>,
    pub(super) otherwise: Box<Shaped>,
}

/// A node with those above it, which together estimate any symbol's probability.
struct Lineage<'a> {
    node: &'a Node,
    total: f32,
    above: Option<&'a Lineage<'a>>,
}

struct Shaper<'a> {
    tree: Tree,
    features: &'a [Feature],
    uniform: f32,
    price: f32,
}

pub(super) fn shape(
    root: &Node,
    tree: Tree,
    features: &[Feature],
    alphabet: u32,
    price: f32,
) -> Shaped {
    Shaper { tree, features, uniform: 1.0 / alphabet as f32, price }.node(
        root,
        None,
        &mut Escapes::new(),
    )
}

/// By symbol: what reaches a table.
type Escapes = BTreeMap<u16, Count>;

impl Shaper<'_> {
    fn probability(&self, lineage: Option<&Lineage<'_>>, symbol: u16) -> f32 {
        let Some(Lineage { node, total, above }) = lineage else { return self.uniform };
        let share = count_of(node, symbol).map_or(0.0, |count| count.weight / total);
        (1.0 - node.novelty) * share + node.novelty * self.probability(*above, symbol)
    }

    /// Adds to `escapes` what the node leaves to the table above it.
    fn node(&self, node: &Node, above: Option<&Lineage<'_>>, escapes: &mut Escapes) -> Shaped {
        let lineage =
            Lineage { node, total: node.counts.iter().map(|count| count.weight).sum(), above };
        let mut reaching = Escapes::new();
        let fork = node.fork.as_ref().map(|fork| {
            let mut shape = |child: &Node| self.node(child, Some(&lineage), &mut reaching);
            ShapedFork {
                feature: self.features[fork.feature],
                children: fork
                    .children
                    .iter()
                    .map(|(value, child)| (*value, shape(child)))
                    .collect(),
                otherwise: Box::new(
                    fork.otherwise.as_deref().map_or_else(|| self.leaf_like(&lineage), shape),
                ),
            }
        });
        if self.tree == Tree::Same {
            return Shaped { fork, ..self.leaf_like(&lineage) };
        }
        let mut counts: Vec<Count> = match fork {
            None => node.counts.clone(),
            Some(_) => {
                let groups =
                    |count: &Count| count_of(node, count.symbol).map_or(1, |own| own.groups);
                reaching.values().map(|count| Count { groups: groups(count), ..*count }).collect()
            }
        };
        let lonely: f32 =
            counts.iter().filter(|count| count.groups == 1).map(|count| count.weight).sum();
        let total: f32 = counts.iter().map(|count| count.weight).sum();
        let novelty = if fork.is_some() { (lonely + 0.5) / (total + 0.5) } else { node.novelty };
        if above.is_none() {
            add_prior(self.tree, &mut counts);
        }
        let entries = self.entries(&counts, novelty.min(MAX_NOVELTY), above, escapes);
        Shaped { entries, chance: None, fork }
    }

    /// For values that no record had: the table above, or in the `Same` tree its chance.
    fn leaf_like(&self, lineage: &Lineage<'_>) -> Shaped {
        let chance = (self.probability(Some(lineage), 1) * TOTAL as f32) as u32;
        Shaped {
            chance: (self.tree == Tree::Same).then_some(chance.min(TOTAL - 1) as u16),
            ..Shaped::default()
        }
    }

    fn entries(
        &self,
        counts: &[Count],
        novelty: f32,
        above: Option<&Lineage<'_>>,
        escapes: &mut Escapes,
    ) -> Vec<(u16, u32)> {
        let kept = |count: &Count| 1.0 - LUCK / count.groups as f32;
        let total: f32 = counts.iter().map(|count| count.weight * kept(count)).sum();
        let mut listed = Vec::new();
        for count in counts {
            let own = (1.0 - novelty) * count.weight * kept(count) / total;
            let inherited = self.probability(above, count.symbol);

            let uses = count.weight
                + PRIOR_USES * prior(self.tree, count.symbol) * f32::from(above.is_none());
            let saving = uses * kept(count) * log2(own / ((novelty + own) * inherited).min(own));
            let is_listed = saving > self.price * ENTRY_BYTES * ENTRY_MARKUP || own > LIKELY;
            let passed = if is_listed { PASSED_UP / count.groups as f32 } else { 1.0 };
            let escaped = escapes.entry(count.symbol).or_insert(Count { weight: 0.0, ..*count });
            escaped.weight += passed * count.weight;

            if is_listed {
                listed.push((count.symbol, own));
            }
        }
        listed.sort_by(|a, b| b.1.total_cmp(&a.1));
        listed.truncate(MAX_TABLE_LEN - 1);
        // Each entry and the escape have one share, and the rest go by probability.
        let mut free = TOTAL - 1 - listed.len() as u32;
        let scale = free as f32;
        let to_shares = |(symbol, probability): (u16, f32)| {
            let shares = ((probability * scale + 0.5) as u32).min(free);
            free -= shares;
            (symbol, 1 + shares)
        };
        listed.into_iter().map(to_shares).collect()
    }
}

fn count_of(node: &Node, symbol: u16) -> Option<&Count> {
    node.counts
        .binary_search_by_key(&symbol, |count| count.symbol)
        .ok()
        .map(|index| &node.counts[index])
}

/// The weight of what any documents are likely to need, whatever the samples were.
fn prior(tree: Tree, symbol: u16) -> f32 {
    match (tree, symbol) {
        (Tree::Member, symbols::END | symbols::TEXT) | (Tree::Op, op::END) => 2.0,
        (Tree::Value | Tree::Item, symbols::TEXT..symbols::FIRST_PHRASE)
        | (Tree::Item, symbols::END) => 0.5,
        (Tree::Op, 0x61..=0x7A | 0x20) => 1.0,
        (Tree::Op, 0x21..0x7F | op::SITE..op::COUNT) => 0.25,
        _ => 0.0,
    }
}

fn add_prior(tree: Tree, counts: &mut Vec<Count>) {
    for symbol in (0..op::COUNT).filter(|&symbol| prior(tree, symbol) > 0.0) {
        let found = counts.binary_search_by_key(&symbol, |count| count.symbol);
        let index = found.unwrap_or_else(|index| {
            counts.insert(index, Count { symbol, weight: 0.0, groups: 0 });
            index
        });
        counts[index].weight += prior(tree, symbol);
        counts[index].groups += 2;
    }
}
