//! Chooses the order of a body's literals, by the sizes that the relations have now.

use std::cell::RefCell;

use foldhash::HashMap;
use ldpack_codecs::Error;

use super::relation::{Age, Mask};
use super::{Id, Key, Store};
use crate::syntax::{
    Aggregate, Atom, Clause, Comparison, Condition, Expr, Literal, Nested, Predicate, Slot, Term,
};

/// The steps of a join.
#[derive(Debug)]
pub(crate) struct Plan<'a> {
    pub(super) steps: Vec<Step<'a>>,
    /// Room for the clause's variables, and then its constants. Steps name both by their place here.
    pub(super) frame: Vec<Id>,
    /// The relations of the head, each with the places of its row.
    pub(super) head: Vec<(usize, Vec<Slot>)>,
}

#[derive(Debug)]
pub(super) enum Step<'a> {
    Scan(Scan),
    Assign(Slot, &'a Expr),
    Compare(Comparison, &'a Expr, &'a Expr),
    Not(Vec<Self>),
    Aggregate(Box<Fold<'a>>),
}

#[derive(Debug)]
pub(super) struct Scan {
    pub(super) source: Source,
    pub(super) age: Age,
    /// The columns that are known beforehand, and their places.
    pub(super) mask: Mask,
    pub(super) key: Vec<Slot>,
    /// The other columns, each with its place and whether an earlier column has filled that.
    pub(super) rest: Vec<(usize, Slot, bool)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Relation(usize),
    /// That of the class or property in this place.
    Chosen(Sort, Slot),
    /// Each of the sort, with its class or property put in this place.
    Each(Sort, Slot),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Sort {
    Classes,
    Properties,
}

#[derive(Debug)]
pub(super) struct Fold<'a> {
    pub(super) kind: Aggregate,
    pub(super) of: &'a Expr,
    pub(super) steps: Vec<Step<'a>>,
    pub(super) needs: &'a [Slot],
    pub(super) target: Slot,
    pub(super) is_target_bound: bool,
    /// By the values of what it needs. What it reads is complete, so they stay right.
    pub(super) results: RefCell<HashMap<Box<[Id]>, Option<Id>>>,
}

impl Sort {
    pub(super) fn all(self, store: &Store) -> &[(Id, usize)] {
        match self {
            Self::Classes => &store.classes,
            Self::Properties => &store.properties,
        }
    }

    pub(super) fn key(self, selector: Id) -> Key {
        match self {
            Self::Classes => Key::Member(selector),
            Self::Properties => Key::Value(selector),
        }
    }
}

impl<'a> Plan<'a> {
    /// With a `driver`, that atom takes only new rows, and the atoms before it only old ones. So no
    /// combination of rows is joined twice.
    pub(crate) fn new(
        clause: &'a Clause,
        driver: Option<usize>,
        store: &mut Store,
    ) -> Result<Self, Error> {
        let mut planner = Planner { store, frame: vec![0; clause.variables.len()] };
        let steps = planner.order(&clause.body, driver, vec![false; clause.variables.len()])?;
        let head = |atom: &Atom| {
            let (relation, terms) = planner.fixed(atom)?;
            Ok((
                relation,
                terms.iter().map(|term| planner.place(term)).collect::<Result<_, Error>>()?,
            ))
        };
        Ok(Self {
            steps,
            head: clause.head.iter().map(head).collect::<Result<_, Error>>()?,
            frame: planner.frame,
        })
    }
}

/// Where the rows of an atom are, and its terms for their columns.
pub(super) fn source_of<'a>(
    atom: &'a Atom,
    bound: &[bool],
    store: &mut Store,
) -> Result<(Source, &'a [Term]), Error> {
    let (sort, selector, columns) = match (&atom.predicate, &atom.terms[..]) {
        (Predicate::Member, [class, columns @ ..]) => (Sort::Classes, class, columns),
        (Predicate::Value, [property, columns @ ..]) => (Sort::Properties, property, columns),
        (Predicate::Named(name), columns) => {
            return Ok((
                Source::Relation(store.relation(Key::Named(name.clone(), columns.len()))),
                columns,
            ));
        }
        (_, columns) => return Ok((Source::Relation(store.relation(Key::Subclass)), columns)),
    };
    let source = match *selector {
        Term::Constant(ref value) => {
            let selector = store.intern(value.clone())?;
            Source::Relation(store.relation(sort.key(selector)))
        }
        Term::Variable(slot) if bound.get(slot) == Some(&true) => Source::Chosen(sort, slot),
        Term::Variable(slot) => Source::Each(sort, slot),
    };
    Ok((source, columns))
}

struct Planner<'s> {
    store: &'s mut Store,
    frame: Vec<Id>,
}

