//! Runs the steps of a plan, depth first.

use std::cmp::Ordering;

use ldpack_codecs::Error;

use super::plan::{Fold, Scan, Source, Step};
use super::{Engine, Id, Plan};
use crate::syntax::{Aggregate, Comparison, Expr, Term};
use crate::{Decimal, Value};

/// So many bytes of a function's work count as one step, and a call as so many steps.
const BYTES_PER_STEP: usize = 16;
const STEPS_PER_CALL: usize = 8;
const MAX_RESULTS_KEPT: usize = 1 << 20;

/// Whether the search goes on.
type Flow = Result<bool, Error>;
type Take<'a> = &'a mut dyn FnMut(&mut Engine, &[Id]) -> Flow;

impl Engine {
    /// Gives `take` the frame of each solution, for as long as it returns `true`.
    pub(crate) fn solve(&mut self, plan: &Plan<'_>, take: Take<'_>) -> Result<(), Error> {
        self.join(&plan.steps, &mut plan.frame.clone(), take).map(drop)
    }

    fn join(&mut self, steps: &[Step<'_>], frame: &mut [Id], take: Take<'_>) -> Flow {
        self.charge(1)?;
        let Some((step, rest)) = steps.split_first() else { return take(self, frame) };
        let holds = match step {
            Step::Scan(scan) => return self.scan_source(scan, rest, frame, take),
            Step::Assign(slot, expr) => {
                self.assign(expr, frame)?.map(|id| frame[*slot] = id).is_some()
            }
            Step::Compare(comparison, left, right) => {
                self.compare(*comparison, left, right, frame)?
            }
            Step::Not(steps) => self.join(steps, frame, &mut |_, _| Ok(false))?,
            Step::Aggregate(fold) => match self.aggregate(fold, frame)? {
                Some(id) if fold.is_target_bound => frame[fold.target] == id,
                result => result.map(|id| frame[fold.target] = id).is_some(),
            },
        };
        if holds { self.join(rest, frame, take) } else { Ok(true) }
    }

    fn scan_source(
        &mut self,
        scan: &Scan,
        rest: &[Step<'_>],
        frame: &mut [Id],
        take: Take<'_>,
    ) -> Flow {
        match scan.source {
            Source::Relation(relation) => self.scan(relation, scan, rest, frame, take),
            Source::Chosen(sort, slot) => match self.store.find_relation(&sort.key(frame[slot])) {
                Some(relation) => self.scan(relation, scan, rest, frame, take),
                None => Ok(true),
            },
            Source::Each(sort, slot) => {
                self.charge(sort.all(&self.store).len())?;
                for number in 0..sort.all(&self.store).len() {
                    let relation;
                    (frame[slot], relation) = sort.all(&self.store)[number];
                    if !self.scan(relation, scan, rest, frame, take)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    /// It holds no borrow across a row, since what follows may add to the same relation.
    fn scan(
        &mut self,
        number: usize,
        scan: &Scan,
        rest: &[Step<'_>],
        frame: &mut [Id],
        take: Take<'_>,
    ) -> Flow {
        let relation = &mut self.store.relations[number];
        let (range, key) = (relation.range(scan.age), scan.key.iter().map(|&place| frame[place]));
        if scan.rest.is_empty() {
            let is_there = relation.find(key).is_some_and(|row| range.contains(&row));
            return if is_there { self.join(rest, frame, take) } else { Ok(true) };
        }
        if scan.key.is_empty() {
            for row in range {
                if !self.visit(number, row, scan, rest, frame, take)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let index = relation.index(scan.mask);
        let mut next = relation.latest(index, key);
        while let Some(row) = next.filter(|&row| row >= range.start) {
            if row >= range.end {
                self.charge(1)?;
            } else if !self.visit(number, row, scan, rest, frame, take)? {
                return Ok(false);
            }
            next = self.store.relations[number].earlier(index, row);
        }
        Ok(true)
    }

    #[inline]
    fn visit(
        &mut self,
        relation: usize,
        row: u32,
        scan: &Scan,
        rest: &[Step<'_>],
        frame: &mut [Id],
        take: Take<'_>,
    ) -> Flow {
        let cells = self.store.relations[relation].row(row);
        for &(column, place, is_filled) in &scan.rest {
            if is_filled && frame[place] != cells[column] {
                return self.charge(1).map(|()| true);
            }
            frame[place] = cells[column];
        }
        self.join(rest, frame, take)
    }

    fn assign(&mut self, expr: &Expr, frame: &[Id]) -> Result<Option<Id>, Error> {
        match expr.slot() {
            Some(slot) => Ok(Some(frame[slot])),
            None => self.evaluate(expr, frame)?.map(|value| self.store.intern(value)).transpose(),
        }
    }

    fn compare(&mut self, comparison: Comparison, left: &Expr, right: &Expr, frame: &[Id]) -> Flow {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        if let (Some(left), Some(right), true) = (left.slot(), right.slot(), is_equality) {
            return Ok((frame[left] == frame[right]) == (comparison == Comparison::Equal));
        }
        let Some(left) = self.evaluate(left, frame)? else { return Ok(false) };
        let Some(right) = self.evaluate(right, frame)? else { return Ok(false) };
        self.charge(left.weight().min(right.weight()) / BYTES_PER_STEP)?;
        let order =
            if is_equality { Some(left.cmp(&right)) } else { self.counted(order(&left, &right)) };
        Ok(order.is_some_and(match comparison {
            Comparison::Equal => Ordering::is_eq,
            Comparison::Unequal => Ordering::is_ne,
            Comparison::Less => Ordering::is_lt,
            Comparison::AtMost => Ordering::is_le,
            Comparison::Greater => Ordering::is_gt,
            Comparison::AtLeast => Ordering::is_ge,
        }))
    }

    /// `None` for a failure, which it has counted.
    fn evaluate(&mut self, expr: &Expr, frame: &[Id]) -> Result<Option<Value>, Error> {
        let (function, arguments) = match expr {
            Expr::Term(Term::Variable(slot)) => {
                return Ok(Some(self.store.value(frame[*slot]).clone()));
            }
            Expr::Term(Term::Constant(value)) => return Ok(Some(value.clone())),
            Expr::Call(function, arguments) => (function, arguments),
        };
        let values = arguments
            .iter()
            .map(|argument| self.evaluate(argument, frame))
            .collect::<Result<Option<Vec<_>>, _>>()?;
        let Some(values) = values else { return Ok(None) };
        let work = function.work(&values, &self.environment);
        self.charge(STEPS_PER_CALL + work / BYTES_PER_STEP)?;
        self.store.check_room(work)?;
        let result = function.call(&values, &mut self.environment);
        Ok(self.counted(result))
    }

    fn counted<T>(&mut self, result: Option<T>) -> Option<T> {
        self.failures += u64::from(result.is_none());
        result
    }

    fn aggregate(&mut self, fold: &Fold<'_>, frame: &mut [Id]) -> Result<Option<Id>, Error> {
        let key = Box::from_iter(fold.needs.iter().map(|&slot| frame[slot]));
        if let Some(&result) = fold.results.borrow().get(&key) {
            return Ok(result);
        }
        let result = self.fold(fold, frame)?.map(|value| self.store.intern(value)).transpose()?;
        let mut results = fold.results.borrow_mut();
        if results.len() == MAX_RESULTS_KEPT {
            results.clear();
        }
        results.insert(key, result);
        Ok(result)
    }

    /// Relations are sets and every variable gets bound, so no solution comes twice.
    fn fold(&mut self, fold: &Fold<'_>, frame: &mut [Id]) -> Result<Option<Value>, Error> {
        let (mut count, mut so_far) = (0, None);
        let is_sound = self.join(&fold.steps, frame, &mut |engine, frame| {
            count += 1;
            let Some(value) = engine.evaluate(fold.of, frame)? else { return Ok(false) };
            engine.charge(value.weight() / BYTES_PER_STEP)?;
            so_far = engine.counted(combine(fold.kind, so_far.take(), value));
            Ok(so_far.is_some())
        })?;
        Ok(match (fold.kind, so_far) {
            _ if !is_sound => None,
            (Aggregate::Count, _) | (Aggregate::Sum, None) => Some(Value::integer(count)),
            (Aggregate::Average, Some(Value::Number(sum))) => {
                self.counted(sum.divide(&Decimal::scaled(count, 0))).map(Value::Number)
            }
            (_, result) => result,
        })
    }
}

/// Of two numbers, or two texts.
fn order(left: &Value, right: &Value) -> Option<Ordering> {
    matches!((left, right), (Value::Number(_), Value::Number(_)) | (Value::Text(_), Value::Text(_)))
        .then(|| left.cmp(right))
}

fn combine(kind: Aggregate, so_far: Option<Value>, value: Value) -> Option<Value> {
    match (kind, so_far) {
        (Aggregate::Count, _) => Some(value),
        (Aggregate::Sum | Aggregate::Average, None) => value.as_number().is_some().then_some(value),
        (Aggregate::Sum | Aggregate::Average, Some(sum)) => {
            sum.as_number()?.add(value.as_number()?).map(Value::Number)
        }
        (_, None) => order(&value, &value).map(|_| value),
        (_, Some(best)) => Some(if order(&value, &best)?.is_lt() == (kind == Aggregate::Min) {
            value
        } else {
            best
        }),
    }
}
