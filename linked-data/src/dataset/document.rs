//! Writes an outline as JSON-LD. IRIs stay whole, since a global context has terms for those.

use std::collections::BTreeMap;

use ldpack_codecs::{Error, Event, Number, Sink};

use super::outline::{Node, Outline, Place};
use super::{Id, Statement, Term};
use crate::rdf::lexical;

type Written = Result<(), Error>;

/// So many more values must gain than lose for a property to be worth its line in `@context`.
const MIN_GAIN: usize = 16;

/// The largest integer that every reader of JSON keeps.
const MAX_INTEGER: u64 = 1 << 53;

/// What a plain string means under a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Coercion {
    Reference,
    Datatype(Id),
}

const NO_COERCION: Coercion = Coercion::Datatype(Id::STRING);

impl Outline<'_> {
    pub(crate) fn write(&self, sink: &mut dyn Sink) -> Written {
        Document { outline: self, coercions: &self.coercions(), sink }.write()
    }

    /// The node that stands as the object of a statement.
    fn inside(&self, statement: &Statement) -> Option<&Node<'_>> {
        let node = &self.nodes[self.object_of(statement)?];
        matches!(node.place, Place::Inside(at) | Place::ListInside(at) if at == *statement)
            .then_some(node)
    }

    fn coercions(&self) -> BTreeMap<Id, Coercion> {
        let mut counts = BTreeMap::<Id, BTreeMap<Coercion, usize>>::new();
        let properties = self.nodes.iter().flat_map(Node::properties);
        for statement in properties.filter(|property| !self.are_types(property)).flatten() {
            let wish = match self.dataset.terms.get(statement.object) {
                Term::Typed { text, datatype } if native(text, datatype).is_some() => NO_COERCION,
                Term::Typed { datatype, .. } => Coercion::Datatype(datatype),
                Term::Iri(_) | Term::Blank if self.inside(statement).is_none() => {
                    Coercion::Reference
                }
                _ => continue,
            };
            *counts.entry(statement.predicate).or_default().entry(wish).or_default() += 1;
        }
        let winner = |(&predicate, wishes): (&Id, &BTreeMap<Coercion, usize>)| {
            let (&coercion, &count) = wishes.iter().max_by_key(|&(_, count)| count)?;
            // A datatype that is a term too could make the definitions depend on each other.
            let is_usable = !matches!(coercion, Coercion::Datatype(id) if id == Id::STRING || counts.contains_key(&id));
            let is_of_lists = matches!(predicate, Id::FIRST | Id::REST);
            let gains = 2 * count >= MIN_GAIN + wishes.values().sum::<usize>();
            (is_usable && gains && !is_of_lists).then_some((predicate, coercion))
        };
        counts.iter().filter_map(winner).collect()
    }
}

/// The JSON of a boolean or a number, if that gives this very literal back.
fn native(text: &str, datatype: Id) -> Option<String> {
    match datatype {
        Id::BOOLEAN => matches!(text, "true" | "false").then(|| text.into()),
        Id::INTEGER => {
            let value =
                text.parse::<i64>().ok().filter(|value| value.unsigned_abs() <= MAX_INTEGER)?;
            Some(value.to_string()).filter(|digits| digits == text)
        }
        Id::DOUBLE => {
            let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
            let comes_back = |digits: &String| {
                lexical::integer(digits).is_none() && lexical::double(digits) == text
            };
            Some(ryu_js::Buffer::new().format_finite(value).to_owned()).filter(comes_back)
        }
        _ => None,
    }
}

struct Document<'a> {
    outline: &'a Outline<'a>,
    coercions: &'a BTreeMap<Id, Coercion>,
    sink: &'a mut dyn Sink,
}

