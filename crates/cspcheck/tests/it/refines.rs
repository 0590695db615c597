//! The stand-in for FDR's `refines`.

use crate::support::{BINARY, ENDLESS, Folder, Ran, each, run};
use serde_json::{Value, json};

const SCRIPT: &str = "channel a, b, h
Left = a -> h -> STOP
Right = h -> b -> STOP
Sys = (Left [| {h} |] Right) \\ {h}
Spec = a -> STOP
Loop = h -> Loop
print 1 + 1
assert Spec [T= Sys
assert not Sys :[deadlock free]
assert (a -> Loop) \\ {h} :[livelock free]
assert Spec [F= STOP
assert Spec [FD= a -> DIV
assert a -> STOP |~| STOP :[deterministic]
assert Spec   [T=   Spec
";

fn refines(script: &str, flags: &[&str]) -> Ran {
    run(script, &[&["refines"], flags, &["s.csp"]].concat())
}

fn keys(object: &Value) -> String {
    object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
}

/// Event numbers, by name.
fn named(file: &Value, numbers: &Value) -> Value {
    numbers.as_array().unwrap().iter().map(|n| file["event_map"][n.to_string()].clone()).collect()
}

#[test]
fn json_has_fdrs_fields_in_its_order() {
    let file = refines(SCRIPT, &["--format", "json"]).exits(0).json();
    assert_eq!(
        keys(&file),
        "copyright_notice license_type results print_statement_results file_name event_map \
         warnings errors"
    );
    assert_eq!(
        keys(&file["results"][0]),
        "assertion_string errors is_negated result visited_states visited_transitions \
         visited_plys counterexamples"
    );
    assert_eq!(each(&file["results"], "result"), json!([0, 1, 0, 0, 0, 0, 1]));
    assert_eq!(each(&file["results"], "is_negated"), json!([0, 1, 0, 0, 0, 0, 0]));
    assert_eq!(file["results"][6]["assertion_string"], "Spec [T= Spec");
    let print = &file["print_statement_results"][0];
    assert_eq!(keys(print), "print_statement location errors result");
    assert_eq!(print["result"], "2");
}

#[test]
fn each_kind_of_counterexample_has_fdrs_shape() {
    let file = refines(SCRIPT, &["-f", "json"]).json();
    let found: Value = (0..6).map(|n| file["results"][n]["counterexamples"][0].clone()).collect();
    assert_eq!(
        each(&found, "type"),
        json!([
            "trace",
            "deadlock",
            "divergence",
            "failure",
            "refinement_divergence",
            "determinism"
        ])
    );
    let sides = each(&found, "implementation_behaviour");
    assert_eq!(
        each(&sides, "type"),
        json!([
            "trace",
            "min_acceptance",
            "loop",
            "min_acceptance",
            "divergence",
            "min_acceptance"
        ])
    );
    assert_eq!(named(&file, &sides[0]["trace"]), json!(["a", "τ"]));
    assert_eq!(named(&file, &json!([sides[0]["error_event"]])), json!(["b"]));
    assert_eq!(keys(&sides[1]), "machine_name type acceptance trace states");
    assert_eq!(keys(&sides[2]), "type loop_start trace");

    let specification = &found[0]["specification_behaviour"];
    assert_eq!(keys(specification), "machine_name type error_event trace states");
    assert_eq!(specification["states"], json!(["normal(Spec)", "<unnamed>", "<unchanged>"]));
    assert_eq!(named(&file, &specification["trace"]), json!(["a", "0"]));
    assert_eq!(keys(&found[1]), "type implementation_behaviour");
}

#[test]
fn divide_and_reveal_taus_add_detail() {
    let file = refines(SCRIPT, &["--format=json", "--divide", "--reveal-taus"]).json();
    let side = &file["results"][0]["counterexamples"][0]["implementation_behaviour"];
    assert_eq!(named(&file, &side["revealed_trace"]), json!(["a", "h"]));
    let children = &side["child_behaviours"];
    assert_eq!(each(children, "machine_name"), json!(["Left", "Right"]));
    assert_eq!(named(&file, &children[1]["trace"]), json!(["0", "h"]));
    assert_eq!(named(&file, &each(children, "error_event")), json!(["0", "b"]));
    let ran = refines(SCRIPT, &["-d", "--reveal-taus"]);
    ran.prints("Unhidden trace: <a, h>").prints("Component Behaviours:");
}

#[test]
fn each_frame_is_a_whole_file_with_one_result() {
    let ran = refines(SCRIPT, &["--format", "framed_json"]);
    let frames: Value = ran.out.lines().map(|line| line.parse::<Value>().unwrap()).collect();
    assert_eq!(frames.as_array().unwrap().len(), 8);
    assert_eq!(frames[0]["print_statement_results"][0]["result"], "2");
    assert_eq!(each(&frames[1]["results"], "assertion_string"), json!(["Spec [T= Sys"]));
}

#[test]
fn plain_output_has_fdrs_layout() {
    let ran = refines(SCRIPT, &["-f", "plain"]);
    ran.exits(0)
        .prints("Spec [T= Spec:\n    Log:\n        Result: Passed\n        Visited States: ");
    ran.prints(
        "        Counterexample (Deadlock Counterexample)
            Machine Debug:
                Sys (Failure Behaviour):
                    Trace: <a, τ, b>
                    Min Acceptance: {}\n",
    );
    refines(SCRIPT, &["-qb"]).prints("Spec [T= Sys: Failed\nnot Sys :[deadlock free]: Passed\n");
}

#[test]
fn errors_are_in_the_document_and_not_in_the_exit_code() {
    for format in ["json", "framed_json"] {
        let file = refines("P = Q\nassert P [T= P", &["-f", format]).exits(0).json();
        assert!(file["errors"][0].as_str().unwrap().starts_with("s.csp:1:5-6:"));
        assert_eq!(file["results"], json!([]));
    }
    refines("P = Q", &[]).exits(1).complains("`Q`");
    refines(SCRIPT, &["--no-such-flag"]).exits(2);
    refines(SCRIPT, &["--remote", "host"]).exits(2).complains("has no --archive, --remote");
}

#[test]
fn an_undecided_check_has_no_result() {
    let script = format!("{ENDLESS}assert Count(0) :[deadlock free]");
    let file = refines(&script, &["-f", "json", "--max-states", "9"]).json();
    assert_eq!(keys(&file["results"][0]), "assertion_string errors");
    refines(&script, &["--max-states", "9"]).exits(1).prints("Result: Error");
}

#[test]
fn typecheck_runs_nothing() {
    assert_eq!(refines(SCRIPT, &["-t", "-f", "json"]).json()["results"], json!([]));
}

#[test]
fn tuning_flags_are_accepted_with_or_without_a_value() {
    let expected = refines(SCRIPT, &["-b"]).out;
    for flags in [
        &["--refinement-bfs-workers", "2"][..],
        &["--refinement-bfs-workers=0", "--compiler-leaf-compression=wbisim"],
        &["--refinement-storage-file-path", ".", "--cspm-runtime-range-checks", "off"],
        &["--refinement-track-history", "--refinement-track-history"],
    ] {
        assert_eq!(refines(SCRIPT, &[&["-b"], flags].concat()).exits(0).out, expected);
    }
}

#[test]
#[cfg(unix)]
fn a_binary_called_refines_is_refines() {
    let folder = Folder::new().with("s.csp", SCRIPT);
    std::os::unix::fs::symlink(BINARY, folder.path("refines")).unwrap();
    let call = |words: &[&str]| {
        let mut command = std::process::Command::new(folder.path("refines"));
        Ran::from(command.args(words).current_dir(folder.path("")).output().unwrap())
    };
    call(&["-b", "s.csp"]).exits(0).prints("Spec [T= Spec: Passed");
    call(&["-v"]).exits(0).prints("cspcheck ");
}

#[test]
fn the_machine_is_named_by_its_value_and_the_last_ply_is_not_counted() {
    let script = "channel c : {0, 1}
P(n) = c.n -> c.n -> STOP
assert let first = 1 within P(first) :[deadlock free]";
    let document = crate::support::run(script, &["refines", "-f", "json", "s.csp"]).json();
    let result = &document["results"][0];
    assert_eq!(result["counterexamples"][0]["implementation_behaviour"]["machine_name"], "P(1)");
    assert_eq!(result["visited_plys"], 2);
}
