//! Records the events of a message with the input that each took.

use ldpack::{Error, Event, Format, Limits, Position, Sink, WriteOptions, Writer};

pub(super) struct Costs {
    pub(super) events: Vec<Recorded>,
    reached: Position,
    depth: usize,
    pub(super) json: Writer,
}

pub(super) struct Recorded {
    pub(super) kind: Kind,
    /// A key's or string's own text, and otherwise the event as JSON spells it.
    pub(super) text: String,
    pub(super) depth: usize,
    /// In bits.
    pub(super) end: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Key,
    String,
    Number,
    Literal,
    Bracket,
}

impl Kind {
    pub(super) const ALL: [Self; 5] =
        [Self::Key, Self::String, Self::Number, Self::Literal, Self::Bracket];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Key => "key",
            Self::String => "string",
            Self::Number => "number",
            Self::Literal => "literal",
            Self::Bracket => "bracket",
        }
    }
}

impl Costs {
    pub(super) fn new() -> Result<Self, Error> {
        let json = Writer::new(WriteOptions::new(Format::Json).limits(Limits::NONE))?;
        Ok(Self { events: Vec::new(), reached: Position::default(), depth: 0, json })
    }
}

impl Sink for Costs {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        let (kind, text) = match event {
            Event::StartObject => (Kind::Bracket, "{".into()),
            Event::EndObject => (Kind::Bracket, "}".into()),
            Event::StartArray => (Kind::Bracket, "[".into()),
            Event::EndArray => (Kind::Bracket, "]".into()),
            Event::Key(text) => (Kind::Key, text.to_string()),
            Event::String(text) => (Kind::String, text.to_string()),
            Event::Number(number) => (Kind::Number, number.to_string()),
            Event::Bool(value) => (Kind::Literal, value.to_string()),
            Event::Null => (Kind::Literal, "null".into()),
        };
        self.depth -= usize::from(matches!(event, Event::EndObject | Event::EndArray));
        self.events.push(Recorded { kind, text, depth: self.depth, end: self.reached.bits() });
        self.depth += usize::from(matches!(event, Event::StartObject | Event::StartArray));
        self.json.event(event)
    }

    fn wants_positions(&self) -> bool {
        true
    }

    fn reached(&mut self, position: Position) {
        self.reached = position;
    }
}
