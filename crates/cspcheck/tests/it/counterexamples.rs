//! How each kind of failure is explained, in text and in JSON.

use crate::support::{assertions, check, each, example, repository};
use serde_json::{Value, json};

const EVENTS: &str = "channel a, b, c, tock\n";

/// Checks the text for each part, and gives the JSON.
#[track_caller]
fn explained(script: &str, parts: &[&str]) -> Value {
    let script = format!("{EVENTS}{script}");
    let ran = check(&script, &[]);
    for part in parts {
        ran.exits(1).prints(part);
    }
    assertions(&script, &[])[0]["counterexample"].take()
}

#[test]
fn a_trace_error_says_what_was_allowed() {
    let found = explained(
        "assert a -> b -> STOP [T= a -> c -> STOP",
        &["Trace: <a>", "performs c.", "allows only {b}"],
    );
    assert_eq!((&found["kind"], &found["trace"]), (&json!("trace"), &json!(["a"])));
    assert_eq!((&found["event"], &found["allowed"]), (&json!("c"), &json!(["b"])));
}

#[test]
fn a_refusal_says_what_was_required() {
    let found = explained(
        "assert a -> STOP [] b -> STOP [F= a -> STOP",
        &["can offer only {a}", "requires it to offer all of {a, b}"],
    );
    assert_eq!((&found["kind"], &found["accepts"]), (&json!("refusal"), &json!(["a"])));
}

#[test]
fn a_divergence_shows_its_loop() {
    let found = explained(
        "P = b -> c -> P\nassert (a -> P) \\ {b, c} :[divergence free]",
        &["Trace: <a>", "hidden <b, c>", "for ever:", "[b]"],
    );
    assert_eq!((&found["kind"], &found["loop"]), (&json!("divergence"), &json!(["b", "c"])));
    assert_eq!(found["run"]["loop_start"], 1);
}

#[test]
fn nondeterminism_shows_both_runs() {
    let found = explained(
        "assert a -> b -> STOP [] a -> STOP :[deterministic]",
        &["either perform b or refuse it", "Steps to refusing it", "Steps to performing it"],
    );
    assert_eq!((&found["kind"], &found["event"]), (&json!("nondeterminism"), &json!("b")));
    assert_eq!(each(&found["other_run"]["steps"], "event"), json!(["a", "b"]));
}

#[test]
fn a_missing_trace_names_the_impossible_event() {
    let found = explained("assert a -> STOP :[has trace [T]]: <a, b>", &["cannot perform b"]);
    assert_eq!((&found["event"], &found["impossible"]), (&json!("b"), &json!(true)));
}

#[test]
fn a_deadlock_by_termination_says_so() {
    let script = "assert a -> SKIP :[deadlock free]";
    let found = explained(script, &["has terminated", "(terminated)", "`--termination signal`"]);
    assert_eq!((&found["trace"], &found["terminated"]), (&json!(["a", "✓"]), &json!(true)));
    check(&format!("{EVENTS}{script}"), &["--termination", "signal"]).exits(0);
}

#[test]
fn each_philosopher_is_named_with_the_fork_he_waits_for() {
    let ran = check(&example("philosophers.csp"), &["--set", "N=5"]);
    for seat in 0..5 {
        let fork = (seat + 1) % 5;
        let waiting = format!("offers take.{seat}.{fork}, refused by Fork({fork})");
        ran.has_line(&[&format!("Philosopher({seat})"), "line 19", &waiting]);
    }
}

#[test]
fn hidden_steps_name_their_components_and_states() {
    let (script, options) = (example("retry.csp"), ["--set", "TRIES=1", "--only", "1"]);
    check(&script, &options).has_line(&["[lost]"]).has_line(&["Link(1)", "line 19"]);
    let run = assertions(&script, &options)[0]["counterexample"]["run"].take();
    let lost =
        run["steps"].as_array().unwrap().iter().find(|step| step["event"] == "lost").unwrap();
    assert_eq!((&lost["hidden"], each(&lost["moves"], "component")), (&json!(true), json!([0, 1])));
    let state = json!({"name": "Link(1)", "at_start": true, "path": "s.csp", "line": 19});
    assert_eq!(lost["moves"][1]["state"], state);
}

