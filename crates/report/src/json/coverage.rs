//! An assertion's coverage as JSON.

use super::counterexample::placed;
use super::object;
use cspcheck_driver::Script;
use cspcheck_driver::coverage::Covered;
use serde_json::{Value, json};

pub(super) fn coverage(script: &Script, covered: &Covered) -> Value {
    let seconds = covered.elapsed.as_micros() as f64 / 1e6;
    let coverage = match &covered.coverage {
        Ok(coverage) => coverage,
        Err(reason) => return json!({"complete": false, "reason": reason, "seconds": seconds}),
    };
    let channels = coverage.channels.iter().map(|channel| {
        let location = script.locate(channel.span);
        object(json!({
            "name": channel.name,
            "path": location.path,
            "line": location.line,
            "happened": channel.happened,
            "never": channel.never,
            "listed": channel.listed,
            "mentioned": channel.mentioned,
        }))
    });
    json!({
        "complete": true,
        "states": coverage.states,
        "seconds": seconds,
        "channels": Value::from_iter(channels),
        "components": coverage.components,
        "idle": Vec::from_iter(coverage.idle.iter().map(|state| placed(script, state))),
    })
}
