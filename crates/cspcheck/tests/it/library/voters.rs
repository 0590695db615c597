//! `specs/voters.csp`. The voters themselves are tested by `tests/library/voters.csp`.

use super::spec;

const DESIGNS: [&str; 4] = ["AnyMajority", "Plurality", "Median", "StrictMajority"];

/// The verdict of each assertion, as `+` or `-`.
fn verdicts(constants: &[&str], assertions: &[String]) -> String {
    let words = assertions.iter().flat_map(|assertion| ["--assert", assertion]);
    let words: Vec<_> = words.chain(["--format", "json"]).collect();
    let json = spec("voters", constants).run("check", &words).json();
    let sign = |assertion: &serde_json::Value| match assertion["verdict"].as_str() {
        Some("pass") => '+',
        Some("fail") => '-',
        _ => panic!("{assertion}"),
    };
    json["files"][0]["assertions"].as_array().unwrap().iter().map(sign).collect()
}

/// A row for each design as the specification.
fn order(constants: &[&str]) -> [String; 4] {
    DESIGNS.map(|above| verdicts(constants, &DESIGNS.map(|below| format!("{above} [FD= {below}"))))
}

#[test]
fn three_designs_form_a_chain_and_the_fourth_stands_apart() {
    assert_eq!(order(&[]), ["+++-", "-++-", "--+-", "---+"]);
}

#[test]
fn with_two_values_the_designs_are_equivalent() {
    assert_eq!(order(&["VALUES=2"]), ["++++"; 4]);
}

#[test]
fn the_median_of_five_need_not_be_among_the_most_frequent() {
    let counterexample = spec("voters", &["REPLICAS=5"]).fails("Plurality [FD= Median");
    assert_eq!(counterexample["trace"].as_array().unwrap().len(), 5);
}

#[test]
fn each_voter_survives_the_faults_that_the_manual_says() {
    // In the traces model and then in FD, for no fault, a crash, a lie and babble.
    let table = [
        ("ByMajority", "++ +- ++ ++"),
        ("ByPlurality", "++ +- ++ ++"),
        ("ByMedian", "++ +- ++ ++"),
        ("ByUnanimity", "++ +- +- +-"),
        ("ByFirstAnswer", "++ ++ -- --"),
        ("ByEarlyMajority", "++ ++ ++ ++"),
        ("ByTimeout", "++ ++ ++ ++"),
        ("ByInexact", "++ +- ++ ++"),
        ("BySpare", "++ +- ++ ++"),
    ];
    for (design, expected) in table {
        let assertions = ["T", "FD"].map(|model| format!("FaultlessModule [{model}= {design}"));
        let row = ["NoFault", "Crash", "Lie", "Babble"]
            .map(|fault| verdicts(&[&format!("FAULT={fault}"), "VALUES=3"], &assertions));
        assert_eq!(row.join(" "), expected, "{design}");
    }
}

#[test]
fn two_faults_need_five_replicas() {
    let property = "FaultlessModule [FD= AnyFault(Voters::EarlyMajority)";
    spec("voters", &["FAULTS=2", "VALUES=2"]).fails(property);
    spec("voters", &["FAULTS=2", "VALUES=2", "REPLICAS=5"]).holds(property);
}