impl Document<'_> {
    fn write(&mut self) -> Written {
        let Outline { nodes, tops, .. } = self.outline;
        match tops[..] {
            [only] if nodes[only].graph() == Id::DEFAULT_GRAPH => self.object(|this| {
                this.context()?;
                this.members(&nodes[only])
            }),
            _ if self.coercions.is_empty() => self.array(Self::graphs),
            _ => self.object(|this| {
                this.context()?;
                this.key("@graph")?.array(Self::graphs)
            }),
        }
    }

    fn context(&mut self) -> Written {
        if self.coercions.is_empty() {
            return Ok(());
        }
        self.key("@context")?.object(|this| {
            this.coercions.iter().try_for_each(|(&predicate, &coercion)| {
                this.predicate(predicate)?.object(|this| match coercion {
                    Coercion::Reference => this.key("@type")?.string("@id"),
                    Coercion::Datatype(datatype) => this.key("@type")?.name(datatype),
                })
            })
        })
    }

    fn graphs(&mut self) -> Written {
        let Outline { nodes, tops, .. } = self.outline;
        for graph in tops.chunk_by(|&a, &b| nodes[a].graph() == nodes[b].graph()) {
            let trees = |this: &mut Self| {
                graph.iter().try_for_each(|&top| this.object(|this| this.members(&nodes[top])))
            };
            match nodes[graph[0]].graph() {
                Id::DEFAULT_GRAPH => trees(self)?,
                name => self.object(|this| {
                    this.key("@id")?.name(name)?;
                    this.key("@graph")?.array(trees)
                })?,
            }
        }
        Ok(())
    }

    fn members(&mut self, node: &Node<'_>) -> Written {
        let references = u8::from(node.place != Place::Top);
        if !self.outline.is_anonymous(node.subject(), node.statements.len(), references) {
            self.key("@id")?.name(node.subject())?;
        }
        for property in node.properties() {
            let predicate = property[0].predicate;
            let coercion = self.coercions.get(&predicate).copied().unwrap_or(NO_COERCION);
            if self.outline.are_types(property) {
                self.key("@type")?
                    .one_or_many(property, |this, statement| this.name(statement.object))?;
            } else {
                self.predicate(predicate)?
                    .one_or_many(property, |this, statement| this.value(statement, coercion))?;
            }
        }
        Ok(())
    }

    fn value(&mut self, statement: &Statement, coercion: Coercion) -> Written {
        let (outline, object) = (self.outline, statement.object);
        match (outline.dataset.terms.get(object), outline.inside(statement)) {
            (Term::Typed { text, datatype }, _) => self.literal(text, datatype, coercion),
            (Term::Tagged { text, language }, _) => self.object(|this| {
                this.key("@language")?.string(language)?;
                this.key("@value")?.string(text)
            }),
            (_, Some(head @ Node { place: Place::ListInside(_), .. })) => self.list(head, coercion),
            (_, Some(node)) => self.object(|this| this.members(node)),
            _ if outline.is_anonymous(object, 0, 1) => self.object(|_| Ok(())),
            _ if coercion == Coercion::Reference => self.name(object),
            _ => self.object(|this| this.key("@id")?.name(object)),
        }
    }

    fn list(&mut self, head: &Node<'_>, coercion: Coercion) -> Written {
        let outline = self.outline;
        let next = |cell: &&[Statement]| {
            let index = outline.object_of(&cell[1]).filter(|_| cell[1].object != Id::NIL)?;
            Some(outline.nodes[index].statements)
        };
        let mut cells = std::iter::successors(Some(head.statements), next);
        self.object(|this| {
            this.key("@list")?
                .array(|this| cells.try_for_each(|cell| this.value(&cell[0], coercion)))
        })
    }

    fn literal(&mut self, text: &str, datatype: Id, coercion: Coercion) -> Written {
        if coercion == Coercion::Datatype(datatype) {
            return self.string(text);
        }
        // JSON-LD would take a number where references are expected, but CBOR-LD does not.
        match native(text, datatype).filter(|_| coercion == NO_COERCION) {
            Some(json) => self
                .sink
                .event(Number::new(&json).map_or(Event::Bool(json == "true"), Event::Number)),
            None => self.object(|this| {
                if datatype != Id::STRING {
                    this.key("@type")?.name(datatype)?;
                }
                this.key("@value")?.string(text)
            }),
        }
    }

    fn one_or_many(
        &mut self,
        statements: &[Statement],
        write: impl Fn(&mut Self, &Statement) -> Written,
    ) -> Written {
        match statements {
            [one] => write(self, one),
            many => self.array(|this| many.iter().try_for_each(|statement| write(this, statement))),
        }
    }

    fn object(&mut self, members: impl FnOnce(&mut Self) -> Written) -> Written {
        self.sink.event(Event::StartObject)?;
        members(self)?;
        self.sink.event(Event::EndObject)
    }

    fn array(&mut self, items: impl FnOnce(&mut Self) -> Written) -> Written {
        self.sink.event(Event::StartArray)?;
        items(self)?;
        self.sink.event(Event::EndArray)
    }

    fn key(&mut self, key: &str) -> Result<&mut Self, Error> {
        self.sink.event(Event::Key(key.into()))?;
        Ok(self)
    }

    fn predicate(&mut self, id: Id) -> Result<&mut Self, Error> {
        self.key(self.outline.dataset.terms.iri(id).unwrap_or_default())
    }

    fn name(&mut self, id: Id) -> Written {
        let terms = &self.outline.dataset.terms;
        match terms.iri(id) {
            Some(iri) => self.string(iri),
            None => self.string(&format!("_:{}", terms.label(id))),
        }
    }

    fn string(&mut self, text: &str) -> Written {
        self.sink.event(Event::String(text.into()))
    }
}
