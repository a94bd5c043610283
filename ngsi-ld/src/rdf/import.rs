//! From a data set to entities: nests the flat nodes of JSON-LD, and compacts them.

use foldhash::{HashMap, HashSet};
use ldpack_codecs::{Error, ErrorKind};
use ldpack_linked_data::oxrdf::vocab::rdf;
use ldpack_linked_data::oxrdf::{GraphName, Quad, Term, Triple};
use ldpack_linked_data::{Dataset, Json, Loader, Object, Options, Processor, Str};

use super::{SINGLETON_PROPERTY_OF, is_kind, term_of};
use crate::core_context::{NGSI_LD, ending_in_core, with_core_context};
use crate::vocabulary::{is_payload, is_plain_in_attribute, is_plain_in_entity};
use crate::{Losses, normalize};

/// The normalized entities of a graph, and what it had that is part of none.
///
/// They are compacted with the `expand_context` of the options, if any, and the core context.
/// `loader` is asked for every other remote context. A statement that is not reified becomes a
/// Property or a Relationship, and named graphs are merged.
///
/// ```
/// use ldpack_linked_data::{DatasetBuilder, Options, Syntax};
///
/// let mut builder = DatasetBuilder::new();
/// builder.read(&b"<urn:x:1> a <urn:x:Pump> ; <urn:x:flow> 12 ."[..], Syntax::Turtle, &Options::default())?;
/// let no_others = |_: &str| Err("only the core context is here".into());
/// let (entities, _) = ldpack_ngsi_ld::from_rdf(&builder.build(), Options::default(), no_others)?;
/// assert_eq!(entities[0].get("urn:x:flow").unwrap().to_string(), r#"{"type":"Property","value":12}"#);
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
pub fn from_rdf(
    dataset: &Dataset,
    mut options: Options,
    loader: impl Loader + 'static,
) -> Result<(Vec<Json>, Losses), Error> {
    let context = ending_in_core(&options.expand_context.take());
    options.use_native_types = true;
    let (max_depth, room) =
        (options.max_depth, (dataset.len() as u64).saturating_mul(options.max_growth));
    let mut processor = Processor::new(options).loader(with_core_context(loader));
    let flat = processor.from_rdf(&merged(dataset)?)?;
    let nodes = Vec::from_iter(
        flat.items().iter().filter_map(|node| Some((id_of(node)?, node.as_object()?))),
    );
    let mut nesting = Nesting {
        nodes: nodes.iter().copied().collect(),
        open: Vec::new(),
        used: HashSet::default(),
        max_depth,
        room,
    };

    let mut entities = Vec::new();
    for &(id, node) in nodes.iter().filter(|(id, node)| !is_blank(id) && !has_kind(node)) {
        if node.get("@type").is_none() {
            return Err(Error::new(ErrorKind::Mismatch, format!("the entity {id} has no type"))
                .with_remedy("give it an rdf:type"));
        }
        let expanded = nesting.node(id, node, Role::Entity)?;
        entities.push(tidied(processor.compact_expanded(&vec![expanded].into(), &context)?));
    }
    let mut losses = Losses::default();
    losses.add("nodes that are part of no entity", nodes.len() - nesting.used.len());
    Ok((entities, losses))
}

/// The other reifications would read as nonsense.
fn merged(dataset: &Dataset) -> Result<Vec<Quad>, Error> {
    let graphs: HashSet<Term> = dataset
        .quads()
        .filter_map(|quad| match quad.graph_name {
            GraphName::NamedNode(name) => Some(name.into()),
            _ => None,
        })
        .collect();
    let statements: HashSet<Term> = dataset
        .quads()
        .filter(|quad| {
            quad.predicate == rdf::SUBJECT || quad.predicate.as_str() == SINGLETON_PROPERTY_OF
        })
        .map(|quad| quad.subject.into())
        .collect();
    let merge = |quad: Quad| {
        let states_kind = quad.predicate == rdf::TYPE
            && matches!(&quad.object, Term::NamedNode(class) if is_kind(class.as_str()));
        if states_kind
            && [&graphs, &statements]
                .iter()
                .any(|reifying| reifying.contains(&quad.subject.clone().into()))
        {
            let error = Error::new(
                ErrorKind::Unsupported,
                format!("the attribute {} is not reified by a blank node", quad.subject),
            );
            return Err(error.with_remedy("only --reification blank can be read back"));
        }
        Ok(Triple::from(quad).in_graph(GraphName::DefaultGraph))
    };
    dataset.quads().map(merge).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Entity,
    Instance,
    Value,
}

struct Nesting<'a> {
    nodes: HashMap<&'a str, &'a Object>,
    /// The nodes around the one at hand.
    open: Vec<&'a str>,
    used: HashSet<&'a str>,
    max_depth: usize,
    /// How many more values there may be, since a shared node is copied to each place.
    room: u64,
}

