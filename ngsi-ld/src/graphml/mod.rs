//! Entities as a property graph.

mod xml;

use std::collections::BTreeMap;
use std::io::Write;

use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::{Json, Object, Str};

use crate::forms::{bare_payload, shorten};
use crate::vocabulary::{identifying, is_plain_in_attribute, is_plain_in_entity, targets};
use crate::{Kind, Losses, normalize};

/// The keys for the types of a vertex, and for the name of an edge.
const LABELS: &str = "labels";
const LABEL: &str = "label";

/// Gathers entities as vertices, and their Relationships as edges.
///
/// A Property is a key with its value. Where it has more, such as a unit or several instances, the
/// key `NAME.details` has all of it, as concise JSON. A later entity with the same id replaces the
/// members that it has.
///
/// ```
/// use ldpack_ngsi_ld::{Json, PropertyGraph};
///
/// let (mut graph, mut xml) = (PropertyGraph::new(), Vec::new());
/// graph.add(Json::parse(r#"{"id": "urn:x:1", "type": "Pump", "feeds": {"object": "urn:x:2"}}"#)?)?;
/// graph.write_graphml(&mut xml)?;
/// assert!(String::from_utf8_lossy(&xml).contains(r#"source="urn:x:1" target="urn:x:2""#));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct PropertyGraph {
    entities: BTreeMap<Str, Object>,
    losses: Losses,
}

struct Edge<'a> {
    source: &'a str,
    target: &'a str,
    keys: Object,
}

impl PropertyGraph {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes a concise, normalized or mixed entity. It must have an id.
    pub fn add(&mut self, mut entity: Json) -> Result<(), Error> {
        normalize(&mut entity);
        let id = entity
            .as_object()
            .and_then(|members| identifying(members, "@id")?.1.as_str())
            .map(Str::from);
        let (Some(id), Json::Object(members)) = (id, entity) else {
            return Err(Error::new(
                ErrorKind::Mismatch,
                "the entity has no id, which a vertex needs",
            ));
        };
        let known = self.entities.entry(id).or_default();
        for (key, member) in members {
            let is_replaced = known.get(&key).is_some_and(|earlier| *earlier != member);
            self.losses.add("earlier values of a repeated entity", is_replaced.into());
            known.insert(key, member);
        }
        Ok(())
    }

    /// Also says what was lost. A target that is none of the entities becomes a vertex with no keys.
    pub fn write_graphml(&self, output: impl Write) -> Result<Losses, Error> {
        let (mut vertices, mut edges) = (BTreeMap::new(), Vec::new());
        for (id, entity) in &self.entities {
            vertices.insert(id.as_str(), vertex(id, entity, &mut edges));
        }
        edges.iter().for_each(|edge| _ = vertices.entry(edge.target).or_default());
        let mut losses = self.losses.clone();
        xml::write(&vertices, &edges, output, &mut losses)?;
        Ok(losses)
    }
}

fn vertex<'a>(id: &'a str, entity: &'a Object, edges: &mut Vec<Edge<'a>>) -> Object {
    let types = identifying(entity, "@type")
        .into_iter()
        .flat_map(|(_, types)| types.items())
        .filter_map(Json::as_str);
    let mut keys = Object::from_iter([(
        LABELS.into(),
        String::from_iter(types.flat_map(|name| [":", name])).as_str().into(),
    )]);
    for (name, member) in entity.iter() {
        match name.as_str() {
            "id" | "@id" | "type" | "@type" | "@context" => {}
            _ if is_plain_in_entity(name) => keys.insert(name.clone(), member.clone()),
            _ => match links(member) {
                Some(links) => {
                    for (instance, targets) in links {
                        let keys = edge_keys(name, instance);
                        edges.extend(targets.into_iter().enumerate().map(|(position, target)| {
                            let mut keys = keys.clone();
                            if Kind::of(instance) == Some(Kind::ListRelationship) {
                                keys.insert(
                                    "objectList",
                                    Json::Number(position.to_string().into()),
                                );
                            }
                            Edge { source: id, target, keys }
                        }));
                    }
                }
                None => add_property(name, member, LABELS, &mut keys),
            },
        }
    }
    keys
}

/// Each instance with its targets, if all have some.
fn links(attribute: &Json) -> Option<Vec<(&Object, Vec<&str>)>> {
    attribute
        .items()
        .iter()
        .map(|instance| {
            let instance = instance.as_object()?;
            let payload =
                instance.get(Kind::of(instance).filter(|kind| kind.is_link())?.member())?;
            let targets: Vec<_> = targets(payload).map(Json::as_str).collect::<Option<_>>()?;
            (!targets.is_empty()).then_some((instance, targets))
        })
        .collect()
}

fn edge_keys(name: &str, instance: &Object) -> Object {
    let mut keys = Object::from_iter([(LABEL.into(), name.into())]);
    for (key, member) in instance.iter() {
        match key.as_str() {
            "type" | "object" | "objectList" => {}
            _ if is_plain_in_attribute(key) => keys.insert(key.clone(), member.clone()),
            _ => add_property(key, member, LABEL, &mut keys),
        }
    }
    keys
}

fn add_property(name: &str, attribute: &Json, reserved: &str, keys: &mut Object) {
    let instances = || attribute.items().iter().filter_map(Json::as_object);
    let Some(default) =
        instances().find(|instance| instance.get("datasetId").is_none()).or(instances().next())
    else {
        return;
    };
    let kind = Kind::of(default).unwrap_or(Kind::Property);
    if let Some(payload) = default.get(kind.member()) {
        keys.insert(
            if name == reserved { format!("{name}.value") } else { name.into() },
            bare_payload(kind, payload.clone()),
        );
    }
    if instances().count() > 1
        || default.len() != 2
        || !matches!(kind, Kind::Property | Kind::GeoProperty)
    {
        let mut details = attribute.clone();
        shorten(&mut details);
        keys.insert(format!("{name}.details"), details);
    }
}
