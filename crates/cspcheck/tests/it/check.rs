//! `check`, `typecheck` and `eval`: options, exit codes and formats.

use crate::support::{ENDLESS, Folder, assertions, check, each, example, run};
use serde_json::json;

const MIXED: &str = "N = 1
channel a, b
P = if N > 0 then a -> P else STOP
assert P :[deadlock free]
assert STOP [T= P
assert not STOP [T= P
";

#[test]
fn assertions_are_checked_in_order_and_a_failure_exits_1() {
    let ran = check(MIXED, &[]);
    ran.exits(1).prints("pass  1. P :[deadlock free]").prints("fail  2. STOP [T= P  (s.csp:5)");
    ran.prints("3 assertions: 2 passed, 1 failed");
    assert_eq!(ran.err, "");
    assert_eq!(run(MIXED, &["check", "s.csp"]).out, ran.out);
}

#[test]
fn json_has_the_contracted_fields() {
    let document = check(MIXED, &["--format", "json"]).exits(1).json();
    let file = &document["files"][0];
    assert_eq!((&document["version"], &file["path"]), (&json!(1), &json!("s.csp")));
    assert_eq!(file["diagnostics"], json!([]));
    let results = &file["assertions"];
    assert_eq!(each(results, "index"), json!([1, 2, 3]));
    assert_eq!(each(results, "line"), json!([4, 5, 6]));
    assert_eq!(each(results, "verdict"), json!(["pass", "fail", "pass"]));
    assert_eq!(results[2]["text"], "not STOP [T= P");
    assert_eq!(results[2]["counterexample"]["event"], "a");
    let fields: Vec<_> = results[0].as_object().unwrap().keys().collect();
    assert_eq!(fields, ["index", "text", "line", "verdict", "states", "transitions", "seconds"]);
}

#[test]
fn only_chooses_by_number_or_text_and_keeps_the_order() {
    let chosen = |options| each(&assertions(MIXED, options), "index");
    assert_eq!(chosen(&["--only", "3", "--only", "deadlock  free"]), json!([1, 3]));
    assert_eq!(chosen(&["--only", "STOP", "--only", "2"]), json!([2, 3]));
    for pattern in ["0", "4", "99999999999999999999999", "Missing"] {
        check(MIXED, &["--only", "1", "--only", pattern]).exits(2).complains("E0010");
    }
}

#[test]
fn options_may_precede_the_command() {
    let folder = Folder::new().with("s.csp", MIXED);
    folder.run(&["--only", "1", "--no-reduce", "check", "s.csp"]).exits(0);
    folder.run(&["--color", "never", "typecheck", "s.csp"]).exits(0);
    folder.run(&["--only", "check", "s.csp"]).exits(2).complains("E0010");
}

#[test]
fn set_and_assert_replace_parts_of_the_script() {
    check(MIXED, &["--only", "1"]).exits(0);
    check(MIXED, &["--only", "1", "--set", "N=1-1"]).exits(1);
    let results = assertions(MIXED, &["--assert", "P [T= STOP", "--assert", "P [F= STOP"]);
    assert_eq!(each(&results, "verdict"), json!(["pass", "fail"]));
    check(MIXED, &["--set", "M=1"]).exits(2).complains("`M`");
    check(MIXED, &["--set", "N=true"]).exits(2).complains("Bool");
    check(MIXED, &["--assert", "P [T= Q"]).exits(2).complains("<--assert>:1:7");
}

#[test]
fn a_limit_gives_unknown_and_the_run_goes_on() {
    let script = format!("{ENDLESS}assert Count(0) :[deadlock free]\nassert STOP [T= STOP");
    for limit in [["--timeout", "0.2"], ["--max-states", "100"], ["--max-memory", "60M"]] {
        let document =
            check(&script, &[&limit[..], &["--format", "json"]].concat()).exits(3).json();
        let results = &document["files"][0]["assertions"];
        assert_eq!(each(results, "verdict"), json!(["unknown", "pass"]), "{limit:?}");
        assert!(results[0]["reason"].is_string());
    }
}

#[test]
fn an_error_outranks_a_failure_which_outranks_unknown() {
    let folder = Folder::new()
        .with("unknown.csp", format!("{ENDLESS}assert Count(0) :[deadlock free]"))
        .with("fail.csp", MIXED)
        .with("error.csp", "P = ");
    folder.run(&["--max-states", "50", "fail.csp", "unknown.csp"]).exits(1);
    let ran = folder.run(&["error.csp", "fail.csp"]);
    ran.exits(2).prints("1 failed; 1 script not checked");
}

#[test]
fn bad_usage_exits_2() {
    for options in [
        ["--threads", "0"],
        ["--timeout", "0"],
        ["--timeout", "NaN"],
        ["--max-memory", "4"],
        ["--max-memory", "lots"],
        ["--set", "N"],
        ["--only", ""],
        ["--format", "yaml"],
    ] {
        check(MIXED, &options).exits(2).complains(options[0]);
    }
    Folder::new().run(&[]).exits(2).complains("Usage");
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::new().with("part.csp", "P = STOP");
    let ran = folder.run_with_input(&["-"], "include \"part.csp\"\nassert P [T= P");
    ran.exits(0).prints("1 passed");
}

#[test]
fn a_script_with_no_assertions_says_so() {
    check("P = STOP", &[]).exits(0).complains("`s.csp` has no assertions");
    let document = check("", &["--format", "json"]).json();
    assert_eq!(document["files"][0]["diagnostics"][0]["code"], "W0001");
}

#[test]
fn a_bad_print_is_an_error_that_stops_nothing() {
    let script = "print 6 * 7\nprint 1 / 0\nassert STOP [T= STOP\n";
    check(script, &[]).exits(2).prints("print 6 * 7 = 42").prints("1 passed").complains("s.csp:2:");
    let document = check(script, &["--format", "json"]).json();
    assert_eq!(each(&document["files"][0]["prints"], "value"), json!(["42", null]));
    assert!(!check(script, &["--only", "1"]).exits(0).out.contains("print"));
}

#[test]
fn typecheck_checks_nothing() {
    assert_eq!(run(MIXED, &["typecheck", "s.csp"]).exits(0).out, "");
    run("N = 1 + true", &["typecheck", "s.csp"]).exits(2).complains("error[E03");
}

#[test]
fn eval_prints_a_value_or_says_why_not() {
    let eval =
        |words: &[&str]| run("N = 2\nf(n) = f(n + 1)", &[&["eval", "s.csp"], words].concat());
    assert_eq!(eval(&["{x * N | x <- {1, 2}}", "--set", "N=3"]).exits(0).out, "{3, 6}\n");
    assert_eq!(eval(&["-N", "--format", "json"]).exits(0).json()["value"], "-2");
    eval(&["N / 0"]).exits(2).complains("<expression>:1:");
    assert_ne!(eval(&["f(0) + 1", "--timeout", "0.2"]).code, 0);
}

#[test]
fn one_thread_and_two_print_the_same() {
    for (name, setting) in [("philosophers.csp", "N=8"), ("retry.csp", "LOSSES=3")] {
        let with =
            |threads| check(&example(name), &["--set", setting, "--full", "--threads", threads]);
        assert_eq!(with("1").exits(1).out, with("2").out);
    }
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let folder = Folder::new().with("s.csp", MIXED);
    let is_coloured = |words: &[&str], variables: &[(&str, &str)]| {
        let output = folder.command(words).envs(variables.iter().copied()).output().unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&["s.csp"], &[]));
    assert!(is_coloured(&["s.csp", "--color", "always"], &[]));
    assert!(is_coloured(&["s.csp"], &[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&["s.csp"], &[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn junit_has_a_case_for_each_assertion_and_for_a_broken_script() {
    let script = format!("{ENDLESS}{MIXED}assert Count(0) :[deadlock free]");
    let folder = Folder::new().with("s.csp", script).with("broken.csp", "P = Q");
    let ran = folder.run(&["s.csp", "broken.csp", "--format", "junit", "--max-states", "50"]);
    let document = roxmltree::Document::parse(&ran.exits(2).out).unwrap();
    let totals =
        ["tests", "failures", "errors"].map(|name| document.root_element().attribute(name));
    assert_eq!(totals, [Some("5"), Some("1"), Some("2")]);
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("2. STOP [T= P"));
    assert!(failure.text().unwrap().contains("Trace: <>"));
}

#[test]
fn script_text_stays_text() {
    let script = "channel c : {\"\x1b[2J]]><script>&\u{9b}\u{202e}\"}
        print \"\x1b[31m\"
        P = c?x -> STOP -- \x07
        assert STOP [T= P [] c.\"\x1b[2J]]><script>&\u{9b}\u{202e}\" -> STOP
        assert STOP [T= error(\"\x1b]0;title\")";
    let script = format!("{script}\n-- {}", "padding, or this is a binary file ".repeat(20));
    let name = if cfg!(unix) { "a\x1b[1m\"<b>.csp" } else { "a'&.csp" };
    let folder = Folder::new().with(name, script);
    for words in [
        &[name, name][..],
        &[name, "--format", "json"],
        &[name, "--format", "junit"],
        &["refines", name, "--divide"],
        &["eval", name, "Events"],
    ] {
        let ran = folder.run(words);
        ran.prints("script");
        let is_unsafe = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
        assert!(!ran.out.contains(is_unsafe) && !ran.err.contains(is_unsafe), "{words:?}");
        if words.contains(&"junit") {
            roxmltree::Document::parse(&ran.out).unwrap();
        }
    }
}
