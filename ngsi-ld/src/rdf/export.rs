//! From entities to a data set.

use std::fmt;

use ldpack_codecs::Error;
use ldpack_linked_data::{Dataset, DatasetBuilder, Json, Loader, Object, Options, Processor};

use super::Reification;
use super::reification::Reifier;
use crate::core_context::{ending_in_core, with_core_context};
use crate::vocabulary::{instances_in, is_plain_in_attribute, is_plain_in_entity};
use crate::{Kind, Losses, normalize};

/// How a subject is linked to the `value` or `object` of its attribute.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Links {
    /// As the [`Reification`] has it.
    #[default]
    Reified,
    /// By a direct statement too.
    Shortcut,
    /// By a direct statement alone. Of the rest, only types are kept.
    Direct,
}

/// Gathers entities as RDF.
///
/// ```
/// use ldpack_linked_data::Options;
/// use ldpack_ngsi_ld::{Json, Links, RdfExport};
///
/// let no_others = |_: &str| Err("only the core context is here".into());
/// let mut export = RdfExport::new(Options::default(), no_others).links(Links::Direct);
/// export.add(Json::parse(r#"{"id": "urn:x:1", "type": "Pump", "flow": 12}"#)?)?;
/// assert_eq!(export.finish().0.len(), 2);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[must_use]
pub struct RdfExport {
    processor: Processor,
    context: Option<Json>,
    ignores_contexts: bool,
    reifier: Reifier,
    builder: DatasetBuilder,
    losses: Losses,
}

impl RdfExport {
    /// The `expand_context` of the options applies before an entity's own. `loader` is asked for
    /// every remote context but the core one.
    pub fn new(mut options: Options, loader: impl Loader + 'static) -> Self {
        Self {
            context: options.expand_context.take(),
            ignores_contexts: false,
            reifier: Reifier::new(options.max_growth),
            processor: Processor::new(options).loader(with_core_context(loader)),
            builder: DatasetBuilder::new(),
            losses: Losses::default(),
        }
    }

    /// Says things about attributes in this way. The default is NGSI-LD's own.
    pub fn reification(mut self, reification: Reification) -> Self {
        self.reifier.reification = reification;
        self
    }

    /// Links payloads in this way.
    pub fn links(mut self, links: Links) -> Self {
        self.reifier.links = links;
        self
    }

    /// Passes over each entity's own `@context`, as where that is not at hand.
    pub fn ignore_contexts(mut self, ignore: bool) -> Self {
        self.ignores_contexts = ignore;
        self
    }

    /// Takes a concise, normalized or mixed entity.
    pub fn add(&mut self, mut entity: Json) -> Result<(), Error> {
        normalize(&mut entity);
        if let Json::Object(members) = &mut entity {
            note_losses(members, is_plain_in_entity, &mut self.losses);
            let own = members.remove("@context").filter(|_| !self.ignores_contexts);
            members.insert("@context", ending_in_core(self.context.iter().chain(&own)));
        }
        let quads = self.processor.to_rdf(&entity)?;
        self.losses.add("members whose name is no IRI", self.processor.dropped_keys().len());
        self.losses.add(
            "statements with a relative or ill-formed IRI",
            self.processor.dropped_statements(),
        );
        self.losses
            .add("the digits of numbers that no double holds", self.processor.rounded_numbers());
        self.reifier
            .rewrite(quads, &mut self.losses)?
            .iter()
            .try_for_each(|quad| self.builder.add_quad(quad))
    }

    /// The statements, and what RDF could not hold.
    pub fn finish(self) -> (Dataset, Losses) {
        (self.builder.build(), self.losses)
    }
}

impl fmt::Debug for RdfExport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RdfExport").field("losses", &self.losses).finish_non_exhaustive()
    }
}

fn note_losses(owner: &Object, is_plain: fn(&str) -> bool, losses: &mut Losses) {
    for (_, instance) in instances_in(owner, is_plain) {
        if let Some(value) =
            instance.get("value").filter(|_| Kind::of(instance) == Some(Kind::Property))
        {
            note_value_losses(value, losses);
        }
        instance.get("valueList").into_iter().for_each(|list| note_list_losses(list, losses));
        let tags = instance
            .get("languageMap")
            .and_then(Json::as_object)
            .into_iter()
            .flat_map(Object::iter);
        losses.add(
            "the case of language tags",
            tags.filter(|(tag, _)| tag.contains(char::is_uppercase)).count(),
        );
        note_losses(instance, is_plain_in_attribute, losses);
    }
}

/// A list keeps its order and repeats, and so do the lists in it.
fn note_list_losses(item: &Json, losses: &mut Losses) {
    match item {
        Json::Array(items) => items.iter().for_each(|item| note_list_losses(item, losses)),
        _ => note_value_losses(item, losses),
    }
}

fn note_value_losses(value: &Json, losses: &mut Losses) {
    match value {
        Json::Null => losses.add("nulls in values", 1),
        Json::Array(items) => {
            let what = match items.len() {
                0 => "empty arrays",
                1 => "the array around a single value",
                _ => "the order and repeats of an array",
            };
            losses.add(what, 1);
            items.iter().for_each(|item| note_value_losses(item, losses));
        }
        Json::Object(members) => {
            members
                .iter()
                .filter(|(key, _)| *key != "coordinates")
                .for_each(|(_, member)| note_value_losses(member, losses));
        }
        _ => {}
    }
}
