//! The scripts in `tests/`, and the runner itself.

use cspcheck_testkit::scripts;
use std::path::Path;

#[test]
fn scripts_do_what_their_comments_say() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests");
    let filter = std::env::var("CSPCHECK_SCRIPTS").unwrap_or_default();
    let mut paths = scripts::find(&folder).unwrap();
    paths.retain(|path| path.strip_prefix(&folder).unwrap().to_string_lossy().contains(&filter));
    assert!(!paths.is_empty(), "no script's name contains `{filter}`");
    let mut report = String::new();
    for path in &paths {
        let text = std::fs::read_to_string(path).unwrap();
        let complaints = std::panic::catch_unwind(|| scripts::run(path, &text));
        for complaint in complaints.unwrap_or_else(|_| vec!["panicked".into()]) {
            report +=
                &format!("\ntests/{}: {complaint}", path.strip_prefix(&folder).unwrap().display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn the_runner_notices_every_kind_of_mismatch() {
    let failing = "channel a\nassert STOP [T= a -> STOP";
    let run = |text: &str| scripts::run(Path::new("runner.csp"), text);
    assert_eq!(run(&format!("{failing} --= fail; trace; event a; after <>")), [""; 0]);
    for text in [
        failing,
        &format!("{failing} --= pass"),
        &format!("{failing} --= trace"),
        &format!("{failing} --= fail; after <a>"),
        &format!("{failing} --= fail\n--= fail"),
        &format!("--= fail\n{failing}"),
        "print 1\n--= prints 2",
        "print 1\nassert STOP [T= STOP",
        "x = y\nassert STOP [T= STOP",
        "x = y --= error; says no such words",
        "x = 1",
        "--! quickly\nassert STOP [T= STOP",
    ] {
        assert!(!run(text).is_empty(), "{text}");
    }
}
