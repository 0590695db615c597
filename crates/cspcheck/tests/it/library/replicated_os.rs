//! `specs/replicated_os.csp`.

use super::spec;
use crate::support::{check, each};
use serde_json::{Value, json};

const PATTERNS: &str = "VOTING=Continuous,Cyclic,Minimal,Misplaced,NoVoting";

/// The least recovery time of each voting pattern.
fn least(replicas: u32, property: &str) -> Value {
    let words =
        ["--over", PATTERNS, "--least", "RECOVERY_FRAMES=1..12", "--only", property, "--format=json"];
    let ran = spec("replicated_os", &[&format!("REPLICAS={replicas}")]).run("sweep", &words);
    let searches = &ran.exits(1).json()["searches"];
    assert_eq!(each(searches, "verdict"), json!(["pass", "pass", "pass", "fail", "fail"]));
    each(searches, "least")
}

#[test]
fn a_sweep_finds_when_the_whole_state_is_right() {
    assert_eq!(least(3, "FullRecovery"), json!([1, 5, 10, null, null]));
}

#[test]
fn a_sweep_finds_when_the_outputs_are_right() {
    assert_eq!(least(3, "Uniprocessor"), json!([1, 5, 6, null, null]));
}

fn thresholds_are_those_of_three(replicas: u32) {
    let replicas = format!("REPLICAS={replicas}");
    for (voting, property, least) in [
        ("Continuous", "FullRecovery", 1),
        ("Continuous", "Uniprocessor", 1),
        ("Cyclic", "FullRecovery", 5),
        ("Cyclic", "Uniprocessor", 5),
        ("Minimal", "FullRecovery", 10),
        ("Minimal", "Uniprocessor", 6),
    ] {
        for (frames, verdict) in [(least - 1, "fail"), (least, "pass")] {
            let (voting, frames) = (format!("VOTING={voting}"), format!("RECOVERY_FRAMES={frames}"));
            spec("replicated_os", &[&replicas, &voting, &frames]).decides(property, verdict);
        }
    }
    for voting in ["VOTING=Misplaced", "VOTING=NoVoting"] {
        for property in ["FullRecovery", "Uniprocessor"] {
            spec("replicated_os", &[&replicas, voting]).fails(property);
        }
    }
}

#[test]
fn four_processors_need_as_long_as_three() {
    thresholds_are_those_of_three(4);
}

#[test]
fn five_processors_need_as_long_as_three() {
    thresholds_are_those_of_three(5);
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
