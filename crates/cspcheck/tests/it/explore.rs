use crate::support::{ENDLESS, Folder, Ran, assertions, each, example};
use serde_json::Value;

const SHOP: &str = "\
channel coin, tea, coffee, brew, back
Machine = coin -> brew -> (tea -> Machine |~| coffee -> Machine)
Customer = coin -> tea -> Customer [] back -> SKIP
Shop = (Machine [| {coin, tea, coffee} |] Customer) \\ {brew}
assert Shop :[deadlock free]
assert Machine :[deadlock free]
";

fn explore(script: &str, words: &[&str], commands: &str) -> Ran {
    Folder::new()
        .with("s.csp", script)
        .run_with_input(&[&["explore", "s.csp"], words].concat(), commands)
}

#[test]
fn steps_are_chosen_by_number_or_name_and_can_be_undone() {
    explore(SHOP, &["Shop"], "1\nbrew\n\n-- a remark\ntrace\n:back 2\ncoin\n[brew]\nstate\nrestart\ntrace\nquit\nnonsense")
        .exits(0)
        .prints("At the start:\n    1  coin")
        .prints("After step 1, coin:\n    1  [brew]")
        .prints("> trace\n<coin, [brew]>\n> :back 2\nAt the start:")
        .has_line(&["Customer", "line 3"])
        .prints("> trace\n<>\n");
}

#[test]
fn an_event_wins_over_a_command_of_its_name() {
    explore(SHOP, &["Customer"], "back\ntick\nback\n")
        .exits(0)
        .prints("After step 2, ✓, the process has terminated.\n> back\nAfter step 1, back:");
}

#[test]
fn an_infinite_process_is_no_trouble() {
    explore(ENDLESS, &["Count(0)"], "random 5000\nback 1000\nstate\n")
        .exits(0)
        .prints("Took <up ×5000>")
        .has_line(&["Count  ", "Count(4000)"]);
    let spawning = "channel fork, stop\nP = fork -> (P ||| stop -> STOP)";
    explore(spawning, &["P"], "fork\nfork\nfork\n").exits(0).has_line(&["4  stop"]);
}

#[test]
fn a_seed_fixes_a_random_run() {
    let script = "channel c : {0..9}\nP = c?x -> P";
    let took = |seed, commands| {
        let ran = explore(script, &["P", "--seed", seed], commands);
        ran.out.lines().find(|line| line.starts_with("Took")).unwrap().to_owned()
    };
    assert_eq!(took("7", "random 20"), took("1", "seed 7\nrandom 20"));
    assert_ne!(took("7", "random 20"), took("8", "random 20"));
    explore(SHOP, &["coin -> STOP"], "random 9")
        .prints("Took <coin>\nAfter step 1, coin, the process is deadlocked.");
}

#[test]
fn it_starts_from_a_counterexample() {
    let ran = explore(&example("philosophers.csp"), &["--from", "1"], "back\n");
    ran.exits(0).prints("the process is deadlocked.\n> back\nAfter step");
    explore(SHOP, &["--from", "Machine"], "").exits(2).complains("no counterexample");
    explore(SHOP, &["--from", "deadlock"], "").exits(2).complains("fits assertions 1, 2");
    explore(SHOP, &["--from", "3"], "").exits(2).complains("no assertion number 3");
}

#[test]
fn components_have_the_names_that_a_counterexample_gives_them() {
    let script = "channel up : {0, 1}
Cell(i, n) = n < 1 & up.i -> Cell(i, n + 1)
Idle = STOP
assert Cell(0, 0) ||| Cell(1, 0) ||| Idle ||| Idle :[deadlock free]";
    let run = assertions(script, &[])[0]["counterexample"]["run"].take();
    let ran = explore(script, &["--from", "1"], "state\n");
    let rows = ran.out.split_once("> state\n").unwrap().1.lines();
    let names: Value = rows.filter_map(|row| row.trim().split("  ").next()).collect();
    assert_eq!(names, each(&run["components"], "name"));
    assert_eq!((&names[0], &names[1]), (&"Cell(0)".into(), &"Cell(1)".into()));
}

#[test]
fn a_pipe_stops_at_its_first_mistake() {
    for (commands, message) in [
        ("tea", "`tea` is not on offer"),
        ("0", "there is no choice 0"),
        ("99999999999999999999", "there is no choice"),
        ("random x", "`x` is not a whole number"),
        ("seed", "not how `seed` is used"),
        ("coin\nbrew\ntau", "choose one of 1, 2"),
        ("\u{1b}[2J", "\\u{1b}[2J"),
    ] {
        let ran = explore(SHOP, &["Shop"], &format!("{commands}\nhelp\n"));
        assert!(!ran.exits(2).complains(message).out.contains(['\u{1b}', ';']), "{}", ran.out);
        assert!(!ran.out.contains("Commands:"));
    }
    explore(SHOP, &["coin"], "").exits(2).complains("`coin` is not a process");
    explore("channel c : {0..1}\nP(n) = c!n -> P(n + 1)", &["P(0)"], "1\n1\n")
        .exits(2)
        .prints("After step 1, c.0")
        .complains("s.csp:2");
}

#[test]
fn a_long_list_is_cut_short_until_it_is_asked_for() {
    let ran = explore("channel c : {1..100}\nP = c?x -> STOP", &["P"], "list\nc.77\n");
    ran.exits(0).prints("… 70 more").has_line(&["100  c.100"]).prints("After step 1, c.77");
}
