//! From the expanded objects of a frame to slots and goals.

use std::fmt::Display;

use oxrdf::vocab::rdf::TYPE;
use oxrdf::{NamedNode, Term};

use super::{Goal, Slot};
use crate::error::{Error, Result, ensure};
use crate::keywords::INVALID_FRAME;
use crate::{Json, Object, rdf};

/// The search recurses for each condition.
const MAX_CONDITIONS: usize = 1000;

pub(super) fn compile(objects: &[Json]) -> Result<(Vec<Slot>, Vec<Goal>)> {
    let (mut compiler, mut goals) = (Compiler::default(), Vec::new());
    for object in objects {
        let subject = compiler.subject(object)?;
        goals.extend(compiler.object(object, subject)?);
    }
    Ok((compiler.slots, goals))
}

#[derive(Default)]
struct Compiler {
    slots: Vec<Slot>,
    conditions: usize,
}

fn invalid(detail: impl Display) -> Error {
    Error::new(INVALID_FRAME, detail)
}

impl Compiler {
    fn object(&mut self, object: &Json, subject: usize) -> Result<Vec<Goal>> {
        let mut conditions = Vec::new();
        for (key, values) in object.as_object().into_iter().flat_map(Object::iter) {
            match (key.as_str(), values.items()) {
                ("@id" | "@type" | "@requireAll", _) => {}
                (keyword, _) if keyword.starts_with('@') => {
                    return Err(invalid(format_args!(
                        "matching has no {keyword} in the object of a node"
                    )));
                }
                (property, []) => {
                    conditions.push(vec![Goal::Absent([subject, self.iri(property)?])])
                }
                (property, values) => {
                    for value in values {
                        conditions.push(self.condition(subject, property, value)?);
                    }
                }
            }
        }
        self.count(1 + conditions.len())?;
        let mut goals = Vec::from_iter(
            object.get("@type").map(|types| self.types(subject, types.items())).transpose()?,
        );
        if object.get("@requireAll") == Some(&Json::Bool(false)) && conditions.len() > 1 {
            goals.push(Goal::Either(
                conditions.into_iter().map(|goals| binding(subject, goals)).collect(),
            ));
        } else {
            goals.extend(conditions.into_iter().flatten());
        }
        Ok(binding(subject, goals))
    }

    fn types(&mut self, subject: usize, types: &[Json]) -> Result<Goal> {
        self.count(types.len())?;
        let predicate = self.iri(TYPE.as_str())?;
        let mut has = |class: &Json| {
            let class = class.as_str().map_or(Ok(None), |iri| self.iri(iri).map(Some))?;
            Ok(Goal::Triple([
                subject,
                predicate,
                class.unwrap_or_else(|| self.slot(Slot::Wildcard)),
            ]))
        };
        match types {
            [] => Ok(Goal::Absent([subject, predicate])),
            [one] => has(one),
            several => several
                .iter()
                .map(|class| Ok(vec![has(class)?]))
                .collect::<Result<_>>()
                .map(Goal::Either),
        }
    }

    fn condition(&mut self, subject: usize, property: &str, value: &Json) -> Result<Vec<Goal>> {
        let predicate = self.iri(property)?;
        let is_nested =
            value.as_object().is_some_and(|object| !object.has_only(&["@id", "@requireAll"]));
        let (object, nested) = match value.get("@value") {
            Some(scalar) => {
                let literal = rdf::literal(scalar, value.text("@type"), value.text("@language"));
                let literal =
                    literal.ok_or_else(|| invalid(format_args!("{value} is no literal")))?;
                (self.slot(Slot::Constant(literal.into())), Vec::new())
            }
            None if is_nested => {
                let object = self.subject(value)?;
                (object, self.object(value, object)?)
            }
            None if id_of(value).is_some() => (self.subject(value)?, Vec::new()),
            None => (self.slot(Slot::Wildcard), Vec::new()),
        };
        Ok([Goal::Triple([subject, predicate, object])].into_iter().chain(nested).collect())
    }

    fn subject(&mut self, object: &Json) -> Result<usize> {
        let Some(id) = id_of(object) else { return Ok(self.slot(Slot::Hidden)) };
        let Some(name) = id.strip_prefix("_:") else { return self.iri(id) };
        let is_name = oxrdf::Variable::new(name).is_ok() && !name.contains(':');
        ensure(
            is_name,
            INVALID_FRAME,
            format_args!("the variable {id:?} must be made of letters, digits and _"),
        )?;
        Ok(self.slot(Slot::Variable(name.into())))
    }

    fn iri(&mut self, iri: &str) -> Result<usize> {
        let iri = NamedNode::new(iri)
            .map_err(|error| invalid(format_args!("{iri:?} is no IRI: {error}")))?;
        Ok(self.slot(Slot::Constant(Term::from(iri))))
    }

    fn slot(&mut self, slot: Slot) -> usize {
        let is_shared = matches!(slot, Slot::Variable(_) | Slot::Constant(_));
        // Past the limit the frame is refused, and a search would take quadratic time.
        let mut earlier = self.slots.iter().take(4 * MAX_CONDITIONS);
        earlier.position(|earlier| is_shared && *earlier == slot).unwrap_or_else(|| {
            self.slots.push(slot);
            self.slots.len() - 1
        })
    }

    fn count(&mut self, conditions: usize) -> Result<()> {
        self.conditions += conditions;
        ensure(
            self.conditions <= MAX_CONDITIONS,
            Error::LIMIT,
            format_args!("the frame has more than {MAX_CONDITIONS} conditions"),
        )
    }
}

fn id_of(object: &Json) -> Option<&str> {
    object.get("@id")?.items().first()?.as_str()
}

/// `goals`, with one that binds the subject if they only say what it lacks.
fn binding(subject: usize, mut goals: Vec<Goal>) -> Vec<Goal> {
    if goals.iter().all(|goal| matches!(goal, Goal::Absent(_))) {
        goals.insert(0, Goal::Described(subject));
    }
    goals
}
