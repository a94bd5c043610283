//! The range decoder.

pub(super) struct RangeDecoder<'a> {
    input: &'a [u8],
    pub(super) range: u64,
    pub(super) code: u64,
    shifts: usize,
}

impl<'a> RangeDecoder<'a> {
    pub(super) fn new(input: &'a [u8]) -> Option<Self> {
        let (range, code) = (u64::MAX, big_endian(input, 0, 8));
        (code != range).then_some(RangeDecoder { input, range, code, shifts: 0 })
    }

    pub(super) fn narrow(&mut self, offset: u64, size: u64) {
        self.code -= offset;
        self.range = size;
        if self.range < 1 << 32 {
            self.range *= 1 << 32;
            self.code = self.code * (1 << 32) + big_endian(self.input, 8 + 4 * self.shifts, 4);
            self.shifts += 1;
        }
    }

    pub(super) fn uniform(&mut self, count: u64) -> u64 {
        let unit = self.range / count;
        let value = (self.code / unit).min(count - 1);
        let size = if value == count - 1 { self.range - value * unit } else { unit };
        self.narrow(value * unit, size);
        value
    }

    pub(super) fn bits(&mut self, mut count: u32) -> u64 {
        let mut value = 0;
        while count > 0 {
            let step = count.min(16);
            value = (value << step) + self.uniform(1 << step);
            count -= step;
        }
        value
    }

    /// The number that a bucket stands for.
    pub(super) fn bucket(&mut self, bucket: u16) -> u64 {
        if bucket < 32 {
            return u64::from(bucket);
        }
        let (least, bit_count) = high_bucket(bucket);
        least + self.bits(bit_count)
    }

    /// How long the body is, once its document is whole.
    pub(super) fn body_length(&self) -> Option<usize> {
        let low = big_endian(self.input, 4 * self.shifts, 8).wrapping_sub(self.code);
        for last_bytes in 1..=8 {
            let interval = 1u64 << (64 - 8 * last_bytes);
            let added = low.wrapping_neg() % interval;
            if added + interval <= self.range {
                let in_interval = (added..added + interval).contains(&self.code);
                return in_interval.then_some(4 * self.shifts + last_bytes);
            }
        }
        None
    }
}

/// The least number in a bucket from 32 on, and how many bits are added to it.
pub(super) fn high_bucket(bucket: u16) -> (u64, u32) {
    let bit_count = u32::from(bucket - 32) / 2 + 4;
    (u64::from(2 + bucket % 2) << bit_count, bit_count)
}

fn big_endian(input: &[u8], start: usize, size: usize) -> u64 {
    let bytes = (start..start + size).map(|index| input.get(index).copied().unwrap_or(0));
    bytes.fold(0, |value, byte| value * 256 + u64::from(byte))
}
