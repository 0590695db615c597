use crate::support::{ENDLESS, Ran, each, repository, run};
use serde_json::{Value, json};

const CHAIN: &str = "\
channel a, b, c
Loose = a -> STOP |~| b -> STOP |~| STOP
Middle = a -> STOP |~| b -> STOP
Tight = a -> STOP
Twin = a -> STOP [] a -> STOP
Odd = c -> STOP
Designs = <Loose, Middle, Tight, Twin, Odd>
";

fn compare(script: &str, words: &[&str]) -> Ran {
    run(script, &[&["compare", "s.csp"], words].concat())
}

fn voters(words: &[&str]) -> Ran {
    compare(&std::fs::read_to_string(repository().join("specs/voters.csp")).unwrap(), words)
}

fn relation<'a>(document: &'a Value, spec: &str, model: &str, design: &str) -> &'a Value {
    let fits = |it: &&Value| it["spec"] == spec && it["model"] == model && it["impl"] == design;
    document["relations"].as_array().unwrap().iter().find(fits).expect("every pair is there")
}

#[test]
fn it_groups_and_orders_the_designs_in_each_model() {
    compare(CHAIN, &[])
        .exits(0)
        .prints("In T:\n    Loose and Middle are equivalent.\n    Tight and Twin are equivalent.\n")
        .prints("In F and FD:\n    Tight and Twin are equivalent.\n    Loose is strictly refined by Middle.\n")
        .prints("Odd is unrelated to Loose, Middle and Tight.")
        .prints("fail  Middle [F= Loose, and in FD\n    Trace: <>\n    Then the implementation can refuse everything.");
}

#[test]
fn json_has_every_ordered_pair_and_says_which_passes_were_inferred() {
    let document = compare(CHAIN, &["--format", "json"]).exits(0).json();
    assert_eq!(document["designs"], json!(["Loose", "Middle", "Tight", "Twin", "Odd"]));
    let relations = document["relations"].as_array().unwrap();
    assert_eq!(relations.len(), 3 * 5 * 4);
    assert!(
        relations.iter().all(|it| (it["verdict"] == "fail") == it["counterexample"].is_object())
    );
    assert_eq!(
        relation(&document, "Loose", "FD", "Tight")["inferred"],
        json!({"through": "Middle"})
    );
    assert_eq!(relation(&document, "Loose", "F", "Middle")["inferred"], json!({"model": "FD"}));
    assert_eq!(relation(&document, "Tight", "T", "Odd")["counterexample"]["event"], "c");
    assert_eq!(
        document["orders"][0]["classes"],
        json!([["Loose", "Middle"], ["Odd"], ["Tight", "Twin"]])
    );
}

#[test]
fn a_divergent_specification_implies_nothing_about_the_weaker_models() {
    let document = compare("channel a", &["DIV", "a -> STOP", "--format", "json"]).json();
    let verdicts =
        ["T", "F", "FD"].map(|it| &relation(&document, "DIV", it, "a -> STOP")["verdict"]);
    assert_eq!(verdicts, ["fail", "fail", "pass"]);
}

#[test]
fn an_infinite_specification_does_not_hold_up_a_finite_design() {
    compare(ENDLESS, &["up -> STOP", "--against", "Count(0) |~| up -> STOP", "--timeout", "60"])
        .exits(0)
        .has_line(&["up -> STOP  pass  pass  pass"]);
}

#[test]
fn an_undecided_pair_is_not_unrelated() {
    let ran =
        compare(ENDLESS, &["Count(0)", "Count(1)", "STOP", "--model", "T", "--max-states", "500"]);
    ran.exits(3).prints("Count(0) is undecided against Count(1).").prints("T?");
    ran.prints("unknown  Count(0) [T= Count(1)\n    the limit of 500 states");
    assert!(!ran.out.contains("unrelated") && !ran.out.contains("FD"), "{}", ran.out);
}

#[test]
fn designs_can_be_computed_and_swept() {
    let script = "N = 2\nchannel c : {0..9}\nUpTo(n) = c?x:{0..n} -> STOP\nDesigns = <UpTo(n) | n <- <1..N>>";
    compare(script, &["--model", "t"]).exits(0).prints("UpTo(2) is strictly refined by UpTo(1).");
    compare(script, &["--over", "N=2..3"]).exits(0).prints("N=2\n").prints("\nN=3\n");

    let words = ["--against", "UpTo(2)", "--over", "N=1,3"];
    compare(script, &words)
        .exits(0)
        .prints("    N        1  3\n    UpTo(1)  T  T\n    UpTo(2)     T F FD\n    UpTo(3)     -\n")
        .prints("fail  UpTo(2) [T= UpTo(3), and in F and FD  (N=3)");
    let document = compare(script, &[&words[..], &["--format", "json"]].concat()).json();
    assert_eq!(each(&document["runs"], "set"), json!([{"N": "1"}, {"N": "3"}]));
    assert_eq!(relation(&document["runs"][1], "UpTo(2)", "FD", "UpTo(2)")["verdict"], "pass");
}

#[test]
fn mistakes_are_errors() {
    let script = "N = 1\nchannel a\nP = a -> P\nF(x) = P\nBad = a -> (1 / 0 == 0 & P)\n";
    for (extra, words, message) in [
        ("", &["P"][..], "there is only one design"),
        ("", &[], "define `Designs = <A, B>`"),
        ("Designs = <P>", &[], "there is only one design"),
        ("Designs = <>", &["--against", "P"], "there are no designs"),
        ("Designs = <1, 2>", &[], "`Designs` is not a sequence of processes"),
        ("Designs = <P | _ <- <1..201>>", &[], "there are 201 designs"),
        ("", &["P", "N"], "`N` is not a process"),
        ("", &["P", "F"], "give it its arguments"),
        ("", &["P", "--against", "a"], "`a` is not a process"),
        ("", &["P", "Nope"], "`Nope`"),
        ("", &["P", "Bad"], "s.csp:5"),
        ("", &["P", "STOP", "--over", "M=1..2"], "cannot set `M`"),
    ] {
        let script = format!("{script}{extra}");
        compare(&script, words).exits(2).complains(message);
        let document = compare(&script, &[words, &["--format", "json"]].concat()).exits(2).json();
        assert!(
            each(&document["diagnostics"], "severity")
                .as_array()
                .unwrap()
                .contains(&json!("error"))
        );
    }
}

#[test]
fn the_voters_order_depends_on_the_replicas_and_the_values() {
    voters(&[]).exits(0).prints(
        "In T, F and FD:
    AnyMajority is strictly refined by Plurality.
    Plurality is strictly refined by Median.
    StrictMajority is unrelated to AnyMajority, Plurality and Median.\n",
    );
    voters(&["--set", "VALUES=2"])
        .prints("AnyMajority, Plurality, Median and StrictMajority are equivalent.");
    let words = ["Plurality", "Median", "--set", "REPLICAS=5", "--model", "T", "--format", "json"];
    let document = voters(&words).exits(0).json();
    let trace = relation(&document, "Plurality", "T", "Median")["counterexample"]["trace"]
        .as_array()
        .unwrap();
    assert_eq!(trace.iter().filter(|it| it.as_str().unwrap().starts_with("vote.")).count(), 5);
}
