//! What the compiler relies on, beyond the values and verdicts that the scripts in `tests/` pin.

use cspcheck_eval::{Budget, Error, Evaluator, EventId, Limit, Operator, ProcId};
use cspcheck_sema::ir::ExprId;
use cspcheck_sema::{Loader, Request, Source, analyse};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

struct NoFiles;

impl Loader for NoFiles {
    fn include(&self, _: &Source, name: &str) -> Result<Source, String> {
        Err(format!("no {name}"))
    }
}

fn load<const N: usize>(script: &str, expressions: [&str; N]) -> (Evaluator, [ExprId; N]) {
    let path = "test.csp".to_owned();
    let root = Source { identity: path.clone(), path, text: script.into(), library: false };
    let request =
        Request { expressions: expressions.map(String::from).into(), ..Request::default() };
    let analysis = analyse(root, &request, &NoFiles);
    assert!(
        !analysis.diagnostics.iter().any(|it| it.code.0.starts_with('E')),
        "{:?}",
        analysis.diagnostics
    );
    let exprs = analysis.program.expressions.clone().try_into().unwrap();
    (Evaluator::new(Arc::new(analysis), Budget::unlimited()), exprs)
}

fn resolved<const N: usize>(script: &str, expressions: [&str; N]) -> (Evaluator, [ProcId; N]) {
    let (mut evaluator, exprs) = load(script, expressions);
    let resolve = |expr| evaluator.process(expr).and_then(|it| evaluator.resolve(it)).unwrap();
    let processes = exprs.map(resolve);
    (evaluator, processes)
}

fn prefixes(evaluator: &mut Evaluator, process: ProcId) -> Vec<(EventId, ProcId)> {
    assert!(evaluator.is_sequential(process));
    match evaluator.operator(process).unwrap() {
        Operator::Choice { prefixes, others } if others.is_empty() => prefixes,
        other => panic!("{other:?}"),
    }
}

fn successor(evaluator: &mut Evaluator, process: ProcId) -> ProcId {
    let next = prefixes(evaluator, process)[0].1;
    evaluator.resolve(next).unwrap()
}

#[test]
fn states_are_compared_by_content() {
    let script = "channel a\nid(x) = x\nadd(n) = \\ x @ x + n\ndatatype T = A | B\n\
                  P(x, unused) = a -> P(x, 0)";
    for pair in [
        ["P(1 + id(1), 0)", "P(2, 7)"],
        ["P(<1..3>, 0)", "P(<1> ^ id(<2, 3>), 0)"],
        ["P((T, id(1)), 0)", "P(({B, A}, 1), 0)"],
        ["P(add(id(2)), 0)", "P(add(2), 0)"],
        ["P(mapUpdate((| 1 => 0 |), 1, id(2)), 0)", "P((| 1 => 2 |), 0)"],
        ["P(union({0..999}, {5}), 0)", "P({0..999}, 0)"],
    ] {
        let (_, [left, right]) = resolved(script, pair);
        assert_eq!(left, right, "{pair:?}");
    }
    let (_, [left, right]) = resolved(script, ["P(add(1), 0)", "P(add(2), 0)"]);
    assert_ne!(left, right);
}

#[test]
fn a_name_leaves_out_what_the_state_does_not_depend_on() {
    let script = "channel c : {0..9}\nP(x, y) = c!x -> c!0 -> c!y -> STOP\nQ(x, y) = c!y -> STOP";
    let (mut evaluator, [p, q, _]) = resolved(script, ["P(1, 2)", "Q(1, 3)", "Q(2, 3)"]);
    assert_eq!(evaluator.process_name(p).unwrap(), "P(1, 2)");
    assert_eq!(evaluator.process_name(q).unwrap(), "Q(_, 3)");
    let inner = successor(&mut evaluator, p);
    assert_eq!(evaluator.process_name(inner), None);
    assert_eq!(evaluator.enclosing_call(inner).unwrap(), "P(_, 2)");
}

