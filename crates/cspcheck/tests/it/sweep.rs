//! `cspcheck sweep`

use crate::support::{ENDLESS, Ran, each, example, run};
use serde_json::json;

fn sweep(script: &str, options: &[&str]) -> Ran {
    run(script, &[&["sweep", "s.csp"], options].concat())
}

/// It holds at 3 and from 7 on, and cannot be decided at `HARD`.
fn patchy(options: &[&str]) -> Ran {
    let script = format!(
        "{ENDLESS}N = 0\nHARD = -1
        P = if N == HARD then Count(0) else (N == 3 or N >= 7) & RUN({{up}})
        assert P :[deadlock free]"
    );
    sweep(&script, &[options, &["--max-states", "100", "--format", "json"]].concat())
}

#[test]
fn every_combination_is_run_and_failures_are_findings() {
    let options = ["--over", "TRIES=1..2", "--over", "LOSSES=0,1", "--only", "Buffer"];
    let ran = sweep(&example("retry.csp"), &options);
    ran.exits(0).prints("TRIES  LOSSES  1\n1      0       pass\n1      1       fail\n");

    let document =
        sweep(&example("retry.csp"), &[&options[..], &["--format", "json"]].concat()).json();
    assert_eq!(document["runs"][1]["set"], json!({"TRIES": "1", "LOSSES": "1"}));
    let verdicts =
        document["runs"].as_array().unwrap().iter().map(|run| &run["assertions"][0]["verdict"]);
    assert_eq!(Vec::from_iter(verdicts), ["pass", "fail", "pass", "pass"]);
    assert!(document.get("least").is_none());
}

#[test]
fn an_undecided_check_exits_3() {
    patchy(&["--over", "N=1..3", "--set", "HARD=2"]).exits(3);
}

#[test]
fn least_is_right_when_the_property_is_not_monotone() {
    assert_eq!(patchy(&["--least", "N=0..10"]).exits(0).json()["least"], 3);
    assert_eq!(patchy(&["--least", "N=4..7"]).exits(0).json()["least"], 7);
    assert!(patchy(&["--least", "N=4..6"]).exits(1).json().get("least").is_none());
}

#[test]
fn least_gives_no_value_above_an_undecided_one() {
    let document = patchy(&["--least", "N=0..10", "--set", "HARD=1"]).exits(3).json();
    assert!(document.get("least").is_none());
    let search = json!({"set": {}, "verdict": "unknown", "undecided": 1, "holds_at": 3});
    assert_eq!(document["searches"], json!([search]));
    patchy(&["--least", "N=4..6", "--set", "HARD=6"]).exits(3);
    patchy(&["--least", "N=0..10", "--set", "HARD=4"]).exits(0);
}

#[test]
fn least_is_found_for_each_combination() {
    let document = patchy(&["--over", "HARD=1,9", "--least", "N=0..9"]).exits(3).json();
    assert_eq!(each(&document["searches"], "least"), json!([null, 3]));
}

#[test]
fn one_failure_rules_a_value_out_though_another_check_is_undecided() {
    let (hard, easy) = ("P :[deadlock free]", "STOP [T= (N == 1) & up -> STOP");
    let options = ["--least", "N=0..9", "--set", "HARD=1", "--assert", hard, "--assert", easy];
    let document = patchy(&options).exits(0).json();
    assert_eq!(each(&document["runs"][1]["assertions"], "verdict"), json!(["unknown", "fail"]));
    assert_eq!(document["least"], 3);
}

#[test]
fn the_table_ends_with_the_answer_of_each_search() {
    let script = "N = 0\nM = 0\nassert STOP [T= (N < M) & SKIP";
    let ran = sweep(script, &["--over", "M=-1,5", "--least", "N=-2..0"]);
    ran.exits(1).prints("M   N   1\n-1  -2  fail\n-1  -1  pass\n5   -2  fail\n");
    ran.prints("\nM=-1: The least N is -1.\nM=5: No N in -2..0 makes the assertions hold.\n");
}

#[test]
fn a_search_may_end_at_the_largest_integer() {
    let range = format!("N={}..{}", i64::MAX - 1, i64::MAX);
    sweep("N = 0\nassert STOP [T= (N > 0) & SKIP", &["--least", &range]).exits(1);
}

#[test]
fn a_mistake_is_reported_before_any_run() {
    for (options, complaint) in [
        (&["--over", "N=3..1"][..], "empty"),
        (&["--least", "N=3..1"], "empty"),
        (&["--least", "N=1,2"], "LO..HI"),
        (&["--over", "M=1..2"], "`M`"),
        (&["--least", "M=1..2"], "`M`"),
        (&["--over", "N=1,true"], "Bool"),
        (&["--least", "P=1..2"], "Proc"),
        (&["--least", "Count=1..2"], "not a constant"),
        (&["--over", "N=1,2", "--least", "N=1..2"], "twice"),
        (&["--over", "N=1,2", "--set", "N=1"], "both set and swept"),
        (&["--over", "N=1..200", "--over", "HARD=1..200"], "at most"),
        (&["--over", "N=1,2", "--only", "2"], "E0010"),
        (&[], "--over"),
    ] {
        let ran = patchy(options);
        assert!(!ran.exits(2).complains(complaint).out.contains("verdict"), "{options:?}");
    }
    sweep("N = 1", &["--least", "N=1..2"]).exits(2).complains("no assertions");
}

#[test]
fn an_error_at_one_value_does_not_stop_the_others() {
    let script = "N = 1\nassert STOP [T= (1 / N > 0) & STOP";
    let ran = sweep(script, &["--over", "N=0..1"]);
    ran.exits(2).has_line(&["0", "error"]).has_line(&["1", "pass"]);
    sweep(script, &["--least", "N=0..1"]).exits(2).prints("unknown: 0 is undecided, though 1");
}

#[test]
fn junit_has_a_suite_for_each_run() {
    let ran = sweep(&example("retry.csp"), &["--over", "TRIES=2,3", "--format", "junit"]);
    let document = roxmltree::Document::parse(&ran.out).unwrap();
    let suites = document.descendants().filter(|node| node.has_tag_name("testsuite"));
    let names: Vec<_> = suites.filter_map(|suite| suite.attribute("name")).collect();
    assert_eq!(names, ["s.csp TRIES=2", "s.csp TRIES=3"]);
}
