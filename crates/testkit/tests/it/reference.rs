//! The reference semantics on its own.

use cspcheck_testkit::generate::Family;
use cspcheck_testkit::random;

#[test]
fn obeys_the_laws() {
    random::run(Family::Laws, 1000, |case, checks| match case.law {
        Some(law) if !checks.iter().all(|check| check.holds()) => Err(format!("{law} fails")),
        _ => Ok(()),
    });
}
