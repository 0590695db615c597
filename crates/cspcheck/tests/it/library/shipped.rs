//! What holds for every script of `specs/`.

use super::spec;
use crate::support::repository;

#[test]
fn every_spec_passes_as_shipped_and_without_warnings() {
    let entries = std::fs::read_dir(repository().join("specs")).unwrap();
    let files = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> =
        files.filter_map(|file| Some(file.strip_suffix(".csp")?.to_owned())).collect();
    assert!(!names.is_empty());
    for name in names {
        let ran = spec(&name, &[]).run("check", &[]);
        assert_eq!(ran.exits(0).err, "", "{name}");
    }
}
