//! The settings of readers and writers.

use crate::context::{Contexts, SharedResolver};
use crate::{CborLdOptions, Context, ExiOptions, Format, Limits, Resolver, ShortId};

/// How to read messages. By default, the first bytes tell the format.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) contexts: Contexts,
    pub(crate) bare: bool,
    pub(crate) checksum: bool,
    pub(crate) accept_json: bool,
    pub(crate) sequence: bool,
    pub(crate) exi: ExiOptions,
    pub(crate) cbor_ld: CborLdOptions,
    pub(crate) limits: Limits,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format only.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Adds a context that messages may name.
    pub fn context(mut self, context: Context) -> Self {
        self.contexts.given.push(context);
        self
    }

    /// Asks `resolver` for any other context that a message names.
    pub fn resolver(mut self, resolver: impl Resolver + 'static) -> Self {
        self.contexts.resolver = SharedResolver::new(resolver);
        self
    }

    /// Reads messages that have no envelope. This needs the format, and the one context.
    pub fn bare(mut self, bare: bool) -> Self {
        self.bare = bare;
        self
    }

    /// Refuses a message without a checksum. One that a message has is verified in any case.
    pub fn checksum(mut self, required: bool) -> Self {
        self.checksum = required;
        self
    }

    /// Takes JSON text too. A lone CBOR scalar that reads as JSON then needs its format stated.
    pub fn accept_json(mut self, accept: bool) -> Self {
        self.accept_json = accept;
        self
    }

    /// Lets JSON documents, or plain CBOR items (RFC 8742), follow each other in one input.
    pub fn sequence(mut self, sequence: bool) -> Self {
        self.sequence = sequence;
        self
    }

    /// The options agreed for EXI whose header states none. A header that does overrides them.
    pub fn exi(mut self, agreed: ExiOptions) -> Self {
        self.exi = agreed;
        self
    }

    /// The type tables and JSON-LD contexts for CBOR-LD.
    pub fn cbor_ld(mut self, options: CborLdOptions) -> Self {
        self.cbor_ld = options;
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// The limits that these options hold.
    pub fn get_limits(&self) -> Limits {
        self.limits
    }

    /// Whether these options read [bare](Self::bare) messages.
    pub fn is_bare(&self) -> bool {
        self.bare
    }
}

/// How to write messages.
#[derive(Clone, Debug)]
#[must_use]
pub struct WriteOptions {
    pub(crate) format: Format,
    pub(crate) context: Option<Context>,
    pub(crate) resolver: SharedResolver,
    pub(crate) bare: bool,
    pub(crate) checksum: bool,
    pub(crate) round_floats: bool,
    pub(crate) pretty: bool,
    pub(crate) exi: ExiOptions,
    pub(crate) cbor_ld: CborLdOptions,
    pub(crate) limits: Limits,
}

impl WriteOptions {
    /// Writes `format`: `dense` against the built-in context, and the others against none.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            context: None,
            resolver: SharedResolver::default(),
            cbor_ld: CborLdOptions::default(),
            bare: false,
            checksum: false,
            round_floats: false,
            pretty: false,
            exi: ExiOptions::default(),
            limits: Limits::default(),
        }
    }

    /// Leaves out what `context` knows. The receiver needs the same context.
    pub fn context(mut self, context: Context) -> Self {
        self.context = Some(context);
        self
    }

    /// Leaves off the envelope, so that the receiver must be told format and context.
    pub fn bare(mut self, bare: bool) -> Self {
        self.bare = bare;
        self
    }

    /// Adds a CRC-32, for five bytes a message, or four if it is bare.
    pub fn checksum(mut self, checksum: bool) -> Self {
        self.checksum = checksum;
        self
    }

    /// In CBOR, rounds a number that no float holds exactly to the nearest one, where it would
    /// be a decimal fraction. Integers, and numbers beyond the largest float, stay exact.
    /// In CBOR-LD, rounds any such number, where it would be refused.
    pub fn round_floats(mut self, round: bool) -> Self {
        self.round_floats = round;
        self
    }

    /// Indents JSON.
    pub fn pretty(mut self, pretty: bool) -> Self {
        self.pretty = pretty;
        self
    }

    /// In EXI, replaces the default options.
    pub fn exi(mut self, options: ExiOptions) -> Self {
        self.exi = options;
        self
    }

    /// In CBOR-LD, replaces the default options.
    pub fn cbor_ld(mut self, options: CborLdOptions) -> Self {
        self.cbor_ld = options;
        self
    }

    /// In CBOR-LD, asks `resolver` for any other JSON-LD context that a document names.
    pub fn resolver(mut self, resolver: impl Resolver + 'static) -> Self {
        self.resolver = SharedResolver::new(resolver);
        self
    }

    /// Replaces the default limits. A writer refuses what a reader with the same limits would.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// The format that these options write.
    pub fn get_format(&self) -> Format {
        self.format
    }

    /// The limits that these options hold.
    pub fn get_limits(&self) -> Limits {
        self.limits
    }

    /// Whether these options write [bare](Self::bare) messages.
    pub fn is_bare(&self) -> bool {
        self.bare
    }

    /// The context that these options hold.
    pub fn get_context(&self) -> Option<&Context> {
        self.context.as_ref()
    }

    /// The bytes that each message has before its document. They are the same in all.
    pub fn envelope_len(&self) -> usize {
        let naming = match &self.context {
            Some(context) if !context.is_builtin() => 1 + size_of::<ShortId>(),
            context => usize::from(context.is_some() || self.format == Format::Dense),
        };
        if self.bare { 0 } else { usize::from(self.checksum) + naming }
    }

    /// Whether messages written back to back read as a [sequence](ReadOptions::sequence), given
    /// a line break after each if they are JSON.
    pub fn forms_sequence(&self) -> bool {
        matches!(self.format, Format::Json | Format::Cbor)
            && self.context.is_none()
            && !self.checksum
    }
}
