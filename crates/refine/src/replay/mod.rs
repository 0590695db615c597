//! Replays a run against the terms' own semantics, with every compression undone, and says which
//! sequential process did what. It shares nothing with the tables, rules and reductions that found
//! the run.

mod offers;
mod splice;
mod walk;

pub use walk::Walk;

use crate::guided::is_stable;
use cspcheck_eval::{EventId, Result};
use cspcheck_lts::{Lasso, TermId, Terms, Transition};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

index_vec::define_index_type! {
    /// A sequential process of the implementation, from its start to its end.
    pub struct LaneId = u32;
}

pub struct Run {
    /// The term that each lane starts as.
    pub lanes: IndexVec<LaneId, TermId>,
    pub steps: Lasso<Step>,
    /// For a run that ends in a stable state, the sorted events that it offers there.
    pub accepts: Vec<EventId>,
    pub offers: Vec<Offer>,
}

#[derive(Clone)]
pub struct Step {
    /// For a hidden step, the event that was hidden, or τ if it never had a name.
    pub event: EventId,
    pub hidden: bool,
    pub moves: Vec<Move>,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub lane: LaneId,
    /// As the lane knows it.
    pub event: EventId,
    pub target: TermId,
}

pub struct Offer {
    pub lane: LaneId,
    pub event: EventId,
    pub enabled: bool,
    pub refused_by: Vec<LaneId>,
}

/// `None` if the steps are not a run of `start`, or do not end `stable` when they should.
pub(crate) fn replay(
    terms: &mut Terms,
    start: TermId,
    steps: Lasso<Transition<TermId>>,
    stable: bool,
) -> Result<Option<Run>> {
    let Some(mut whole) = splice::Splicer::default().uncompress(terms, start, steps, stable)?
    else {
        return Ok(None);
    };
    let (mut accepts, mut offers) = (Vec::new(), Vec::new());
    if stable {
        let row = terms.row(whole.walk.term())?;
        if !is_stable(row) {
            return Ok(None);
        }
        accepts.extend(row.iter().map(|step| step.event));
        accepts.dedup();
        offers = whole.walk.offers(terms)?;
    } else if whole.steps.loop_start.is_none() {
        // What `chase` does after the last event is no part of the fault.
        while whole.steps.steps.pop_if(|step| step.hidden).is_some() {}
    }
    Ok(Some(merge_lanes(&whole.walk, whole.steps, accepts, offers)))
}

/// A process that is started again and again keeps one lane, and one that came and went without
/// moving has none.
fn merge_lanes(
    walk: &Walk,
    mut steps: Lasso<Step>,
    accepts: Vec<EventId>,
    mut offers: Vec<Offer>,
) -> Run {
    let mut spans: IndexVec<LaneId, Option<(usize, usize)>> =
        walk.lanes.iter().map(|_| None).collect();
    for (at, step) in steps.steps.iter().enumerate() {
        step.moves.iter().for_each(|moved| spans[moved.lane].get_or_insert((at, at)).1 = at);
    }
    for (lane, _) in walk.running() {
        spans[lane].get_or_insert((steps.steps.len(), 0)).1 = usize::MAX;
    }
    let mut lanes = IndexVec::new();
    // For each starting term, the merged lanes and the step at which each falls idle.
    let mut idle = FxHashMap::<TermId, Vec<(LaneId, usize)>>::default();
    let merged: IndexVec<LaneId, Option<LaneId>> = (walk.lanes.iter().zip(&spans))
        .map(|(lane, &span)| {
            let (first, last) = span?;
            let earlier = idle.entry(lane.initial).or_default();
            let reused = earlier.iter().position(|&(_, until)| until < first);
            let id = reused.map_or_else(|| lanes.push(lane.initial), |at| earlier.remove(at).0);
            earlier.extend((last < usize::MAX).then_some((id, last)));
            Some(id)
        })
        .collect();
    let renumber = |lane: &mut LaneId| *lane = merged[*lane].unwrap_or(*lane);
    steps
        .steps
        .iter_mut()
        .flat_map(|step| &mut step.moves)
        .for_each(|moved| renumber(&mut moved.lane));
    for offer in &mut offers {
        renumber(&mut offer.lane);
        offer.refused_by.iter_mut().for_each(renumber);
    }
    Run { lanes, steps, accepts, offers }
}
