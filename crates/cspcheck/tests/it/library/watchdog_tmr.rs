//! `specs/watchdog_tmr.csp`.

use super::{Spec, spec};

fn computer(constants: &[&str]) -> Spec {
    spec("watchdog_tmr", constants)
}

/// The same design with short times, for tests that do not need the paper's.
fn quick(constants: &[&str]) -> Spec {
    let name = |constant: &str| constant.split('=').next().map(str::to_owned);
    let short = ["RESET_PERIOD=2", "START_PERIOD=4", "WD_KICKED=5", "WD_PERIOD=10", "N1=3", "N2=9"];
    let kept = short.into_iter().filter(|short| constants.iter().all(|c| name(c) != name(short)));
    computer(&kept.chain(constants.iter().copied()).collect::<Vec<_>>())
}

/// The computer with only these kinds of fault and these ways to restart a unit.
fn system(kinds: &str, restarts: &str) -> String {
    format!("Exposed=Computer::Exposed(Voters::Majority, FAULTS, {kinds}, {restarts})")
}

#[test]
fn the_output_is_correct_at_the_papers_values() {
    computer(&[]).holds("CorrectOutput");
}

#[test]
fn a_startup_is_left_alone_from_401_errors() {
    let words = ["--least", "N2=400..403", "--only", "NoRestartDuringStartup", "--format", "json"];
    assert_eq!(computer(&[]).run("sweep", &words).exits(0).json()["least"], 401);
}

#[test]
fn the_watchdog_fires_from_50_errors() {
    computer(&["N1=49"]).holds("WatchdogNeverFires");
    computer(&["N1=50"]).fails("WatchdogNeverFires");
}

#[test]
fn the_thresholds_follow_the_times() {
    let verdict = |holds| if holds { "pass" } else { "fail" };
    // The smallest limits are reached while the unit is still in reset.
    for n in 1..=8 {
        quick(&[&format!("N2={n}")]).decides("NoRestartDuringStartup", verdict(n > 2 + 4));
        quick(&[&format!("N1={n}")]).decides("WatchdogNeverFires", verdict(n < 10 - 5));
    }
}

#[test]
fn coverage_shows_whether_the_watchdogs_fire() {
    for (limit, watchdogs) in [("N1=4", 0), ("N1=5", 3)] {
        let words = ["--only", "CorrectOutput", "--coverage", "--format", "json"];
        let report = quick(&[limit]).run("check", &words).exits(0).json();
        let channels = report["files"][0]["assertions"][0]["coverage"]["channels"].as_array();
        let firing = channels.unwrap().iter().find(|c| c["name"] == "Computer::watchdogFires");
        assert_eq!(firing.unwrap()["happened"], watchdogs);
    }
}

#[test]
fn the_other_properties_hold_when_the_watchdog_does_fire() {
    let ran = quick(&["N1=7"]).run("check", &["--format", "json"]);
    let assertions = ran.exits(1).json()["files"][0]["assertions"].take();
    let unmet = assertions.as_array().unwrap().iter().filter(|a| a["verdict"] != "pass");
    let [only] = unmet.collect::<Vec<_>>()[..] else { panic!("{}", ran.out) };
    assert!(only["text"].as_str().unwrap().contains("WatchdogNeverFires"), "{only}");
}

#[test]
fn one_unit_alone_survives_no_kind_of_fault() {
    for kind in ["Hang", "WrongValue", "Livelock"] {
        quick(&[]).fails(&format!("FaultlessUnit [T= Alone({{Computer::{kind}}})"));
    }
}

#[test]
fn the_vote_is_needed() {
    let unvoted = "Exposed=WithoutVote";
    quick(&[unvoted]).fails("CorrectOutput");
    quick(&[unvoted, "FAULTS=0"]).holds("CorrectOutput");
}

#[test]
fn the_fault_hypothesis_is_needed() {
    quick(&["FAULTS=2"]).fails("CorrectOutput");
    quick(&["FAULTS=2"]).fails("OneUnitDown");
    quick(&["UNITS=2"]).fails("CorrectOutput");
}

#[test]
fn four_units_also_mask_one_fault() {
    quick(&["UNITS=4"]).holds("CorrectOutput");
}

#[test]
fn the_watchdog_cures_hangs_and_nothing_else() {
    let watchdog = "{| Computer::watchdogFires |}";
    quick(&[&system("{Computer::Hang}", watchdog)]).holds("EveryUnitRecovers");
    quick(&[&system("{Computer::Hang}", "{}")]).fails("EveryUnitRecovers");
    for kind in ["{Computer::WrongValue}", "{Computer::Livelock}"] {
        quick(&[&system(kind, watchdog)]).fails("EveryUnitRecovers");
    }
}

#[test]
fn the_arbiter_cures_every_kind_of_fault() {
    quick(&[&system("Computer::Fault", "{| Computer::restart |}")]).holds("EveryUnitRecovers");
}

#[test]
fn a_unit_that_is_given_too_little_time_never_starts() {
    quick(&["N2=N1"]).fails("EveryUnitRecovers");
    quick(&["START_PERIOD=11", "N2=20"]).fails("EveryUnitRecovers");
}

#[test]
fn a_watchdog_that_fires_between_kicks_restarts_every_unit() {
    quick(&["WD_KICKED=9"]).fails("OneUnitDown");
    quick(&["WD_KICKED=8"]).holds("OneUnitDown");
}
