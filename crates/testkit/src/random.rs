//! Runs seeded random cases.

use crate::generate::Family;
use crate::model::Case;
use crate::reference::{self, Check, Undefined};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use std::cell::Cell;

/// How many assertions held, before any `not`, and how many did not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub held: u32,
    pub broken: u32,
}

/// Runs `test` on `cases` cases that the reference can decide, and panics with the smallest that
/// fails. `CSPCHECK_RANDOM_SCALE` multiplies the count, and `CSPCHECK_RANDOM_SEED` sets the seed.
pub fn run(
    family: Family,
    cases: u32,
    test: impl Fn(&Case, &mut [Check]) -> Result<(), String>,
) -> Tally {
    let (scale, seed) = (setting("CSPCHECK_RANDOM_SCALE", 1), setting("CSPCHECK_RANDOM_SEED", 0));
    let config = Config {
        cases: cases.saturating_mul(scale),
        rng_seed: RngSeed::Fixed(seed.into()),
        max_global_rejects: cases.saturating_mul(scale),
        max_shrink_iters: 50_000,
        max_shrink_time: 60_000,
        failure_persistence: None,
        ..Config::default()
    };
    let tally = Cell::new(Tally::default());
    let result = TestRunner::new(config).run(&family, |case| {
        let mut checks =
            reference::checks(&case).map_err(|Undefined(why)| TestCaseError::reject(why))?;
        let held = checks.iter().filter(|check| check.holds()).count() as u32;
        let broken = checks.len() as u32 - held;
        tally.update(|sum| Tally { held: sum.held + held, broken: sum.broken + broken });
        test(&case, &mut checks).map_err(TestCaseError::fail)
    });
    let replay = format!("CSPCHECK_RANDOM_SEED={seed} CSPCHECK_RANDOM_SCALE={scale}");
    match result {
        Ok(()) => tally.get(),
        Err(TestError::Fail(reason, case)) => {
            panic!("{family:?}, with {replay}: {reason}\n\n{case}")
        }
        Err(TestError::Abort(reason)) => panic!("{family:?}, with {replay}, gave up: {reason}"),
    }
}

fn setting(name: &str, default: u32) -> u32 {
    let Ok(text) = std::env::var(name) else { return default };
    text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not `{text}`"))
}
