//! Steps through what surrounds a document: envelope, checksum and the end of the input.

use alloc::format;

use super::body::{Body, Parsers};
use crate::context::builtin;
use crate::dense::Stored;
use crate::detect::{self, Start};
use crate::envelope::{self, CHECKSUM_LEN, CHECKSUM_PREFIX, Checksum, Envelope};
use crate::parse::{Status, Stop, Window};
use crate::{CborLdHeader, Context, Error, ErrorKind, ExiOptions, Format, ReadOptions, exi};

/// What the first bytes of a message say.
#[derive(Clone, Debug)]
pub struct MessageInfo {
    pub(super) format: Format,
    pub(super) context: Option<Context>,
    has_checksum: bool,
    envelope_len: usize,
    exi_options: Option<ExiOptions>,
    cbor_ld_header: Option<CborLdHeader>,
}

impl MessageInfo {
    /// The format of the message.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The context that it was written against.
    pub fn context(&self) -> Option<&Context> {
        self.context.as_ref()
    }

    /// Whether it ends in a checksum.
    pub fn has_checksum(&self) -> bool {
        self.has_checksum
    }

    /// The bytes before the document itself.
    pub fn envelope_len(&self) -> usize {
        self.envelope_len
    }

    /// For EXI whose header has been read: the options that it states, or else the agreed ones.
    pub fn exi_options(&self) -> Option<ExiOptions> {
        self.exi_options
    }

    /// For CBOR-LD that has been read: its envelope and its registry entry.
    pub fn cbor_ld_header(&self) -> Option<CborLdHeader> {
        self.cbor_ld_header
    }

    pub(super) fn dense_model(&self) -> Option<&Stored> {
        let is_dense = Format::Dense.is_included() && self.format == Format::Dense;
        self.context.as_ref().filter(|_| is_dense).map(Context::model)
    }

    /// Whether another such message may follow it in a [sequence](ReadOptions::sequence).
    pub fn forms_sequence(&self) -> bool {
        matches!(self.format, Format::Json | Format::Cbor)
            && self.context.is_none()
            && !self.has_checksum
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Envelope,
    BeforeDocument,
    Document,
    Checksum,
    EndOfInput,
    Finished,
}

#[derive(Debug)]
pub(super) struct Messages {
    options: ReadOptions,
    parsers: Parsers,
    phase: Phase,
    /// Kept from one input to the next, so that an unchanged context is not cloned again.
    info: MessageInfo,
    checksum: Option<Checksum>,
    /// Where the current message starts.
    start: u64,
    any_done: bool,
    /// The input was taken for a CBOR sequence, but may be EXI with a number at its root.
    may_be_exi: bool,
}

impl Messages {
    pub(super) fn new(mut options: ReadOptions) -> Result<Self, Error> {
        options.contexts.check()?;
        if options.bare && (options.format.is_none() || options.contexts.given.len() > 1) {
            return Err(Error::usage("a bare message says neither its format nor its context")
                .with_remedy("give the format (-f) and the one context (-c)"));
        }
        Ok(Self {
            parsers: Parsers::new(&options),
            options,
            phase: Phase::Envelope,
            info: MessageInfo {
                format: Format::Json,
                context: None,
                has_checksum: false,
                envelope_len: 0,
                exi_options: None,
                cbor_ld_header: None,
            },
            checksum: None,
            start: 0,
            any_done: false,
            may_be_exi: false,
        })
    }

    pub(super) fn reset(&mut self) {
        self.phase = Phase::Envelope;
        self.start = 0;
        self.any_done = false;
        self.parsers.json.reset();
    }

    pub(super) fn prefer_contexts(&mut self, contexts: &[Context]) {
        self.options.contexts.preferred = contexts.to_vec();
    }

    pub(super) fn start(&self) -> u64 {
        self.start
    }

    pub(super) fn info(&self) -> Option<&MessageInfo> {
        (self.phase != Phase::Envelope).then_some(&self.info)
    }

