//! Runs scripts that carry their expected outcome in comments. `tests/README.md` has the format.

mod facts;

use cspcheck_driver::{Checker, LoadOptions, Options, Script, Termination, Tuning};
use facts::Finding;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Every script under `folder`, in order, bar those in folders called `include`.
pub fn find(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() && !path.ends_with("include") {
            found.extend(find(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "csp") {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// Each way in which the script at `path`, with this text, belies its comments.
pub fn run(path: &Path, text: &str) -> Vec<String> {
    let settings = match Settings::read(text) {
        Ok(settings) => settings,
        Err(complaint) => return vec![complaint],
    };
    let script = Script::from_text(path, text, &settings.load);
    let expectations = expectations(text);
    if expectations.is_empty() && script.assertions().len() == 0 && !settings.only_loads {
        return vec!["it expects nothing: say `--! loads` if loading is the test".into()];
    }
    for &no_reduce in settings.modes {
        let mut options = settings.options.clone();
        options.no_reduce = no_reduce;
        let mut findings = facts::of_loading(&script);
        if let Some(mut checker) = Checker::new(&script, options) {
            findings.extend(facts::of_checking(&script, &mut checker));
        }
        let complaints = reconcile(&expectations, findings);
        if !complaints.is_empty() {
            let mode = if no_reduce { " (with --no-reduce)" } else { "" };
            return complaints.into_iter().map(|complaint| complaint + mode).collect();
        }
    }
    Vec::new()
}

/// What the `--!` lines say.
struct Settings {
    load: LoadOptions,
    options: Options,
    /// The values of `no_reduce` to run with.
    modes: &'static [bool],
    only_loads: bool,
}

impl Settings {
    fn read(text: &str) -> Result<Settings, String> {
        let mut options = Options::default();
        options.timeout = Some(Duration::from_secs(30));
        options.max_memory = Some(3 << 30);
        let mut settings = Settings {
            load: LoadOptions::default(),
            options,
            modes: &[false, true],
            only_loads: false,
        };
        for line in text.lines().filter_map(|line| line.strip_prefix("--!")) {
            settings.apply(line.trim()).ok_or_else(|| format!("`--!{line}` is no option"))?;
        }
        Ok(settings)
    }

    fn apply(&mut self, option: &str) -> Option<()> {
        match option.split_once(' ').unwrap_or((option, "")) {
            ("termination", "signal") => self.options.termination = Termination::Signal,
            ("max-states", count) => self.options.max_states = Some(count.parse().ok()?),
            ("timeout", seconds) => {
                self.options.timeout = Duration::try_from_secs_f64(seconds.parse().ok()?).ok()
            }
            ("tuning", seed) => self.options.tuning = Tuning::from_seed(seed.parse().ok()?),
            ("reduce", "") => self.modes = &[false],
            ("no-reduce", "") => self.modes = &[true],
            ("loads", "") => self.only_loads = true,
            ("set", binding) => {
                let (name, value) = binding.split_once('=')?;
                self.load.overrides.push((name.into(), value.into()));
            }
            _ => return None,
        }
        Some(())
    }
}

/// One `--=` comment.
struct Expectation<'a> {
    /// The last line of code at or above it, or 0.
    line: u32,
    facts: &'a str,
}

fn expectations(text: &str) -> Vec<Expectation<'_>> {
    let mut found = Vec::new();
    let mut last_code = 0;
    for (line, number) in text.lines().zip(1..) {
        if !line.trim().is_empty() && !line.trim().starts_with("--") {
            last_code = number;
        }
        if let Some((_, facts)) = line.split_once("--=") {
            found.push(Expectation { line: last_code, facts: facts.trim() });
        }
    }
    found
}

/// Pairs each expectation with a finding of its own, and complains of what is left on either side.
fn reconcile(expectations: &[Expectation], mut findings: Vec<Finding>) -> Vec<String> {
    let mut complaints = Vec::new();
    let mut unmet = Vec::new();
    for expectation in expectations {
        let meets =
            |finding: &Finding| finding.line == expectation.line && finding.has(expectation.facts);
        match findings.iter().position(meets) {
            Some(position) => drop(findings.remove(position)),
            None => unmet.push(expectation),
        }
    }
    for Expectation { line, facts } in unmet {
        let position = findings.iter().position(|finding| finding.line == *line);
        let got = position.map_or("nothing".into(), |at| format!("`{}`", findings.remove(at)));
        complaints.push(format!("line {line}: expected `{facts}`, got {got}"));
    }
    let surprises = findings.iter().filter(|finding| !finding.goes_without_saying());
    complaints
        .extend(surprises.map(|finding| format!("line {}: unexpected `{finding}`", finding.line)));
    complaints
}
