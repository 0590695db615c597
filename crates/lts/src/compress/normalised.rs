//! A normal form as an ordinary transition system, and the watchdogs that are built on one
//! (Goldsmith, Moffat, Roscoe, Whitworth and Zakiuddin, "Watchdog transformations for
//! property-oriented model-checking", 2003).

use crate::graph::tidy;
use crate::{NodeId, NodeView, Normaliser, StateId, Terms, Transition};
use cspcheck_eval::{EventId, Result, Watchdog};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A node that may refuse what it can do has a τ to one stable state for each minimal acceptance.
pub(super) struct Normalised {
    normaliser: Normaliser,
    view: View,
    states: IndexSet<State, FxBuildHasher>,
}

pub(super) enum View {
    Traces,
    Failures,
    /// The watched events, then the alarm.
    Watchdog(Watchdog, Vec<EventId>, EventId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum State {
    Node(NodeId),
    /// A stable state with this row.
    Offer(Vec<Transition>),
}

impl Normalised {
    pub fn new(normaliser: Normaliser, view: View) -> Self {
        Normalised { normaliser, view, states: IndexSet::from_iter([State::Node(NodeId::INITIAL)]) }
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn row(&mut self, terms: &mut Terms, state: StateId) -> Result<Vec<Transition>> {
        let node = match &self.states[state.index()] {
            State::Offer(row) => return Ok(row.clone()),
            &State::Node(node) => self.normaliser.node(terms, node)?,
        };
        let mut number = |state| StateId::new(self.states.insert_full(state).0);
        let mut row: Vec<_> = (node.row.iter())
            .map(|step| Transition { event: step.event, target: number(State::Node(step.target)) })
            .collect();
        let subset = |row: &[Transition], events: &[EventId]| {
            row.iter().filter(|step| events.binary_search(&step.event).is_ok()).copied().collect()
        };
        let (stable_rows, divergent) = match &self.view {
            View::Traces => (Vec::new(), false),
            View::Failures => {
                let offers = acceptances(node).iter().map(|events| subset(&row, events)).collect();
                (acceptance_rows(row.len(), node.is_divergent(), offers), node.is_divergent())
            }
            View::Watchdog(kind, watched, alarm) => {
                let stop = number(State::Offer(Vec::new()));
                let target = number(State::Offer(vec![Transition { event: *alarm, target: stop }]));
                let forbidden = watched.iter().filter(|&&event| node.position(event).is_none());
                row.extend(forbidden.map(|&event| Transition { event, target }));
                match kind {
                    Watchdog::Trace => (Vec::new(), false),
                    // A partner that refuses all of one of these shows a forbidden refusal. Where
                    // the node may refuse everything there is none, and the watchdog never settles.
                    Watchdog::Failure => {
                        let slices = minimal_hitting_sets(terms, &acceptances(node))?;
                        (
                            slices.iter().map(|slice| subset(&row, slice)).collect(),
                            slices.is_empty(),
                        )
                    }
                }
            }
        };
        let stable = stable_rows.into_iter().map(|row| number(State::Offer(row)));
        let taus = stable.chain(divergent.then_some(state));
        row.extend(taus.map(|target| Transition { event: EventId::TAU, target }));
        Ok(row)
    }
}

/// The stable states that a node needs: none if it is stable itself.
pub(super) fn acceptance_rows(
    transitions: usize,
    divergent: bool,
    offers: Vec<Vec<Transition>>,
) -> Vec<Vec<Transition>> {
    match &offers[..] {
        [only] if only.len() == transitions && !divergent => Vec::new(),
        _ => offers,
    }
}

fn acceptances(node: NodeView) -> Vec<Vec<EventId>> {
    node.acceptances().map(|set| node.accepted(set).map(|step| step.event).collect()).collect()
}

fn minimal_hitting_sets(terms: &mut Terms, sets: &[Vec<EventId>]) -> Result<Vec<Vec<EventId>>> {
    let mut hitting = vec![Vec::new()];
    for set in sets {
        let (mut next, missing): (Vec<Vec<EventId>>, _) =
            hitting.into_iter().partition(|slice| slice.iter().any(|event| set.contains(event)));
        let already = next.len();
        for (slice, event) in missing.iter().flat_map(|it| set.iter().map(move |event| (it, event)))
        {
            terms.spend(1 + already as u64)?;
            let mut grown = [slice.as_slice(), &[*event]].concat();
            tidy(&mut grown);
            if !next[..already].iter().any(|other| other.iter().all(|it| grown.contains(it))) {
                next.push(grown);
            }
        }
        hitting = next;
    }
    Ok(hitting)
}
