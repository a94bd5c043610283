//! Finds solutions by backtracking. At each step it takes the goal with the fewest candidates.

use foldhash::HashSet;

use super::{Goal, Query, Slot};
use crate::Dataset;
use crate::allowance::Budget;
use crate::dataset::{Id, Index};
use crate::error::Result;

/// The value of each variable.
type Row = Vec<Option<Id>>;

pub(super) struct Search<'a> {
    slots: &'a [Slot],
    index: &'a Index,
    /// For each slot.
    values: Vec<Option<Id>>,
    rows: HashSet<Row>,
    wants_all: bool,
    solutions: Budget,
    steps: Budget,
}

impl<'a> Search<'a> {
    pub(super) fn run(
        query: &'a Query,
        dataset: &'a Dataset,
        wants_all: bool,
    ) -> Result<HashSet<Row>> {
        let constant = |slot: &Slot| match slot {
            Slot::Constant(term) => Some(dataset.terms.find(term).unwrap_or(Id::UNKNOWN)),
            _ => None,
        };
        let mut search = Self {
            slots: &query.slots,
            index: dataset.index(),
            values: query.slots.iter().map(constant).collect(),
            rows: HashSet::default(),
            wants_all,
            solutions: Budget::new("solutions", query.max_solutions),
            steps: Budget::new("steps", query.max_steps),
        };
        search.solve(&Vec::from_iter(&query.goals))?;
        Ok(search.rows)
    }

    fn solve(&mut self, goals: &[&'a Goal]) -> Result<()> {
        if !self.wants_all && !self.rows.is_empty() {
            return Ok(());
        }
        self.steps.spend(1 + goals.len())?;
        let Some(best) = (0..goals.len()).min_by_key(|&at| self.candidates(goals[at])) else {
            return self.record();
        };
        let rest = [&goals[..best], &goals[best + 1..]].concat();
        match *goals[best] {
            Goal::Triple([subject, predicate, object]) => {
                let one_is_enough =
                    self.values[subject].is_some() && self.slots[object] == Slot::Wildcard;
                let mut found = self
                    .find(subject, predicate, Some(object))
                    .take(if one_is_enough { 1 } else { usize::MAX });
                found.try_for_each(|(from, to)| match subject == object && from != to {
                    true => self.steps.spend(1),
                    false => self.solve_with([(subject, from), (object, to)], &rest),
                })
            }
            Goal::Absent([subject, predicate])
                if self.find(subject, predicate, None).len() == 0 =>
            {
                self.solve(&rest)
            }
            Goal::Absent(_) => Ok(()),
            Goal::Described(subject) => self
                .described(subject)
                .iter()
                .try_for_each(|&id| self.solve_with([(subject, id); 2], &rest)),
            Goal::Either(ref lists) => lists
                .iter()
                .try_for_each(|list| self.solve(&Vec::from_iter(rest.iter().copied().chain(list)))),
        }
    }

    fn solve_with(&mut self, bindings: [(usize, Id); 2], goals: &[&'a Goal]) -> Result<()> {
        let before = bindings.map(|(slot, _)| (slot, self.values[slot]));
        bindings.into_iter().for_each(|(slot, id)| self.values[slot] = Some(id));
        let outcome = self.solve(goals);
        before.into_iter().for_each(|(slot, value)| self.values[slot] = value);
        outcome
    }

    fn record(&mut self) -> Result<()> {
        let variables = self
            .slots
            .iter()
            .zip(&self.values)
            .filter(|(slot, _)| matches!(slot, Slot::Variable(_)));
        let is_new = self.rows.insert(variables.map(|(_, &value)| value).collect());
        self.solutions.spend(is_new.into())
    }

    /// A test for absence must wait until its subject is bound.
    fn candidates(&self, goal: &Goal) -> usize {
        match *goal {
            Goal::Triple([subject, predicate, object]) => {
                self.find(subject, predicate, Some(object)).len()
            }
            Goal::Absent([subject, _]) => self.values[subject].map_or(usize::MAX, |_| 0),
            Goal::Described(subject) => self.described(subject).len(),
            Goal::Either(ref lists) => {
                let least = |list: &Vec<Goal>| list.first().map_or(1, |goal| self.candidates(goal));
                lists.iter().map(least).fold(0, usize::saturating_add).min(usize::MAX - 1)
            }
        }
    }

    fn find(
        &self,
        subject: usize,
        predicate: usize,
        object: Option<usize>,
    ) -> impl ExactSizeIterator<Item = (Id, Id)> + use<'a> {
        let predicate = self.values[predicate].unwrap_or(Id::UNKNOWN);
        self.index.find(
            self.values[subject],
            predicate,
            object.and_then(|object| self.values[object]),
        )
    }

    fn described(&self, subject: usize) -> &'a [Id] {
        let all = &self.index.subjects;
        self.values[subject]
            .map_or(all, |id| all.binary_search(&id).map_or(&[], |at| &all[at..=at]))
    }
}
