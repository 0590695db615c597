//! The options that several commands share.

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum, ValueHint};
use cspcheck_driver::{LoadOptions, Options};
use std::path::PathBuf;
use std::time::Duration;

const MAX_THREADS: u64 = 4096;

/// How to load a script.
#[derive(Args, Default)]
pub struct Loading {
    /// Replace a top-level constant
    #[arg(long, value_name = "NAME=EXPR", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// Another place to look for includes
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub include_dirs: Vec<PathBuf>,
}

/// Which assertions to check.
#[derive(Args, Default)]
pub struct Selection {
    /// Check only assertion number X, or those whose text contains X
    #[arg(long, value_name = "X", value_parser = not_blank)]
    pub only: Vec<String>,
    /// Check this in place of the script's assertions
    #[arg(long = "assert", value_name = "ASSERTION", value_parser = not_blank)]
    pub assertions: Vec<String>,
}

/// How to check, and when to give up.
#[derive(Args, Default)]
pub struct Checking {
    /// How many threads search [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count(1))]
    pub threads: Option<usize>,
    /// Give up on an assertion after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up on an assertion after this many states
    #[arg(long, value_name = "N")]
    pub max_states: Option<u64>,
    /// Give up on an assertion at this much memory, such as 500M or 4G [default: most of what there is]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Make no automatic reduction, so that the counts are those of the plain product
    #[arg(long)]
    pub no_reduce: bool,
    /// What termination means
    #[arg(long, value_name = "KIND", default_value = "fdr")]
    pub termination: Termination,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Termination {
    /// The environment can refuse it, and a terminated process is deadlocked
    #[default]
    Fdr,
    /// As in Roscoe's books: it cannot be refused, and is no deadlock
    Signal,
}

/// How to report verdicts.
#[derive(Args)]
pub struct Reporting {
    /// The form of the results on standard output
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Also write the results as a page that needs no network
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub html: Option<PathBuf>,
    /// Show every step, event and diagnostic, with nothing folded
    #[arg(long)]
    pub full: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
}

impl Loading {
    pub fn options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.overrides.clone_from(&self.set);
        options.include_dirs.clone_from(&self.include_dirs);
        options
    }
}

impl Selection {
    pub fn options(&self, loading: &Loading) -> LoadOptions {
        let mut options = loading.options();
        options.assertions.clone_from(&self.assertions);
        options
    }

    /// Whether the whole script is to run, `print` statements included.
    pub fn is_everything(&self) -> bool {
        self.only.is_empty() && self.assertions.is_empty()
    }
}

impl Checking {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = self.threads;
        options.timeout = self.timeout;
        options.max_states = self.max_states;
        options.max_memory = self.max_memory;
        options.no_reduce = self.no_reduce;
        options.termination = match self.termination {
            Termination::Fdr => cspcheck_driver::Termination::Fdr,
            Termination::Signal => cspcheck_driver::Termination::Signal,
        };
        options
    }
}

pub fn thread_count(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=MAX_THREADS)
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => {
            Ok((name.to_owned(), value.to_owned()))
        }
        _ => Err("expected NAME=EXPR, such as N=3"),
    }
}

pub fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("it is empty") } else { Ok(text.to_owned()) }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number of seconds above zero, such as 30 or 0.5")
}

/// Units are powers of 1024, however they are spelt.
fn bytes(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 500M or 4G";
    let digits = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let (number, unit) = text.split_at(digits);
    let power = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(EXPECTED),
    };
    match number.parse::<f64>().map_err(|_| EXPECTED)? * 1024f64.powi(power) {
        bytes if bytes < 1024.0 * 1024.0 => {
            Err("that is less than 1M; give a unit, as in 500M or 4G")
        }
        bytes => Ok(bytes as u64),
    }
}
