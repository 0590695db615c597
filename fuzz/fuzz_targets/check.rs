//! Any script can be loaded and checked under a small budget, and reduction changes no verdict.

#![no_main]

use cspcheck_driver::{Checker, LoadOptions, Options, Script, Verdict, library};
use libfuzzer_sys::{Corpus, fuzz_target};
use std::time::Duration;

/// Of a script's assertions, and of its `print` statements, only the first few are run.
const STATEMENTS: usize = 4;

fuzz_target!(|text: &str| -> Corpus {
    if !includes_only_the_library(text) {
        return Corpus::Reject;
    }
    let script = Script::from_text("fuzz.csp".as_ref(), text, &LoadOptions::default());
    for diagnostic in script.diagnostics() {
        for label in diagnostic.primary.iter().chain(&diagnostic.related) {
            let source = script.source(label.span.file).text;
            assert!(source.get(label.span.range()).is_some(), "{diagnostic:?} is not in the text");
        }
    }
    if let (Some(reduced), Some(plain)) = (verdicts(&script, false), verdicts(&script, true)) {
        for pair in reduced.into_iter().zip(plain) {
            let differ = matches!(pair, (Some(reduced), Some(plain)) if reduced != plain);
            assert!(!differ, "reduction changed a verdict");
        }
    }
    Corpus::Keep
});

/// An input that read other files could not be replayed elsewhere.
fn includes_only_the_library(text: &str) -> bool {
    text.split("include").skip(1).all(|rest| {
        let name = rest.strip_prefix(" \"").and_then(|rest| rest.split_once('"'));
        name.is_some_and(|(name, _)| library::find(name).is_some())
    })
}

/// Whether each assertion holds, where that was decided.
fn verdicts(script: &Script, no_reduce: bool) -> Option<Vec<Option<bool>>> {
    let mut options = Options::default();
    options.threads = Some(1);
    options.timeout = Some(Duration::from_millis(100));
    options.max_states = Some(2_000);
    options.max_memory = Some(1 << 30);
    options.no_reduce = no_reduce;
    let mut checker = Checker::new(script, options)?;
    for statement in 0..script.prints().len().min(STATEMENTS) {
        let _ = checker.print(statement);
    }
    let verdict = |assertion| match checker.check(assertion).verdict {
        Verdict::Pass => Some(true),
        Verdict::Fail => Some(false),
        Verdict::Unknown(reason) => {
            assert!(!reason.contains("a defect of cspcheck"), "{reason}");
            None
        }
        Verdict::Error(_) => None,
    };
    Some((0..script.assertions().len().min(STATEMENTS)).map(verdict).collect())
}
