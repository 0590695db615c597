//! Steps through a process by hand. Only the states that are visited are ever evaluated, so the
//! process may be infinite.
//!
//! ```
//! # use cspcheck_driver::{*, explore::*};
//! let mut options = LoadOptions::default();
//! options.expressions.push("Count(0)".into());
//! let text = "channel up\nCount(n) = up -> Count(n + 1)";
//! let script = Script::from_text("count.csp".as_ref(), text, &options);
//! let checker = Checker::new(&script, Options::default()).expect("it loads");
//! let mut exploration = Exploration::new(checker, 0)?;
//! assert_eq!(exploration.choices()?[0].action.event, "up");
//! exploration.take(0)?;
//! assert_eq!(&*exploration.places()[0].state.name, "Count(1)");
//! # Ok::<(), Failure>(())
//! ```

mod follow;

use crate::explain::{Explainer, name_components};
use crate::{Checker, Counterexample, Failure, Script, State};
use cspcheck_eval::Result as EvalResult;
use cspcheck_lts::{Context, TermId, Terms, Transition};
use cspcheck_refine::{LaneId, Walk};
use cspcheck_sema::ir::{ExprId, Property};
use rustc_hash::FxHashMap;

/// Each call has the limits of one check. After a failure, it stays where it was.
pub struct Exploration {
    checker: Checker,
    expr: ExprId,
    start: TermId,
    path: Vec<Transition<TermId>>,
    walk: Walk,
    trace: Vec<Action>,
    /// Those of every step so far, in order.
    moves: Moves,
}

/// Where each lane that moved was left.
type Moves = Vec<(LaneId, TermId)>;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Action {
    /// For a hidden step, the event that was hidden, or `τ` if it never had a name.
    pub event: String,
    pub hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    pub action: Action,
    /// Where it leaves each component that takes part.
    pub moves: Vec<State>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// As a counterexample with the same steps would name it.
    pub component: String,
    pub state: State,
}

impl Exploration {
    /// Starts one of `LoadOptions::expressions`.
    ///
    /// # Panics
    /// If there is no such expression.
    pub fn new(checker: Checker, expression: usize) -> Result<Exploration, Failure> {
        let expr = checker.script.process(expression).map_err(Failure::Error)?;
        Exploration::start(checker, expr, None)
    }

    /// Starts the process that an assertion checks, and takes the steps of its counterexample.
    /// `None` if the process cannot take them.
    ///
    /// # Panics
    /// If the script has no such assertion.
    pub fn of_counterexample(
        checker: Checker,
        assertion: usize,
        counterexample: &Counterexample,
    ) -> Result<Option<Exploration>, Failure> {
        let assertion = &checker.script.analysis.program.assertions[assertion];
        let (Property::Refinement { implementation: process, .. }
        | Property::DeadlockFree { process, .. }
        | Property::DivergenceFree { process }
        | Property::Deterministic { process, .. }
        | Property::HasTrace { process, .. }) = assertion.property
        else {
            return Ok(None);
        };
        let priority = assertion.tau_priority;
        let mut exploration = Exploration::start(checker, process, priority)?;
        let followed = exploration.attempt(|it| {
            let path = follow::follow(&mut it.checker.terms, it.start, counterexample)?;
            path.map(|path| it.replay(path)).transpose()
        })?;
        Ok(followed.map(|()| exploration))
    }

    pub fn script(&self) -> &Script {
        &self.checker.script
    }

    /// The steps so far.
    pub fn trace(&self) -> &[Action] {
        &self.trace
    }

    /// Each component that is running.
    pub fn places(&mut self) -> Vec<Place> {
        self.checker.resume();
        let running = self.walk.running();
        let positions: FxHashMap<_, _> = running.iter().map(|&(lane, _)| lane).zip(0..).collect();
        let mut explainer = Explainer::new(&mut self.checker.terms);
        let initial = running.iter().map(|&(lane, _)| explainer.state(self.walk.initial(lane)));
        let initial: Vec<_> = initial.collect();
        let moved = |(lane, term): &_| Some((*positions.get(lane)?, explainer.state(*term)));
        let moves: Vec<_> = self.moves.iter().filter_map(moved).collect();
        let moves = moves.iter().map(|(component, state)| (*component, state));
        let names = name_components(&self.checker.script.analysis.program, &initial, moves);
        let place = |(component, (_, term))| Place { component, state: explainer.state(term) };
        names.into_iter().zip(running).map(place).collect()
    }

