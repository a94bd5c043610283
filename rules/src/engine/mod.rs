//! Evaluates rules bottom-up and semi-naively: each round joins only with what the last one found.

mod fixpoint;
mod join;
mod plan;
mod relation;
mod store;

use std::time::SystemTime;

use chrono::{DateTime, SubsecRound, Utc};
use foldhash::HashMap;
use ldpack_codecs::Error;

pub(crate) use plan::Plan;
pub(crate) use store::{Id, Key, Store};

use crate::Options;
use crate::builtins::Environment;
use crate::options::limit;

/// A rule, and the values of its variables.
pub(crate) type Derivation = (usize, Box<[Id]>);

#[derive(Debug)]
pub(crate) struct Engine {
    pub(crate) store: Store,
    pub(crate) options: Options,
    /// The literals that have failed for their operands.
    pub(crate) failures: u64,
    /// By relation and row, if explanations are wanted.
    pub(crate) derivations: HashMap<(usize, u32), Derivation>,
    environment: Environment,
    steps_left: usize,
    facts_left: usize,
}

impl Engine {
    pub(crate) fn new(store: Store, options: Options) -> Self {
        let now = options.now.map_or_else(
            || DateTime::<Utc>::from(SystemTime::now()).trunc_subsecs(0),
            DateTime::from,
        );
        let (steps_left, facts_left) = (options.max_steps, options.max_facts);
        Self {
            store,
            options,
            failures: 0,
            derivations: HashMap::default(),
            environment: Environment::new(now),
            steps_left,
            facts_left,
        }
    }

    pub(crate) fn renew_steps(&mut self) {
        self.steps_left = self.options.max_steps;
    }

    #[inline]
    pub(crate) fn charge(&mut self, steps: usize) -> Result<(), Error> {
        let too_many =
            || limit(format!("this takes more than {} steps", self.options.max_steps), "steps");
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(too_many)?;
        Ok(())
    }
}
