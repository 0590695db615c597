//! Generated scripts, large enough that quadratic work or deep recursion would not get through.

use crate::support::{Folder, assertions, check, each};
use serde_json::json;

const LIMITS: &[&str] = &["--timeout", "300", "--max-memory", "3G"];

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_script_of_megabytes() {
    let last = 25_000;
    let definitions = joined(last, "\n", |i| {
        let next = i + 1;
        format!(
            "Stage{i}(held) = put?value -> get!held -> Stage{next}(value) [] reset -> Stage0(held)"
        )
    });
    let script = format!(
        "channel put, get : Bool\nchannel reset\n{definitions}
        Stage{last}(held) = get!held -> Stage0(held)
        assert Stage0(true) :[deadlock free]"
    );
    assert!(script.len() > 2_000_000);
    check(&script, LIMITS).exits(0);
}

#[test]
fn a_chain_of_100_000_prefixes() {
    let script =
        format!("channel a\nP = {}STOP\nassert P :[deadlock free]", "a -> ".repeat(100_000));
    check(&script, LIMITS).exits(1).prints("<a ×100000>");
}

#[test]
fn a_choice_of_100_000_branches() {
    let choice = joined(100_000, " [] ", |i| format!("c.{i} -> P"));
    let script = format!(
        "channel c : {{0..100000}}\nP = {choice}
        assert P [FD= P
        assert P [T= c.99999 -> c.100000 -> STOP"
    );
    assert_eq!(each(&assertions(&script, LIMITS), "verdict"), json!(["pass", "fail"]));
}

#[test]
fn a_thousand_components() {
    let script = "channel c : {0..1000}
        Node(i) = c.i -> c.i + 1 -> STOP
        Line = || i : {0..999} @ [{c.i, c.i + 1}] Node(i)
        assert Line :[deadlock free]";
    let trace = assertions(script, LIMITS)[0]["counterexample"]["trace"].take();
    assert_eq!(trace, (0..=1000).map(|i| format!("c.{i}")).collect::<serde_json::Value>());
}

#[test]
fn a_counterexample_of_a_million_steps() {
    let script = "channel a, b
        Laps(n) = n < 1000 & b -> Laps(n + 1)
        Steps(n) = if n < 999 then a -> Steps(n + 1) else b -> Steps(0)
        assert Laps(0) [| {b} |] (b -> Steps(0)) :[deadlock free]";
    let folder = Folder::new().with("s.csp", script);
    folder.run(&[&["s.csp", "--html", "s.html"], LIMITS].concat()).exits(1).prints("can deadlock");
    assert!(std::fs::read_to_string(folder.path("s.html")).unwrap().contains("</html>"));
    let results = assertions(script, LIMITS);
    assert_eq!(results[0]["counterexample"]["trace"].as_array().unwrap().len(), 1_000_000);
}
