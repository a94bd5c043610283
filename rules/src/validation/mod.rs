//! Holds objects to their classes.

mod compile;
mod reference;

use std::collections::{BTreeSet, VecDeque};
use std::convert::Infallible;
use std::sync::Arc;
use std::{fmt, ptr};

use foldhash::{HashMap, HashSet};
use jsonschema::error::ValidationErrorKind;
use ldpack_codecs::Error;
use ldpack_linked_data::{Json, Object, Str};

use crate::Classes;
use crate::objects::{Name, Roots, for_each_item, is_reference, members_of, pointer_to, types_of};
use compile::{Schemas, as_value};
use reference::Targets;

/// One way in which an object breaks its classes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The id of the object.
    pub object: String,
    /// The JSON pointer (RFC 6901) from the object to the place.
    pub pointer: String,
    /// The keyword of JSON Schema that fails, or `unknown-class`, `wrong-class` or
    /// [`DANGLING`](Self::DANGLING).
    pub code: String,
    /// The cause, in words.
    pub message: String,
}

impl Violation {
    /// The code of a reference to an id that no object has.
    pub const DANGLING: &str = "dangling-reference";
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { object, pointer, code, message } = self;
        write!(
            f,
            "{object}{}{pointer}: {message} ({code})",
            if pointer.is_empty() { "" } else { " at " }
        )
    }
}

/// Checks each object that has an `@type` against those classes and their ancestors. No `$ref`
/// reaches beyond the documents of the classes.
///
/// ```
/// use ldpack_rules::{Classes, Json, Validator};
///
/// let classes = Classes::new([Json::parse(r#"{"@id": "Room", "properties": {"next": {"type": "Room"}}}"#)?])?;
/// let hall = Json::parse(r#"{"@id": "hall", "@type": "Room", "next": "attic"}"#)?;
/// let violations = Validator::new(&classes)?.check(&[hall])?;
/// assert_eq!((&*violations[0].pointer, &*violations[0].code), ("/next", "dangling-reference"));
/// # Ok::<(), ldpack_codecs::Error>(())
/// ```
#[derive(Debug)]
pub struct Validator {
    schemas: Schemas,
}

/// An object within a document.
#[derive(Clone)]
struct Node<'a> {
    name: Name,
    /// From where the search began.
    pointer: String,
    members: &'a Object,
}

type ClassSet = BTreeSet<Str>;

impl Validator {
    /// Fails if a class is no valid schema, or has a `$ref` to what is not among the documents.
    pub fn new(classes: &Classes) -> Result<Self, Error> {
        Ok(Self { schemas: Schemas::new(classes)? })
    }

    /// Takes all documents together, since they refer to each other.
    pub fn check(&self, documents: &[Json]) -> Result<Vec<Violation>, Error> {
        let (mut roots, mut nodes) = (Roots::default(), Vec::new());
        for document in documents {
            let members = members_of(document)?;
            gather(Node { name: roots.name(members), pointer: String::new(), members }, &mut nodes);
        }
        let (mut violations, mut types) = (Vec::new(), HashMap::<Str, ClassSet>::default());
        let mut pending = VecDeque::new();
        for node in nodes {
            let classes = self.classes_of(&node, &mut violations);
            types.entry(node.name.id.clone()).or_default().extend(classes.iter().cloned());
            pending.extend((!classes.is_empty()).then_some((node, classes)));
        }

        let targets = Arc::new(Targets::new(self.schemas.classes.clone(), types));
        let (mut compiled, mut seen) = (HashMap::default(), HashSet::default());
        while let Some((node, classes)) = pending.pop_front() {
            if !compiled.contains_key(&classes) {
                compiled.insert(classes.clone(), self.schemas.compile(&classes, &targets)?);
            }
            let untyped = check_node(&node, &compiled[&classes], &targets, &mut violations);
            let is_new = |(node, class): &(Node<'_>, Str)| {
                seen.insert((ptr::from_ref(node.members), class.clone()))
            };
            pending.extend(
                untyped.into_iter().filter(is_new).map(|(node, class)| (node, [class].into())),
            );
        }
        Ok(violations)
    }

    fn classes_of(&self, node: &Node<'_>, violations: &mut Vec<Violation>) -> ClassSet {
        let stated = node.members.get("@type").map(Json::items).unwrap_or_default();
        let resolve = |name: &Json| {
            let class = name.as_str().map_or(Ok(None), |name| self.schemas.classes.resolve(name));
            let class = class.and_then(|class| {
                class.cloned().ok_or_else(|| format!("no class has the name {name}"))
            });
            class
                .map_err(|message| {
                    violations.push(node.violation("/@type", "unknown-class", message))
                })
                .ok()
        };
        stated.iter().filter_map(resolve).collect()
    }
}

impl Node<'_> {
    fn violation(&self, pointer: &str, code: &str, message: String) -> Violation {
        Violation {
            object: self.name.id.to_string(),
            pointer: pointer.into(),
            code: code.into(),
            message,
        }
    }
}

/// Adds an object and all that are described within it.
fn gather<'a>(node: Node<'a>, nodes: &mut Vec<Node<'a>>) {
    nodes.push(node.clone());
    for (key, member) in node.members.iter().filter(|(key, _)| *key != "@context") {
        let Ok(()) = for_each_item::<Infallible>(member, &mut Vec::new(), &mut |item, indexes| {
            if let Some(members) = item.as_object().filter(|members| !is_reference(members)) {
                let steps = pointer_to(key, indexes);
                gather(
                    Node {
                        name: node.name.below(&steps, members),
                        pointer: node.pointer.clone() + &steps,
                        members,
                    },
                    nodes,
                );
            }
            Ok(())
        });
    }
}

/// Returns the objects with no `@type` that stand where a class is declared, each with that class.
fn check_node<'a>(
    node: &Node<'a>,
    schema: &jsonschema::Validator,
    targets: &Targets,
    violations: &mut Vec<Violation>,
) -> Vec<(Node<'a>, Str)> {
    let visible = node.members.iter().filter(|(key, _)| !compile::is_hidden(key));
    let instance: serde_json::Value =
        visible.map(|(key, member)| (key.to_string(), as_value(member))).collect();
    let first = violations.len();
    let mut seen = HashSet::default();
    for error in schema.iter_errors(&instance) {
        let (code, message) = match error.kind() {
            ValidationErrorKind::Custom { message, .. }
                if let Some((code, cause)) = message.split_once(' ') =>
            {
                (code, cause.into())
            }
            kind => (kind.keyword(), error.masked_with("the value").to_string()),
        };
        // A class and its ancestor may ask for the same.
        let violation = node.violation(error.instance_path().as_str(), code, message);
        violations.extend(seen.insert(violation.to_string()).then_some(violation));
    }
    violations[first..].sort_by(|a, b| a.pointer.cmp(&b.pointer));

    let declared = targets.take_untyped();
    let mut nodes = Vec::new();
    if !declared.is_empty() {
        gather(Node { pointer: String::new(), ..node.clone() }, &mut nodes);
    }
    let with_classes = |node: Node<'a>| {
        let classes = instance
            .pointer(&node.pointer)
            .and_then(|value| declared.get(&ptr::from_ref(value).addr()));
        Vec::from_iter(classes.into_iter().flatten().map(|class| (node.clone(), class.clone())))
    };
    nodes
        .into_iter()
        .filter(|node| types_of(node.members).next().is_none())
        .flat_map(with_classes)
        .collect()
}