impl Planner<'_> {
    /// Greedily: whatever can be tested or computed, and then the atom with the fewest rows.
    fn order<'a>(
        &mut self,
        body: &'a [Literal],
        driver: Option<usize>,
        mut bound: Vec<bool>,
    ) -> Result<Vec<Step<'a>>, Error> {
        let mut waiting = Vec::from_iter(body.iter().map(|literal| &literal.condition).enumerate());
        let mut steps = Vec::new();
        loop {
            let mut best: Option<(usize, f64)> = None;
            for (position, &(number, condition)) in waiting.iter().enumerate() {
                let cost = match condition {
                    _ if Some(number) == driver => -3.0,
                    _ if condition.waits_for(&bound).is_some() => continue,
                    Condition::Atom(atom) => self.rows(atom, &bound)?,
                    // After the atoms that only filter, since those may keep wrong operands away.
                    Condition::Compare(..) => 0.001,
                    Condition::Not(_) => 0.002,
                    Condition::Aggregate { .. } => 0.003,
                };
                best = best.filter(|&(_, least)| least <= cost).or(Some((position, cost)));
            }
            let Some((position, _)) = best else { return Ok(steps) };
            let (number, condition) = waiting.remove(position);
            let age = match driver {
                Some(driver) if number == driver => Age::New,
                Some(driver) if number < driver => Age::Old,
                _ => Age::Any,
            };
            steps.push(self.step(condition, age, &bound)?);
            condition.slots().into_iter().for_each(|slot| bound[slot] = true);
        }
    }

    fn rows(&mut self, atom: &Atom, bound: &[bool]) -> Result<f64, Error> {
        let (source, columns) = source_of(atom, bound, self.store)?;
        let mask = mask_of(columns, bound);
        let sort = match source {
            Source::Relation(relation) => return Ok(self.store.relations[relation].fan_out(mask)),
            Source::Chosen(sort, _) | Source::Each(sort, _) => sort,
        };
        let all = sort.all(self.store);
        let each = |&(_, relation): &(Id, usize)| {
            if mask == 0 { f64::from(self.store.relations[relation].len()) } else { 1.0 }
        };
        let rows: f64 = all.iter().map(each).sum();
        Ok(if matches!(source, Source::Chosen(..)) { rows / all.len().max(1) as f64 } else { rows })
    }

    fn step<'a>(
        &mut self,
        condition: &'a Condition,
        age: Age,
        bound: &[bool],
    ) -> Result<Step<'a>, Error> {
        let unbound = |side: &Expr| side.slot().filter(|&slot| !bound[slot]);
        Ok(match condition {
            Condition::Atom(atom) => Step::Scan(self.scan(atom, age, bound.to_vec())?),
            Condition::Compare(comparison, left, right) => match (unbound(left), unbound(right)) {
                (Some(slot), _) => Step::Assign(slot, right),
                (_, Some(slot)) => Step::Assign(slot, left),
                _ => Step::Compare(*comparison, left, right),
            },
            Condition::Not(nested) => Step::Not(self.nested(nested, bound)?),
            &Condition::Aggregate { target, kind, ref of, ref over } => {
                let (steps, results) = (self.nested(over, bound)?, RefCell::default());
                Step::Aggregate(Box::new(Fold {
                    kind,
                    of,
                    steps,
                    needs: &over.needs,
                    target,
                    is_target_bound: bound[target],
                    results,
                }))
            }
        })
    }

    fn nested<'a>(&mut self, nested: &'a Nested, bound: &[bool]) -> Result<Vec<Step<'a>>, Error> {
        self.order(&nested.body, None, bound.to_vec())
    }

    fn scan(&mut self, atom: &Atom, age: Age, mut bound: Vec<bool>) -> Result<Scan, Error> {
        let (source, columns) = source_of(atom, &bound, self.store)?;
        if let Source::Each(_, slot) = source {
            bound[slot] = true;
        }
        let mut scan =
            Scan { source, age, mask: mask_of(columns, &bound), key: Vec::new(), rest: Vec::new() };
        for (column, term) in columns.iter().enumerate() {
            let place = self.place(term)?;
            match scan.mask >> column & 1 {
                1 => scan.key.push(place),
                _ => scan.rest.push((column, place, std::mem::replace(&mut bound[place], true))),
            }
        }
        Ok(scan)
    }

    /// The relation of an atom in a head, whose class or property is a constant.
    fn fixed<'a>(&mut self, atom: &'a Atom) -> Result<(usize, &'a [Term]), Error> {
        let (source, columns) = source_of(atom, &[], self.store)?;
        let Source::Relation(relation) = source else {
            unreachable!("the parser refuses such a head")
        };
        Ok((relation, columns))
    }

    fn place(&mut self, term: &Term) -> Result<Slot, Error> {
        match term {
            Term::Variable(slot) => Ok(*slot),
            Term::Constant(value) => {
                self.frame.push(self.store.intern(value.clone())?);
                Ok(self.frame.len() - 1)
            }
        }
    }
}

fn mask_of(columns: &[Term], bound: &[bool]) -> Mask {
    columns
        .iter()
        .rfold(0, |mask, term| mask << 1 | Mask::from(term.slot().is_none_or(|slot| bound[slot])))
}
