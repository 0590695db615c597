//! Models that never finish obey the limits, and the message says what is to blame.

use crate::support::{assertions, check};

const MEMORY: &[&str] = &["--max-memory", "100M", "--timeout", "120"];
const STATES: &[&str] = &["--max-states", "5000", "--timeout", "120"];

/// To know whether the 41st event from the end was `a`, a normal form must remember all 41.
const GUESSER: &str = "S = a -> S [] b -> S [] a -> T(40)
    T(n) = n > 0 & (a -> T(n - 1) [] b -> T(n - 1))\n";

/// `definitions` define `P`.
fn script(definitions: &str) -> String {
    format!("channel a, b\n{definitions}\nassert P :[deadlock free]")
}

/// The first assertion is undecided, for a reason with all these parts.
#[track_caller]
fn stops(definitions: &str, limits: &[&str], parts: &[&str]) {
    let result = &assertions(&script(definitions), &[limits, &["--only", "1"]].concat())[0];
    assert_eq!(result["verdict"], "unknown", "{result}");
    let reason = result["reason"].as_str().unwrap();
    assert!(parts.iter().all(|part| reason.contains(part)), "no {parts:?} in: {reason}");
}

#[test]
fn an_infinite_state_space_names_its_parameter() {
    let counter = "C(on, n) = n >= 0 & a -> C(not on, n + 1) [] on & b -> C(on, n)\nP = C(true, 0)";
    stops(counter, STATES, &["5000 states", "`C(on, n)`", "`n` keeps growing"]);
}

#[test]
fn a_function_that_never_returns_is_named() {
    stops("f(n) = 1 + f(n + 1)\nP = f(0) == 0 & a -> P", MEMORY, &["memory limit", "`f("]);
    let counting = "f(n) = if n < 0 then 0 else f(n + 1)\nP = f(0) == 0 & a -> P";
    stops(counting, &["--timeout", "1"], &["time limit", "`f("]);
}

#[test]
fn a_set_that_cannot_be_listed_is_named() {
    for (definitions, message) in [
        ("P = card({0..}) == 0 & a -> P", "the infinite set `{0...}`"),
        ("P = card(Seq({0})) == 0 & a -> P", "the infinite set `Seq({0})`"),
        ("P = [] x : {0..2000000000} @ a -> P", "`{0..2000000000}` is too large"),
        ("channel c : Set({0..40})\nP = c?x -> P", "`{|c|}` is too large"),
    ] {
        check(&script(definitions), MEMORY).exits(2).complains(message).complains("in `P`");
    }
    let range = "P = ||| x : {0..200000000} @ a -> STOP";
    stops(range, MEMORY, &["memory limit", "`P` needs every member of `{0..200000000}`"]);
    stops("P = [] x : Set({0..25}) @ card(x) > 3 & a -> P", MEMORY, &["memory limit", "`Set({0"]);
}

#[test]
fn a_recursion_that_nests_is_named() {
    for (body, operator) in [
        ("a -> (P ||| P)", "a parallel operator"),
        ("a -> (b -> STOP ||| P)", "a parallel operator"),
        ("(a -> P) [| {b} |] (a -> STOP)", "a parallel operator"),
        ("a -> (P ; b -> SKIP)", "the left of `;`"),
        ("a -> (P /\\ b -> P)", "the left of an interrupt"),
    ] {
        let limits = ["--max-states", "300", "--timeout", "120"];
        stops(&format!("P = {body}"), &limits, &["`P` recurses through", operator]);
    }
}

#[test]
fn a_recursion_that_does_not_nest_is_not_blamed() {
    let finite = "Q = (a -> SKIP ||| b -> SKIP) ; Q\nP = ||| i : {1..8} @ Q";
    let result = &assertions(&script(finite), &["--max-states", "300", "--no-reduce"])[0];
    assert_eq!(result["reason"], "the limit of 300 states was reached");
}

#[test]
fn a_normal_form_that_explodes_is_named() {
    for user in ["P = a -> P [] b -> P\nassert S [T= P", "transparent normal\nP = normal(S)"] {
        stops(&format!("{GUESSER}{user}"), MEMORY, &["the normal form of `S` keeps growing"]);
    }
}

#[test]
fn loading_obeys_the_limits() {
    let long = script(&format!("P = {}P", "a -> ".repeat(2_000_000)));
    let ran = check(&long, &["--max-memory", "30M"]);
    ran.complains("loading `s.csp` did not finish: the memory limit was reached");
    assert!(matches!(ran.code, 2 | 3), "{}", ran.code);
}
