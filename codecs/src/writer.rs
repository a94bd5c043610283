//! Writes messages in any format.

use crate::buffer::{BoxedEmit, Emit};
use crate::compaction::Compactor;
use crate::context::builtin;
use crate::envelope::{CHECKSUM_PREFIX, Checksum, Envelope};
use crate::meter::Meter;
use crate::nesting::Grammar;
use crate::{Error, Event, Format, Sink, WriteOptions, cbor, cbor_ld, dense, exi, json};

/// The writer of each format, behind compaction or not.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would cost a load for every event")]
pub(crate) enum Backend {
    Json(json::Writer),
    PrettyJson(json::PrettyWriter),
    Dense(dense::Writer),
    Cbor(cbor::Writer),
    CompactCbor(Compactor<cbor::Writer>),
    Exi(exi::Writer<false>),
    CompactExi(Compactor<exi::Writer<false>>),
    /// Any writer off the default path. They share the code of the loops that feed them.
    Other(BoxedEmit),
}

/// Evaluates `$body` once for each backend, with `$writer` as its concrete type.
macro_rules! with_backend {
    ($backend:expr, $writer:ident => $body:expr) => {
        match $backend {
            Backend::Json($writer) => $body,
            Backend::PrettyJson($writer) => $body,
            Backend::Dense($writer) if Format::Dense.is_included() => $body,
            Backend::Cbor($writer) if Format::Cbor.is_included() => $body,
            Backend::CompactCbor($writer) if Format::Cbor.is_included() => $body,
            Backend::Exi($writer) if Format::Exi.is_included() => $body,
            Backend::CompactExi($writer) if Format::Exi.is_included() => $body,
            Backend::Other($writer) if Backend::HAS_OTHERS => $body,
            _ => unreachable!("a format that is left out gets no backend"),
        }
    };
}
pub(crate) use with_backend;

impl Backend {
    /// Whether the program has any writer for [`Self::Other`].
    pub(crate) const HAS_OTHERS: bool = exi::IS_TUNABLE || Format::CborLd.is_included();

    fn new(options: &mut WriteOptions) -> Result<Self, Error> {
        let cbor = || cbor::Writer::new(options.round_floats);
        let exi = || exi::Writer::new(options.limits, options.exi);
        Ok(match (options.format, &options.context) {
            (format, _) if !format.is_included() => return Err(format.left_out()),
            (Format::Json, context) if context.is_some() || options.checksum => {
                return Err(Error::usage("JSON text takes neither a context nor a checksum"));
            }
            (Format::Json, _) if options.pretty => Self::PrettyJson(json::PrettyWriter::default()),
            (Format::Json, _) => Self::Json(json::Writer::default()),
            (Format::Dense, Some(context)) => Self::Dense(dense::Writer::new(context)),
            (Format::Dense, None) => {
                Self::Dense(dense::Writer::new(options.context.insert(builtin::shared()?.clone())))
            }
            (Format::Cbor, None) => Self::Cbor(cbor()),
            (Format::Cbor, Some(context)) => Self::CompactCbor(Compactor::new(context, cbor())),
            (Format::CborLd, None) => Self::Other(BoxedEmit::new(cbor_ld::Writer::new(options)?)),
            (Format::CborLd, Some(_)) => {
                let error = Error::usage("CBOR-LD uses JSON-LD contexts, and no global one");
                return Err(error.with_remedy("leave out the context (-c)"));
            }
            (Format::Exi, _) if !options.exi.are_plain() => Self::tuned_exi(options)?,
            (Format::Exi, None) => Self::Exi(exi()),
            (Format::Exi, Some(context)) => Self::CompactExi(Compactor::new(context, exi())),
        })
    }

    fn tuned_exi(options: &WriteOptions) -> Result<Self, Error> {
        if !exi::IS_TUNABLE {
            return Err(exi::options_left_out());
        }
        options.exi.check()?;
        let writer = exi::Writer::<true>::new(options.limits, options.exi);
        Ok(Self::Other(match &options.context {
            Some(context) => BoxedEmit::new(Compactor::new(context, writer)),
            None => BoxedEmit::new(writer),
        }))
    }

    fn emitter(&mut self) -> &mut dyn Emit {
        with_backend!(self, writer => writer)
    }
}

impl Sink for Backend {
    #[inline(never)]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        with_backend!(self, writer => writer.event(event))
    }

    fn is_full(&self) -> bool {
        with_backend!(self, writer => writer.is_full())
    }
}

