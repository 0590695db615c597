//! Finds the transitions behind a counterexample, whose steps have only names.
//!
//! Several transitions can fit a step, so this is a depth-first search that tries the best fit first.
//! Whatever it finds has the counterexample's trace and ends in its fault.

use crate::explain::Explainer;
use crate::{Counterexample, Fault, Step};
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{TermId, Terms, Transition, deferring};
use cspcheck_refine::Walk;
use rustc_hash::FxHashSet;

type Path = Vec<Transition<TermId>>;

/// A way to get past the step before `position`.
struct Candidate {
    position: usize,
    /// The length of the path before it.
    depth: usize,
    /// `None` passes over a hidden step, which `chase` may have taken unseen.
    taken: Option<Transition<TermId>>,
    walk: Walk,
    /// The length of the path where the loop of a divergence began.
    anchor: Option<usize>,
}

pub(super) fn follow(
    terms: &mut Terms,
    start: TermId,
    found: &Counterexample,
) -> Result<Option<Path>> {
    let walk = Walk::new(terms, start);
    let mut stack = vec![Candidate { position: 0, depth: 0, taken: None, walk, anchor: None }];
    let (mut path, mut seen) = (Path::new(), FxHashSet::default());
    while let Some(Candidate { mut position, depth, taken, walk, mut anchor }) = stack.pop() {
        path.truncate(depth);
        path.extend(taken);
        let (term, depth) = (walk.term(), path.len());
        if let Some(loop_start) = found.run.loop_start.filter(|&start| start <= position) {
            let first = *anchor.get_or_insert(depth);
            let before = |at: usize| at.checked_sub(1).map_or(start, |last| path[last].target);
            if (first..depth).any(|at| before(at) == term) {
                return Ok(Some(path));
            }
            // Without its compressions, a process can take more than one turn to come round.
            if position == found.run.steps.len() {
                position = loop_start;
            }
        }
        if !seen.insert((position, term)) {
            continue;
        }
        let Some(wanted) = found.run.steps.get(position) else {
            if shows(terms, term, &found.fault)? {
                return Ok(Some(path));
            }
            continue;
        };
        let next = |taken, walk| Candidate { position: position + 1, depth, taken, walk, anchor };
        let fits = fits(terms, &walk, wanted)?;
        stack.extend(wanted.hidden.then(|| next(None, walk)));
        stack.extend(fits.into_iter().map(|(taken, walk)| next(Some(taken), walk)));
    }
    Ok(None)
}

/// The transitions that look the same from outside as a step, with the likeliest last.
fn fits(terms: &mut Terms, walk: &Walk, wanted: &Step) -> Result<Vec<(Transition<TermId>, Walk)>> {
    let mut fits = Vec::new();
    for taken in deferring(terms.row(walk.term()))?.unwrap_or_default().to_vec() {
        let alike = match taken.event {
            EventId::TAU => wanted.hidden,
            event => !wanted.hidden && terms.evaluator.event_name(event) == wanted.event,
        };
        let Some(mut walk) = alike.then(|| walk.clone()) else { continue };
        let Some(step) = walk.step(terms, taken)? else { continue };
        let same_event = terms.evaluator.event_name(step.event) == wanted.event;
        let mut explainer = Explainer::new(terms);
        let moves = step.moves.iter().zip(&wanted.moves);
        let same_states =
            moves.filter(|(own, its)| explainer.state(own.target) == its.state).count();
        fits.push(((same_event, same_states), taken, walk));
    }
    fits.sort_by_key(|fit| fit.0);
    Ok(fits.into_iter().map(|(_, taken, walk)| (taken, walk)).collect())
}

/// Whether a state offers just what the fault says, if that is part of the fault.
fn shows(terms: &mut Terms, term: TermId, fault: &Fault) -> Result<bool> {
    let accepts = match fault {
        Fault::Refusal { accepts, .. } | Fault::Nondeterminism { accepts, .. } => &accepts[..],
        Fault::Deadlock { .. } => &[],
        _ => return Ok(true),
    };
    let Some(row) = deferring(terms.row(term))? else { return Ok(false) };
    let mut events: Vec<_> = row.iter().map(|step| step.event).collect();
    events.dedup();
    events.sort_by(|&a, &b| terms.evaluator.compare_events(a, b));
    Ok(Explainer::new(terms).events(&events) == accepts)
}
