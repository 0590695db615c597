//! Every property as one breadth-first search, over pairs of a state and what its trace allows.

use super::Undefined;
use super::graph::{Graph, State, States};
use crate::model::{Assertion, Event, EventSet, Model, Property};
use cspcheck_driver::Termination;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

const MOST_NODES: usize = 400;
const MOST_PAIRS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Trace { event: Event, allowed: EventSet },
    Impossible { event: Event },
    Refusal { accepts: EventSet, required: BTreeSet<EventSet> },
    Divergence,
    Deadlock { terminated: bool },
    Nondeterminism { event: Event },
}

pub struct Check {
    /// The fewest steps, τs included, to a state with a fault other than divergence.
    pub nearest_fault: Option<usize>,
    /// The fewest steps to a forbidden τ cycle.
    pub nearest_cycle: Option<usize>,
    property: Property,
    model: Model,
    subject: Rc<Graph>,
    /// The specification, or else the subject.
    guide: Rc<Graph>,
    nodes: IndexVec<NodeId, Node>,
    numbers: FxHashMap<(States, usize), NodeId>,
    successors: FxHashMap<(NodeId, Event), Option<NodeId>>,
}

pub struct NormalState {
    /// To positions in the normal form, which starts with its initial state.
    pub steps: Vec<(Event, usize)>,
    pub acceptances: BTreeSet<EventSet>,
    pub diverges: bool,
}

index_vec::define_index_type! { struct NodeId = u32; }

/// What the guide can do after a trace.
struct Node {
    states: States,
    /// How much of a `has trace` is done.
    position: usize,
    initials: EventSet,
    /// The minimal ones.
    acceptances: BTreeSet<EventSet>,
    diverges: bool,
}

impl Check {
    pub(super) fn new(assertion: &Assertion, sides: &[Rc<Graph>]) -> Result<Check, Undefined> {
        let mut check = Check {
            nearest_fault: None,
            nearest_cycle: None,
            property: assertion.property.clone(),
            model: assertion.model,
            subject: Rc::clone(&sides[0]),
            guide: Rc::clone(&sides[sides.len() - 1]),
            nodes: IndexVec::new(),
            numbers: FxHashMap::default(),
            successors: FxHashMap::default(),
        };
        check.search()?;
        Ok(check)
    }

    /// Before any `not`.
    pub fn holds(&self) -> bool {
        self.nearest_fault.is_none() && self.nearest_cycle.is_none()
    }

    /// The faults of the states that `steps` can lead to. Unless `exact`, τs may come anywhere.
    pub fn faults_after(&mut self, steps: &[Event], exact: bool) -> Vec<Fault> {
        let states = self.states_after(steps, exact);
        let mut node = self.root();
        for &event in steps {
            node = node.and_then(|node| self.advance(node, event));
        }
        let Some(node) = node else { return Vec::new() };
        states.into_iter().flat_map(|state| self.faults(state, node)).collect()
    }

    pub fn can_perform(&self, steps: &[Event], exact: bool) -> bool {
        !self.states_after(steps, exact).is_empty()
    }

    /// How many states the subject has.
    pub fn size(&self) -> usize {
        self.subject.states().count()
    }

    /// The events that the subject can perform after `trace`.
    pub fn continuations(&self, trace: &[Event]) -> EventSet {
        let states = self.states_after(trace, false);
        states.into_iter().fold(EventSet::EMPTY, |all, state| all | self.subject.initials(state))
    }

    /// For a determinism check: the subject's normal form, unless it has more transitions than `most`.
    pub fn normal_form(&mut self, most: usize) -> Option<Vec<NormalState>> {
        let mut states: Vec<NormalState> = Vec::new();
        let mut budget = most;
        while let Some(node) = self.nodes.get(NodeId::new(states.len())) {
            let (from, initials) = (NodeId::new(states.len()), node.initials);
            let (acceptances, diverges) = (node.acceptances.clone(), node.diverges);
            budget = budget.checked_sub(initials.iter().count())?;
            let steps = initials.iter().filter_map(|e| Some((e, self.advance(from, e)?.index())));
            states.push(NormalState { steps: steps.collect(), acceptances, diverges });
        }
        Some(states)
    }

    fn states_after(&self, steps: &[Event], exact: bool) -> States {
        let close = |states| if exact { states } else { self.subject.closure(states) };
        let steps = steps.iter().filter(|&&event| exact || event != Event::TAU);
        steps.fold(close([Graph::START].into()), |states, &e| close(self.subject.after(&states, e)))
    }

