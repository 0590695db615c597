//! The engine against the reference semantics.

use cspcheck_testkit::compare::compare;
use cspcheck_testkit::generate::Family;
use cspcheck_testkit::random;

/// A family in which nearly everything passes, or nearly everything fails, would prove little.
fn agrees(family: Family, cases: u32) {
    let tally = random::run(family, cases, compare);
    println!("{family:?}: {tally:?}");
    assert!(tally.held * 4 > tally.broken && tally.broken * 4 > tally.held, "{tally:?}");
}

#[test]
fn operators() {
    agrees(Family::Operators, 800);
}

#[test]
fn compressions() {
    agrees(Family::Compressions, 300);
}

#[test]
fn timed() {
    agrees(Family::Timed, 200);
}

#[test]
fn networks() {
    agrees(Family::Networks, 300);
}

#[test]
fn watchdogs() {
    agrees(Family::Watchdogs, 100);
}

#[test]
fn laws() {
    random::run(Family::Laws, 200, compare);
}
