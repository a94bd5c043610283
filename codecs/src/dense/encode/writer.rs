//! Turns events into a dense message.

use alloc::sync::Arc;

use super::coder::Ranged;
use super::{Encoder, Index, Job};
use crate::buffer::{Buffer, Emit};
use crate::dense::model::Phrase;
use crate::dense::range::RangeEncoder;
use crate::dense::state::Place;
use crate::dense::{MAX_HISTORY, MAX_TOKEN};
use crate::{Context, Error, Event, Limits, Sink, json};

/// How much text is gathered before some of it is encoded.
const BATCH: usize = 2 * MAX_HISTORY + Phrase::MAX_TEXT;

/// It spells the events as JSON first, since phrases and copies span them.
#[derive(Debug)]
pub(crate) struct Writer {
    context: Context,
    index: Arc<Index>,
    json: json::Writer,
    encoder: Encoder,
    range: RangeEncoder,
}

impl Writer {
    pub(crate) fn new(context: &Context) -> Self {
        Self {
            context: context.clone(),
            index: context.dense_index(),
            json: json::Writer::default(),
            encoder: Encoder::default(),
            range: RangeEncoder::default(),
        }
    }

    /// Encodes the document that `text` starts with straight from there, and returns its length;
    /// unless it is not all there, is not minified or comes near a limit. Then nothing is written.
    ///
    /// Phrases are known to be sound, so this spares most of the text its parsing.
    pub(crate) fn take_minified(&mut self, text: &[u8], limits: &Limits) -> Option<usize> {
        let longest =
            BATCH.min(limits.max_string).min(limits.max_size.try_into().unwrap_or(usize::MAX));
        let text = &text[..text.len().min(longest)];
        if !matches!(text.first(), Some(b'{' | b'[')) {
            return None;
        }
        let (model, written) = (self.context.model(), self.range.out.len());
        let mut job = job(&self.context, &self.index, &mut self.range);
        let forgotten = self.encoder.encode(&mut job, text, 0);
        let Encoder { state, position, extent, .. } = &self.encoder;
        let is_whole = state.place == Place::Done
            && extent.depth + model.extent.depth <= limits.max_depth
            && extent.number.max(model.extent.number) <= limits.max_number;
        let len = forgotten.filter(|_| is_whole).map(|forgotten| forgotten + position);
        if len.is_some() {
            self.encoder.position = 0;
        } else {
            self.range.out.truncate(written);
            self.start();
        }
        len
    }

    fn encode(&mut self, reserve: usize) {
        let (mut job, text) =
            (job(&self.context, &self.index, &mut self.range), self.json.buffer());
        let forgotten = self.encoder.encode(&mut job, text.as_slice(), reserve);
        text.discard(forgotten.expect("the JSON writer spells minified JSON"));
    }

    /// Stops where the longest phrase might not be all here yet.
    #[cold]
    fn encode_batch(&mut self) -> Result<(), Error> {
        if self.json.buffer().len() >= MAX_TOKEN {
            return Err(Error::unsupported("dense cannot hold a string of 2 GiB", "use CBOR"));
        }
        self.encode(Phrase::MAX_TEXT);
        Ok(())
    }
}

fn job<'a>(
    context: &'a Context,
    index: &'a Index,
    range: &'a mut RangeEncoder,
) -> Job<'a, Ranged<'a>> {
    let model = context.model().model();
    Job { model, index, coder: Ranged { model, range } }
}

impl Sink for Writer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        self.json.event(event)?;
        if self.json.buffer().len() >= BATCH { self.encode_batch() } else { Ok(()) }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.range.out.is_full()
    }
}

impl Emit for Writer {
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.range.out
    }

    fn bytes(&self) -> &[u8] {
        self.range.out.as_slice()
    }

    fn start(&mut self) {
        self.json.start();
        self.json.buffer().truncate(0);
        self.encoder.start(self.context.model().model().epoch);
        self.range.start();
    }

    fn finish(&mut self) {
        self.encode(0);
        self.range.finish();
    }

    fn settled(&self) -> usize {
        self.range.settled()
    }
}
