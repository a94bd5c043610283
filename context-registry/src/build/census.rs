//! Counts the keys, strings and `@context` values of the samples.

use foldhash::HashMap;
use ldpack_codecs::{Error, Event, Format, Limits, Sink, WriteOptions, Writer};

use super::samples;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Key,
    String,
    /// The whole value of an `@context` member.
    Json,
}

/// One distinct text, and how it is spread over the samples.
#[derive(Debug)]
pub(super) struct Item {
    pub(super) kind: Kind,
    pub(super) text: Box<str>,
    pub(super) tally: Tally,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) occurrences: u64,
    pub(super) samples: u64,
    pub(super) last_sample: usize,
}

/// Sorted by text, so that nothing depends on a hash table's order.
#[derive(Debug)]
pub(super) struct Census {
    pub(super) items: Vec<Item>,
}

impl Census {
    pub(super) fn take(samples: &[&[u8]]) -> Result<Self, Error> {
        let mut counter = Counter {
            tallies: Default::default(),
            sample: 0,
            after_context_key: false,
            context_value: Writer::new(WriteOptions::new(Format::Json).limits(Limits::NONE))?,
        };
        let mut reader = samples::reader()?;
        for (number, sample) in samples.iter().enumerate() {
            counter.sample = number;
            reader.read_message(sample, &mut counter)?;
        }
        // What is inside a value counts once however often the value occurs, since its own
        // term stands for it from the second time on.
        let mut values: Vec<_> = counter.tallies[Kind::Json as usize].clone().into_iter().collect();
        values.sort_unstable_by(|(a, left), (b, right)| {
            (left.last_sample, a).cmp(&(right.last_sample, b))
        });
        for (json, tally) in values {
            counter.sample = tally.last_sample;
            reader.read_message(json.as_bytes(), &mut Texts(&mut counter))?;
        }

        let kinds = [Kind::Key, Kind::String, Kind::Json].into_iter().zip(counter.tallies);
        let mut items: Vec<Item> = kinds
            .flat_map(|(kind, tallies)| {
                tallies.into_iter().map(move |(text, tally)| Item { kind, text, tally })
            })
            .collect();
        items.sort_unstable_by(|a, b| (&a.text, a.kind).cmp(&(&b.text, b.kind)));
        Ok(Self { items })
    }

    pub(super) fn has(&self, kind: Kind, text: &str) -> bool {
        self.items.binary_search_by_key(&(text, kind), |item| (&item.text, item.kind)).is_ok()
    }
}

type Tallies = HashMap<Box<str>, Tally>;

struct Counter {
    tallies: [Tallies; 3],
    sample: usize,
    after_context_key: bool,
    context_value: Writer,
}

fn count(tallies: &mut Tallies, text: &str, sample: usize) {
    if let Some(tally) = tallies.get_mut(text) {
        tally.occurrences += 1;
        tally.samples += u64::from(tally.last_sample != sample);
        tally.last_sample = sample;
    } else {
        tallies.insert(text.into(), Tally { occurrences: 1, samples: 1, last_sample: sample });
    }
}

impl Sink for Counter {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let opens = matches!(event, Event::StartObject | Event::StartArray);
        let starts_value = std::mem::take(&mut self.after_context_key) && opens;
        if !starts_value && !self.context_value.is_in_message() {
            self.after_context_key = event == Event::Key("@context".into());
            return Texts(self).event(event);
        }
        self.context_value.event(event)?;
        if !self.context_value.is_in_message() {
            let json = String::from_utf8_lossy(self.context_value.output());
            count(&mut self.tallies[Kind::Json as usize], &json, self.sample);
            self.context_value.consume_output();
        }
        Ok(())
    }
}

/// Counts keys and strings, wherever they stand.
struct Texts<'a>(&'a mut Counter);

impl Sink for Texts<'_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let (kind, text) = match event {
            Event::Key(text) => (Kind::Key, text),
            Event::String(text) => (Kind::String, text),
            _ => return Ok(()),
        };
        count(&mut self.0.tallies[kind as usize], text.as_str(), self.0.sample);
        Ok(())
    }
}
