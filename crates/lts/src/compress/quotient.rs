//! Minimising a graph by an equivalence. Every one of them respects divergence.

use super::bisimulation::{branching_classes, in_order, strong_classes};
use crate::{Components, Graph, StateId, Transition};
use cspcheck_eval::{Budget, EventId, Result};

/// A visible self-loop that stands for a τ cycle while classes are computed.
const DIVERGENCE: EventId = EventId::from_raw_unchecked(u32::MAX);

/// Saturation can square a graph. Past this growth, the branching quotient is kept instead.
const MOST_SATURATION: usize = 16;

/// From the finest to the coarsest, except that the first two are unrelated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Equivalence {
    Strong,
    /// Lying on one τ cycle.
    TauLoop,
    Branching,
    Delay,
    Weak,
}

/// The quotient, and the class of each state. The initial state stays first.
pub fn minimise(
    graph: &Graph,
    equivalence: Equivalence,
    budget: &Budget,
) -> Result<(Graph, Vec<StateId>)> {
    budget.reserve((48 * graph.state_count() + 24 * graph.transitions().len()) as u64)?;
    if equivalence == Equivalence::Strong {
        let classes = strong_classes(graph, vec![0; graph.state_count()], budget)?;
        return Ok((quotient(graph, &classes, Some), classes));
    }
    let cycles = Components::of_taus(graph);
    let mut classes: Vec<_> = graph.states().map(|state| StateId::new(cycles.of(state))).collect();
    let mut current = quotient(graph, &classes, |event| Some(mark_divergence(event)));
    let mut coarsen = |current: &mut Graph, coarser: Vec<StateId>| {
        *current = quotient(current, &coarser, |event| (event != EventId::TAU).then_some(event));
        classes.iter_mut().for_each(|class| *class = coarser[class.index()]);
    };
    if equivalence >= Equivalence::Branching {
        let coarser = branching_classes(&current, budget)?;
        coarsen(&mut current, coarser);
    }
    if equivalence >= Equivalence::Delay
        && current.states().any(|state| !current.is_stable(state))
        && let Some(saturated) = saturate(&current, equivalence == Equivalence::Weak, budget)?
    {
        let coarser = strong_classes(&saturated, vec![0; current.state_count()], budget)?;
        coarsen(&mut current, coarser);
    }
    let ordered = in_order(classes.iter().map(|class| class.index()), current.state_count());
    let mut renumbering = vec![StateId::INITIAL; current.state_count()];
    for (old, &new) in classes.iter().zip(&ordered) {
        renumbering[old.index()] = new;
    }
    let restore = |event| Some(if event == DIVERGENCE { EventId::TAU } else { event });
    Ok((quotient(&current, &renumbering, restore), ordered))
}

fn mark_divergence(event: EventId) -> EventId {
    if event == EventId::TAU { DIVERGENCE } else { event }
}

/// `within` says what becomes of a transition that stays in its class.
fn quotient(
    graph: &Graph,
    classes: &[StateId],
    within: impl Fn(EventId) -> Option<EventId>,
) -> Graph {
    let mut states: Vec<_> = graph.states().collect();
    states.sort_by_key(|state| classes[state.index()]);
    let mut result = Graph::default();
    let mut row = Vec::new();
    for members in states.chunk_by(|a, b| classes[a.index()] == classes[b.index()]) {
        let class = classes[members[0].index()];
        for step in members.iter().flat_map(|&member| graph.row(member)) {
            let target = classes[step.target.index()];
            let event = if target == class { within(step.event) } else { Some(step.event) };
            row.extend(event.map(|event| Transition { event, target }));
        }
        result.push_row(&mut row);
    }
    result
}

/// Adds τ* before each event, and after it too if `weak`. The graph must have no τ cycle.
fn saturate(graph: &Graph, weak: bool, budget: &Budget) -> Result<Option<Graph>> {
    let mut allowance = MOST_SATURATION * graph.transitions().len() + 100_000;
    let cycles = Components::of_taus(graph);
    let mut order: Vec<_> = graph.states().collect();
    order.sort_by_key(|&state| cycles.of(state));
    let rank = |state| StateId::new(cycles.of(state));
    // Both graphs are numbered by rank, so a state's τ successors are done before it.
    let (mut closure, mut saturated) = (Graph::default(), Graph::default());
    let mut row = Vec::new();
    let mut afford = |row: &[Transition]| -> Result<bool> {
        if allowance / 65_536 != allowance.saturating_sub(row.len()) / 65_536 {
            budget.check()?;
        }
        allowance = allowance.saturating_sub(row.len());
        Ok(allowance > 0)
    };
    for &state in &order {
        row.push(Transition { event: EventId::TAU, target: state });
        graph.taus(state).for_each(|next| row.extend(closure.row(rank(next))));
        if !afford(&row)? {
            return Ok(None);
        }
        closure.push_row(&mut row);
    }
    for &state in &order {
        row.push(Transition { event: EventId::TAU, target: state });
        for &Transition { event, target } in graph.row(state) {
            if event == EventId::TAU {
                row.extend(saturated.row(rank(target)));
            } else if weak && event != DIVERGENCE {
                row.extend(closure.taus(rank(target)).map(|target| Transition { event, target }));
            } else {
                row.push(Transition { event, target });
            }
        }
        if !afford(&row)? {
            return Ok(None);
        }
        saturated.push_row(&mut row);
    }
    let mut result = Graph::default();
    for state in graph.states() {
        row.extend(saturated.row(rank(state)));
        result.push_row(&mut row);
    }
    Ok(Some(result))
}