    pub(super) fn parse(
        &mut self,
        window: Window<'_>,
        body: &mut dyn Body,
    ) -> Result<(usize, Status), Error> {
        let mut used = 0;
        loop {
            let rest = window.skip(used);
            let (len, status) = match self.phase {
                Phase::Envelope => self.envelope(rest)?,
                Phase::BeforeDocument => self.before_document(rest)?,
                Phase::Document => self.document(rest, body)?,
                Phase::Checksum => self.checksum(rest)?,
                Phase::EndOfInput => self.end_of_input(rest)?,
                Phase::Finished => (0, Some(Status::Exhausted)),
            };
            used += len;
            if let Some(status) = status {
                return Ok((used, status));
            }
        }
    }

    /// Moves to `phase` after `len` bytes.
    fn go_on(&mut self, len: usize, phase: Phase) -> Step {
        self.phase = phase;
        Ok((len, None))
    }

    fn envelope(&mut self, window: Window<'_>) -> Step {
        if window.bytes.is_empty() && window.last {
            return Err(empty().at_byte(0));
        }
        if let Err(stop) = self.read_envelope(window) {
            let (len, status) = stop.conclude(window, 0, "the message ends before its document")?;
            return Ok((len, Some(status)));
        }
        let MessageInfo { has_checksum, envelope_len, ref context, .. } = self.info;
        self.checksum = has_checksum.then(|| Checksum::new(context.as_ref()));
        if let Some(checksum) = &mut self.checksum {
            checksum.update(&window.bytes[..envelope_len]);
        }
        self.go_on(envelope_len, Phase::BeforeDocument)
    }

    fn read_envelope(&mut self, window: Window<'_>) -> Result<(), Stop> {
        let options = &mut self.options;
        let mut rest = window.bytes;
        let &first = rest.first().ok_or(Stop::Short)?;
        self.may_be_exi = false;

        let (format, context, has_checksum) = match options.format {
            Some(Format::Json) if !options.checksum => (Format::Json, None, false),
            Some(format) if options.bare => {
                // A dense body may start with any byte.
                if !matches!(format, Format::Dense | Format::Json) && envelope::is_lead(first) {
                    let error = Error::malformed("the message has an envelope, so it is not bare");
                    return Err(error.with_remedy("read it without --bare").into());
                }
                let context = match options.contexts.for_bare() {
                    None if format == Format::Dense => Some(builtin::shared()?),
                    _ if format == Format::CborLd => None,
                    given => given,
                };
                (format, context, options.checksum)
            }
            stated => {
                let has_checksum = first == CHECKSUM_PREFIX;
                if options.checksum && !has_checksum {
                    let error = Error::new(ErrorKind::Checksum, "the message has no checksum");
                    return Err(error.with_remedy("have the sender use --checksum").into());
                }
                rest = &rest[usize::from(has_checksum)..];
                let envelope = Envelope::take(&mut rest)?;
                let is_plain = envelope.is_none() && !has_checksum;
                let start = Start {
                    bytes: rest,
                    last: window.last,
                    trailer: if has_checksum { CHECKSUM_LEN } else { 0 },
                    sequence: options.sequence && is_plain,
                    accepts_json: options.accept_json && is_plain,
                    agreed: &options.exi,
                };
                let format = match (envelope, stated) {
                    (Some(Envelope { format: Some(format), .. }), _) => format,
                    (None, Some(Format::Dense)) => {
                        let error = Error::malformed("the message has no envelope");
                        return Err(error
                            .with_remedy("if it was encoded with --bare, say so")
                            .into());
                    }
                    (None, Some(stated)) => stated,
                    _ => start.format()?,
                };
                if let Some(stated) = stated.filter(|&stated| stated != format) {
                    let error = Error::malformed(format!("the message is {format}, not {stated}"));
                    return Err(error.with_remedy("leave out the format (-f)").into());
                }
                if format == Format::CborLd && envelope.is_some() {
                    return Err(Stop::malformed("CBOR-LD cannot stand behind a global context"));
                }
                self.may_be_exi = stated.is_none() && exi::is_header(first);
                let context = envelope.map(|envelope| match envelope.context {
                    Some(id) => options.contexts.find(id),
                    None => options.contexts.builtin(),
                });
                (format, context.transpose()?, has_checksum)
            }
        };
        if self.info.context.as_ref() != context {
            self.info.context = context.cloned();
        }
        self.info.format = format;
        self.info.exi_options = None;
        self.info.cbor_ld_header = None;
        self.info.has_checksum = has_checksum;
        self.info.envelope_len = window.bytes.len() - rest.len();
        Ok(())
    }

