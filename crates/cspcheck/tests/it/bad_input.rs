//! Each mistake gets a diagnostic with a code, at the right place, and exit 2.

use crate::support::{check, each};
use serde_json::json;

#[test]
fn each_mistake_is_located() {
    let cases = [
        ("P = a -> -> STOP", "E01", 10),
        ("P = a -> Missing", "E02", 10),
        ("P = a -> 1", "E03", 10),
        ("P = c.7 -> STOP", "E04", 5),
        ("P = c.(1 / 0) -> STOP", "E04", 8),
        ("f(0) = 0\nP = c.f(2) -> STOP", "E04", 1),
        ("P = P [] STOP", "E04", 5),
        ("include \"absent.csp\"\nP = STOP", "E02", 9),
    ];
    for (mistake, phase, column) in cases {
        let script =
            format!("channel a\nchannel c : {{0..3}}\n{mistake}\nassert P :[deadlock free]");
        let ran = check(&script, &["--format", "json"]);
        let error = ran.exits(2).json()["files"][0]["diagnostics"][0].take();
        let code = error["code"].as_str().unwrap();
        assert!(code.starts_with(phase), "{mistake}: {error}");
        assert_eq!((&error["line"], &error["column"]), (&json!(3), &json!(column)), "{mistake}");
        ran.complains(&format!("error[{code}]")).complains(&format!("s.csp:3:{column}"));
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    check("Buffer = STOP\nassert Bufer [T= STOP", &[]).exits(2).complains("`Buffer`");
}

#[test]
fn an_evaluation_error_shows_the_calls_and_the_trace() {
    let script = "channel c : {0..9}
share(n) = 6 / n
P(n) = c.share(n) -> P(n - 1)
assert P(2) :[deadlock free]
assert STOP [T= STOP";
    let ran = check(script, &[]);
    ran.exits(2).complains("share(0)").complains("<c.3, c.6>").prints("1 passed, 1 in error");
    let results = check(script, &["--format", "json"]).json()["files"][0]["assertions"].take();
    assert_eq!(each(&results, "verdict"), json!(["error", "pass"]));
    assert_eq!(results[0]["trace"], json!(["c.3", "c.6"]));
    assert!(results[0]["reason"].is_string());
}

#[test]
fn a_long_line_is_shown_only_around_the_mistake() {
    let prefixes = "a -> ".repeat(10_000);
    let ran = check(&format!("channel a\nP = {prefixes}oops -> {prefixes}STOP"), &[]);
    ran.exits(2).complains("s.csp:2:50005").complains("a -> oops -> a");
    assert!(ran.err.len() < 1000, "{}", ran.err.len());
}

#[test]
fn a_flood_of_errors_is_cut_short_unless_all_are_wanted() {
    let script: String = (0..80).map(|n| format!("x{n} = undefined\n")).collect();
    check(&script, &[]).exits(2).complains("30 more diagnostics");
    assert_eq!(check(&script, &["--full"]).err.matches("error[").count(), 80);
}

#[test]
fn a_mistake_at_the_very_end_is_drawn() {
    for script in ["P = (", "P = (\n", "P =\r", "P = STOP\n{- é"] {
        check(script, &[]).exits(2).complains("s.csp:");
    }
}
