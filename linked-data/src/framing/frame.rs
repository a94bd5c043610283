//! A frame, read from its expanded form.

use std::collections::BTreeMap;

use super::Embed;
use crate::{Json, Object, Str};

/// What a frame asks of `@id`, `@type`, `@value` or `@language`.
#[derive(Debug, Default, PartialEq)]
pub(super) enum Pattern {
    #[default]
    Unstated,
    Any,
    /// With none, there must be no value.
    OneOf(Vec<Json>),
}

#[derive(Debug, Default)]
pub(crate) struct Frame {
    pub(super) embed: Option<Embed>,
    pub(super) explicit: Option<bool>,
    pub(super) require_all: Option<bool>,
    pub(super) omit_default: Option<bool>,
    pub(super) reverse_roots: Option<bool>,
    pub(super) priority: Option<f64>,
    /// Whether it, or a frame inside it, has a keyword of extended framing.
    pub(super) asks_to_extend: bool,

    pub(super) id: Pattern,
    pub(super) types: Pattern,
    pub(super) value: Pattern,
    pub(super) language: Pattern,
    pub(super) default_type: Option<Json>,
    pub(super) default: Option<Vec<Json>>,

    /// `None` asks for no value.
    pub(super) properties: BTreeMap<Str, Option<Self>>,
    /// In the order that breaks ties between priorities.
    pub(super) reverse: Vec<(Str, Self)>,
    pub(super) list: Option<Box<Self>>,
    pub(super) graph: Option<Box<Self>>,
    pub(super) included: Option<Box<Self>>,
}

impl Frame {
    /// Of several, the first counts.
    pub(crate) fn of(expanded: &[Json]) -> Self {
        let Some(frame) = expanded.first() else { return Self::default() };
        let flag = |key: &str| frame.get(key).map(|value| *value == Json::Bool(true));
        let inner = |key: &str| frame.get(key).map(|value| Box::new(Self::of(value.items())));
        let embed = frame.text("@embed").map(Str::as_str);
        let property = |(key, value): (&Str, &Json)| {
            (key.clone(), value.items().first().map(|_| Self::of(value.items())))
        };
        let reverse = members(frame.get("@reverse"))
            .map(|(key, value)| (key.clone(), Self::of(value.items())));
        let this = Self {
            embed: embed.map(|rule| match rule {
                "@always" => Embed::Always,
                "@last" => Embed::Last,
                "@never" => Embed::Never,
                _ => Embed::Once,
            }),
            explicit: flag("@explicit"),
            require_all: flag("@requireAll"),
            omit_default: flag("@omitDefault"),
            reverse_roots: flag("@reverseRoots"),
            priority: frame.get("@priority").and_then(|number| number.to_string().parse().ok()),
            asks_to_extend: embed == Some("@first")
                || frame.has("@priority")
                || frame.has("@reverseRoots"),
            id: Pattern::of(frame.get("@id")),
            types: Pattern::of(frame.get("@type")),
            value: Pattern::of(frame.get("@value")),
            language: Pattern::of(frame.get("@language")),
            default_type: frame
                .get("@type")
                .and_then(|types| types.items().first()?.get("@default").cloned()),
            default: frame.get("@default").map(|values| values.items().to_vec()),
            properties: members(Some(frame))
                .filter(|(key, _)| !key.starts_with('@'))
                .map(property)
                .collect(),
            reverse: reverse.collect(),
            list: inner("@list"),
            graph: inner("@graph"),
            included: inner("@included"),
        };
        let asks_to_extend = this.asks_to_extend || this.inside().any(|frame| frame.asks_to_extend);
        Self { asks_to_extend, ..this }
    }

    fn inside(&self) -> impl Iterator<Item = &Self> {
        let boxed =
            [&self.list, &self.graph, &self.included].into_iter().filter_map(Option::as_deref);
        boxed
            .chain(self.properties.values().flatten())
            .chain(self.reverse.iter().map(|(_, frame)| frame))
    }
}

fn members(object: Option<&Json>) -> impl Iterator<Item = (&Str, &Json)> {
    object.and_then(Json::as_object).into_iter().flat_map(Object::iter)
}

impl Pattern {
    fn of(value: Option<&Json>) -> Self {
        match value.map(Json::items) {
            None => Self::Unstated,
            Some([Json::Object(_), ..]) => Self::Any,
            Some(values) => Self::OneOf(values.to_vec()),
        }
    }
}
