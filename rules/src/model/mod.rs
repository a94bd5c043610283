//! All that follows from the facts and the rules.

mod enrich;
mod explain;

use foldhash::HashMap;
use ldpack_codecs::Error;
use ldpack_linked_data::Json;

use crate::engine::{Engine, Id};
use crate::options::limit;
use crate::{Classes, Program, Query, Value};

/// The given facts and the derived ones. It makes indexes as queries need them.
#[derive(Debug)]
pub struct Model {
    engine: Engine,
    program: Program,
    classes: Classes,
}

/// The distinct bindings of a query's [variables](Query::variables).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// They are sorted. With no variables, there is one empty row for yes and none for no.
    pub rows: Vec<Vec<Value>>,
    /// With [`Options::explain`](crate::Options::explain), the lines for each row that show the
    /// facts behind it, and the rules behind those.
    pub explanations: Vec<Vec<String>>,
}

impl Model {
    pub(crate) fn new(engine: Engine, program: Program, classes: Classes) -> Self {
        Self { engine, program, classes }
    }

    /// Fails if that passes a limit.
    pub fn answer(&mut self, query: &Query) -> Result<Answer, Error> {
        self.solve(query).map_err(|error| query.0.blame(error))
    }

    /// How often a literal has failed for a wrong kind of operand, a division by zero, an overflow
    /// or a result that is not finite.
    pub fn failures(&self) -> u64 {
        self.engine.failures
    }

    /// Takes the objects that were [added](crate::Facts::add), in that order, and gives them the
    /// classes and values that were derived. New objects follow them.
    pub fn enrich(&self, objects: Vec<Json>) -> Vec<Json> {
        enrich::enrich(objects, &self.engine.store, &self.classes)
    }

    fn solve(&mut self, query: &Query) -> Result<Answer, Error> {
        self.engine.renew_steps();
        let (slots, plan) = (query.slots(), self.engine.plan(&query.0, None)?);
        // Each row, with the solution that first gave it if that is to be explained.
        let mut solutions = HashMap::<Box<[Id]>, Box<[Id]>>::default();
        self.engine.solve(&plan, &mut |engine, frame| {
            let witness = || if engine.options.explain { frame.into() } else { Box::default() };
            solutions
                .entry(slots.iter().map(|&slot| frame[slot]).collect())
                .or_insert_with(witness);
            if solutions.len() > engine.options.max_solutions {
                return Err(limit(
                    format!("the answer has more than {} rows", engine.options.max_solutions),
                    "solutions",
                ));
            }
            Ok(!slots.is_empty())
        })?;
        let values = |row: Box<[Id]>| {
            Vec::from_iter(row.iter().map(|&id| self.engine.store.value(id).clone()))
        };
        let mut solutions =
            Vec::from_iter(solutions.into_iter().map(|(row, witness)| (values(row), witness)));
        solutions.sort_unstable();
        let (mut explanations, mut bytes) = (Vec::new(), 0);
        for (_, witness) in solutions.iter().filter(|_| self.engine.options.explain) {
            let lines = explain::explain(&query.0, witness, &self.engine, &self.program.0);
            bytes += lines.iter().map(String::len).sum::<usize>();
            self.engine.store.check_room(bytes)?;
            explanations.push(lines);
        }
        Ok(Answer { rows: solutions.into_iter().map(|(row, _)| row).collect(), explanations })
    }
}
