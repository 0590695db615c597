//! `specs/startup.csp`. `shipped.rs` checks its defaults: four nodes, one of them faulty.

use super::{Spec, spec};
use serde_json::Value;

const LEMMAS: [&str; 4] = ["SlotAgreement", "EventuallyActive", "TimelyStartup", "HubSynchronised"];

#[test]
fn the_lemmas_hold_with_any_one_fault() {
    for fault in ["NoFault", "FaultyNode", "FaultyHub"] {
        all_lemmas_hold(&three_nodes(&[&format!("FAULTY={fault}")]));
    }
    for node in ["FAULTY_NODE=1", "FAULTY_NODE=2"] {
        all_lemmas_hold(&three_nodes(&[node]));
    }
    all_lemmas_hold(&spec("startup", &["FAULTY=FaultyHub"]));
}

#[test]
fn the_worst_startup_time_is_the_papers() {
    let words = ["--least", "STARTUP_BOUND=1..40", "--only", "TimelyStartup", "--format", "json"];
    assert_eq!(three_nodes(&[]).run("sweep", &words).exits(0).json()["least"], 16);
    // For four nodes, the script as shipped shows that 23 is enough.
    spec("startup", &["STARTUP_BOUND=22"]).fails("TimelyStartup");
}

#[test]
fn milder_faults_delay_the_startup_less() {
    for (constant, bound) in [
        ("FAULTY=NoFault", 12),
        ("FAULTY=FaultyHub", 12),
        ("FAULT_DEGREE=1", 12),
        ("FAULT_DEGREE=2", 12),
        ("FAULT_DEGREE=3", 16),
        ("FAULTY_NODE=1", 13),
        ("FAULTY_NODE=2", 13),
    ] {
        let with = |bound| three_nodes(&[constant, &format!("STARTUP_BOUND={bound}")]);
        with(bound - 1).fails("TimelyStartup");
        with(bound).holds("TimelyStartup");
    }
}

#[test]
fn without_big_bang_a_faulty_hub_breaks_three_lemmas() {
    for (nodes, unsynchronised, disagreement) in [("NODES=3", 9, 12), ("NODES=4", 11, 15)] {
        let cluster = spec("startup", &[nodes, "FAULTY=FaultyHub", "BIG_BANG=false"]);
        assert_eq!(slots(&cluster.fails("HubSynchronised")).len(), unsynchronised);
        assert_eq!(slots(&cluster.fails("SlotAgreement")).len(), disagreement);
        assert_eq!(cluster.fails("EventuallyActive")["kind"], "divergence");
    }
}

#[test]
fn the_counterexample_shows_the_split_that_big_bang_prevents() {
    let cluster = spec("startup", &["FAULTY=FaultyHub", "BIG_BANG=false"]);
    let slots = slots(&cluster.fails("HubSynchronised"));
    let [.., collision, last] = &slots[..] else { panic!("{slots:?}") };
    assert_eq!(named(collision, "send.").len(), 2, "{collision:?}");
    let (relayed, split) = (named(collision, "relay.1.")[0], named(collision, "split.")[0]);
    assert!(!split.starts_with(relayed) && split.contains("ToHub"), "{collision:?}");
    assert_eq!(named(collision, "enter.1."), ["Silence.3"]);
    assert!(!named(last, "active.").is_empty(), "{last:?}");
}

#[test]
fn only_a_faulty_hub_needs_big_bang() {
    for fault in ["FAULTY=NoFault", "FAULTY=FaultyNode"] {
        all_lemmas_hold(&three_nodes(&[fault, "BIG_BANG=false"]));
    }
}

#[test]
fn without_the_port_lock_a_faulty_node_jams_the_startup() {
    let design = "Design=TTA::AllBut(TTA::PortLock)";
    let counterexample = three_nodes(&[design]).fails("EventuallyActive");
    assert!(counterexample["loop"].to_string().contains("forge"), "{counterexample}");
    three_nodes(&[design, "STARTUP_BOUND=100"]).fails("TimelyStartup");
    all_lemmas_hold(&three_nodes(&[design, "FAULTY=NoFault"]));
}

#[test]
fn without_the_interlink_a_hub_is_left_behind() {
    three_nodes(&["Design=TTA::AllBut(TTA::Interlink)"]).fails("HubSynchronised");
}

#[test]
fn a_fault_that_the_cluster_cannot_have_is_an_error() {
    for constant in ["FAULTY_NODE=3", "FAULT_DEGREE=0", "FAULT_DEGREE=7"] {
        three_nodes(&[constant]).run("check", &["--only", "SlotAgreement"]).exits(2);
    }
}

fn three_nodes(constants: &[&str]) -> Spec {
    spec("startup", &[&["NODES=3"], constants].concat())
}

#[track_caller]
fn all_lemmas_hold(cluster: &Spec) {
    for property in LEMMAS.into_iter().chain(["System :[deadlock free]"]) {
        cluster.holds(property);
    }
}

/// The events of each slot, without their module. The last slot is the one that goes wrong.
fn slots(counterexample: &Value) -> Vec<Vec<String>> {
    let trace = counterexample["trace"].as_array().unwrap().iter();
    let events: Vec<_> = trace.map(|event| event.as_str().unwrap().replace("TTA::", "")).collect();
    events.split(|event| event == "tock").map(<[String]>::to_vec).collect()
}

/// What follows `prefix` in each event that starts with it.
fn named<'a>(events: &'a [String], prefix: &str) -> Vec<&'a str> {
    events.iter().filter_map(|event| event.strip_prefix(prefix)).collect()
}