/// Turns events into messages, one after another, in a buffer that it reuses.
///
/// Feed it through [`Reader::transcode`](crate::Reader::transcode), or with events of your own:
///
/// ```
/// use ldpack_codecs::{Event, Format, Sink, WriteOptions, Writer};
///
/// let mut writer = Writer::new(WriteOptions::new(Format::Cbor))?;
/// for event in [Event::StartArray, Event::String("on".into()), Event::EndArray] {
///     writer.event(event)?;
/// }
/// assert_eq!(writer.output(), b"\x81\x62on");
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer {
    options: WriteOptions,
    backend: Backend,
    message: Option<OpenMessage>,
    grammar: Grammar,
    meter: Meter,
}

#[derive(Debug)]
struct OpenMessage {
    /// Where the part of it that is still in the buffer starts.
    start: usize,
    /// Of the part that has left the buffer.
    checksum: Option<Checksum>,
}

impl Writer {
    /// Fails if the options contradict each other.
    pub fn new(mut options: WriteOptions) -> Result<Self, Error> {
        Ok(Self {
            backend: Backend::new(&mut options)?,
            message: None,
            grammar: Grammar::default(),
            meter: Meter::new(options.limits),
            options,
        })
    }

    /// The options that it was made with.
    pub fn options(&self) -> &WriteOptions {
        &self.options
    }

    /// The bytes that are final. In mid-message, a format may hold some back.
    pub fn output(&self) -> &[u8] {
        let emitter: &dyn Emit = with_backend!(&self.backend, writer => writer);
        let written = emitter.bytes();
        if self.message.is_some() { &written[..emitter.settled()] } else { written }
    }

    /// Drops the bytes of [`output`](Self::output), once they are stored or sent.
    pub fn consume_output(&mut self) {
        let len = self.output().len();
        let emitter = self.backend.emitter();
        if let Some(OpenMessage { start, checksum }) = &mut self.message {
            if let Some(checksum) = checksum {
                checksum.update(&emitter.buffer().as_slice()[*start..len]);
            }
            *start = 0;
        }
        emitter.discard(len);
    }

    /// Whether a message has begun and not ended.
    pub fn is_in_message(&self) -> bool {
        self.message.is_some()
    }

    /// Drops all output, and any message under way.
    pub fn reset(&mut self) {
        self.abandon_message();
        self.consume_output();
    }

    /// The backend, ready for the events of a message that a reader vouches for.
    pub(crate) fn open_message(&mut self) -> &mut Backend {
        if self.message.is_none() {
            let WriteOptions { format, context, bare, checksum, .. } = &self.options;
            let emitter = self.backend.emitter();
            emitter.start();
            let out = emitter.buffer();
            let start = out.len();
            if *checksum && !bare {
                out.push(CHECKSUM_PREFIX);
            }
            if let Some(context) = context.as_ref().filter(|_| !bare) {
                Envelope::write(*format, context, out);
            }
            let checksum = checksum.then(|| Checksum::new(context.as_ref()));
            self.message = Some(OpenMessage { start, checksum });
        }
        &mut self.backend
    }

    pub(crate) fn allow_more(&mut self) {
        self.backend.emitter().buffer().allow_more();
    }

    pub(crate) fn close_message(&mut self) {
        let emitter = self.backend.emitter();
        emitter.finish();
        if let Some(OpenMessage { start, checksum: Some(mut checksum) }) = self.message.take() {
            checksum.update(&emitter.buffer().as_slice()[start..]);
            emitter.buffer().extend(&checksum.finish());
        }
    }

    /// Takes back what the buffer still holds of the message under way.
    pub(crate) fn abandon_message(&mut self) {
        if let Some(message) = self.message.take() {
            self.backend.emitter().buffer().truncate(message.start);
        }
        self.grammar.reset();
        self.meter.reset();
    }

    #[inline]
    fn checked_event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let completes = self.grammar.advance(event)?;
        self.meter.charge(event)?;
        self.open_message().event(event)?;
        if completes {
            self.close_message();
            self.meter.reset();
        }
        Ok(())
    }
}

/// A message ends with its root value. After an error, it is dropped, and the next event starts
/// a new one.
impl Sink for Writer {
    #[inline]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.checked_event(event).inspect_err(|_| self.abandon_message())
    }

    fn is_full(&self) -> bool {
        self.backend.is_full()
    }
}