    /// The bytes of white space and the like, and whether something else follows.
    fn padding(&mut self, window: Window<'_>) -> (usize, bool) {
        match self.info.format {
            Format::Json => self.parsers.json.skip_padding(window, self.options.sequence),
            _ => (0, !window.bytes.is_empty()),
        }
    }

    fn before_document(&mut self, window: Window<'_>) -> Step {
        match self.padding(window) {
            (len, false) if !window.last => Ok((len, Some(Status::NeedInput))),
            (len, false) if self.any_done => self.go_on(len, Phase::Finished),
            (_, false) if self.info.format == Format::Json => {
                Err(self.place(empty(), window.end()))
            }
            (len, more) => {
                let is_scalar = more && !detect::is_cbor_container(window.bytes[len]);
                if self.may_be_exi && self.any_done && is_scalar {
                    let error = Error::malformed("the input could be a CBOR sequence or EXI");
                    return Err(error.with_remedy("give its format (-f)").at_byte(window.offset));
                }
                if self.any_done {
                    self.start = window.offset_of(len);
                }
                self.parsers.start(self.info.format, &self.options);
                self.go_on(len, Phase::Document)
            }
        }
    }

    fn document(&mut self, window: Window<'_>, body: &mut dyn Body) -> Step {
        let parsed = body.parse(&mut self.parsers, &self.info, window);
        match self.info.format {
            Format::Exi => self.info.exi_options = self.parsers.exi.options(),
            Format::CborLd => self.info.cbor_ld_header = self.parsers.cbor_ld_header(),
            _ => {}
        }
        let (len, status) = parsed.map_err(|error| self.suspect_options(error))?;
        if let Some(checksum) = &mut self.checksum {
            checksum.update(&window.bytes[..len]);
        }
        if status != Status::Done {
            Ok((len, Some(status)))
        } else if self.options.sequence && self.info.forms_sequence() {
            self.any_done = true;
            self.phase = Phase::BeforeDocument;
            Ok((len, Some(Status::Done)))
        } else {
            self.go_on(
                len,
                if self.info.has_checksum { Phase::Checksum } else { Phase::EndOfInput },
            )
        }
    }

    fn checksum(&mut self, window: Window<'_>) -> Step {
        let Some(&found) = window.bytes.first_chunk() else {
            let (len, status) =
                Stop::Short.conclude(window, 0, "the message ends in its checksum")?;
            return Ok((len, Some(status)));
        };
        if let Some(checksum) = self.checksum.take() {
            checksum.verify(found).map_err(|error| error.at_byte(window.offset))?;
        }
        self.go_on(CHECKSUM_LEN, Phase::EndOfInput)
    }

    fn end_of_input(&mut self, window: Window<'_>) -> Step {
        match self.padding(window) {
            (len, true) => {
                let error = Error::malformed("more follows the end of the message")
                    .with_remedy("if there are several, say how they are separated (--container)");
                Err(self.place(self.suspect_options(error), window.offset_of(len)))
            }
            (len, false) if window.last => {
                self.phase = Phase::Finished;
                Ok((len, Some(Status::Done)))
            }
            (len, false) => Ok((len, Some(Status::NeedInput))),
        }
    }

    /// Nothing in a stream without options shows that it was written under others than the agreed.
    #[cold]
    fn suspect_options(&self, error: Error) -> Error {
        let is_agreed = self.info.exi_options.is_some_and(|exi| exi.header_options == Some(false));
        let may_be_deflated = self.may_be_exi && self.any_done;
        match error.kind() {
            ErrorKind::Malformed | ErrorKind::Truncated if is_agreed || may_be_deflated => {
                error.or_remedy("give the sender's EXI options (--from-exi-*), if it uses any")
            }
            _ => error,
        }
    }

    fn place(&self, error: Error, offset: u64) -> Error {
        match self.info.format {
            Format::Json => error.at(self.parsers.json.place(offset)),
            _ => error.at_byte(offset),
        }
    }
}

/// The bytes that a phase used, and the status to return, if the next phase cannot start.
type Step = Result<(usize, Option<Status>), Error>;

fn empty() -> Error {
    Error::truncated("the input is empty")
}
