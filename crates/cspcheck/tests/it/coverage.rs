use crate::support::{ENDLESS, assertions, check};
use serde_json::{Value, json};

const GUARDED: &str = "\
transparent normal
external chase
LIMIT = 0
channel work, fail, repair, spare
channel level : {0..3}
Worker = work -> level!1 -> Worker [] fail -> repair -> Worker
Budget(n) = n < LIMIT & fail -> Budget(n + 1)
Mechanic = repair -> Mechanic
System = ((Worker [| {fail} |] Budget(0)) [| {repair} |] Mechanic) \\ {fail, repair}
";

fn coverage(script: &str, process: &str, options: &[&str]) -> Value {
    let assertion = format!("CHAOS(Events) [T= {process}");
    assertions(script, &[&["--coverage", "--assert", &assertion], options].concat())[0]["coverage"]
        .take()
}

fn never(coverage: &Value) -> Value {
    let channels = coverage["channels"].as_array().unwrap_or_else(|| panic!("{coverage}"));
    channels.iter().flat_map(|channel| channel["never"].as_array().unwrap().clone()).collect()
}

fn idle(coverage: &Value) -> Value {
    crate::support::each(&coverage["idle"], "name")
}

#[test]
fn it_shows_that_a_hidden_fault_never_fires() {
    let script = format!(
        "{GUARDED}assert System :[deadlock free]\nassert System \\ {{work}} :[divergence free]"
    );
    check(&script, &["--coverage"])
        .exits(0)
        .prints("Channels on which nothing ever happens:\n        fail  (line 4)\n        repair  (line 4)\n")
        .prints("Components that never move:\n        Mechanic  (line 8)\n")
        .prints("level.0, level.2, level.3\n      Other channels that are never used:\n        spare\n")
        .prints("Coverage is as for assertion 1.");
    assert!(!check(&script, &[]).out.contains("Coverage"));

    let fired = coverage(GUARDED, "System", &["--set", "LIMIT=1"]);
    assert_eq!(never(&fired), json!(["spare", "level.0", "level.2", "level.3"]));
    assert_eq!((idle(&fired), &fired["components"]), (json!([]), &json!(3)));
}

#[test]
fn an_event_happens_under_each_of_its_names() {
    let script = "channel a, b, c, d\nP = a -> P\nQ = d -> Q";
    assert_eq!(never(&coverage(script, "(P [[a <- b]] [[b <- c]]) \\ {c}", &[])), json!(["d"]));
    assert_eq!(never(&coverage(script, "P [a <-> d] Q", &[])), json!(["b", "c"]));
    // Once hidden, these two are one and the same transition.
    assert_eq!(
        never(&coverage(script, "c -> ((a -> STOP [] b -> STOP) \\ {a, b})", &[])),
        json!(["d"])
    );
}

#[test]
fn what_priority_or_a_partner_blocks_does_not_happen() {
    let script = "external prioritise\nchannel a, b\nA = a -> A\nB = b -> B";
    let starved = coverage(script, "prioritise(A ||| B, <{a}, {b}>)", &[]);
    assert_eq!((never(&starved), idle(&starved)), (json!(["b"]), json!(["B"])));
    let twins = coverage(script, "b -> (A ||| (A [| {a} |] STOP))", &[]);
    assert_eq!((never(&twins), idle(&twins)), (json!([]), json!(["A"])));
}

#[test]
fn compression_loses_nothing() {
    let options = ["--set", "LIMIT=1"];
    let (plain, compressed) =
        (coverage(GUARDED, "System", &options), coverage(GUARDED, "normal(System)", &options));
    assert_eq!(plain["channels"], compressed["channels"]);
}

#[test]
fn a_channel_that_is_too_large_is_not_listed() {
    let script =
        "channel c : Int\nP = c!1 -> P [] c!2 -> P\nassert P [| {c.2} |] STOP :[deadlock free]";
    check(script, &["--coverage"]).exits(0).prints("all but 1 of c, such as c.2");
}

#[test]
fn nothing_is_claimed_without_seeing_every_step() {
    let chased = coverage(GUARDED, "chase(System)", &[]);
    assert_eq!((&chased["complete"], &chased["channels"]), (&json!(false), &Value::Null));

    // The check ends at once, because a divergent specification allows anything.
    check(ENDLESS, &["--coverage", "--assert", "DIV [FD= Count(0)", "--max-states", "1000"])
        .exits(0)
        .prints("Coverage is unknown: the limit of 1000 states was reached");
    let failed = assertions(ENDLESS, &["--coverage", "--assert", "STOP [T= Count(0)"]);
    assert_eq!(failed[0]["coverage"], Value::Null);
}

#[test]
fn an_event_deep_in_a_large_search_is_found_on_any_number_of_threads() {
    let script = "\
channel up : {0..2}
channel full, over
Count(i, n) = n < 40 & up.i -> Count(i, n + 1) [] n == 40 & full -> STOP [] n == 41 & over -> STOP
System = ([| {full} |] i : {0..2} @ Count(i, 0)) \\ Events";
    for threads in ["1", "3"] {
        let found = coverage(script, "System", &["--threads", threads]);
        assert_eq!((never(&found), &found["states"]), (json!(["over"]), &json!(41 * 41 * 41 + 1)));
    }
}
