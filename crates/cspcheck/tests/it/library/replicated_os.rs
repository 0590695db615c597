//! `specs/replicated_os.csp`.

use super::spec;
use crate::support::{check, each};
use serde_json::{Value, json};

const PATTERNS: &str = "VOTING=Continuous,Cyclic,Minimal,Misplaced,NoVoting";

/// The least recovery time of each voting pattern.
fn least(replicas: u32, property: &str) -> Value {
    let words = [
        "--over",
        PATTERNS,
        "--least",
        "RECOVERY_FRAMES=1..12",
        "--only",
        property,
        "--format=json",
    ];
    let ran = spec("replicated_os", &[&format!("REPLICAS={replicas}")]).run("sweep", &words);
    let searches = &ran.exits(1).json()["searches"];
    assert_eq!(each(searches, "verdict"), json!(["pass", "pass", "pass", "fail", "fail"]));
    each(searches, "least")
}

fn sweeps_find_the_table(replicas: u32) {
    assert_eq!(least(replicas, "FullRecovery"), json!([1, 5, 10, null, null]));
    assert_eq!(least(replicas, "Uniprocessor"), json!([1, 5, 6, null, null]));
}

#[test]
fn sweeps_find_the_table_for_three_processors() {
    sweeps_find_the_table(3);
}

#[test]
#[ignore = "takes minutes"]
fn sweeps_find_the_same_table_for_four_and_five() {
    sweeps_find_the_table(4);
    sweeps_find_the_table(5);
}

fn has_the_thresholds_of_three(replicas: u32) {
    for (voting, state, outputs) in [("Continuous", 1, 1), ("Cyclic", 5, 5), ("Minimal", 10, 6)] {
        needs(replicas, voting, "FullRecovery", state);
        needs(replicas, voting, "Uniprocessor", outputs);
    }
}

/// The property holds at `frames`, and fails at one less.
fn needs(replicas: u32, voting: &str, property: &str, frames: u32) {
    let (replicas, voting) = (format!("REPLICAS={replicas}"), format!("VOTING={voting}"));
    let at = |n| spec("replicated_os", &[&replicas, &voting, &format!("RECOVERY_FRAMES={n}")]);
    at(frames - 1).fails(property);
    at(frames).holds(property);
}

#[test]
fn four_processors_need_as_long_as_three() {
    has_the_thresholds_of_three(4);
    for voting in ["VOTING=Misplaced", "VOTING=NoVoting"] {
        spec("replicated_os", &["REPLICAS=4", voting]).fails("FullRecovery");
        spec("replicated_os", &["REPLICAS=4", voting]).fails("Uniprocessor");
    }
}

#[test]
fn five_processors_need_as_long_as_three() {
    has_the_thresholds_of_three(5);
}

#[test]
fn without_the_vote_an_error_stays_in_the_loop_and_reaches_the_actuator() {
    let os = spec("replicated_os", &["VOTING=NoVoting"]);
    assert_eq!(os.fails("Uniprocessor")["event"], "OS::actuate.1.OS::Bottom");
    let event = os.fails("FullRecovery")["event"].take();
    assert!(event.as_str().unwrap().ends_with("OS::Bottom"), "{event}");
}

#[test]
fn the_workload_computes_the_running_parity_of_its_samples() {
    let cycle = |bit: u32, command: u32| {
        let idle = "OS::endFrame, OS::sense.<0>, ".repeat(3);
        format!("OS::sense.<{bit}>, {idle}OS::actuate.1.OS::Datum.{command}, OS::endFrame")
    };
    let trace = [cycle(1, 1), cycle(0, 1), cycle(1, 0)].join(", ");
    spec("replicated_os", &[]).holds(&format!("ReplicatedOS :[has trace]: <{trace}>"));
}

/// Two sensors, two actuators, an empty frame, and a task that reads an earlier one of its frame.
#[test]
fn a_workload_with_no_loop_needs_no_vote() {
    let script = r#"
        include "std/replicated_os.csp"
        ST(0, 0) = \ xs @ head(xs) and head(tail(xs))
        ST(0, 1) = \ xs @ not head(xs)
        TI(0, 0) = <TaskInput::Sensor.1, TaskInput::Sensor.2>
        TI(0, 1) = <TaskInput::Cell.0.0>
        Samples = {<x, y> | x <- Bool, y <- Bool}
        instance OS = ReliablePlatform(3, Bool, Samples, <2, 0>, ST, TI, \ _, j @ j + 1, \ _, _ @ true)
        System = OS::System(OS::VotingAt({}), 3)
        assert OS::Ideal [FD= System
        assert System :[has trace]:
            <OS::sense.<true, false>, OS::actuate.2.OS::Datum.true, OS::actuate.1.OS::Datum.false>
        assert OS::NothingWrong [T= OS::Audited(OS::VotingAt({}), 3)
        assert not OS::NothingWrong [T= OS::Audited(OS::VotingAt({}), 2)"#;
    check(script, &[]).exits(0);
}