impl<'a> Nesting<'a> {
    fn node(&mut self, id: &'a str, node: &'a Object, role: Role) -> Result<Json, Error> {
        if self.open.contains(&id) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("the attributes or values of {} form a cycle", self.open[0]),
            ));
        }
        self.enter(id)?;
        self.used.insert(id);
        let mut nested = Object::default();
        for (key, values) in node.iter().filter(|(key, _)| *key != "@id" || !is_blank(id)) {
            let is_plain = match role {
                Role::Entity => is_plain_in_entity(term_of(key)),
                Role::Instance => is_plain_in_attribute(term_of(key)),
                Role::Value => true,
            };
            nested.insert(
                key.clone(),
                match values {
                    _ if key.starts_with('@') => values.clone(),
                    _ if is_plain => self.values(values.items())?.into(),
                    _ => self.attribute(values.items())?.into(),
                },
            );
        }
        // An empty array has left no statement.
        if role == Role::Instance
            && payloads(node).next().is_none()
            && types(node).any(|class| term_of(class) == "Property")
        {
            nested.insert(format!("{NGSI_LD}hasValue"), Vec::new());
        }
        self.open.pop();
        Ok(nested.into())
    }

    fn enter(&mut self, id: &'a str) -> Result<(), Error> {
        self.open.push(id);
        if self.open.len() > self.max_depth {
            Err(self.limit("nests too deep", "depth"))
        } else {
            Ok(())
        }
    }

    fn limit(&self, cause: &str, name: &str) -> Error {
        let error = Error::new(ErrorKind::Limit, format!("the entity {} {cause}", self.open[0]));
        error.with_remedy(format!("raise --max-{name} (max_{name}) to allow it"))
    }

    fn values(&mut self, values: &'a [Json]) -> Result<Vec<Json>, Error> {
        values.iter().map(|value| self.value(value)).collect()
    }

    fn value(&mut self, value: &'a Json) -> Result<Json, Error> {
        self.room = self
            .room
            .checked_sub(1)
            .ok_or_else(|| self.limit("repeats shared nodes too often", "growth"))?;
        if let Some(items) = value.get("@list") {
            self.enter("")?;
            let items = self.values(items.items())?;
            self.open.pop();
            return Ok(Json::member("@list", items));
        }
        match id_of(value).filter(|id| is_blank(id)).map(|id| (id, self.nodes.get(id))) {
            Some((id, Some(node))) => {
                self.node(id, node, if has_kind(node) { Role::Instance } else { Role::Value })
            }
            Some((_, None)) => Ok(Object::default().into()),
            None => Ok(value.clone()),
        }
    }

    fn instance(&self, value: &'a Json) -> Option<(&'a str, &'a Object)> {
        let (&id, &node) = self.nodes.get_key_value(id_of(value)?)?;
        (has_kind(node) || is_blank(id) && payloads(node).next().is_some()).then_some((id, node))
    }

    fn attribute(&mut self, objects: &'a [Json]) -> Result<Vec<Json>, Error> {
        // A shortcut repeats the payload of an instance.
        let reified = HashSet::from_iter(
            objects
                .iter()
                .filter_map(|object| self.instance(object))
                .flat_map(|(_, node)| payloads(node)),
        );
        let (mut instances, mut plain) = (Vec::new(), Vec::new());
        for object in objects.iter().filter(|object| !reified.contains(object)) {
            // A name that the core context has for a list makes one of its instances.
            let listed = object.get("@list").map(Json::items).unwrap_or_default();
            if let Some((id, node)) = self.instance(object) {
                instances.push(self.node(id, node, Role::Instance)?);
            } else if !listed.is_empty() && listed.iter().all(|item| self.instance(item).is_some())
            {
                instances.push(self.value(object)?);
            } else {
                plain.push(object);
            }
        }
        if !plain.is_empty() {
            let are_links =
                plain.iter().all(|object| id_of(object).is_some_and(|id| !is_blank(id)));
            let is_list = matches!(plain[..], [only] if only.get("@list").is_some());
            let predicate = if are_links {
                "hasObject"
            } else if is_list {
                "hasValueList"
            } else {
                "hasValue"
            };
            let payload = plain
                .into_iter()
                .map(|object| self.value(object))
                .collect::<Result<Vec<_>, _>>()?;
            instances.push(Json::member(format!("{NGSI_LD}{predicate}"), payload));
        }
        Ok(instances)
    }
}

fn id_of(node: &Json) -> Option<&str> {
    node.get("@id")?.as_str()
}

fn is_blank(id: &str) -> bool {
    id.starts_with("_:")
}

fn types(node: &Object) -> impl Iterator<Item = &str> {
    node.get("@type").into_iter().flat_map(Json::items).filter_map(Json::as_str)
}

fn has_kind(node: &Object) -> bool {
    types(node).any(is_kind)
}

fn payloads(node: &Object) -> impl Iterator<Item = &Json> {
    node.iter().filter(|(key, _)| is_payload(term_of(key))).flat_map(|(_, values)| values.items())
}

/// As NGSI-LD is written: with kinds, `@type` in typed values, and the context last.
fn tidied(mut entity: Json) -> Json {
    if let Json::Object(members) = &mut entity {
        let context = members.remove("@context");
        members.iter_mut().for_each(|(_, member)| restore_value_types(member));
        context.into_iter().for_each(|context| members.insert("@context", context));
    }
    normalize(&mut entity);
    entity
}

fn restore_value_types(json: &mut Json) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(restore_value_types),
        Json::Object(members) if members.get("@value").is_some() => {
            let keyword = |(key, value): (Str, Json)| {
                (if key == "type" { "@type".into() } else { key }, value)
            };
            *members = std::mem::take(members).into_iter().map(keyword).collect();
        }
        Json::Object(members) => members
            .iter_mut()
            .filter(|(key, _)| !matches!(key.as_str(), "json" | "previousJson"))
            .for_each(|(_, member)| restore_value_types(member)),
        _ => {}
    }
}
