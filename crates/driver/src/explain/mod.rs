//! The engine's counterexamples, with the script's names for their events and states.

mod components;

pub(crate) use components::name_components;

use crate::{Component, Counterexample, Fault, Move, Offer, Run, State, Step};
use cspcheck_eval::EventId;
use cspcheck_lts::{Op, StateId, Term, TermId, Terms};
use cspcheck_refine as refine;
use cspcheck_sema::ir::Program;
use rustc_hash::FxHashMap;

pub(crate) struct Explainer<'a> {
    terms: &'a mut Terms,
    states: FxHashMap<TermId, State>,
}

impl<'a> Explainer<'a> {
    pub fn new(terms: &'a mut Terms) -> Self {
        Explainer { terms, states: FxHashMap::default() }
    }

    pub fn counterexample(
        &mut self,
        program: &Program,
        found: refine::Counterexample,
    ) -> Counterexample {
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
        let (run, other_run) =
            (self.run(program, run), other_run.map(|run| self.run(program, run)));
        Counterexample { trace: self.events(&trace), fault, run, other_run, process: None }
    }

    pub fn events(&self, events: &[EventId]) -> Vec<String> {
        events.iter().map(|&event| self.event(event)).collect()
    }

    /// The call that a term is in. An included file's wrapper, such as a crash that may interrupt,
    /// gives way to the process of another file that it wraps.
    pub fn state(&mut self, term: TermId) -> State {
        if let Some(known) = self.states.get(&term) {
            return known.clone();
        }
        let (mut inner, mut state) = (term, self.call(term));
        while let Term::Apply(op, [first, _]) = self.terms.get(inner)
            && matches!(op, Op::Interrupt(_) | Op::Exception(..) | Op::Relabel(_))
            && let Some(wrapper) = state.span.filter(|span| span.file.index() > 0)
        {
            let wrapped = self.call(first);
            if wrapped.span.is_some_and(|span| span.file != wrapper.file) {
                state = wrapped;
            }
            inner = first;
        }
        self.states.insert(term, state.clone());
        state
    }

    /// For an operator that has moved on, the call of its first operand.
    fn call(&mut self, term: TermId) -> State {
        let (mut inner, mut fresh) = (term, true);
        let mut unnamed = None;
        loop {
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
        }
    }

    fn run(&mut self, program: &Program, run: refine::Run) -> Run {
        let initial: Vec<_> = run.lanes.into_iter().map(|term| self.state(term)).collect();
        let steps: Vec<_> = run.steps.steps.into_iter().map(|step| self.step(step)).collect();
        let moves = steps.iter().flat_map(|step| &step.moves);
        let names = name_components(program, &initial, moves.map(|it| (it.component, &it.state)));
        let component = |(name, initial)| Component { name, initial };
        let components = names.into_iter().zip(initial).map(component).collect();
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
            state: match event {
                EventId::TICK => State { name: "(terminated)".into(), at_start: true, span: None },
                _ => self.state(target),
            },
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
