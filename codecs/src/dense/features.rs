//! What the trees may ask about the place in a message.

use core::ops::{Index, IndexMut};

/// The registers, in the order of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feature {
    // These eight belong to the innermost container.
    Key,
    /// The key before, or in an array the symbol of the item before.
    Before,
    Parent,
    Grandparent,
    /// What the object's phrases have said of its type.
    Kind,
    ParentKind,
    Count,
    Depth,

    Place,
    Last,
    SecondLast,
    /// The latest phrase that few documents have.
    Topic,
    TopicBefore,
    /// The rough size of the latest known number.
    Scale,
    Remembered,
    /// How far the remembered symbol is to be trusted.
    Memory,

    Byte1,
    Byte2,
    Byte3,
    /// Of the last four bytes.
    Classes,
    Length,
    Op,
    /// What came next when text was last spelled at this site.
    Echo,
    /// The symbol before, within one operation or number.
    Argument,
    SourceLength,
    Block,
}

pub(super) const FEATURES: usize = Feature::Block as usize + 1;
/// A power of two, so that any number finds a register with no check.
const REGISTERS: usize = FEATURES.next_power_of_two();

/// The features that are put aside while an inner container is open.
pub(super) type Local = [u16; 8];

#[derive(Clone, Debug, Default)]
pub(super) struct Features([u16; REGISTERS]);

impl Features {
    #[inline(always)]
    pub(super) fn by_number(&self, number: u16) -> u16 {
        self.0[usize::from(number) % REGISTERS]
    }

    #[inline(always)]
    pub(super) fn local(&self) -> Local {
        core::array::from_fn(|number| self.0[number])
    }

    #[inline(always)]
    pub(super) fn restore(&mut self, local: Local) {
        self.0[..local.len()].copy_from_slice(&local);
    }

    /// Gives the first of `chain` a value, and each other the value of the one before it.
    #[inline(always)]
    pub(super) fn shift<const N: usize>(&mut self, chain: [Feature; N], mut value: u16) {
        for feature in chain {
            value = core::mem::replace(&mut self[feature], value);
        }
    }
}

impl Index<Feature> for Features {
    type Output = u16;

    #[inline(always)]
    fn index(&self, feature: Feature) -> &u16 {
        &self.0[feature as usize]
    }
}

impl IndexMut<Feature> for Features {
    #[inline(always)]
    fn index_mut(&mut self, feature: Feature) -> &mut u16 {
        &mut self.0[feature as usize]
    }
}
