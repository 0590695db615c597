use super::{checker, every_refinement, load, pair, require};
use cspcheck_driver::coverage::Coverage;
use cspcheck_driver::graph::Request;
use cspcheck_testkit::generate::Family;
use cspcheck_testkit::model::{Case, Unary};
use cspcheck_testkit::random;
use std::cell::Cell;
use std::collections::BTreeSet;

#[test]
fn nothing_that_happens_is_reported_and_the_strategy_does_not_matter() {
    let (hidden, idle) = (Cell::new(0), Cell::new(0));
    for (family, cases) in [(Family::Operators, 200), (Family::Networks, 60), (Family::Timed, 40)] {
        random::run(family, cases, |case, _| agrees(case, &hidden, &idle));
    }
    assert!(hidden.get() > 20 && idle.get() > 5, "{hidden:?} {idle:?}");
}

fn agrees(case: &Case, hidden: &Cell<u32>, idle: &Cell<u32>) -> Result<(), String> {
    let Some(sides) = pair(case) else { return Ok(()) };
    let uses = |test: fn(&Unary) -> bool| case.uses(&sides[1], test);
    let may_conceal = uses(|it| matches!(it, Unary::Chase(_) | Unary::TraceWatchdog(_)));
    let (case, names) = every_refinement(case, &sides);
    let script = load(&case.to_string(), &names);
    let mut own = checker(&script, &case);
    let coverage = match own.coverage(0).coverage {
        Ok(coverage) => coverage,
        Err(reason) => return require(may_conceal && reason.contains("conceals"), || reason),
    };
    idle.update(|count| count + u32::from(!coverage.idle.is_empty()));

    // Another strategy divides the same process into other tables, rules and controls.
    for tuning in [None, Some(case.tuning.unwrap_or(0) + 1)] {
        let other = checker(&script, &Case { tuning, ..case.clone() }).coverage(0).coverage?;
        let same = never(&other) == never(&coverage) && other.idle.len() == coverage.idle.len();
        require(same, || format!("tuning {tuning:?} gives {other:?}, and not {coverage:?}"))?;
    }

    // A graph names every step of every state, with no regard for what is new.
    let mut request = Request::default();
    request.named = true;
    let graph = own.graph(1, request).map_err(|failure| format!("{failure:?}"))?.unwrap();
    let never = never(&coverage);
    for edge in &graph.transitions {
        let event = &graph.events[edge.event];
        require(!never.contains(event), || format!("{event} happens"))?;
    }
    let named = graph.transitions.iter().any(|it| it.hidden && graph.events[it.event] != "τ");
    hidden.update(|count| count + u32::from(named));
    Ok(())
}

fn never(coverage: &Coverage) -> BTreeSet<&String> {
    coverage.channels.iter().flat_map(|channel| &channel.never).collect()
}
