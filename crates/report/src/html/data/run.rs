//! The runs of a counterexample, as the page's scripts take them.

use super::{Data, Place};
use crate::counterexample::{self, Labels, Stretch};
use crate::{Style, printable};
use cspcheck_driver::{self as driver, Fault, Script};
use serde::Serialize;

/// Of a longer run only the end is kept, so that the page still opens.
const STEPS: usize = 20_000;

#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct State {
    name: String,
    at_start: bool,
    place: Option<Place>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Run {
    label: &'static str,
    lanes: Vec<Lane>,
    /// The number of steps that were left out before these.
    skipped: usize,
    steps: Vec<Step>,
    /// Negative if the loop starts among the steps that were left out.
    loop_start: Option<isize>,
    repeats: Vec<Stretch>,
    /// What goes wrong at the end, in a few words.
    ending: String,
}

#[derive(Serialize)]
struct Lane {
    name: String,
    state: usize,
    offers: Vec<String>,
}

#[derive(Serialize)]
struct Step {
    event: String,
    hidden: bool,
    /// The lane, the state that it is left in, and its own name for a renamed event.
    moves: Vec<(usize, usize, Option<String>)>,
}

impl<'a> Data<'a> {
    pub(super) fn runs(
        &mut self,
        script: &'a Script,
        found: &'a driver::Counterexample,
    ) -> Vec<Run> {
        let ending = match &found.fault {
            Fault::Trace { event, .. } => {
                format!("The specification does not allow {} here.", printable(event))
            }
            fault => format!("The process {}.", counterexample::predicate(fault, Style::default())),
        };
        let first = self.run(
            script,
            &found.run,
            "Refusing it",
            ending,
            counterexample::ends_stuck(&found.fault),
        );
        let performing =
            |run| self.run(script, run, "Performing it", "It is performed.".into(), false);
        std::iter::once(first).chain(found.other_run.as_ref().map(performing)).collect()
    }

    fn run(
        &mut self,
        script: &'a Script,
        run: &'a driver::Run,
        label: &'static str,
        ending: String,
        is_stuck: bool,
    ) -> Run {
        let labels = Labels::new(run);
        let offers = is_stuck.then(|| counterexample::offers::describe_all(run, &labels));
        let mut offers = offers.into_iter().flatten();
        let skipped = run.steps.len().saturating_sub(STEPS);
        let lanes = run.components.iter().zip(counterexample::states_after(run, skipped));
        let lanes = lanes.map(|(component, state)| Lane {
            name: labels.of(&component.name),
            state: self.state(script, state, &labels),
            offers: offers.next().unwrap_or_default(),
        });
        let lanes = lanes.collect();
        let kept = &run.steps[skipped..];
        let steps = kept.iter().map(|step| {
            let moves = step.moves.iter().map(|part| {
                let own_name = counterexample::own_name(step, part).map(|name| labels.of(name));
                (part.component, self.state(script, &part.state, &labels), own_name)
            });
            Step { event: labels.of(&step.event), hidden: step.hidden, moves: moves.collect() }
        });
        let loop_start = run.loop_start.map(|start| start as isize - skipped as isize);
        let split = loop_start.map_or(kept.len(), |start| start.max(0) as usize).min(kept.len());
        let repeats = [0..split, split..kept.len()]
            .into_iter()
            .flat_map(|range| counterexample::fold_steps(kept, range))
            .filter(|stretch| stretch.times > 1);
        Run {
            label,
            lanes,
            skipped,
            steps: steps.collect(),
            loop_start,
            repeats: repeats.collect(),
            ending,
        }
    }

    fn state(&mut self, script: &'a Script, state: &driver::State, labels: &Labels) -> usize {
        let place = state.span.map(|span| self.place(script, span));
        let state = State { name: labels.of(&state.name), at_start: state.at_start, place };
        self.states.insert_full(state).0
    }
}
