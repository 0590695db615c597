//! Cases as a proptest strategy, shrunk by simplifying their syntax.

use crate::generate::{self, Family};
use crate::model::*;
use cspcheck_driver::Termination;
use proptest::prelude::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

impl Strategy for Family {
    type Tree = Shrinker;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = any::<u64>().new_tree(runner)?.current();
        Ok(Shrinker { failing: generate::case(*self, seed), trying: None, untried: Vec::new() })
    }
}

/// Moves to the first simpler case that still fails, until there is none.
pub struct Shrinker {
    failing: Case,
    trying: Option<Case>,
    /// Simpler than the last case that failed, most promising last.
    untried: Vec<Case>,
}

impl ValueTree for Shrinker {
    type Value = Case;

    fn current(&self) -> Case {
        self.trying.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current();
        self.untried = simpler_cases(&self.failing);
        self.untried.reverse();
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        self.trying = std::iter::from_fn(|| self.untried.pop()).find(Case::is_valid);
        self.trying.is_some()
    }
}

fn simpler_cases(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Case)| {
        let mut simpler = Case { law: None, ..case.clone() };
        change(&mut simpler);
        cases.push(simpler);
    };
    for (position, assertion) in case.assertions.iter().enumerate() {
        if case.assertions.len() > 1 {
            edit(&|case| case.assertions = vec![assertion.clone()]);
            edit(&|case| drop(case.assertions.remove(position)));
        }
    }
    for (position, assertion) in case.assertions.iter().enumerate() {
        for simpler in simpler_assertions(case, assertion) {
            edit(&|case| case.assertions[position] = simpler.clone());
        }
    }
    for id in case.used_definitions().into_iter().rev() {
        let definition = &case.definitions[id];
        for simpler in simpler_processes(case, &definition.body) {
            edit(&|case| case.definitions[id].body = simpler.clone());
        }
        if definition.range > 1 {
            edit(&|case| case.definitions[id].range -= 1);
        }
        if definition.timed {
            edit(&|case| case.definitions[id].timed = false);
        }
    }
    if case.tuning.is_some() {
        edit(&|case| case.tuning = None);
    }
    if case.slow.is_some() {
        edit(&|case| case.slow = None);
    }
    if case.termination != Termination::Fdr {
        edit(&|case| case.termination = Termination::Fdr);
    }
    cases
}

fn simpler_assertions(case: &Case, assertion: &Assertion) -> Vec<Assertion> {
    let properties = match &assertion.property {
        Property::Refines(p) => {
            simpler_processes(case, p).into_iter().map(Property::Refines).collect()
        }
        Property::HasTrace(trace) => shorter(trace, 1).map(Property::HasTrace).collect(),
        _ => Vec::new(),
    };
    let same = || assertion.clone();
    let subjects = simpler_processes(case, &assertion.subject);
    let mut all =
        vec![Assertion { negated: false, ..same() }, Assertion { tau_priority: None, ..same() }];
    all.retain(|simpler| simpler != assertion);
    all.extend(properties.into_iter().map(|property| Assertion { property, ..same() }));
    all.extend(subjects.into_iter().map(|subject| Assertion { subject, ..same() }));
    all
}

/// Each has one part made simpler, outermost first.
fn simpler_processes(case: &Case, process: &Process) -> Vec<Process> {
    let mut all = Vec::new();
    for (position, part) in process.parts().into_iter().enumerate() {
        for replacement in replacements(case, part) {
            let mut simpler = process.clone();
            *simpler.part_mut(position) = replacement;
            all.push(simpler);
        }
    }
    all
}

fn replacements(case: &Case, part: &Process) -> Vec<Process> {
    let mut all = match part {
        Process::Stop => return Vec::new(),
        Process::Skip => return vec![Process::Stop],
        _ => vec![Process::Stop, Process::Skip],
    };
    all.extend(part.operands().into_iter().cloned());
    match part {
        Process::Call(id, _) => {
            let body = &case.definitions[*id].body;
            all.extend((!case.callees(body).contains(id)).then(|| body.clone()));
        }
        Process::Run(events) => all.extend(smaller(events).map(Process::Run)),
        Process::Chaos(events) => all.extend(smaller(events).map(Process::Chaos)),
        Process::Unary(operator, p) => {
            all.extend(
                simpler_unaries(operator).into_iter().map(|op| Process::Unary(op, p.clone())),
            );
        }
        Process::Binary(operator, p, q) => {
            let simpler = simpler_binaries(operator).into_iter();
            all.extend(simpler.map(|op| Process::Binary(op, p.clone(), q.clone())));
        }
        Process::Replicated(operator, values, p) => {
            all.extend(
                shorter(values, 0).map(|v| Process::Replicated(operator.clone(), v, p.clone())),
            );
        }
        _ => {}
    }
    all
}

fn simpler_unaries(operator: &Unary) -> Vec<Unary> {
    match operator {
        Unary::Hide(events) => smaller(events).map(Unary::Hide).collect(),
        Unary::Project(events) => smaller(events).map(Unary::Project).collect(),
        Unary::Rename(pairs) => shorter(pairs, 1).map(Unary::Rename).collect(),
        Unary::Prioritise(name, levels) => {
            shorter(levels, 1).map(|l| Unary::Prioritise(name, l)).collect()
        }
        _ => Vec::new(),
    }
}

fn simpler_binaries(operator: &Binary) -> Vec<Binary> {
    match operator {
        Binary::Exception(events) => smaller(events).map(Binary::Exception).collect(),
        Binary::Parallel(events) => smaller(events).map(Binary::Parallel).collect(),
        Binary::Linked(links) => shorter(links, 1).map(Binary::Linked).collect(),
        Binary::Alphabetised(a, b) => {
            let left = smaller(a).map(|a| Binary::Alphabetised(a, b.clone()));
            left.chain(smaller(b).map(|b| Binary::Alphabetised(a.clone(), b))).collect()
        }
        _ => Vec::new(),
    }
}

fn smaller(events: &Events) -> impl Iterator<Item = Events> {
    shorter(&events.of, 0).map(|of| Events { of, ..*events })
}

/// Without each item in turn, so long as `least` remain.
fn shorter<T: Clone>(items: &[T], least: usize) -> impl Iterator<Item = Vec<T>> {
    let positions = if items.len() > least { 0..items.len() } else { 0..0 };
    positions.map(|position| [&items[..position], &items[position + 1..]].concat())
}
