//! Joins the parser of a format to a sink. The choice is made once for a window, so that the
//! loop inside is compiled for that one pair.

use alloc::boxed::Box;

use super::MessageInfo;
use crate::compaction::{Expander, Expanding};
use crate::meter::{Meter, Metered};
use crate::parse::{Parse, Status, Window};
use crate::writer::{Backend, with_backend};
use crate::{
    CborLdHeader, Error, Format, Limits, ReadOptions, Sink, Writer, cbor, cbor_ld, dense, exi, json,
};

/// A parser for every format, since each message may be in another. An idle one holds no memory.
#[derive(Debug)]
pub(super) struct Parsers {
    pub(super) json: json::Parser,
    cbor: cbor::Parser,
    pub(super) exi: exi::Parser,
    /// With the parser that turns its text into events.
    dense: Option<(dense::Decoder, json::Parser)>,
    cbor_ld: Option<Box<cbor_ld::Parser>>,
    limits: Limits,
    expander: Expander,
    meter: Meter,
}

impl Parsers {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let limits = options.limits;
        Self {
            json: json::Parser::new(limits),
            cbor: cbor::Parser::new(limits),
            exi: exi::Parser::new(limits, options.exi),
            dense: None,
            cbor_ld: None,
            limits,
            expander: Expander::default(),
            meter: Meter::new(limits),
        }
    }

    pub(super) fn start(&mut self, format: Format, options: &ReadOptions) {
        self.meter.reset();
        match format {
            // Its count of lines runs on through a sequence.
            Format::Json => {}
            _ if !format.is_included() => {}
            Format::Dense => {
                let (decoder, parser) = self.dense();
                decoder.reset();
                parser.reset();
            }
            Format::Cbor => self.cbor.reset(),
            Format::Exi => self.exi.reset(),
            Format::CborLd => {
                self.cbor_ld.get_or_insert_with(|| Box::new(cbor_ld::Parser::new(options))).reset();
            }
        }
    }

    pub(super) fn cbor_ld_header(&self) -> Option<CborLdHeader> {
        self.cbor_ld.as_ref()?.header()
    }

    fn dense(&mut self) -> &mut (dense::Decoder, json::Parser) {
        self.dense.get_or_insert_with(|| {
            (dense::Decoder::new(self.limits), json::Parser::new(Limits::NONE))
        })
    }

    fn parse_json<S: Sink>(&mut self, window: Window<'_>, sink: &mut S) -> Parsed {
        self.json.parse(window, &mut Metered { meter: &mut self.meter, sink })
    }

    fn parse<S: Sink>(&mut self, info: &MessageInfo, window: Window<'_>, sink: &mut S) -> Parsed {
        if let Some(model) = info.dense_model() {
            let (decoder, parser) = self.dense();
            return decoder.decode(model, window, &mut dense::Events { parser, sink });
        }
        let mut next = Metered { meter: &mut self.meter, sink };
        let expander = &mut self.expander;
        match (info.format, info.context.as_ref().map(|context| context.terms())) {
            (format, _) if !format.is_included() => Err(format.left_out()),
            (Format::Json | Format::Dense, _) => self.json.parse(window, &mut next),
            (Format::CborLd, _) => match &mut self.cbor_ld {
                Some(parser) => parser.parse(window, &mut next),
                None => Err(Format::CborLd.left_out()),
            },
            (Format::Cbor, None) => self.cbor.parse(window, &mut next),
            (Format::Exi, None) => self.exi.parse(window, &mut next),
            (Format::Cbor, Some(terms)) => {
                self.cbor.parse(window, &mut Expanding { terms, expander, next })
            }
            (Format::Exi, Some(terms)) => {
                self.exi.parse(window, &mut Expanding { terms, expander, next })
            }
        }
    }
}

type Parsed = Result<(usize, Status), Error>;

/// Where the events of a message go.
pub(super) trait Body {
    fn parse(&mut self, parsers: &mut Parsers, info: &MessageInfo, window: Window<'_>) -> Parsed;
}

pub(super) struct ToSink<'a, S>(pub(super) &'a mut S);

impl<S: Sink> Body for ToSink<'_, S> {
    fn parse(&mut self, parsers: &mut Parsers, info: &MessageInfo, window: Window<'_>) -> Parsed {
        parsers.parse(info, window, self.0)
    }
}

impl Body for Writer {
    /// Pairs with JSON on one side get a loop of their own. All others share one for each
    /// parser, which picks the writer at every event; else the code would grow quadratically.
    fn parse(&mut self, parsers: &mut Parsers, info: &MessageInfo, window: Window<'_>) -> Parsed {
        match self.open_message() {
            Backend::Dense(writer)
                if Format::Dense.is_included() && info.format == Format::Json =>
            {
                let is_at_start = parsers.json.is_between_documents();
                match is_at_start
                    .then(|| writer.take_minified(window.bytes, &parsers.limits))
                    .flatten()
                {
                    Some(len) => {
                        parsers.json.skip_document(&window.bytes[..len]);
                        Ok((len, Status::Done))
                    }
                    None => parsers.parse_json(window, writer),
                }
            }
            backend if info.format == Format::Json => {
                with_backend!(backend, writer => parsers.parse_json(window, writer))
            }
            Backend::Json(writer) => match info.dense_model() {
                Some(model) => parsers.dense().0.decode(model, window, writer),
                None => parsers.parse(info, window, writer),
            },
            backend => parsers.parse(info, window, backend),
        }
    }
}
