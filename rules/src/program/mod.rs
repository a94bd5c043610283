//! Rules and queries that have passed the checks.

mod safety;
mod strata;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use ldpack_codecs::Error;

use crate::classes::Hierarchy;
use crate::syntax::{Atom, Clause, Predicate, Slot, Term, parse_program, parse_query};
use crate::{Classes, Value};

/// What a class has of its superclasses.
const INHERITANCE: &str = r#"
    ?C["properties": ?P] :- ?C::?S, ?S["properties": ?P].
    ?C["required": ?P] :- ?C::?S, ?S["required": ?P].
    propertyType(?C, ?P, ?T) :- ?C::?S, propertyType(?S, ?P, ?T).
"#;

/// Facts, rules and queries. They are safe, and have no cycle through a negation or an aggregate.
/// Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Program(pub(crate) Arc<Checked>);

#[derive(Debug)]
pub(crate) struct Checked {
    /// The program's own, and then those that follow from the hierarchy.
    pub(crate) rules: Vec<Clause>,
    pub(crate) own_rules: usize,
    /// Rules that depend on each other, after all else that they depend on.
    pub(crate) strata: Vec<Vec<usize>>,
    pub(crate) hierarchy: Hierarchy,
    queries: Vec<Query>,
}

impl Program {
    /// An error has its line and column, which [`mark_place`](crate::mark_place) can show.
    pub fn parse(source: &str, classes: &Classes) -> Result<Self, Error> {
        let (mut rules, mut queries) = (Vec::new(), Vec::new());
        for mut clause in parse_program(source, classes)? {
            safety::check(&mut clause)?;
            if clause.head.is_empty() { queries.push(Query(clause)) } else { rules.push(clause) }
        }
        let stated = rules.iter().flat_map(|rule| &rule.head).filter_map(|atom| match atom {
            Atom { predicate: Predicate::Subclass, terms }
                if let [Term::Constant(class), Term::Constant(parent)] = &terms[..] =>
            {
                Some((class.to_text(), parent.to_text()))
            }
            _ => None,
        });
        let hierarchy = Hierarchy::new(classes.hierarchy().links.iter().cloned().chain(stated))?;
        let membership = hierarchy.links.iter().map(|(class, parent)| {
            format!("?X:{} :- ?X:{}.\n", Value::Text(parent.clone()), Value::Text(class.clone()))
        });
        let own_rules = rules.len();
        rules.extend(parse_program(
            &String::from_iter(membership.chain([INHERITANCE.into()])),
            &Classes::default(),
        )?);
        Ok(Self(Arc::new(Checked {
            strata: strata::order(&rules)?,
            rules,
            own_rules,
            hierarchy,
            queries,
        })))
    }

    /// Its queries, in their order.
    pub fn queries(&self) -> &[Query] {
        &self.0.queries
    }

    /// The names and numbers of arguments of the predicates that its rules or `queries` ask for,
    /// and that no fact or rule gives. They never hold, which is more likely a slip than meant.
    pub fn undefined_predicates<'a>(
        &'a self,
        queries: impl IntoIterator<Item = &'a Query>,
    ) -> Vec<(&'a str, usize)> {
        let clauses = self.0.rules.iter().chain(queries.into_iter().map(|query| &query.0));
        let mut asked = BTreeSet::new();
        for literal in clauses.flat_map(|clause| &clause.body) {
            literal.for_each_atom(&mut |atom| asked.extend(atom.signature()));
        }
        let heads = self.0.rules.iter().flat_map(|rule| &rule.head);
        asked.difference(&heads.filter_map(Atom::signature).collect()).copied().collect()
    }
}

/// A question to a [`Model`](crate::Model). `Display` writes its text on one line.
#[derive(Clone, Debug)]
pub struct Query(pub(crate) Clause);

impl Query {
    /// The `?-` before it and the dot after it may be left out.
    pub fn parse(source: &str, classes: &Classes) -> Result<Self, Error> {
        let mut clause = parse_query(source, classes)?;
        safety::check(&mut clause).map(|()| Self(clause))
    }

    /// The variables of its answer, each with its `?`, in the order in which they first appear.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.slots().into_iter().filter_map(|slot| self.0.variables[slot].name.as_deref())
    }

    pub(crate) fn slots(&self) -> Vec<Slot> {
        let mut slots =
            Vec::from_iter(self.0.body.iter().flat_map(|literal| literal.condition.slots()));
        slots.retain(|&slot| self.0.variables[slot].name.is_some());
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text(&self.0.span))
    }
}
