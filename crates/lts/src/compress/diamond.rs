//! Diamond elimination (Roscoe, Gardiner, Goldsmith, Hulance, Jackson and Scattergood,
//! "Hierarchical compression for model-checking CSP", 1995).

use super::normalised::acceptance_rows;
use crate::graph::tidy;
use crate::normal::minimal_acceptances;
use crate::{Context, Graph, StateId, Terms, Transition};
use cspcheck_eval::{EventId, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Gives each state the visible transitions of all that its τs lead to, and keeps only the states
/// that are then reachable. The only τ cycles of `graph` must be self-loops.
pub(super) fn eliminate(terms: &mut Terms, graph: &Graph, context: Context) -> Result<Graph> {
    let mut kept = IndexSet::<StateId, FxBuildHasher>::from_iter([StateId::INITIAL]);
    let mut rows: Vec<Vec<Transition>> = Vec::new();
    // The stable states that stand for acceptances, each with its owner.
    let mut acceptances: Vec<(usize, Vec<Transition>)> = Vec::new();
    while let Some(&state) = kept.get_index(rows.len()) {
        let mut closure = below(terms, graph, &[state])?.into_iter().collect::<Vec<_>>();
        closure.push(state);
        let mut steps: Vec<_> = closure.iter().flat_map(|&it| graph.row(it)).copied().collect();
        steps.retain(|step| step.event != EventId::TAU);
        tidy(&mut steps);
        let mut row = Vec::new();
        for group in steps.chunk_by(|a, b| a.event == b.event) {
            // A target that another reaches by τs adds no behaviour.
            let targets: Vec<_> = group.iter().map(|step| step.target).collect();
            let subsumed = match targets.len() {
                1 => FxHashSet::default(),
                _ => below(terms, graph, &targets)?,
            };
            for &target in targets.iter().filter(|target| !subsumed.contains(target)) {
                let target = StateId::new(kept.insert_full(target).0);
                row.push(Transition { event: group[0].event, target });
            }
        }
        if context != Context::Traces {
            let divergent = closure.iter().any(|&it| graph.taus(it).any(|next| next == it));
            let mut events: Vec<_> = row.iter().map(|step| step.event).collect();
            events.dedup();
            let stable = closure.iter().filter(|&&it| graph.is_stable(it));
            let offers = stable.map(|&it| graph.row(it).iter().map(|step| step.event));
            let sets: Vec<_> = minimal_acceptances(&events, offers).collect();
            let offers = sets.chunks(events.len() / 64 + 1).map(|set| {
                let accepted = |step: &&Transition| {
                    events
                        .binary_search(&step.event)
                        .is_ok_and(|at| set[at / 64] >> (at % 64) & 1 == 1)
                };
                row.iter().filter(accepted).copied().collect()
            });
            let stable_rows = acceptance_rows(row.len(), divergent, offers.collect());
            acceptances.extend(stable_rows.into_iter().map(|stable| (rows.len(), stable)));
            if divergent {
                row.push(Transition { event: EventId::TAU, target: StateId::new(rows.len()) });
            }
        }
        rows.push(row);
    }
    for (owner, stable) in acceptances {
        let target = StateId::new(rows.len());
        rows[owner].push(Transition { event: EventId::TAU, target });
        rows.push(stable);
    }
    let mut result = Graph::default();
    rows.iter_mut().for_each(|row| result.push_row(row));
    Ok(result)
}

/// The states that at least one τ, self-loops aside, leads to from `sources`.
fn below(terms: &mut Terms, graph: &Graph, sources: &[StateId]) -> Result<FxHashSet<StateId>> {
    let mut found = FxHashSet::default();
    let mut stack = sources.to_vec();
    while let Some(state) = stack.pop() {
        terms.spend(1)?;
        stack.extend(graph.taus(state).filter(|&next| next != state && found.insert(next)));
    }
    Ok(found)
}
