//! A counterexample as JSON. Its steps are serialised one at a time, straight from the run.

use super::object;
use cspcheck_driver::{Counterexample, Fault, Run, Script, State};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

pub fn counterexample<'a>(
    script: &'a Script,
    counterexample: &'a Counterexample,
) -> impl Serialize + use<'a> {
    #[derive(Serialize)]
    struct Whole<'a, R> {
        #[serde(flatten)]
        fault: Value,
        trace: &'a [String],
        run: R,
        #[serde(skip_serializing_if = "Option::is_none")]
        other_run: Option<R>,
    }
    let Counterexample { trace, fault, run: first, other_run, .. } = counterexample;
    let fault = match fault {
        Fault::Trace { event, allowed, .. } => {
            json!({"kind": "trace", "event": event, "allowed": allowed})
        }
        Fault::Impossible { event, .. } => {
            json!({"kind": "trace", "event": event, "impossible": true})
        }
        Fault::Refusal { accepts, required, .. } => {
            json!({"kind": "refusal", "accepts": accepts, "required": required})
        }
        Fault::Divergence { cycle, .. } => json!({"kind": "divergence", "loop": cycle}),
        Fault::Deadlock { terminated, .. } => {
            object(json!({"kind": "deadlock", "terminated": terminated.then_some(true)}))
        }
        Fault::Nondeterminism { event, .. } => json!({"kind": "nondeterminism", "event": event}),
        _ => json!({"kind": "other"}),
    };
    let other_run = other_run.as_ref().map(|other| run(script, other));
    Whole { fault, trace, run: run(script, first), other_run }
}

fn run<'a>(script: &'a Script, run: &'a Run) -> impl Serialize + use<'a> {
    #[derive(Serialize)]
    struct Whole<C, S> {
        components: C,
        steps: S,
        #[serde(skip_serializing_if = "Option::is_none")]
        loop_start: Option<usize>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        offers: Vec<Value>,
    }
    #[derive(Serialize)]
    struct Step<'a, M> {
        event: &'a str,
        hidden: bool,
        moves: M,
    }
    #[derive(Serialize)]
    struct Move<'a> {
        component: usize,
        event: &'a str,
        state: Placed<'a>,
    }
    let components = run.components.iter().map(
        |component| json!({"name": component.name, "initial": placed(script, &component.initial)}),
    );
    let steps = run.steps.iter().map(move |step| Step {
        event: &step.event,
        hidden: step.hidden,
        moves: Each(step.moves.iter().map(move |part| Move {
            component: part.component,
            event: &part.event,
            state: placed(script, &part.state),
        })),
    });
    let offers = run.offers.iter().map(|offer| {
        json!({
            "component": offer.component,
            "event": offer.event,
            "enabled": offer.enabled,
            "refused_by": offer.refused_by,
        })
    });
    Whole {
        components: Each(components),
        steps: Each(steps),
        loop_start: run.loop_start,
        offers: offers.collect(),
    }
}

#[derive(Serialize)]
pub(super) struct Placed<'a> {
    name: &'a str,
    at_start: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<u32>,
}

pub(super) fn placed<'a>(script: &'a Script, state: &'a State) -> Placed<'a> {
    let location = state.span.map(|span| script.locate(span));
    Placed {
        name: &state.name,
        at_start: state.at_start,
        path: location.map(|location| location.path),
        line: location.map(|location| location.line),
    }
}

/// An array of an iterator's items.
struct Each<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Each<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
