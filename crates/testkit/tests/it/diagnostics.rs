//! The manual's list of diagnostics against the codes that the crates define.

use std::fs;
use std::path::Path;

#[test]
fn the_manual_lists_each_code_once() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut defined = Vec::new();
    for package in fs::read_dir(root.join("crates")).unwrap() {
        collect_codes(&package.unwrap().path().join("src"), &mut defined);
    }
    let page = fs::read_to_string(root.join("book/src/diagnostics.md")).unwrap();
    let cells = page.lines().filter_map(|row| Some(row.split('|').nth(1)?.trim()));
    let mut listed: Vec<&str> = cells.filter(|cell| is_code(cell)).collect();

    let missing: Vec<_> = defined.iter().filter(|code| !listed.contains(&code.as_str())).collect();
    assert!(missing.is_empty(), "add {missing:?} to book/src/diagnostics.md");
    defined.sort();
    listed.sort();
    assert!(!defined.is_empty());
    assert_eq!(defined, listed, "a code is defined twice, listed twice or no longer defined");
}

/// Finds each `= Code("...")` under `path`.
fn collect_codes(path: &Path, codes: &mut Vec<String>) {
    if let Ok(entries) = fs::read_dir(path) {
        entries.for_each(|entry| collect_codes(&entry.unwrap().path(), codes));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let text = fs::read_to_string(path).unwrap();
        let literals = text.split("= Code(\"").skip(1).filter_map(|rest| rest.split('"').next());
        codes.extend(literals.map(str::to_owned));
    }
}

fn is_code(text: &str) -> bool {
    text.strip_prefix(['E', 'W', 'H']).is_some_and(|number| number.parse::<u16>().is_ok())
}
