//! The document of `compare`.

use super::{VERSION, diagnostics, judged, object, write};
use cspcheck_driver::Status;
use cspcheck_driver::compare::{Comparison, Inference, Model, Relation};
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, Write};

/// For one comparison, with no constants swept.
pub fn comparison(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<B> {
        #[serde(flatten)]
        head: Value,
        #[serde(flatten)]
        body: B,
    }
    write(out, &Document { head: head(comparison), body: body(comparison, json!({})) })
}

/// For `--over`. `loading` is the script as it was loaded before the first run.
pub fn comparisons(
    out: &mut dyn Write,
    loading: &Comparison,
    runs: &[Comparison],
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<B> {
        #[serde(flatten)]
        head: Value,
        runs: Vec<B>,
    }
    let runs = runs.iter().map(|run| {
        let errors = (run.status() == Status::Error).then(|| diagnostics(&run.findings));
        body(run, json!({"set": Value::from_iter(run.settings.clone()), "diagnostics": errors}))
    });
    write(out, &Document { head: head(loading), runs: runs.collect() })
}

fn head(comparison: &Comparison) -> Value {
    object(json!({
        "version": VERSION,
        "path": comparison.findings.script.path(),
        "diagnostics": diagnostics(&comparison.findings),
        "against": comparison.against,
    }))
}

fn body(comparison: &Comparison, mut head: Value) -> impl Serialize {
    #[derive(Serialize)]
    struct Body<R> {
        #[serde(flatten)]
        head: Value,
        relations: Vec<R>,
    }
    head["reason"] = json!(comparison.undecided);
    head["designs"] = json!(comparison.designs);
    if comparison.against.is_none() && !comparison.designs.is_empty() {
        head["orders"] = comparison.models.iter().map(|&model| order(comparison, model)).collect();
    }
    let relations = comparison.relations.iter().map(|each| relation(comparison, each));
    Body { head: object(head), relations: relations.collect() }
}

fn relation<'a>(comparison: &'a Comparison, relation: &'a Relation) -> impl Serialize {
    let (specification, implementation) = comparison.names(relation);
    let inferred = relation.inference.map(|inference| match inference {
        Inference::Model(model) => json!({"model": model.to_string()}),
        Inference::Through(design) => json!({"through": comparison.designs[design]}),
        _ => json!({}),
    });
    let head = json!({
        "model": relation.model.to_string(),
        "spec": specification,
        "impl": implementation,
        "inferred": inferred,
    });
    judged(&comparison.findings.script, head, &relation.outcome)
}

fn order(comparison: &Comparison, model: Model) -> Value {
    let order = comparison.order(model);
    let names = |class: &Vec<usize>| -> Value {
        class.iter().map(|&design| comparison.designs[design].as_str()).collect()
    };
    let covers = order.covers.iter().map(|cover| {
        json!({"spec": cover.specification, "impl": cover.implementation, "strict": cover.strict})
    });
    json!({
        "model": model.to_string(),
        "classes": Value::from_iter(order.classes.iter().map(names)),
        "covers": Value::from_iter(covers),
        "unrelated": order.unrelated,
        "undecided": order.undecided,
    })
}
