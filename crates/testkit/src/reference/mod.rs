//! The reference semantics: slow, plain, and independent of the engine.
//!
//! `expand` turns syntax into closed terms, `rules` gives each term's transitions, `graph` collects
//! them, and `check` searches the graphs.

mod check;
mod expand;
mod graph;
mod rules;
mod term;

pub use check::{Check, Fault, NormalState};

use crate::model::{Assertion, Case, Channel, Event, Model, Property};
use graph::Graph;
use rules::Rules;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Why the reference has no opinion: the case is too large, or its meaning is not unique.
#[derive(Clone, Copy, Debug)]
pub struct Undefined(pub &'static str);

/// One check for each assertion.
pub fn checks(case: &Case) -> Result<Vec<Check>, Undefined> {
    let expansion = expand::expand(case)?;
    let mut rules = Rules::new(expansion.terms, expansion.bodies, case.termination);
    // A compression explores all of its argument, whatever the partners allow.
    for argument in expansion.compressed {
        Graph::explore(&mut rules, argument)?;
    }
    let mut graphs = FxHashMap::default();
    for &side in expansion.sides.iter().flatten() {
        if let std::collections::hash_map::Entry::Vacant(entry) = graphs.entry(side) {
            entry.insert(Rc::new(Graph::explore(&mut rules, side)?));
        }
    }
    let check = |(assertion, sides): (&Assertion, &Vec<_>)| {
        let sides: Vec<_> = sides.iter().map(|side| Rc::clone(&graphs[side])).collect();
        if assertion.indirect && !can_be_indirect(assertion, &sides) {
            return Err(Undefined("a watchdog cannot ask this"));
        }
        Check::new(assertion, &sides)
    };
    case.assertions.iter().zip(&expansion.sides).map(check).collect()
}

/// A watchdog sees neither ✓ nor its own alarm, and a divergence can mask the deadlock that it causes.
fn can_be_indirect(assertion: &Assertion, sides: &[Rc<Graph>]) -> bool {
    let unseen = [Event::TICK, Channel::Alarm.event(&[])];
    let watchable = |graph: &Rc<Graph>| {
        graph.states().all(|state| unseen.iter().all(|&e| !graph.initials(state).contains(e)))
    };
    let masked =
        assertion.model != Model::Traces && sides[0].states().any(|s| sides[0].diverges(s));
    assertion.property == Property::Deterministic || (sides.iter().all(watchable) && !masked)
}