#[test]
fn repeats_fold_unless_everything_is_wanted() {
    let script = "Wait(0) = Blink(9)
Wait(n) = tock -> Wait(n - 1)
Blink(0) = STOP
Blink(n) = a -> b -> Blink(n - 1)
assert Wait(500) :[deadlock free]";
    explained(script, &["<tock ×500, (a, b) ×9>", "2 steps happen 9 times", "`--full`"]);
    let full = check(&format!("{EVENTS}{script}"), &["--full"]);
    assert!(full.out.lines().count() > 518 && !full.out.contains('×'));
}

#[test]
fn a_long_counterexample_is_short_in_text_and_whole_in_json() {
    let script =
        "channel c : Int\nP(n) = n < 50000 & c.n -> P(n + 1)\nassert P(0) :[deadlock free]";
    let ran = check(script, &[]);
    ran.exits(1).prints("<c.0, c.1,").prints("c.49999>").prints("49,952 steps");
    assert!(ran.out.lines().count() < 80);
    let found = assertions(script, &[])[0]["counterexample"].take();
    assert_eq!(found["run"]["steps"].as_array().unwrap().len(), 50_000);
}

#[test]
fn a_module_is_named_only_where_that_tells_two_things_apart() {
    let script = "module A
exports
  channel go, stop : {\"B::x\"}
endmodule
channel stop
assert A::go?x -> A::stop?x -> stop -> STOP :[deadlock free]";
    let ran = check(script, &[]);
    ran.prints("Trace: <A::go.").prints("1  go.\"B::x\"").prints("2  A::stop.").prints("3  stop");
}

#[test]
fn a_component_is_named_after_what_a_library_wraps() {
    let script = "include \"std/faults.csp\"
channel work, die : {0, 1}
Worker(i) = work.i -> Worker(i)
assert ||| i : {0, 1} @ Inject::Crash(Worker(i), {}, Inject::Permanent(die.i)) :[deadlock free]";
    let run = assertions(script, &[])[0]["counterexample"]["run"].take();
    assert_eq!(each(&run["components"], "name"), json!(["Worker(0)", "Worker(1)"]));
}

#[test]
fn namesakes_that_are_local_to_an_included_part_take_its_name() {
    let parts = "channel a\nLamp(n) = let Off(k) = k < n & a -> Off(k + 1) within Off(0)";
    let script = "include \"parts.csp\"
Own = let Idle = a -> STOP within Idle ||| Idle
assert Lamp(1) ||| Lamp(1) ||| Own :[deadlock free]";
    let folder = crate::support::Folder::new().with("parts.csp", parts).with("s.csp", script);
    let found = folder.run(&["s.csp", "--format", "json"]).json();
    let components = &found["files"][0]["assertions"][0]["counterexample"]["run"]["components"];
    assert_eq!(each(components, "name"), json!(["Lamp #1", "Lamp #2", "Idle #1", "Idle #2"]));
}

#[test]
fn of_many_allowed_events_those_on_the_same_channel_are_shown() {
    let script = "channel d, e : {0..20}\nSpec = d?_ -> STOP [] e.3 -> STOP\nassert Spec [T= ";
    explained(&format!("{script}e.4 -> STOP"), &["allows 22 events there, but on e only {e.3}."]);
    explained(&format!("{script}a -> STOP"), &["but none on a."]);
}

#[test]
fn in_a_long_table_an_early_shared_step_gets_one_row() {
    let script = "channel d : Int
P(i, n) = n < 30 and i < 9 & d.n -> P(i, n + 1)
assert [| {| d |} |] i : {0..3} @ P(i, 0) :[deadlock free]";
    let ran = check(script, &[]);
    ran.has_line(&["d.7 ", "P(0), P(1), P(2), P(3)"]).has_line(&["d.28", "P(0, 29)"]);
}

#[test]
fn a_component_without_a_call_of_its_own_is_named_after_the_first_that_it_reaches() {
    let script =
        "P = b -> STOP\nQ = c -> STOP\nBoth = a -> P ||| a -> Q\nassert Both :[deadlock free]";
    assert_eq!(each(&explained(script, &[])["run"]["components"], "name"), json!(["P", "Q"]));
}

#[test]
fn the_text_shows_two_corrupt_processors_outvoting_the_third() {
    let script = std::fs::read_to_string(repository().join("specs/tmr.csp")).unwrap();
    check(&script, &["--set", "FAULTS=2", "--only", "1"])
        .has_line(&["[vote.1.0]", "Processor(1)", "Sound"])
        .has_line(&["[fault.2.1]", "Processor(2)", "Corrupt"])
        .has_line(&["[fault.3.1]", "Processor(3)", "Corrupt"])
        .has_line(&["Voter", "1 => 0, 2 => 1, 3 => 1"]);
}
