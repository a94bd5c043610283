//! Grows a decision tree. A node forks on the feature whose values best predict each group's
//! decisions from those of the other groups.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::{Groups, log2};

/// The most features that one tree may ask about.
pub(super) const WIDTH: usize = 16;
const GROUPS: usize = Groups::BITS as usize;
/// The bytes of a fork, of a leaf with its edge, and of an entry in a table.
const FORK_BYTES: f32 = 14.0;
const LEAF_BYTES: f32 = 14.0;
pub(super) const ENTRY_BYTES: f32 = 4.0;
/// The most forks on a walk. More would cost time, and save next to nothing.
const MAX_DEPTH: usize = 3;
/// A fork takes time whenever a walk passes it, so it must save this many bits each time.
const TIME_PRICE: f32 = 0.12;
/// The bits that a child can gain by luck.
const LUCK: f32 = 6.0;
/// The values that would lose by a child count this much against a feature, since they show that
/// the gains of the others are partly luck too.
const LOSS_WEIGHT: f32 = 0.8;
const NO_SLOT: u32 = u32::MAX;

/// One decision of the encoder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    values: [u16; WIDTH],
    pub(super) symbol: u16,
    pub(super) group: u8,
    weight: f32,
    /// What the nodes so far, trained on the other groups, give to the symbol.
    probability: f32,
}

impl Record {
    pub(super) fn new(values: [u16; WIDTH], symbol: u16, group: u8, weight: f32) -> Self {
        Self { values, symbol, group, weight, probability: 0.0 }
    }
}

/// How one symbol occurs at a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Count {
    pub(super) symbol: u16,
    pub(super) weight: f32,
    pub(super) groups: u32,
}

#[derive(Debug)]
pub(super) struct Node {
    /// By symbol.
    pub(super) counts: Vec<Count>,
    /// The chance of a symbol that no group has here.
    pub(super) novelty: f32,
    pub(super) fork: Option<Fork>,
}

#[derive(Debug)]
pub(super) struct Fork {
    /// Its place in a record's values.
    pub(super) feature: usize,
    pub(super) children: Vec<(u16, Node)>,
    pub(super) otherwise: Option<Box<Node>>,
}

/// The records with one value of a feature.
#[derive(Clone, Debug, Default)]
struct Slot {
    value: u16,
    weight: f32,
    by_group: [f32; GROUPS],
    /// The weight of the symbols that only one group has.
    lonely: f32,
    novelty: f32,
    shared_symbols: f32,
    gain: f32,
    last: Option<(u16, u8)>,
    last_cell: usize,
    last_part: usize,
}

/// The records of a slot with one symbol.
#[derive(Debug)]
struct Cell {
    slot: usize,
    count: Count,
}

/// The records of a cell from one group.
#[derive(Debug)]
struct Part {
    cell: usize,
    group: usize,
    weight: f32,
    probability: f32,
}

#[derive(Debug)]
pub(super) struct Grower {
    price: f32,
    slot_of_value: Vec<u32>,
    slots: Vec<Slot>,
    cells: Vec<Cell>,
    parts: Vec<Part>,
}

impl Grower {
    pub(super) fn new(price: f32) -> Self {
        Self {
            price,
            slot_of_value: vec![NO_SLOT; 1 << 16],
            slots: Vec::new(),
            cells: Vec::new(),
            parts: Vec::new(),
        }
    }

    /// `records` are sorted by symbol and group, and have `width` values.
    pub(super) fn grow(&mut self, mut records: Vec<Record>, width: usize, alphabet: u32) -> Node {
        records.iter_mut().for_each(|record| record.probability = 1.0 / alphabet as f32);
        self.node(records, width, 0)
    }

    fn node(&mut self, mut records: Vec<Record>, width: usize, depth: usize) -> Node {
        self.tally(&records, |_| 0);
        let counts = self.cells.iter().map(|cell| cell.count).collect();
        let novelty = self.slots.first().map_or(1.0, |slot| slot.novelty);
        let (mut bits, mut weight) = (0.0, 0.0);
        let parts = records.chunk_by_mut(|a, b| (a.symbol, a.group) == (b.symbol, b.group));
        for (records, part) in parts.zip(&self.parts) {
            records.iter_mut().for_each(|record| record.probability = part.probability);
            bits -= part.weight * log2(part.probability);
            weight += part.weight;
        }

        let least_gain = self.price * FORK_BYTES + TIME_PRICE * weight;
        let may_fork = depth < MAX_DEPTH && bits > 2.0 * least_gain + LUCK;
        let best = may_fork.then(|| self.best_fork(&records, width, least_gain)).flatten();

        let fork = best.map(|(feature, values)| {
            let mut shares = vec![Vec::new(); values.len() + 1];
            for record in records {
                shares[values.binary_search(&record.values[feature]).unwrap_or(values.len())]
                    .push(record);
            }
            let rest = shares.pop().filter(|rest| !rest.is_empty());
            let mut grow = |records: Vec<Record>| self.node(records, width, depth + 1);
            let children = values.into_iter().zip(shares.into_iter().map(&mut grow)).collect();
            Fork { feature, children, otherwise: rest.map(|rest| Box::new(grow(rest))) }
        });
        Node { counts, novelty, fork }
    }

