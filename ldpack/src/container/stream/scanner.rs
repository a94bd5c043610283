//! Finds the frames whose CRC is right, also after damage.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::frame::{CRC_LEN, Head, Kind, MAX_FRAME, MAX_HEAD};
use crate::container::move_bytes;

/// What comes next in the input.
pub(super) enum Scanned<'a> {
    /// The head of the frame that comes next, before any of its payload is taken.
    Head(Head),
    Frame(Kind, &'a [u8]),
    /// No sound frame starts at this offset.
    Damage(u64),
    NeedInput,
    /// The input ends at `offset`, perhaps in a frame.
    End {
        offset: u64,
        in_frame: bool,
    },
}

#[derive(Debug, Default)]
pub(super) struct Scanner {
    held: Vec<u8>,
    /// The offset of `held` in the input.
    base: u64,
    /// The offset of the next frame, or in a search of the next byte that might start one.
    position: u64,
    head: Option<Head>,
    search: Option<Search>,
}

/// Of the frames that might start after some damage, it takes the sound one that ends first.
/// So it waits for no more input than that one needs, and spends bounded work on each byte.
#[derive(Debug, Default)]
struct Search {
    /// Each as its end and its start.
    candidates: BinaryHeap<Reverse<(u64, u64)>>,
    /// A frame that runs beyond the end of the input was cut, unless a sound one follows it.
    unreported: Option<u64>,
}

impl Scanner {
    pub(super) fn next(&mut self, input: &mut &[u8], last: bool, prefix: &[u8]) -> Scanned<'_> {
        if self.search.is_some() {
            match self.resume_search(input, prefix) {
                Some(Search { unreported: Some(offset), .. }) => return Scanned::Damage(offset),
                Some(_) => {}
                None => return self.run_out(last, true),
            }
        }
        let start = self.position;
        let Some(head) = self.head else {
            self.forget_before(start);
            let Some(&[first]) = self.take(start, 1, input) else {
                return self.run_out(last, false);
            };
            let Some(bytes) = self.take(start, Head::len_from(first), input) else {
                return self.run_out(last, true);
            };
            self.head = Head::parse(bytes);
            return match self.head {
                Some(head) => Scanned::Head(head),
                None => self.damage(),
            };
        };
        let len = head.unchecked_len() + CRC_LEN;
        match self.take(start, len, input).map(|frame| is_sound(frame, prefix)) {
            Some(true) => {
                (self.head, self.position) = (None, start + len as u64);
                Scanned::Frame(head.kind, &self.from(start)[head.len..head.unchecked_len()])
            }
            Some(false) => self.damage(),
            None if last => {
                self.start_search(Some(start));
                self.next(input, last, prefix)
            }
            None => Scanned::NeedInput,
        }
    }

    fn damage(&mut self) -> Scanned<'_> {
        let offset = self.position;
        self.start_search(None);
        Scanned::Damage(offset)
    }

    fn start_search(&mut self, unreported: Option<u64>) {
        self.search = Some(Search { unreported, ..Search::default() });
        (self.head, self.position) = (None, self.position + 1);
    }

    /// Returns the search once it has found a frame, which then comes next.
    fn resume_search(&mut self, input: &mut &[u8], prefix: &[u8]) -> Option<Search> {
        loop {
            let (start, seen) = (self.position, self.position + MAX_HEAD as u64);
            let head = Head::parse(self.take(start, MAX_HEAD, input)?);
            let candidates = &mut self.search.as_mut()?.candidates;
            let end = head.map(|head| start + (head.unchecked_len() + CRC_LEN) as u64);
            candidates.extend(end.map(|end| Reverse((end, start))));
            while let Some(&Reverse((_, start))) = candidates.peek().filter(|next| next.0.0 == seen)
            {
                candidates.pop();
                let frame = (start - self.base) as usize..(seen - self.base) as usize;
                if is_sound(&self.held[frame], prefix) {
                    self.position = start;
                    return self.search.take();
                }
            }
            self.position += 1;
            self.forget_before(start.saturating_sub(MAX_FRAME as u64));
        }
    }

    fn run_out(&self, last: bool, in_frame: bool) -> Scanned<'_> {
        let offset = self.base + self.held.len() as u64;
        if last { Scanned::End { offset, in_frame } } else { Scanned::NeedInput }
    }

    /// The `len` bytes from `offset` on. It takes no more of the input than it needs for them.
    fn take(&mut self, offset: u64, len: usize, input: &mut &[u8]) -> Option<&[u8]> {
        let missing = len.saturating_sub(self.from(offset).len());
        move_bytes(input, missing, &mut self.held);
        self.from(offset).get(..len)
    }

    fn from(&self, offset: u64) -> &[u8] {
        &self.held[(offset - self.base) as usize..]
    }

    /// Moves bytes only when that halves them at least.
    fn forget_before(&mut self, offset: u64) {
        let len = offset.saturating_sub(self.base) as usize;
        if 2 * len >= self.held.len() {
            self.held.drain(..len);
            self.base += len as u64;
        }
    }
}

fn is_sound(frame: &[u8], prefix: &[u8]) -> bool {
    let parts = Head::parse(frame).zip(frame.split_last_chunk());
    parts.is_some_and(|(head, (checked, crc))| head.kind.crc(prefix, [checked, &[]]) == *crc)
}
