//! Frames with variables as queries, after Charpenay, Käbisch and Kosch (2018), section 3.

mod compile;
mod search;
mod sparql;

use std::sync::Arc;

use oxrdf::Term;

use crate::error::{Error, Result, ensure};
use crate::{Dataset, Json, Options};
use search::Search;

/// A place in a triple pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Slot {
    Variable(String),
    /// The subject of an object with no `@id`.
    Hidden,
    /// A value that nothing else mentions, so that one is as good as many.
    Wildcard,
    Constant(Term),
}

/// What must hold. The numbers are those of slots.
#[derive(Clone, Debug)]
enum Goal {
    Triple([usize; 3]),
    /// A subject has no value for a predicate.
    Absent([usize; 2]),
    /// It is the subject of some triple.
    Described(usize),
    /// All goals of at least one list.
    Either(Vec<Vec<Goal>>),
}

/// A frame whose blank node ids are variables. [`Processor::query`](crate::Processor::query)
/// compiles one.
///
/// ```
/// use ldpack_linked_data::{DatasetBuilder, Json, Options, Processor};
///
/// let mut processor = Processor::new(Options::default());
/// let query = processor.query(&Json::parse(r#"{"@type": "urn:Lamp", "urn:level": {"@id": "_:level"}}"#)?)?;
///
/// let mut builder = DatasetBuilder::new();
/// builder.add_document(&Json::parse(r#"{"@type": "urn:Lamp", "urn:level": "low"}"#)?, &mut processor)?;
/// let rows = query.solutions(&builder.build())?;
/// assert_eq!(rows[0][0].as_ref().map(ToString::to_string).as_deref(), Some(r#""low""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    slots: Arc<[Slot]>,
    goals: Vec<Goal>,
    max_solutions: usize,
    max_steps: usize,
}

impl Query {
    /// A fair bound for [`normal_form`](Self::normal_form).
    pub const DEFAULT_MAX_BRANCHES: usize = 4096;

    pub(crate) fn new(expanded: &[Json], options: &Options) -> Result<Self> {
        let (slots, goals) = compile::compile(expanded)?;
        Ok(Self {
            slots: slots.into(),
            goals,
            max_solutions: options.max_solutions,
            max_steps: options.max_steps,
        })
    }

    /// The names of its variables, without `_:`, in the order of a solution.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.slots.iter().filter_map(|slot| {
            if let Slot::Variable(name) = slot { Some(name.as_str()) } else { None }
        })
    }

    /// The distinct solutions in the default graph, sorted. `None` is a variable that only another
    /// alternative binds.
    pub fn solutions(&self, dataset: &Dataset) -> Result<Vec<Vec<Option<Term>>>> {
        let wants_all = self.variables().next().is_some();
        let found = Search::run(self, dataset, wants_all)?.into_iter();
        let mut rows = Vec::from_iter(found.map(|row| {
            Vec::from_iter(row.into_iter().map(|id| Some(dataset.terms.to_oxrdf(id?))))
        }));
        rows.sort_by_cached_key(|row| {
            Vec::from_iter(row.iter().map(|term| term.as_ref().map(Term::to_string)))
        });
        Ok(rows)
    }

    /// Whether it has a solution. It stops at the first.
    pub fn matches(&self, dataset: &Dataset) -> Result<bool> {
        Ok(!Search::run(self, dataset, false)?.is_empty())
    }

    /// The same query in SPARQL 1.1: `SELECT DISTINCT`, or `ASK` if it has no variables.
    pub fn to_sparql(&self) -> String {
        sparql::write(self)
    }

    /// Queries with no alternatives, whose solutions together are this one's. There is one for each
    /// choice of a type and a condition in every object, so they are made as they are asked for.
    pub fn branches(&self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self.goals.clone()];
        std::iter::from_fn(move || {
            loop {
                let goals = pending.pop()?;
                let choice = |(at, goal): (usize, &Goal)| {
                    if let Goal::Either(lists) = goal { Some((at, lists.clone())) } else { None }
                };
                let Some((at, lists)) = goals.iter().enumerate().find_map(choice) else {
                    return Some(Self { slots: self.slots.clone(), goals, ..*self });
                };
                pending.extend(
                    lists.iter().rev().map(|list| [&goals[..at], list, &goals[at + 1..]].concat()),
                );
            }
        })
    }

    /// All [`branches`](Self::branches), unless there are more than `max_branches`.
    pub fn normal_form(&self, max_branches: usize) -> Result<Vec<Self>> {
        let branches = Vec::from_iter(self.branches().take(max_branches.saturating_add(1)));
        ensure(
            branches.len() <= max_branches,
            Error::LIMIT,
            format_args!("the normal form has more than {max_branches} branches"),
        )?;
        Ok(branches)
    }
}
