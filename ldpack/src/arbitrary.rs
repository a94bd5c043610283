//! Documents for fuzzers, through the `arbitrary` crate.

use std::fmt::{self, Write};

use arbitrary::{Arbitrary, Result, Unstructured};

use crate::{Event, Format, Limits, Number, Sink, WriteOptions, Writer};

const MAX_DEPTH: usize = 12;

const KEYWORDS: &[&str] = &[
    "@context",
    "@id",
    "@type",
    "@value",
    "@graph",
    "@list",
    "@language",
    "id",
    "type",
    "value",
    "object",
    "title",
    "properties",
    "forms",
    "href",
    "observedAt",
    "Property",
    "Thing",
    "string",
    "",
];
const IRI_STARTS: &[&str] =
    &["https://www.w3.org/", "http://schema.org/", "urn:ngsi-ld:", "_:", "saref:", ":", "A:"];
const CONTEXTS: &[&str] = &[
    "https://www.w3.org/2022/wot/td/v1.1",
    "https://uri.etsi.org/ngsi-ld/v1/ngsi-ld-core-context.jsonld",
];
const ALPHABETS: &[&str] =
    &["0123456789", "0123456789abcdef", "0123456789ABCDEF", "AQgw09+/", "ABab0:.-_"];

/// Minified JSON in the manner of JSON-LD: keywords, IRIs, dates, UUIDs, repeated text, duplicate
/// keys and numbers of any length. It is valid JSON, but need not be valid JSON-LD.
///
/// ```
/// use arbitrary::{Arbitrary, Unstructured};
/// use ldpack::arbitrary::Document;
/// use ldpack::{Decoder, Encoder, Format, ReadOptions, WriteOptions};
///
/// let document = Document::arbitrary(&mut Unstructured::new(b"bytes from a fuzzer"))?;
/// let mut encoder = Encoder::new(WriteOptions::new(Format::Dense))?;
/// let mut decoder = Decoder::new(ReadOptions::new())?;
/// assert_eq!(decoder.decode(encoder.encode(&document)?)?, document.as_str());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Document(String);

impl Document {
    /// Its text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl AsRef<[u8]> for Document {
    fn as_ref(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl<'a> Arbitrary<'a> for Document {
    fn arbitrary(source: &mut Unstructured<'a>) -> Result<Self> {
        let options = WriteOptions::new(Format::Json).limits(Limits::NONE);
        let json = Writer::new(options).expect("these options agree");
        let mut generator = Generator { source, json, texts: Vec::new() };
        generator.value(0)?;
        Ok(Self(String::from_utf8_lossy(generator.json.output()).into_owned()))
    }
}

struct Generator<'s, 'a> {
    source: &'s mut Unstructured<'a>,
    json: Writer,
    /// For later ones to repeat.
    texts: Vec<String>,
}

impl Generator<'_, '_> {
    fn emit(&mut self, event: Event<'_>) {
        self.json.event(event).expect("the events form a document");
    }

    fn below(&mut self, end: usize) -> Result<usize> {
        self.source.choose_index(end)
    }

    fn value(&mut self, depth: usize) -> Result<()> {
        match self.below(if depth < MAX_DEPTH { 10 } else { 7 })? {
            0 => self.emit(Event::Null),
            1 => {
                let value = self.source.arbitrary()?;
                self.emit(Event::Bool(value));
            }
            2 | 3 => {
                let digits = self.number()?;
                self.emit(Event::Number(Number::new(&digits).expect("it is spelled as a number")));
            }
            4..7 => {
                let text = self.text()?;
                self.emit(Event::String(text.as_str().into()));
            }
            kind => self.container(kind > 7, depth)?,
        }
        Ok(())
    }

    fn container(&mut self, is_object: bool, depth: usize) -> Result<()> {
        self.emit(if is_object { Event::StartObject } else { Event::StartArray });
        while self.below(8)? > 0 {
            if is_object {
                let key = self.text()?;
                self.emit(Event::Key(key.as_str().into()));
            }
            self.value(depth + 1)?;
        }
        self.emit(if is_object { Event::EndObject } else { Event::EndArray });
        Ok(())
    }

    fn number(&mut self) -> Result<String> {
        let mut number = String::from(*self.source.choose(&["", "-"])?);
        let (whole, decimals) =
            (*self.source.choose(&[1, 2, 4, 19, 25])?, *self.source.choose(&[0, 1, 2, 17, 25])?);
        let digits = self.run(ALPHABETS[0], whole)?;
        number += &digits[digits.find(|digit| digit != '0').unwrap_or(whole - 1)..];
        if decimals > 0 {
            _ = write!(number, ".{}", self.run(ALPHABETS[0], decimals)?);
        }
        if self.below(4)? == 1 {
            _ = write!(number, "{}{}", self.source.choose(&["e", "E+", "e-"])?, self.below(400)?);
        }
        Ok(number)
    }

    fn text(&mut self) -> Result<String> {
        let text = match self.below(9)? {
            0 | 1 => self.source.choose(KEYWORDS)?.to_string(),
            2 => self.source.choose(CONTEXTS)?.to_string(),
            3 => format!("{}{}", self.source.choose(IRI_STARTS)?, self.source.choose(KEYWORDS)?),
            4 => self.date()?,
            5 => {
                let groups = [8, 4, 4, 4, 12].map(|len| self.run(ALPHABETS[1], len));
                groups.into_iter().collect::<Result<Vec<_>>>()?.join("-")
            }
            6 => {
                let (alphabet, len) = (self.source.choose(ALPHABETS)?, self.below(40)?);
                self.run(alphabet, len)?
            }
            7 if !self.texts.is_empty() => {
                let earlier =
                    self.source.choose(&self.texts)?.chars().take(self.source.choose_index(200)?);
                earlier.chain(self.source.choose(KEYWORDS)?.chars()).collect()
            }
            _ => {
                let len = self.below(24)?.min(self.source.len());
                String::from_utf8_lossy(self.source.bytes(len)?).into_owned()
            }
        };
        self.texts.push(text.clone());
        Ok(text)
    }

    /// Now and then one that does not exist.
    fn date(&mut self) -> Result<String> {
        let fields = [10_000, 14, 33, 25, 61, 61].map(|end| self.below(end).unwrap_or(0));
        let [year, month, day, hour, minute, second] = fields;
        let between = self.source.choose(&['T', ' '])?;
        let mut date =
            format!("{year:04}-{month:02}-{day:02}{between}{hour:02}:{minute:02}:{second:02}");
        date.truncate(*self.source.choose(&[19, 16, 10])?);
        Ok(date + self.source.choose(&["Z", "", ".000Z", ".123456+00:00", "-03:30"])?)
    }

    fn run(&mut self, alphabet: &str, len: usize) -> Result<String> {
        (0..len).map(|_| Ok(char::from(*self.source.choose(alphabet.as_bytes())?))).collect()
    }
}
