//! The values that flags take.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use ldpack::linked_data::Syntax;
use ldpack::{Container, Format};

/// What an input is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Messages(Format),
    Rdf(Syntax),
}

/// What a graph is to be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    JsonLd,
    Rdf(Syntax),
}

pub(super) fn sources() -> impl TypedValueParser<Value = Source> {
    let formats = Format::ALL.iter().map(|format| format.name());
    let names = formats.chain(syntax_names()).map(PossibleValue::new);
    PossibleValuesParser::new(names).map(|name| match target(&name) {
        Target::Rdf(syntax) => Source::Rdf(syntax),
        Target::JsonLd => Source::Messages(name.parse().unwrap_or(Format::Json)),
    })
}

pub(super) fn targets() -> impl TypedValueParser<Value = Target> {
    PossibleValuesParser::new(syntax_names()).map(|name| target(&name))
}

pub(super) fn syntax_names() -> impl Iterator<Item = &'static str> {
    ["jsonld"].into_iter().chain(Syntax::ALL.iter().map(|syntax| syntax.name()))
}

pub(super) fn target(name: &str) -> Target {
    name.parse().map_or(Target::JsonLd, Target::Rdf)
}

pub(super) fn absolute_iri(text: &str) -> Result<String, String> {
    let fault =
        |error| format!("expected an absolute IRI, such as https://example.org/things/ ({error})");
    oxiri::Iri::parse(text).map(|_| text.into()).map_err(fault)
}

pub(super) fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}

pub(super) fn containers() -> impl TypedValueParser<Value = Container> {
    containers_of(Container::ALL)
}

pub(super) fn containers_of(
    choice: &[Container],
) -> impl TypedValueParser<Value = Container> + use<> {
    let names = choice.iter().map(|container| container.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

/// A count of bytes, such as `4096`, `64KiB`, `64k` or `1MB`.
pub(super) fn bytes<T: TryFrom<u64>>(text: &str) -> Result<T, &'static str> {
    const EXPECTED: &str = "expected bytes, such as 4096, 64KiB or 16MiB";
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let factor: u64 = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kib" => 1 << 10,
        "m" | "mib" => 1 << 20,
        "g" | "gib" => 1 << 30,
        "kb" => 1_000,
        "mb" => 1_000_000,
        "gb" => 1_000_000_000,
        _ => return Err(EXPECTED),
    };
    let count: u64 = digits.parse().map_err(|_| EXPECTED)?;
    count.checked_mul(factor).and_then(|bytes| bytes.try_into().ok()).ok_or("that is too large")
}

pub(super) fn thread_count(text: &str) -> Result<NonZeroUsize, &'static str> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= 1024);
    count.ok_or("expected a number from 1 to 1024")
}
