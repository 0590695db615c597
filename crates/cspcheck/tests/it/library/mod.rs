//! The library, and the systems of `specs/` that are built from it: one module for each.

mod embedded;
mod failure_management;
mod names;
mod replicated_os;
mod shipped;
mod startup;
mod tmr;
mod voters;
mod watchdog_tmr;

use crate::support::{Folder, Ran, repository};
use serde_json::Value;

/// A script of `specs/`, with some of its constants replaced.
struct Spec {
    path: String,
    options: Vec<String>,
}

/// As in `spec("tmr", &["FAULTS=2"])`.
fn spec(name: &str, constants: &[&str]) -> Spec {
    let path = repository().join(format!("specs/{name}.csp")).display().to_string();
    let options = constants.iter().flat_map(|constant| ["--set", constant]);
    let options = options.chain(["--timeout", "120", "--max-memory", "3G"]);
    Spec { path, options: options.map(str::to_owned).collect() }
}

impl Spec {
    /// Runs `cspcheck COMMAND SCRIPT WORDS`.
    fn run(&self, command: &str, words: &[&str]) -> Ran {
        let options: Vec<_> = self.options.iter().map(String::as_str).collect();
        Folder::new().run(&[&[command, &self.path], words, &options].concat())
    }

    /// `property` is an assertion's number, a name that just one assertion has, or the text of a
    /// new assertion.
    #[track_caller]
    fn holds(&self, property: &str) {
        self.decides(property, "pass");
    }

    /// As `holds`. Gives the counterexample's JSON.
    #[track_caller]
    fn fails(&self, property: &str) -> Value {
        self.decides(property, "fail")["counterexample"].take()
    }

    #[track_caller]
    fn decides(&self, property: &str, verdict: &str) -> Value {
        let option = if property.contains('[') { "--assert" } else { "--only" };
        let ran = self.run("check", &[option, property, "--format", "json"]);
        let context = format!("`{property}` with {:?}:\n{}", self.options, ran.out);
        let mut assertions = ran.json()["files"][0]["assertions"].take();
        assert_eq!(assertions.as_array().map(Vec::len), Some(1), "{context}");
        assert_eq!(assertions[0]["verdict"], verdict, "{context}");
        assertions[0].take()
    }
}
