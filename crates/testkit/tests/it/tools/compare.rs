use super::{checker, every_refinement, load, pair, require};
use cspcheck_driver::compare::{Comparison, Inference, Model, Request};
use cspcheck_driver::{Checker, Options, Outcome, Status};
use cspcheck_testkit::generate::Family;
use cspcheck_testkit::model::{Binary, Case, Process};
use cspcheck_testkit::random;
use std::cell::RefCell;
use std::time::Duration;

#[derive(Debug, Default)]
struct Tally {
    searched_passes: u32,
    from_models: u32,
    by_transitivity: u32,
    failures: u32,
    /// Pairs that pass in FD but not in T, where a careless inference would go wrong.
    masked: u32,
}

#[test]
fn every_relation_is_that_of_the_plain_assertion() {
    let tally = RefCell::default();
    for (family, cases) in
        [(Family::Operators, 80), (Family::Compressions, 30), (Family::Timed, 10)]
    {
        random::run(family, cases, |case, _| agrees(case, &mut tally.borrow_mut()));
    }
    let tally: Tally = tally.into_inner();
    println!("{tally:?}");
    let Tally { searched_passes, from_models, by_transitivity, failures, masked } = tally;
    assert!(
        [searched_passes, from_models, by_transitivity, failures, masked].iter().all(|&n| n > 20)
    );
}

#[test]
fn what_a_search_leaves_open_stays_open_unless_other_passes_settle_it() {
    let text = "channel a, b\nA = a -> STOP [] b -> STOP\nB = STOP\nC = a -> STOP";
    let request = Request::new(["A", "B", "C"].map(Into::into).into(), None, &[Model::Traces]);
    let script = load(text, &request.expressions());
    let mut checker = Checker::new(&script, Options::default()).unwrap();
    let mut comparison = Comparison::new(script, Vec::new(), &request);
    comparison.decide(checker.designs(&request), |question| match &*question.to_string() {
        "A [T= B" | "C [T= A" => Outcome::abandoned("too slow".into(), Duration::ZERO),
        _ => checker.answer(question),
    });
    let settled = comparison.relation(Model::Traces, Some(0), 1).unwrap();
    assert_eq!(settled.inference, Some(Inference::Through(2)));
    assert_eq!(comparison.status(), Status::Unknown);
    assert_eq!(
        cspcheck_report::compare::sentences(&comparison, &comparison.order(Model::Traces)),
        ["A is refined by C; the converse is undecided.", "C is strictly refined by B."]
    );
}

fn agrees(case: &Case, tally: &mut Tally) -> Result<(), String> {
    let Some([left, right]) = pair(case) else { return Ok(()) };
    let either = left.clone().join(Binary::Internal, right.clone());
    let both = left.clone().join(Binary::External, right.clone());
    let unstable = right.clone().join(Binary::Internal, Process::Div);
    let (case, names) = every_refinement(case, &[unstable, either, left, right, both]);
    let request = Request::new(names, None, &Model::ALL);
    let script = load(&case.to_string(), &request.expressions());
    let (mut comparing, mut plain) = (checker(&script, &case), checker(&script, &case));
    let mut comparison = Comparison::new(script, Vec::new(), &request);
    comparison.decide(comparing.designs(&request), |question| comparing.answer(question));

    require(comparison.relations.len() == case.assertions.len(), || {
        "a relation is missing".into()
    })?;
    for (position, relation) in comparison.relations.iter().enumerate() {
        let status = Status::from(&relation.outcome.verdict);
        let expected = Status::from(&plain.check(position).verdict);
        let explained = relation.outcome.counterexample.is_some() == (status == Status::Fail);
        require(status == expected && explained, || format!("{relation:?} is not {expected:?}"))?;
        *match (status, relation.inference) {
            (Status::Pass, None) => &mut tally.searched_passes,
            (Status::Pass, Some(Inference::Model(_))) => &mut tally.from_models,
            (Status::Pass, _) => &mut tally.by_transitivity,
            _ => &mut tally.failures,
        } += 1;
        let (left, right) = (relation.specification, relation.implementation);
        let strongest = comparison.relation(Model::FailuresDivergences, left, right).unwrap();
        let holds = Status::from(&strongest.outcome.verdict) == Status::Pass;
        tally.masked +=
            u32::from(holds && status == Status::Fail && relation.model == Model::Traces);
    }
    Model::ALL.into_iter().try_for_each(|model| order_fits(&comparison, model))
}

/// The classes and the covers must give back every pass, and no other.
fn order_fits(comparison: &Comparison, model: Model) -> Result<(), String> {
    let order = comparison.order(model);
    let class = |design| order.classes.iter().position(|class| class.contains(&design)).unwrap();
    for relation in comparison.relations.iter().filter(|relation| relation.model == model) {
        let mut below = vec![class(relation.specification.unwrap())];
        for cover in &order.covers {
            below.extend(below.contains(&cover.specification).then_some(cover.implementation));
        }
        let passes = Status::from(&relation.outcome.verdict) == Status::Pass;
        let fits = below.contains(&class(relation.implementation)) == passes;
        require(fits, || format!("{order:?} disagrees with {relation:?}"))?;
    }
    Ok(())
}