    /// Every step that can come next: the hidden ones, then the others in the script's order.
    pub fn choices(&mut self) -> Result<Vec<Choice>, Failure> {
        self.attempt(|it| {
            let transitions = sorted_row(&mut it.checker.terms, it.walk.term())?;
            let describe = |transition| {
                let (terms, mut walk) = (&mut it.checker.terms, it.walk.clone());
                let (action, moves) = advance(terms, &mut walk, transition)?;
                let mut explainer = Explainer::new(terms);
                let moves = moves.into_iter().map(|(_, term)| explainer.state(term)).collect();
                Ok(Choice { action, moves })
            };
            transitions.into_iter().map(describe).collect()
        })
    }

    /// How many [choices](Self::choices) there are, which is much quicker than describing them.
    pub fn choice_count(&mut self) -> Result<usize, Failure> {
        self.attempt(|it| Ok(it.checker.terms.row(it.walk.term())?.len()))
    }

    /// # Panics
    /// If there is no such [choice](Self::choices).
    pub fn take(&mut self, choice: usize) -> Result<(), Failure> {
        self.attempt(|it| {
            let (terms, mut walk) = (&mut it.checker.terms, it.walk.clone());
            let transition = sorted_row(terms, walk.term())?[choice];
            let (action, moves) = advance(terms, &mut walk, transition)?;
            it.trace.push(action);
            it.moves.extend(moves);
            it.path.push(transition);
            it.walk = walk;
            Ok(())
        })
    }

    /// Undoes the last steps, or all if there are fewer.
    pub fn back(&mut self, steps: usize) -> Result<(), Failure> {
        self.attempt(|it| it.replay(it.path[..it.path.len().saturating_sub(steps)].to_vec()))
    }

    fn start(
        mut checker: Checker,
        expr: ExprId,
        priority: Option<ExprId>,
    ) -> Result<Exploration, Failure> {
        checker.begin();
        let start = checker.term_in(Context::Steps, expr, priority);
        let start = start.map_err(|error| checker.failure_at(error, expr))?;
        let walk = Walk::new(&mut checker.terms, start);
        let (path, trace, moves) = Default::default();
        Ok(Exploration { checker, expr, start, path, walk, trace, moves })
    }

    fn attempt<T>(&mut self, act: impl FnOnce(&mut Self) -> EvalResult<T>) -> Result<T, Failure> {
        self.checker.resume();
        act(self).map_err(|error| self.checker.failure_at(error, self.expr))
    }

    /// A walk cannot go back, so it is taken again from the start.
    fn replay(&mut self, path: Vec<Transition<TermId>>) -> EvalResult<()> {
        let terms = &mut self.checker.terms;
        let mut walk = Walk::new(terms, self.start);
        let steps = path.iter().map(|&transition| advance(terms, &mut walk, transition));
        let (trace, moves): (Vec<_>, Vec<_>) = steps.collect::<EvalResult<_>>()?;
        (self.walk, self.path, self.trace, self.moves) = (walk, path, trace, moves.concat());
        Ok(())
    }
}

fn sorted_row(terms: &mut Terms, term: TermId) -> EvalResult<Vec<Transition<TermId>>> {
    let mut row = terms.row(term)?.to_vec();
    row.sort_by(|a, b| terms.evaluator.compare_events(a.event, b.event));
    Ok(row)
}

/// Takes one of the walk's own transitions, and says where it leaves each lane that took part.
fn advance(
    terms: &mut Terms,
    walk: &mut Walk,
    transition: Transition<TermId>,
) -> EvalResult<(Action, Moves)> {
    let step = walk.step(terms, transition)?.expect("a term can take its own transitions");
    let action = Action { event: terms.evaluator.event_name(step.event), hidden: step.hidden };
    Ok((action, step.moves.iter().map(|moved| (moved.lane, moved.target)).collect()))
}
