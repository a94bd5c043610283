//! Keeps a bounded, even selection of the samples.

use std::collections::BinaryHeap;

use ldpack_codecs::{Error, Format, Limits, ReadOptions, Reader, WriteOptions, Writer};

/// More samples than this add little to a context, and much to the time that it takes.
const MAX_BYTES: usize = 16 << 20;

/// Counts against [`MAX_BYTES`] for each sample, so that tiny ones are bounded too.
const OVERHEAD: usize = 64;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Sample {
    /// The highest is dropped first.
    lot: u64,
    number: u64,
    json: Box<[u8]>,
}

#[derive(Debug, Default)]
pub(super) struct Samples {
    pub(super) limits: Limits,
    kept: BinaryHeap<Sample>,
    kept_bytes: usize,
    seen: u64,
}

impl Samples {
    pub(super) fn add(&mut self, json: &[u8]) -> Result<(), Error> {
        let mut reader = Reader::new(ReadOptions::new().format(Format::Json).limits(self.limits))?;
        let mut writer = Writer::new(WriteOptions::new(Format::Json))?;
        let json: Box<[u8]> = reader.transcode_message(json, &mut writer)?.into();

        self.kept_bytes += json.len() + OVERHEAD;
        self.kept.push(Sample { lot: scatter(self.seen), number: self.seen, json });
        self.seen += 1;
        while self.kept_bytes > MAX_BYTES && self.kept.len() > 1 {
            self.kept_bytes -= self.kept.pop().map_or(0, |sample| sample.json.len() + OVERHEAD);
        }
        Ok(())
    }

    pub(super) fn seen(&self) -> u64 {
        self.seen
    }

    /// The kept samples as minified JSON, in the order that they came.
    pub(super) fn in_order(&self) -> Vec<&[u8]> {
        let mut samples: Vec<&Sample> = self.kept.iter().collect();
        samples.sort_unstable_by_key(|sample| sample.number);
        samples.into_iter().map(|sample| &*sample.json).collect()
    }
}

/// A reader for samples, which met their limits when they were added.
pub(super) fn reader() -> Result<Reader, Error> {
    Reader::new(ReadOptions::new().format(Format::Json).limits(Limits::NONE))
}

/// A fixed shuffle, so that the selection follows no rhythm in the input.
fn scatter(number: u64) -> u64 {
    (0..3).fold(number, |mixed, _| (mixed ^ mixed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_samples_is_thinned_evenly() {
        let mut samples = Samples::default();
        let padding = "x".repeat(10_000);
        for number in 0..5000 {
            samples.add(format!(r#"["{}","{padding}"]"#, number / 1000).as_bytes()).unwrap();
        }
        let kept = samples.in_order();
        assert!(kept.iter().map(|json| json.len()).sum::<usize>() <= MAX_BYTES);
        for fifth in b'0'..b'5' {
            let share = kept.iter().filter(|json| json[2] == fifth).count() * 100 / kept.len();
            assert!((17..=23).contains(&share), "{share}%");
        }
    }
}