    /// The feature, and those of its values that earn a child, in order.
    fn best_fork(
        &mut self,
        records: &[Record],
        width: usize,
        least_gain: f32,
    ) -> Option<(usize, Vec<u16>)> {
        let (mut best, mut best_gain) = (None, least_gain);
        for feature in 0..width {
            if records.iter().all(|record| record.values[feature] == records[0].values[feature]) {
                continue;
            }
            self.tally(records, |record| record.values[feature]);
            let cost =
                |slot: &Slot| self.price * (LEAF_BYTES + ENTRY_BYTES * slot.shared_symbols) + LUCK;
            let earning = || self.slots.iter().filter(|slot| slot.gain > cost(slot));
            let losses: f32 = self.slots.iter().map(|slot| slot.gain.min(0.0)).sum();
            let gain =
                earning().map(|slot| slot.gain - cost(slot)).sum::<f32>() + LOSS_WEIGHT * losses;
            if gain > best_gain {
                let mut values: Vec<u16> = earning().map(|slot| slot.value).collect();
                values.sort_unstable();
                (best, best_gain) = (Some((feature, values)), gain);
            }
        }
        best
    }

    /// Sorts the records into slots, and finds what a child for each slot would gain.
    fn tally(&mut self, records: &[Record], value_of: impl Fn(&Record) -> u16) {
        self.collect(records, value_of);
        let Self { slots, cells, parts, .. } = self;
        for part in parts.iter() {
            let cell = &mut cells[part.cell];
            cell.count.weight += part.weight;
            slots[cell.slot].by_group[part.group] += part.weight;
        }
        for Cell { slot, count } in cells.iter() {
            match count.groups {
                1 => slots[*slot].lonely += count.weight,
                _ => slots[*slot].shared_symbols += 1.0,
            }
        }
        for slot in slots.iter_mut() {
            // Records of one group are less evidence than as many from different groups.
            let groups = slot.by_group.iter().filter(|&&weight| weight > 0.0).count() as f32;
            slot.weight = slot.by_group.iter().sum();
            let evidence = (groups * slot.weight).sqrt();
            slot.novelty = (slot.lonely / slot.weight * evidence + 1.0) / (evidence + 2.0);
        }
        for part in parts.iter_mut() {
            let Cell { slot, count } = &cells[part.cell];
            let slot = &mut slots[*slot];
            let others = slot.weight - slot.by_group[part.group];
            if others > 0.01 {
                let share =
                    if count.groups > 1 { (count.weight - part.weight) / others } else { 0.0 };
                let probability =
                    (1.0 - slot.novelty) * share.clamp(0.0, 1.0) + slot.novelty * part.probability;
                let probability = probability.max(f32::MIN_POSITIVE);
                slot.gain += part.weight * log2(probability / part.probability);
                part.probability = probability;
            }
        }
    }

    fn collect(&mut self, records: &[Record], value_of: impl Fn(&Record) -> u16) {
        let Self { slot_of_value, slots, cells, parts, .. } = self;
        slots.drain(..).for_each(|slot| slot_of_value[usize::from(slot.value)] = NO_SLOT);
        cells.clear();
        parts.clear();
        for record in records {
            let (value, symbol) = (value_of(record), record.symbol);
            let number = &mut slot_of_value[usize::from(value)];
            if *number == NO_SLOT {
                *number = slots.len() as u32;
                slots.push(Slot { value, ..Slot::default() });
            }
            let slot = &mut slots[*number as usize];
            let last = slot.last.replace((symbol, record.group));
            if last == slot.last {
                parts[slot.last_part].weight += record.weight;
                continue;
            }
            if last.is_none_or(|(last, _)| last != symbol) {
                slot.last_cell = cells.len();
                cells.push(Cell {
                    slot: *number as usize,
                    count: Count { symbol, weight: 0.0, groups: 0 },
                });
            }
            cells[slot.last_cell].count.groups += 1;
            slot.last_part = parts.len();
            let Record { weight, probability, .. } = *record;
            parts.push(Part {
                cell: slot.last_cell,
                group: record.group.into(),
                weight,
                probability,
            });
        }
    }
}
