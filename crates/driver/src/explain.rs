//! The engine's counterexamples, with the script's names for their events and states.

use crate::{Component, Counterexample, Fault, Move, Offer, Run, State, Step};
use cspcheck_eval::EventId;
use cspcheck_lts::{StateId, Term, TermId, Terms};
use cspcheck_refine as refine;
use rustc_hash::FxHashMap;

pub(crate) struct Explainer<'a> {
    terms: &'a mut Terms,
    states: FxHashMap<TermId, State>,
}

impl<'a> Explainer<'a> {
    pub fn new(terms: &'a mut Terms) -> Self {
        Explainer { terms, states: FxHashMap::default() }
    }

    pub fn counterexample(&mut self, found: refine::Counterexample) -> Counterexample {
        let refine::Counterexample { trace, fault, run, other_run } = found;
        let fault = match fault {
            refine::Fault::Trace { event, allowed } => {
                Fault::Trace { event: self.event(event), allowed: self.event_set(allowed) }
            }
            refine::Fault::Impossible { event } => Fault::Impossible { event: self.event(event) },
            refine::Fault::Refusal { required } => {
                let mut required: Vec<_> =
                    required.into_iter().map(|it| self.event_set(it)).collect();
                required.sort();
                Fault::Refusal { accepts: self.event_set(run.accepts.clone()), required }
            }
            refine::Fault::Divergence => Fault::Divergence {
                cycle: run.steps.split().1.iter().map(|step| self.event(step.event)).collect(),
            },
            refine::Fault::Deadlock => {
                Fault::Deadlock { terminated: trace.last() == Some(&EventId::TICK) }
            }
            refine::Fault::Nondeterminism { event } => Fault::Nondeterminism {
                event: self.event(event),
                accepts: self.event_set(run.accepts.clone()),
            },
        };
        let (run, other_run) = (self.run(run), other_run.map(|run| self.run(run)));
        Counterexample { trace: self.events(&trace), fault, run, other_run }
    }

    pub fn events(&self, events: &[EventId]) -> Vec<String> {
        events.iter().map(|&event| self.event(event)).collect()
    }

    /// The call that a term is in. For an operator that has moved on, that of its first operand.
    pub fn state(&mut self, term: TermId) -> State {
        if let Some(known) = self.states.get(&term) {
            return known.clone();
        }
        let (mut inner, mut fresh) = (term, true);
        let mut unnamed = None;
        let state = loop {
            let origin = match self.terms.get(inner) {
                Term::Compressed(id, state) => {
                    fresh &= state == StateId::INITIAL;
                    Some(self.terms.argument(id).0)
                }
                _ => self.terms.origin(inner),
            };
            if let Some(process) = origin {
                let evaluator = &mut self.terms.evaluator;
                let span = evaluator.process_span(process);
                let call = evaluator.process_name(process).map(|name| (name, fresh));
                match call.or_else(|| Some((evaluator.enclosing_call(process)?, false))) {
                    Some((name, at_start)) => break State { name: name.into(), at_start, span },
                    None => unnamed = unnamed.or(span),
                }
            }
            match self.terms.get(inner) {
                Term::Apply(_, [first, _]) => inner = first,
                _ => break State { name: "(process)".into(), at_start: false, span: unnamed },
            }
        };
        self.states.insert(term, state.clone());
        state
    }

    fn run(&mut self, run: refine::Run) -> Run {
        let mut namesakes = FxHashMap::<_, usize>::default();
        let component = |term| {
            let initial = self.state(term);
            let count = namesakes.entry(initial.name.clone()).or_default();
            *count += 1;
            let name = match *count {
                1 => initial.name.to_string(),
                count => format!("{} #{count}", initial.name),
            };
            Component { name, initial }
        };
        let components = run.lanes.into_iter().map(component).collect();
        let steps = run.steps.steps.into_iter().map(|step| self.step(step)).collect();
        let mut offers = run.offers;
        let evaluator = &self.terms.evaluator;
        offers.sort_by(|a, b| {
            a.lane.cmp(&b.lane).then_with(|| evaluator.compare_events(a.event, b.event))
        });
        let offer = |refine::Offer { lane, event, enabled, refused_by }| Offer {
            component: lane.index(),
            event: self.event(event),
            enabled,
            refused_by: refused_by.into_iter().map(|lane| lane.index()).collect(),
        };
        let offers = offers.into_iter().map(offer).collect();
        Run { components, steps, loop_start: run.steps.loop_start, offers }
    }

    fn step(&mut self, refine::Step { event, hidden, moves }: refine::Step) -> Step {
        let moved = |refine::Move { lane, event, target }| Move {
            component: lane.index(),
            event: self.event(event),
            state: self.state(target),
        };
        Step { moves: moves.into_iter().map(moved).collect(), event: self.event(event), hidden }
    }

    fn event(&self, event: EventId) -> String {
        self.terms.evaluator.event_name(event)
    }

    fn event_set(&self, mut events: Vec<EventId>) -> Vec<String> {
        events.sort_by(|&a, &b| self.terms.evaluator.compare_events(a, b));
        self.events(&events)
    }
}
