//! A phrase: one or more tokens of JSON text that one symbol stands for.

use core::ops::Range;

use super::shape::{Extent, Shape};
use super::{Model, word};

/// Where a phrase leaves its mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::dense) enum Register {
    #[default]
    None,
    Kind,
    Scale,
    Topic,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::dense) struct Phrase<'a>(pub(super) &'a [u8; Phrase::LEN]);

/// What a phrase tells the trees. No text depends on it.
#[cfg(feature = "train")]
#[derive(Clone, Copy, Debug)]
pub(in crate::dense) struct Hints {
    pub(in crate::dense) names: [u16; 3],
    pub(in crate::dense) register: Register,
    pub(in crate::dense) mark: u16,
}

impl Phrase<'_> {
    pub(in crate::dense) const LEN: usize = 16;
    pub(in crate::dense) const MAX_TEXT: usize = (1 << 12) - 1;

    #[cfg(feature = "train")]
    pub(in crate::dense) fn record(
        span: Range<usize>,
        shape: Shape,
        hints: Hints,
    ) -> [u8; Phrase::LEN] {
        let Hints { names: [first, second, third], register, mark } = hints;
        let words = [
            span.start as u16,
            u16::from_le_bytes([(span.start >> 16) as u8, shape.within]),
            span.len() as u16 | u16::from(shape.key) << 12,
            u16::from_le_bytes([
                shape.first | shape.closes << 3 | (register as u8) << 6,
                shape.opens,
            ]),
            first,
            second,
            third,
            mark,
        ];
        core::array::from_fn(|index| words[index / 2].to_le_bytes()[index % 2])
    }

    #[inline(always)]
    pub(in crate::dense) fn span(self) -> Range<usize> {
        let start =
            (u32::from_le_bytes([self.0[0], self.0[1], self.0[2], self.0[3]]) << 8 >> 8) as usize;
        start..start + (usize::from(word(self.0, 2)) & Self::MAX_TEXT)
    }

    #[inline(always)]
    pub(in crate::dense) fn shape(self) -> Shape {
        let [_, _, _, within, _, key, flags, opens, ..] = *self.0;
        Shape { first: flags & 7, within, closes: flags >> 3 & 7, key: key >> 4, opens }
    }

    #[inline(always)]
    pub(in crate::dense) fn register(self) -> Register {
        match self.0[6] >> 6 {
            0 => Register::None,
            1 => Register::Kind,
            2 => Register::Scale,
            _ => Register::Topic,
        }
    }

    /// The latest key of the container that it returns to, and then of each object that it opens.
    #[inline(always)]
    pub(in crate::dense) fn name(self, number: usize) -> u16 {
        if number < 3 { word(self.0, 4 + number) } else { 0 }
    }

    #[inline(always)]
    pub(in crate::dense) fn mark(self) -> u16 {
        word(self.0, 7)
    }
}

/// Checks that each phrase is minified JSON of the shape that it declares, since the decoder
/// copies it unseen. Returns the most that any needs of each limit.
pub(super) fn check_all(model: &Model<'_>) -> Result<Extent, &'static str> {
    let (mut room, mut most) = (model.text.len(), Extent::default());
    for phrase in model.phrases.iter().map(Phrase) {
        let text = model.text.get(phrase.span()).ok_or("a phrase lies outside the text")?;
        room = room.checked_sub(text.len()).ok_or("the phrases are longer than the text")?;
        let sound = Shape::of(text).filter(|&(shape, _)| shape == phrase.shape());
        let (_, extent) =
            sound.ok_or("a phrase is not minified JSON of the shape that it declares")?;
        most = most.max(extent);
    }
    Ok(most)
}
