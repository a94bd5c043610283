//! Decides which variables are local, and that some order of the literals binds each in time.

use ldpack_codecs::Error;

use crate::syntax::{Atom, Clause, Comparison, Condition, Literal, Slot, error_at};

/// Also fills in what each nested body needs.
pub(super) fn check(clause: &mut Clause) -> Result<(), Error> {
    let (in_head, none) = (
        Vec::from_iter(clause.head.iter().flat_map(Atom::slots)),
        vec![false; clause.variables.len()],
    );
    find_needs(&mut clause.body, &in_head, &none);
    bind_all(&clause.body, &in_head, none).map_err(|slot| {
        let variable = &clause.variables[slot];
        let cause =
            format!("the variable {} is never bound", variable.name.as_deref().unwrap_or("?"));
        error_at(&clause.source, variable.offset, cause)
            .with_remedy("use it in an atom outside `not`, or give it a value with `:=`")
    })
}

/// Returns the variables of `body` and its `result` that belong to the `outer` bodies.
fn find_needs(body: &mut [Literal], result: &[Slot], outer: &[bool]) -> Vec<Slot> {
    let mut used = Vec::from_iter(
        body.iter().flat_map(|literal| literal.condition.slots()).chain(result.iter().copied()),
    );
    let mut visible = outer.to_vec();
    used.iter().for_each(|&slot| visible[slot] = true);
    for literal in body {
        let (nested, result) = match &mut literal.condition {
            Condition::Not(nested) => (nested, Vec::new()),
            Condition::Aggregate { of, over, .. } => (over, of.slots()),
            _ => continue,
        };
        nested.needs = find_needs(&mut nested.body, &result, &visible);
        used.extend(&nested.needs);
    }
    used.retain(|&slot| outer[slot]);
    used.sort_unstable();
    used.dedup();
    used
}

/// The error is a variable that nothing binds.
fn bind_all(body: &[Literal], result: &[Slot], mut bound: Vec<bool>) -> Result<(), Slot> {
    let mut waiting = Vec::from_iter(body.iter().map(|literal| &literal.condition));
    while let Some(position) =
        waiting.iter().position(|condition| condition.waits_for(&bound).is_none())
    {
        let condition = waiting.remove(position);
        match condition {
            Condition::Not(nested) => bind_all(&nested.body, &[], bound.clone())?,
            Condition::Aggregate { of, over, .. } => {
                bind_all(&over.body, &of.slots(), bound.clone())?
            }
            _ => {}
        }
        condition.slots().into_iter().for_each(|slot| bound[slot] = true);
    }
    // One that would be assigned is only a consequence.
    let is_assigned = |slot: Slot| {
        waiting.iter().any(|condition| match condition {
            Condition::Compare(Comparison::Equal, left, _) => left.slot() == Some(slot),
            Condition::Aggregate { target, .. } => *target == slot,
            _ => false,
        })
    };
    let unbound = waiting
        .iter()
        .filter_map(|condition| condition.waits_for(&bound))
        .min_by_key(|&slot| is_assigned(slot));
    unbound.or_else(|| result.iter().copied().find(|&slot| !bound[slot])).map_or(Ok(()), Err)
}
