//! Rules and queries, with slots and paths taken apart into single atoms.

use std::ops::Range;
use std::sync::Arc;

use ldpack_codecs::Error;
use ldpack_linked_data::Str;

use crate::Value;
use crate::builtins::Function;

/// The number of a variable in its clause.
pub(crate) type Slot = usize;

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Variable(Slot),
    Constant(Value),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Predicate {
    /// The class, then the object.
    Member,
    /// The property, the object and the value.
    Value,
    Subclass,
    Named(Str),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub(crate) predicate: Predicate,
    pub(crate) terms: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Term(Term),
    Call(&'static Function, Vec<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Count,
    Sum,
    Average,
    Min,
    Max,
}

/// The body of a negation or an aggregate.
#[derive(Clone, Debug)]
pub(crate) struct Nested {
    pub(crate) body: Vec<Literal>,
    /// Its variables that belong to the bodies around it.
    pub(crate) needs: Vec<Slot>,
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Atom(Atom),
    /// Assignments and built-in tests are equalities.
    Compare(Comparison, Expr, Expr),
    Not(Nested),
    Aggregate {
        target: Slot,
        kind: Aggregate,
        of: Expr,
        over: Nested,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) condition: Condition,
    pub(crate) span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// `None` for `?`, and behind a path.
    pub(crate) name: Option<Str>,
    /// Where it first occurs.
    pub(crate) offset: usize,
}

/// A rule, a fact, or with no head a query.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) head: Vec<Atom>,
    pub(crate) body: Vec<Literal>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) source: Arc<str>,
    pub(crate) span: Range<usize>,
    pub(crate) line: u64,
}

impl Clause {
    /// Places an error at its start.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let (line, column) = super::line_and_column(&self.source, self.span.start);
        error.at_line(self.span.start as u64, line, column)
    }

    /// A part of its text, on one line.
    pub(crate) fn text(&self, span: &Range<usize>) -> String {
        let tokens = super::lexer::spans(&self.source[span.clone()]);
        let mut end = 0;
        let spaced = tokens.into_iter().flat_map(|token| {
            let space = if token.start > std::mem::replace(&mut end, token.end) { " " } else { "" };
            [space, &self.source[span.start + token.start..span.start + token.end]]
        });
        spaced.collect()
    }
}

impl Literal {
    /// Those within negations and aggregates too.
    pub(crate) fn for_each_atom<'a>(&'a self, take: &mut impl FnMut(&'a Atom)) {
        match &self.condition {
            Condition::Atom(atom) => take(atom),
            Condition::Compare(..) => {}
            Condition::Not(nested) | Condition::Aggregate { over: nested, .. } => {
                nested.body.iter().for_each(|literal| literal.for_each_atom(take));
            }
        }
    }
}

impl Term {
    pub(crate) fn slot(&self) -> Option<Slot> {
        if let Self::Variable(slot) = self { Some(*slot) } else { None }
    }
}

impl Atom {
    /// Of a plain predicate: its name and its number of arguments.
    pub(crate) fn signature(&self) -> Option<(&str, usize)> {
        let Predicate::Named(name) = &self.predicate else { return None };
        Some((name, self.terms.len()))
    }

    pub(crate) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.terms.iter().filter_map(Term::slot)
    }
}

impl Expr {
    /// If it is nothing but a variable.
    pub(crate) fn slot(&self) -> Option<Slot> {
        if let Self::Term(term) = self { term.slot() } else { None }
    }

    pub(crate) fn slots(&self) -> Vec<Slot> {
        match self {
            Self::Term(term) => Vec::from_iter(term.slot()),
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::slots).collect(),
        }
    }
}

impl Condition {
    /// Its variables outside any nested body. All are bound once it holds.
    pub(crate) fn slots(&self) -> Vec<Slot> {
        match self {
            Self::Atom(atom) => atom.slots().collect(),
            Self::Compare(_, left, right) => [left.slots(), right.slots()].concat(),
            Self::Not(_) => Vec::new(),
            Self::Aggregate { target, .. } => vec![*target],
        }
    }

    /// A variable that must be bound before it can be evaluated.
    pub(crate) fn waits_for(&self, bound: &[bool]) -> Option<Slot> {
        let unbound = |slots: &[Slot]| slots.iter().copied().find(|&slot| !bound[slot]);
        match self {
            Self::Atom(_) => None,
            Self::Compare(comparison, left, right) => {
                let can_bind =
                    |side: &Expr| *comparison == Comparison::Equal && side.slot().is_some();
                match (unbound(&left.slots()), unbound(&right.slots())) {
                    (_, in_right) if can_bind(left) && (in_right.is_none() || !can_bind(right)) => {
                        in_right
                    }
                    (in_left, _) if can_bind(right) => in_left,
                    (in_left, in_right) => in_left.or(in_right),
                }
            }
            Self::Not(nested) | Self::Aggregate { over: nested, .. } => unbound(&nested.needs),
        }
    }
}
