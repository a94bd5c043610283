//! The fixed codes that follow from the EXI4JSON schema.

/// The type of a value. Its discriminant is its code in an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Map,
    Array,
    String,
    Number,
    Boolean,
    Null,
    Other,
}

pub(super) const TYPE_BITS: u32 = 3;
pub(super) const END_OF_ARRAY: u64 = 7;

/// A count of bits, and their value.
pub(super) type Field = (u32, u64);

/// Announces a type that a name has not learned: "some element", the EXI4JSON namespace, and a
/// hit in the name table.
pub(super) const NEW_TYPE: [Field; 3] = [(2, 2), (3, 5), HIT];

/// Says that the index of a name or string follows.
pub(super) const HIT: Field = (8, 0);
pub(super) const NOTHING: Field = (0, 0);

/// The names that every stream starts with.
pub(super) const INITIAL_NAMES: [&str; 20] = [
    "array",
    "arrayType",
    "base64Binary",
    "boolean",
    "booleanType",
    "date",
    "dateTime",
    "decimal",
    "integer",
    "map",
    "mapType",
    "null",
    "nullType",
    "number",
    "numberType",
    "other",
    "otherType",
    "string",
    "stringType",
    "time",
];

impl Type {
    const ALL: [Self; 7] = [
        Self::Map,
        Self::Array,
        Self::String,
        Self::Number,
        Self::Boolean,
        Self::Null,
        Self::Other,
    ];

    #[inline(always)]
    pub(super) fn from_array_code(code: u64) -> Option<Self> {
        Self::ALL.get(code as usize).copied()
    }

    pub(super) fn from_root_code(code: u64) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.root_code() == code)
    }

    #[inline(always)]
    pub(super) fn from_name_index(index: usize) -> Option<Self> {
        const BY_INDEX: [Option<Type>; INITIAL_NAMES.len()] = {
            let mut table = [None; INITIAL_NAMES.len()];
            let mut code = 0;
            while code < Type::ALL.len() {
                table[Type::ALL[code].name_index()] = Some(Type::ALL[code]);
                code += 1;
            }
            table
        };
        *BY_INDEX.get(index)?
    }

    #[inline(always)]
    pub(super) fn root_code(self) -> u64 {
        [2, 0, 6, 4, 1, 3, 5][self as usize]
    }

    /// Whether its body is a value, which blocks move to a channel, and not structure.
    pub(super) fn is_value(self) -> bool {
        !matches!(self, Self::Map | Self::Array | Self::Null)
    }

    /// Its place among the [`INITIAL_NAMES`].
    #[inline(always)]
    pub(super) const fn name_index(self) -> usize {
        [9, 0, 17, 13, 3, 11, 15][self as usize]
    }
}

/// The types seen under one name, newest first, three bits each.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Learned {
    codes: u32,
    len: u32,
}

impl Learned {
    /// An encoder needs seven. A stream may repeat a type, but not without end.
    const MAX_LEN: u32 = u32::BITS / TYPE_BITS;

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.len as usize
    }

    /// The type at a position below `len`.
    #[inline(always)]
    pub(super) fn get(self, position: usize) -> Option<Type> {
        Type::from_array_code((self.codes >> (position as u32 * TYPE_BITS) & 7).into())
    }

    #[inline(always)]
    pub(super) fn position(self, kind: Type) -> Option<usize> {
        (0..self.len()).find(|&position| self.get(position) == Some(kind))
    }

    #[inline(always)]
    pub(super) fn is_full(self) -> bool {
        self.len == Self::MAX_LEN
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, kind: Type) {
        *self = Self { codes: self.codes << TYPE_BITS | kind as u32, len: self.len + 1 };
    }
}

/// The bits that tell `count` things apart.
#[inline(always)]
pub(super) fn width(count: usize) -> u32 {
    usize::BITS - count.saturating_sub(1).leading_zeros()
}

/// Fields that follow each other with no gap, as one.
#[inline(always)]
pub(super) fn joined<const N: usize>(fields: [Field; N]) -> Field {
    fields
        .into_iter()
        .fold(NOTHING, |(total, all), (count, value)| (total + count, all << count | value))
}
