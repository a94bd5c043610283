//! Repeats the rules of each stratum until they find nothing new.

use ldpack_codecs::Error;

use super::plan::{Source, source_of};
use super::relation::Age;
use super::{Engine, Key, Plan};
use crate::Value;
use crate::options::limit;
use crate::program::Checked;
use crate::syntax::{Clause, Condition};

/// A rule, to be run on the new rows of one of its atoms.
struct Variant<'a> {
    rule: usize,
    driver: usize,
    source: Source,
    plan: Option<Plan<'a>>,
}

impl Engine {
    pub(crate) fn derive(&mut self, program: &Checked) -> Result<(), Error> {
        for (class, ancestor) in program.hierarchy.pairs() {
            let [class, ancestor] =
                [class, ancestor].map(|name| self.store.intern(Value::Text(name.clone())));
            self.store.insert(Key::Subclass, &[class?, ancestor?]);
        }
        for relation in &mut self.store.relations {
            relation.given = relation.len();
            while relation.advance() {}
        }
        program.strata.iter().try_for_each(|stratum| self.stratum(stratum, program))
    }

    fn stratum(&mut self, stratum: &[usize], program: &Checked) -> Result<(), Error> {
        let (mut growing, mut variants) = (Vec::new(), Vec::new());
        for &rule in stratum {
            let plan = self.plan(&program.rules[rule], None)?;
            self.fire(rule, &plan, program)?;
            growing.extend(plan.head.iter().map(|&(relation, _)| relation));
        }
        growing.sort_unstable();
        growing.dedup();
        for &rule in stratum {
            for (driver, literal) in program.rules[rule].body.iter().enumerate() {
                let Condition::Atom(atom) = &literal.condition else { continue };
                let (source, _) = source_of(atom, &[], &mut self.store)?;
                let is_fixed = matches!(source, Source::Relation(relation) if growing.binary_search(&relation).is_err());
                variants.extend((!is_fixed).then_some(Variant {
                    rule,
                    driver,
                    source,
                    plan: None,
                }));
            }
        }
        let mut planned_for = 0;
        while growing.iter().filter(|&&relation| self.store.relations[relation].advance()).count()
            > 0
        {
            self.charge(growing.len() + variants.len())?;
            let rows: u64 = growing
                .iter()
                .map(|&relation| u64::from(self.store.relations[relation].len()))
                .sum();
            if rows > 2 * planned_for {
                planned_for = rows;
                variants.iter_mut().for_each(|variant| variant.plan = None);
            }
            for Variant { rule, driver, source, plan } in &mut variants {
                if matches!(*source, Source::Relation(relation) if self.store.relations[relation].range(Age::New).is_empty())
                {
                    continue;
                }
                let current = plan
                    .take()
                    .map_or_else(|| self.plan(&program.rules[*rule], Some(*driver)), Ok)?;
                self.fire(*rule, plan.insert(current), program)?;
            }
        }
        Ok(())
    }

    pub(crate) fn plan<'a>(
        &mut self,
        clause: &'a Clause,
        driver: Option<usize>,
    ) -> Result<Plan<'a>, Error> {
        self.charge(clause.body.len().pow(2))?;
        Plan::new(clause, driver, &mut self.store)
    }

    fn fire(&mut self, rule: usize, plan: &Plan<'_>, program: &Checked) -> Result<(), Error> {
        let (clause, is_own, mut row) =
            (&program.rules[rule], rule < program.own_rules, Vec::new());
        let outcome = self.solve(plan, &mut |engine, frame| {
            for (relation, places) in &plan.head {
                row.clear();
                row.extend(places.iter().map(|&place| frame[place]));
                let Some(number) = engine.store.relations[*relation].insert(&row) else { continue };
                let too_many = || {
                    limit(
                        format!(
                            "the rules derive more than {} facts, and may never end",
                            engine.options.max_facts
                        ),
                        "facts",
                    )
                };
                engine.facts_left =
                    engine.facts_left.checked_sub(is_own.into()).ok_or_else(too_many)?;
                if engine.options.explain {
                    engine.derivations.insert(
                        (*relation, number),
                        (rule, frame[..clause.variables.len()].into()),
                    );
                }
            }
            Ok(true)
        });
        outcome.map_err(|error| if is_own { clause.blame(error) } else { error })
    }
}
