//! Checks a script through the API, with one constant replaced.

use cspcheck_driver::{Checker, LoadOptions, Options, Script, Verdict};
use std::time::Duration;

const SCRIPT: &str = "
    SIZE = 2
    channel up, down
    Counter(n) = n < SIZE & up -> Counter(n + 1) [] n > 0 & down -> Counter(n - 1)
    assert Counter(0) :[deadlock free]
    assert Counter(0) :[has trace [T]]: <up, up, up, up>
";

fn main() {
    for line in verdicts() {
        println!("{line}");
    }
}

fn verdicts() -> Vec<String> {
    let mut load = LoadOptions::default();
    load.overrides.push(("SIZE".into(), "3".into()));
    let script = Script::from_text("counter.csp".as_ref(), SCRIPT, &load);

    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(60));
    let Some(mut checker) = Checker::new(&script, options) else {
        return script.diagnostics().iter().map(|error| error.message.clone()).collect();
    };

    let mut lines = Vec::new();
    for (position, assertion) in script.assertions().enumerate() {
        let outcome = checker.check(position);
        let verdict = match (outcome.verdict, outcome.counterexample) {
            (Verdict::Pass, _) => "holds".to_owned(),
            (Verdict::Fail, Some(found)) => format!("fails after <{}>", found.trace.join(", ")),
            (Verdict::Fail, None) => "fails".to_owned(),
            (Verdict::Unknown(reason), _) => reason,
            (Verdict::Error(error), _) => error.diagnostic.message,
        };
        lines.push(format!("line {}: {verdict}", script.locate(assertion.span).line));
    }
    lines
}

#[test]
fn the_counter_stops_at_three() {
    assert_eq!(verdicts(), ["line 5: holds", "line 6: fails after <up, up, up>"]);
}
