use super::{checker, load, require};
use cspcheck_driver::Fault;
use cspcheck_driver::explore::Exploration;
use cspcheck_testkit::generate::Family;
use cspcheck_testkit::model::Case;
use cspcheck_testkit::random;

#[test]
fn every_counterexample_can_be_followed() {
    for (family, cases) in
        [(Family::Operators, 120), (Family::Compressions, 50), (Family::Networks, 20)]
    {
        assert!(random::run(family, cases, |case, _| follows(case)).broken > cases);
    }
}

fn follows(case: &Case) -> Result<(), String> {
    let script = load(&case.to_string(), &[]);
    let mut checking = checker(&script, case);
    for position in 0..case.assertions.len() {
        let Some(found) = checking.check(position).counterexample else { continue };
        let followed = Exploration::of_counterexample(checker(&script, case), position, &found);
        let Ok(Some(mut exploration)) = followed else {
            return Err(format!("assertion {} cannot be followed: {found:?}", position + 1));
        };
        let mut expected = found.trace.clone();
        let choices = exploration.choices().map_err(|failure| format!("{failure:?}"))?;
        let mut offered: Vec<_> = choices.iter().map(|it| it.action.event.clone()).collect();
        offered.dedup();
        let shows = match &found.fault {
            Fault::Deadlock { .. } => offered.is_empty(),
            Fault::Refusal { accepts, .. } => offered == *accepts,
            Fault::Divergence { .. } => choices.iter().any(|choice| choice.action.hidden),
            Fault::Trace { event, .. } => {
                expected.push(event.clone());
                true
            }
            _ => true,
        };
        let visible = exploration.trace().iter().filter(|it| !it.hidden).map(|it| &it.event);
        require(shows && visible.eq(&expected), || {
            format!("{:?} is not {found:?}", exploration.trace())
        })?;
    }
    Ok(())
}
