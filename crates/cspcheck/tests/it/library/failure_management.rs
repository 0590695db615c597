//! `specs/failure_management.csp`.

use super::{Spec, spec};

const PROPERTIES: [&str; 5] =
    ["AbstractFMS", "OnlyGoodOutput", "FrozenWhenConfirmed", "RecoveryEnds", "MinorityMasked"];

fn fms(constants: &[&str]) -> Spec {
    spec("failure_management", constants)
}

#[test]
fn every_property_holds_at_other_constants_too() {
    for constants in [
        &[][..],
        &["SENSORS=1", "LIMIT=1"],
        &["SENSORS=2", "XX=3", "YY=2", "ZZ=7"],
        &["SENSORS=1", "XX=5"],
        &["SENSORS=1", "XX=0", "YY=0"],
    ] {
        for property in PROPERTIES {
            fms(constants).holds(property);
        }
    }
}

#[test]
fn each_mechanism_is_needed() {
    for (mechanism, property) in [
        ("MagnitudeCheck", "OnlyGoodOutput"),
        ("RateCheck", "OnlyGoodOutput"),
        ("Disjunction", "OnlyGoodOutput"),
        ("Vote", "MinorityMasked"),
        ("Freeze", "FrozenWhenConfirmed"),
        ("Freeze", "AbstractFMS"),
        ("CycleLimit", "RecoveryEnds"),
        ("CycleLimit", "AbstractFMS"),
    ] {
        fms(&[&format!("WITHOUT={{FMS::{mechanism}}}")]).fails(property);
    }
}

#[test]
fn without_num_no_limit_is_enough() {
    fms(&["WITHOUT={FMS::CycleLimit}", "LIMIT=40"]).fails("RecoveryEnds");
    let endless = fms(&[]).fails("FirstRecovery({FMS::CycleLimit}) :[divergence free]");
    assert_eq!(endless["kind"], "divergence");
}

#[test]
fn a_recovery_can_take_every_cycle_of_the_limit() {
    let sooner = "Patterns::RespondsWithin(FMS::endCycle, LIMIT - 2, {FMS::suspected}, Endings)";
    fms(&[&format!("RecoveryEnds={sooner}")]).fails("RecoveryEnds");
}

/// The events of a run, such as `"2 supply.2 | bad suspected"`. A number or `bad` is the input.
fn can_run(constants: &[&str], run: &str) {
    let events = run.split_whitespace().map(|word| match word {
        "|" => "FMS::endCycle".to_owned(),
        "bad" => "FMS::detected.FMS::Erroneous".to_owned(),
        _ if word.parse::<u8>().is_ok() => format!("FMS::detected.FMS::Good.{word}"),
        _ => format!("FMS::{word}"),
    });
    let trace = Vec::from_iter(events).join(", ");
    fms(constants).holds(&format!("VotingFMS :[has trace [T]]: <{trace}>"));
}

#[test]
fn the_last_good_value_is_supplied_during_a_recovery() {
    can_run(&[], "2 supply.2 | bad suspected supply.2 | 1 supply.2 | 1 recovered supply.1 |");
}

#[test]
fn three_errors_running_confirm_a_failure() {
    can_run(&[], "bad suspected | bad | bad confirmed frozen frozen");
}

#[test]
fn cc_stops_at_zero() {
    can_run(&["YY=3"], "bad suspected | 1 recovered supply.1");
}

#[test]
fn at_the_limit_only_zero_is_a_recovery() {
    can_run(&[], "bad suspected | bad | 1 | 1 | 1 | 1 recovered");
    can_run(&[], "bad suspected | 1 | bad | 1 | 1 | bad confirmed");
}