    fn search(&mut self) -> Result<(), Undefined> {
        let subject = Rc::clone(&self.subject);
        let mut level: Vec<_> = self.root().map(|root| (Graph::START, root)).into_iter().collect();
        let mut seen: FxHashSet<_> = level.iter().copied().collect();
        let mut depth = 0;
        while !level.is_empty() && (self.nearest_fault.is_none() || self.seeks_cycle()) {
            for (state, node) in std::mem::take(&mut level) {
                for fault in self.faults(state, node) {
                    if fault != Fault::Divergence {
                        self.nearest_fault.get_or_insert(depth);
                    } else if self.seeks_cycle() && subject.is_on_tau_cycle(state) {
                        self.nearest_cycle = Some(depth);
                    }
                }
                for &(event, next) in subject.steps(state) {
                    let pair = self.advance(node, event).map(|node| (next, node));
                    level.extend(pair.filter(|&pair| seen.insert(pair)));
                }
                if self.nodes.len() > MOST_NODES || seen.len() > MOST_PAIRS {
                    return Err(Undefined("too many pairs"));
                }
            }
            depth += 1;
        }
        Ok(())
    }

    fn seeks_cycle(&self) -> bool {
        self.model == Model::FailuresDivergences && self.nearest_cycle.is_none()
    }

    fn faults(&self, state: State, node: NodeId) -> Vec<Fault> {
        let node = &self.nodes[node];
        let acceptance = self.subject.acceptance(state).filter(|_| self.model != Model::Traces);
        let mut faults = Vec::new();
        if self.model == Model::FailuresDivergences && self.subject.diverges(state) {
            faults.push(Fault::Divergence);
        }
        match &self.property {
            Property::Refines(_) => {
                let forbidden = self.subject.initials(state) - node.initials;
                faults.extend(
                    forbidden.iter().map(|event| Fault::Trace { event, allowed: node.initials }),
                );
                if let Some(accepts) = acceptance
                    && !node.acceptances.iter().any(|required| required.is_subset(accepts))
                {
                    faults.push(Fault::Refusal { accepts, required: node.acceptances.clone() });
                }
            }
            Property::DeadlockFree => {
                let terminated = self.subject.has_terminated(state);
                let excused = terminated && self.subject.termination == Termination::Signal;
                if acceptance == Some(EventSet::EMPTY) && !excused {
                    faults.push(Fault::Deadlock { terminated });
                }
            }
            Property::DivergenceFree => {}
            Property::Deterministic => {
                let refused = acceptance.map_or(EventSet::EMPTY, |accepts| node.initials - accepts);
                faults.extend(refused.iter().map(|event| Fault::Nondeterminism { event }));
            }
            Property::HasTrace(trace) => {
                let event = trace[node.position];
                if !node.initials.contains(event) {
                    faults.push(Fault::Impossible { event });
                }
                if let Some(accepts) = acceptance.filter(|accepts| !accepts.contains(event)) {
                    let required = [EventSet::EMPTY.with(event)].into();
                    faults.push(Fault::Refusal { accepts, required });
                }
            }
        }
        faults
    }

    fn root(&mut self) -> Option<NodeId> {
        self.node([Graph::START].into(), 0)
    }

    /// `None` where there is nothing more to check.
    fn advance(&mut self, from: NodeId, event: Event) -> Option<NodeId> {
        if event == Event::TAU {
            return Some(from);
        }
        if let Some(&known) = self.successors.get(&(from, event)) {
            return known;
        }
        let position = self.nodes[from].position;
        let states = self.guide.after(&self.nodes[from].states, event);
        let next = match &self.property {
            Property::DeadlockFree | Property::DivergenceFree => Some(from),
            _ if states.is_empty() => None,
            Property::HasTrace(trace) if trace[position] != event => None,
            Property::HasTrace(trace) if position + 1 == trace.len() => None,
            Property::HasTrace(_) => self.node(states, position + 1),
            Property::Refines(_) | Property::Deterministic => self.node(states, 0),
        };
        self.successors.insert((from, event), next);
        next
    }

    fn node(&mut self, states: States, position: usize) -> Option<NodeId> {
        let states = self.guide.closure(states);
        let id = *self.numbers.entry((states.clone(), position)).or_insert_with(|| {
            let all: BTreeSet<_> =
                states.iter().filter_map(|&s| self.guide.acceptance(s)).collect();
            let minimal = |a: &EventSet| all.iter().all(|b| b == a || !b.is_subset(*a));
            self.nodes.push(Node {
                position,
                initials: states
                    .iter()
                    .fold(EventSet::EMPTY, |all, &s| all | self.guide.initials(s)),
                acceptances: all.iter().copied().filter(minimal).collect(),
                diverges: states.iter().any(|&state| self.guide.diverges(state)),
                states,
            })
        });
        let allows_anything = matches!(self.property, Property::Refines(_))
            && self.model == Model::FailuresDivergences
            && self.nodes[id].diverges;
        (!allows_anything).then_some(id)
    }
}
