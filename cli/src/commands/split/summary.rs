//! What `split` reports: how many pieces there are, and how their sizes spread.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};

use ldpack::linked_data::Piece;

use crate::terminal::{self, bar, counted, grouped};

const MAX_OVERSIZED_SHOWN: usize = 10;
const MAX_ROWS: usize = 8;
const BAR_WIDTH: usize = 40;

#[derive(Debug, Default)]
pub(super) struct Summary {
    /// Of the pieces that have a root.
    triples: Spread,
    bytes: Spread,
    last_pieces: u64,
    last_triples: usize,
    oversized: u64,
    first_oversized: Vec<String>,
}

impl Summary {
    pub(super) fn add(&mut self, piece: Piece<'_>) {
        if piece.is_leftover {
            self.last_pieces += 1;
            self.last_triples += piece.triples.unwrap_or_default();
        } else {
            piece.triples.into_iter().for_each(|triples| self.triples.add(triples));
            self.bytes.add(piece.message.len());
        }
        self.oversized += u64::from(piece.is_oversized);
        if piece.is_oversized && self.first_oversized.len() < MAX_OVERSIZED_SHOWN {
            let subject = piece.subject.map_or(String::new(), |iri| format!(", of {iri:.200}"));
            let (number, bytes) =
                (self.bytes.count + self.last_pieces, counted(piece.message.len(), "byte"));
            self.first_oversized.push(format!("piece {number} ({bytes}{subject})"));
        }
    }

    pub(super) fn has_roots(&self) -> bool {
        self.bytes.count > 0
    }

    pub(super) fn tell(&self) {
        let last = counted(self.last_pieces, "last piece");
        let besides = match (self.last_pieces, self.last_triples) {
            (0, _) => String::new(),
            (_, 0) => format!(", and {last} with what stood beside the elements"),
            (_, triples) => {
                format!(", and {} that no root reaches in {last}", counted(triples, "triple"))
            }
        };
        terminal::tell("split", &(counted(self.bytes.count, "piece") + &besides));
        self.triples.tell("triples");
        self.bytes.tell("bytes");
    }

    pub(super) fn oversized(&self) -> Option<String> {
        let (count, first) = (counted(self.oversized, "piece"), self.first_oversized.join(", "));
        let more = if self.oversized > MAX_OVERSIZED_SHOWN as u64 { ", ..." } else { "" };
        (self.oversized > 0).then(|| {
            format!("{count} cannot be divided to fit --max-bytes, and went out whole: {first}{more}; raise it, or use a better context (-c)")
        })
    }
}

/// How often each size occurs, so that memory does not grow with the pieces.
#[derive(Debug, Default)]
struct Spread {
    counts: BTreeMap<usize, u64>,
    count: u64,
}

impl Spread {
    fn add(&mut self, size: usize) {
        *self.counts.entry(size).or_default() += 1;
        self.count += 1;
    }

    fn tell(&self, unit: &str) {
        let (Some(&least), Some(&most)) =
            (self.counts.keys().next(), self.counts.keys().next_back())
        else {
            return;
        };
        let mut below = 0;
        let median = self.counts.iter().find(|&(_, count)| {
            below += count;
            2 * below >= self.count
        });
        let total: u64 = self.counts.iter().map(|(&size, count)| size as u64 * count).sum();
        let [least_text, most_text, median] =
            [least, most, median.map_or(0, |(&size, _)| size)].map(grouped);
        terminal::tell(
            unit,
            &format!(
                "{least_text} to {most_text} a piece, median {median}, {} in all",
                grouped(total)
            ),
        );
        if io::stderr().is_terminal() && least < most {
            self.histogram(least, most).iter().for_each(|(sizes, row)| terminal::tell(sizes, row));
        }
    }

    fn histogram(&self, least: usize, most: usize) -> Vec<(String, String)> {
        let width = (most - least + 1).div_ceil(MAX_ROWS);
        let starts = (least..=most).step_by(width);
        let rows = Vec::from_iter(starts.map(|start| {
            (start, self.counts.range(start..start + width).map(|(_, count)| count).sum::<u64>())
        }));
        let largest = rows.iter().map(|&(_, count)| count).max().unwrap_or(1);
        let row = |(start, count): (usize, u64)| {
            let sizes = if width == 1 {
                grouped(start)
            } else {
                format!("{} to {}", grouped(start), grouped(start + width - 1))
            };
            (
                format!("{sizes:>18}"),
                format!("{:>9} {}", grouped(count), bar(count as f64 / largest as f64, BAR_WIDTH)),
            )
        };
        rows.into_iter().map(row).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_has_each_piece_in_one_row() {
        let mut spread = Spread::default();
        [10, 11, 11, 12, 25].into_iter().for_each(|size| spread.add(size));
        let rows = spread.histogram(10, 25);
        let counts = Vec::from_iter(rows.iter().map(|(_, row)| row[..9].trim()));
        assert_eq!(counts, ["3", "1", "0", "0", "0", "0", "0", "1"]);
        assert_eq!(rows[7].0.trim(), "24 to 25");
    }
}
