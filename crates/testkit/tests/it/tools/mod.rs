//! `compare`, `explore`, `graph` and coverage, on random processes.

mod compare;
mod coverage;
mod explore;
mod graph;

use cspcheck_driver::{Checker, LoadOptions, Options, Script, Tuning};
use cspcheck_testkit::model::{Assertion, Case, Definition, Model, Process, Property};
use std::time::Duration;

const MODELS: [Model; 3] = [Model::Traces, Model::Failures, Model::FailuresDivergences];

/// The specification and the implementation of the first refinement.
fn pair(case: &Case) -> Option<[Process; 2]> {
    case.assertions.iter().find_map(|assertion| match &assertion.property {
        Property::Refines(left) => Some([left.clone(), assertion.subject.clone()]),
        _ => None,
    })
}

/// Names the processes, and asserts that each refines each other one: by model, then specification.
fn every_refinement(case: &Case, processes: &[Process]) -> (Case, Vec<String>) {
    let mut case = Case { assertions: Vec::new(), ..case.clone() };
    let define = |body: &Process| {
        case.definitions.push(Definition { range: 1, timed: false, body: body.clone() })
    };
    let ids: Vec<_> = processes.iter().map(define).collect();
    for model in MODELS {
        for &left in &ids {
            for &right in ids.iter().filter(|&&right| right != left) {
                let property = Property::Refines(Process::call(left));
                case.assertions.push(Assertion::new(Process::call(right), property, model));
            }
        }
    }
    (case, ids.iter().map(|id| format!("P{}", id.index())).collect())
}

fn load(text: &str, expressions: &[String]) -> Script {
    let mut options = LoadOptions::default();
    options.expressions = expressions.to_vec();
    Script::from_text("random.csp".as_ref(), text, &options)
}

fn checker(script: &Script, case: &Case) -> Checker {
    let mut options = Options::default();
    options.threads = Some(2);
    options.timeout = Some(Duration::from_secs(60));
    options.termination = case.termination;
    options.tuning = case.tuning.map(Tuning::from_seed).unwrap_or_default();
    Checker::new(script, options).unwrap_or_else(|| panic!("{:?}", script.diagnostics()))
}

fn require(holds: bool, reason: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(reason()) }
}
