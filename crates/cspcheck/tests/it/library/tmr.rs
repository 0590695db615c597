//! `specs/tmr.csp`.

use super::spec;

#[test]
fn faults_are_masked_exactly_when_they_are_a_minority() {
    for replicas in 1..=5 {
        for faults in 0..=3 {
            let tmr = spec("tmr", &[&format!("REPLICAS={replicas}"), &format!("FAULTS={faults}")]);
            tmr.decides("1", if 2 * faults < replicas { "pass" } else { "fail" });
        }
    }
}

#[test]
fn more_values_change_nothing() {
    spec("tmr", &["VALUES=3"]).run("check", &[]).exits(0);
    spec("tmr", &["VALUES=3", "FAULTS=2"]).fails("1");
}

#[test]
fn the_system_is_the_faultless_module_in_every_other_way() {
    let tmr = spec("tmr", &[]);
    tmr.holds("TMRSystem [FD= FaultlessModule");
    for property in ["deadlock free", "divergence free", "deterministic"] {
        tmr.holds(&format!("TMRSystem :[{property}]"));
    }
}

#[test]
fn two_corrupt_processors_outvote_the_third() {
    let tmr = spec("tmr", &["FAULTS=2"]);
    let counterexample = tmr.fails("FaultlessModule [T= TMRSystem");
    assert_eq!(counterexample["trace"][0], "TMR::load.0");
    assert_eq!(counterexample["event"], "TMR::update.1");
    tmr.run("check", &["--only", "1"]).exits(1).prints("Corrupt");
}

#[test]
fn two_processors_detect_a_fault_but_cannot_mask_it() {
    let counterexample = spec("tmr", &["REPLICAS=2"]).fails("FaultlessModule [T= TMRSystem");
    assert_eq!(counterexample["event"], "TMR::disagree");
}

#[test]
fn the_vote_is_needed() {
    spec("tmr", &["TMRSystem=WithoutVote"]).fails("1");
    spec("tmr", &["TMRSystem=WithoutVote", "FAULTS=0"]).holds("1");
}

#[test]
fn without_recovery_the_second_round_goes_wrong() {
    spec("tmr", &["TMRSystem=WithoutRecovery"]).fails("1");
    let counterexample = spec("tmr", &[]).fails("FaultlessModule [T= WithoutRecovery");
    assert_eq!(counterexample["trace"].as_array().unwrap().len(), 2, "a load and one good update");
    spec("tmr", &["TMRSystem=WithoutRecovery", "PROGRAM=<\\ d @ d>"]).holds("1");
}

#[test]
fn other_voters_can_take_the_majoritys_place() {
    for voter in ["Plurality", "Median", "EarlyMajority", "Inexact(0)"] {
        let system = format!("TMRSystem=TMR::System(Voters::{voter}, FAULTS, true)");
        spec("tmr", &[&system, "VALUES=3"]).holds("1");
    }
}
