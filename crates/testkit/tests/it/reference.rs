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

#[test]
fn tmp() {
    for f in [Family::Operators, Family::Compressions, Family::Timed, Family::Networks, Family::Watchdogs] {
        let t = std::time::Instant::now();
        println!("{f:?} {:?} {:?}", random::run(f, 500, |_, _| Ok(())), t.elapsed());
        println!("{}", cspcheck_testkit::generate::case(f, 5).to_string().lines().filter(|l| !l.starts_with("channel")).collect::<Vec<_>>().join("\n"));
    }
}
