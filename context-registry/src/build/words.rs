//! The texts that get a term whatever the samples say: a vocabulary, or the IRIs of the samples.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ldpack_codecs::authoring::Draft;
use ldpack_codecs::{Error, Event, Sink};

use super::census::Kind;

/// What a document in full IRIs has beside them.
const KEYWORDS: [&str; 7] = ["@context", "@graph", "@id", "@language", "@list", "@type", "@value"];
const DATATYPES: [&str; 8] =
    ["anyURI", "date", "dateTime", "decimal", "double", "float", "int", "integer"];
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// A quote in the model's text, and an entry in two tables.
const OVERHEAD: usize = 13;
const MAX_NAMESPACES: usize = 256;
const MAX_MADE_UP_SAMPLES: usize = 400;

#[derive(Clone, Copy, Debug, Default)]
struct Roles {
    key: bool,
    value: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Words(BTreeMap<Box<str>, Roles>);

impl Words {
    /// Nothing tells whether messages will have it as a key or as a value.
    pub(super) fn add(&mut self, word: &str) {
        if self.0.is_empty() {
            KEYWORDS.into_iter().for_each(|keyword| self.add_as(keyword, true, false));
            DATATYPES.into_iter().for_each(|name| self.add_as(&[XSD, name].concat(), false, true));
        }
        self.add_as(word, true, true);
    }

    fn add_as(&mut self, word: &str, key: bool, value: bool) {
        if (3..Draft::MAX_ENTRY).contains(&word.len()) {
            let roles = self.0.entry(word.into()).or_default();
            *roles = Roles { key: roles.key || key, value: roles.value || value };
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.keys().map(|text| &**text)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (Kind, &str)> {
        let all = self.0.keys().flat_map(|text| [(Kind::Key, &**text), (Kind::String, &**text)]);
        all.filter(|&(kind, text)| self.has(kind, text))
    }

    pub(super) fn has(&self, kind: Kind, text: &str) -> bool {
        let has_role = |roles: &Roles| match kind {
            Kind::Key => roles.key,
            Kind::String => roles.value,
            Kind::Json => false,
        };
        self.0.get(text).is_some_and(has_role)
    }

    /// The most that they add to a context's file.
    pub(super) fn size(&self) -> usize {
        self.texts().map(|text| text.len() + OVERHEAD).sum()
    }

    /// Those that fit in `room`, the shortest first.
    pub(super) fn within(&self, mut room: usize) -> Self {
        let mut words = Vec::from_iter(&self.0);
        words.sort_by_key(|(text, _)| text.len());
        words.retain(|(text, _)| {
            room.checked_sub(text.len() + OVERHEAD).inspect(|&left| room = left).is_some()
        });
        Self(words.into_iter().map(|(text, roles)| (text.clone(), *roles)).collect())
    }

    /// The schemes, hosts and namespaces of the IRIs, commonest first. Instances tend to share them.
    pub(super) fn namespaces(&self) -> Vec<&str> {
        let mut counts = BTreeMap::<&str, usize>::new();
        for iri in self.texts().filter(|text| is_iri(text)) {
            let ends = Vec::from_iter(iri.match_indices(['/', '#']).map(|(at, _)| at));
            for &end in ends.iter().skip(1).take(2).chain(ends.last()) {
                *counts.entry(&iri[..=end]).or_default() += 1;
            }
        }
        let mut namespaces = Vec::from_iter(counts);
        namespaces.sort_by_key(|&(_, count)| Reverse(count));
        namespaces.into_iter().map(|(namespace, _)| namespace).take(MAX_NAMESPACES).collect()
    }

    /// For want of samples, nodes that teach a model the shape of JSON-LD, and to copy words.
    pub(super) fn made_up_samples(&self) -> Vec<String> {
        let is_plain = |text: &&str| !text.contains(|c: char| c < ' ' || c == '"' || c == '\\');
        let words = Vec::from_iter(self.texts().filter(is_plain));
        // A prime stride, so that neighbours in a sample are no neighbours in the vocabulary.
        let word = |index: usize| words.get(index * 7919 % words.len().max(1)).unwrap_or(&"@id");
        let sample = |number: usize| {
            let [a, b, c, d, e, f] = [0, 1, 2, 3, 4, 5].map(|place| word(6 * number + place));
            let value = match number % 4 {
                0 => format!(r#"{{"@id":"{d}"}}"#),
                1 => format!(r#"{{"@id":"{a}/{number}","@type":"{d}"}}"#),
                2 => format!(r#"{{"@type":"{XSD}double","@value":"{number}.5"}}"#),
                _ => format!(r#"[{{"@id":"{d}"}},{number}]"#),
            };
            let name = f.rsplit(['/', '#']).next().unwrap_or(f);
            format!(r#"{{"@id":"{a}{number}","@type":"{b}","{c}":{value},"{e}":"{name}"}}"#)
        };
        (0..(words.len() / 6).clamp(8, MAX_MADE_UP_SAMPLES)).map(sample).collect()
    }
}

/// Adds the IRIs of a document.
impl Sink for Words {
    fn event(&mut self, event: Event<'_>) -> Result<(), Error> {
        match event {
            Event::Key(text) if is_iri(text.as_str()) => self.add_as(text.as_str(), true, false),
            Event::String(text) if is_iri(text.as_str()) => self.add_as(text.as_str(), false, true),
            _ => {}
        }
        Ok(())
    }
}

/// Compact IRIs count too.
fn is_iri(text: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(&byte))
    };
    text.split_once(':').is_some_and(|(scheme, rest)| is_scheme(scheme) && !rest.contains(' '))
}