#[test]
fn sets_and_renamings_of_huge_channels_are_not_listed() {
    let script = "channel c, d : Int\nchannel e : {0..999}.{0..499}\nHide(P, A) = P \\ A";
    let (mut evaluator, [c, e, hide, rename]) = resolved(
        script,
        ["c!7 -> STOP", "e!1!1 -> STOP", "STOP \\ diff(Events, {| c |})", "STOP[[c <- d]]"],
    );
    evaluator.set_fuel(Some(1_000));
    let [c, e] = [c, e].map(|process| prefixes(&mut evaluator, process)[0].0);
    let Ok(Operator::Hide(_, set)) = evaluator.operator(hide) else { panic!() };
    assert!(evaluator.contains(set, e).unwrap() && !evaluator.contains(set, c).unwrap());
    assert!(!evaluator.contains(set, EventId::TICK).unwrap());
    assert_eq!(evaluator.members(set, 1_000).unwrap(), None);

    let Ok(Operator::Rename(_, renaming)) = evaluator.operator(rename) else { panic!() };
    let mut images = Vec::new();
    [c, e].into_iter().for_each(|event| evaluator.rename(renaming, event, &mut images).unwrap());
    assert_eq!(Vec::from_iter(images.iter().map(|&it| evaluator.event_name(it))), ["d.7", "e.1.1"]);

    let (mut evaluator, [passed]) = load(script, ["Hide(STOP, {| e |})"]);
    evaluator.set_fuel(Some(1_000));
    evaluator.process(passed).and_then(|it| evaluator.resolve(it)).unwrap();
}

#[test]
fn a_limit_names_what_was_running_and_leaves_the_evaluator_usable() {
    let script = "count(n) = if n == 20000 then n else count(n + 1)\nN = count(0)";
    let (mut evaluator, [n]) = load(script, ["N"]);
    evaluator.set_fuel(Some(5_000));
    assert!(matches!(evaluator.show(n), Err(Error::Limit(Limit::Fuel, _))));
    assert_eq!(evaluator.set_fuel(None), Some(0));
    for (timeout, memory, cancelled) in
        [(Some(Duration::ZERO), None, false), (None, Some(1), false), (None, None, true)]
    {
        evaluator.set_budget(Budget::new(
            timeout,
            None,
            memory,
            Arc::new(AtomicBool::new(cancelled)),
        ));
        let Err(Error::Limit(_, Some(cause))) = evaluator.show(n) else { panic!() };
        assert!(cause.contains("`count("), "{cause}");
    }
    evaluator.set_budget(Budget::unlimited());
    assert_eq!(evaluator.show(n).unwrap(), "20000");
}

#[test]
fn long_chains_take_steps_in_proportion() {
    const LENGTH: usize = 100_000;
    let script = format!(
        "channel a\nP = {}STOP\nQ = {}STOP",
        "a -> ".repeat(LENGTH),
        "a -> P [] ".repeat(LENGTH)
    );
    let (mut evaluator, [mut chain, choice]) = resolved(&script, ["P", "Q"]);
    evaluator.set_fuel(Some(10 * LENGTH as u64));
    assert_eq!(prefixes(&mut evaluator, choice).len(), LENGTH);
    for _ in 0..LENGTH {
        chain = successor(&mut evaluator, chain);
    }
    assert_eq!(chain, ProcId::STOP);
}

#[test]
fn growth_blames_the_parameter_that_has_no_bound() {
    let (mut evaluator, [mut state]) =
        resolved("channel a\nCount(k, n) = a -> Count(k, n + 1)", ["Count(0, 0)"]);
    assert_eq!(evaluator.growth(), None);
    for _ in 1..2_000 {
        state = successor(&mut evaluator, state);
    }
    assert_eq!(
        evaluator.growth().unwrap(),
        "`Count(k, n)` has 2,000 states, and its parameter `n` keeps growing"
    );
}
