//! What the first three bytes of an input choose.

use ldpack::{Context, Format, Limits, ReadOptions, WriteOptions};

use crate::samples;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) flags: u8,
    /// Each target gives it a meaning of its own.
    pub(crate) choice: u8,
    chunk: u8,
}

impl From<[u8; 3]> for Settings {
    fn from([flags, choice, chunk]: [u8; 3]) -> Self {
        Self { flags, choice, chunk }
    }
}

impl Settings {
    pub(crate) const CONTEXT: u8 = 1;
    pub(crate) const CHECKSUM: u8 = 2;
    pub(crate) const SEQUENCE: u8 = 4;
    pub(crate) const SMALL_CONTEXT: u8 = 8;
    pub(crate) const TIGHT: u8 = 16;
    pub(crate) const BARE: u8 = 32;
    /// Both of these, since long documents slow a fuzzer down.
    pub(crate) const ROOMY: u8 = 192;

    pub(crate) fn new(flags: u8, choice: usize) -> Self {
        Self { flags, choice: choice as u8, chunk: 6 }
    }

    pub(crate) fn to_bytes(self) -> [u8; 3] {
        [self.flags, self.choice, self.chunk]
    }

    pub(crate) fn has(self, flag: u8) -> bool {
        self.flags & flag == flag
    }

    pub(crate) fn choose<T: Copy>(self, options: &[T]) -> T {
        options[usize::from(self.choice) % options.len()]
    }

    pub(crate) fn chunk_len(self) -> usize {
        1 + usize::from(self.chunk).pow(2) / 32
    }

    pub(crate) fn limits(self) -> Limits {
        let mut limits = Limits::default();
        (limits.max_depth, limits.max_string, limits.max_number, limits.max_size) = match self {
            _ if self.has(Self::TIGHT) => (3, 24, 8, 200),
            _ if self.has(Self::ROOMY) => (300, 100_000, 1000, 150_000),
            _ => (40, 2000, 100, 8000),
        };
        (limits.max_tables, limits.max_context) = (2 * limits.max_size as usize, 16 * 1024);
        limits.max_cbor_ld = limits.max_size as usize;
        limits
    }

    pub(crate) fn context(self) -> &'static Context {
        if self.has(Self::SMALL_CONTEXT) { &samples::SMALL_CONTEXT } else { &samples::CONTEXT }
    }

    /// The context, if the format needs one or the flags ask for one.
    fn context_for(self, format: Format) -> Option<Context> {
        let is_used = format == Format::Dense
            || matches!(format, Format::Cbor | Format::Exi) && self.has(Self::CONTEXT);
        is_used.then(|| self.context().clone())
    }

    /// For bare messages in one format.
    pub(crate) fn reading(self, format: Format) -> ReadOptions {
        let options = ReadOptions::new().format(format).bare(true).limits(self.limits());
        self.context_for(format).into_iter().fold(options, ReadOptions::context)
    }

    /// For messages that say what they are.
    pub(crate) fn reading_any(self) -> ReadOptions {
        let options = ReadOptions::new().context(self.context().clone()).limits(self.limits());
        options.checksum(self.has(Self::CHECKSUM)).accept_json(self.has(Self::SEQUENCE))
    }

    pub(crate) fn writing(self, format: Format) -> WriteOptions {
        let checksum = format != Format::Json && self.has(Self::CHECKSUM);
        let options = WriteOptions::new(format).checksum(checksum).limits(Limits::NONE);
        self.context_for(format).into_iter().fold(options, WriteOptions::context)
    }
}
