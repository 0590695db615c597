//! Library files clash neither with one another nor with a script's names.

use crate::support::{Folder, run};
use cspcheck_driver::library::{FILES, File};
use std::collections::BTreeSet;

const KEYWORDS: &str = "and assert channel datatype else endmodule exports external false if \
    include instance let module nametype not or print subtype then Timed transparent true within";

#[test]
fn any_two_files_go_together_beside_channels_named_after_all_their_words() {
    let code = FILES.iter().flat_map(code_lines);
    let modules = code.clone().filter_map(|line| words(line.strip_prefix("module ")?).next());
    let reserved: BTreeSet<_> = modules.chain(words(KEYWORDS)).collect();
    let names: BTreeSet<_> = code.flat_map(words).filter(|word| !reserved.contains(word)).collect();
    assert!(names.contains("n") && names.contains("union"));
    let channels = Vec::from_iter(names).join(", ");

    for (position, first) in FILES.iter().enumerate() {
        for second in &FILES[position + 1..] {
            let (first, second) = (first.path(), second.path());
            let script = format!("include \"{first}\"\nchannel {channels}\ninclude \"{second}\"");
            let ran = run(&script, &["typecheck", "s.csp"]);
            assert_eq!(ran.exits(0).err, "", "{first} and {second}");
        }
    }
}

#[test]
fn the_scripts_names_do_not_change_what_the_library_computes() {
    let script = "include \"std/tally.csp\"\ndatatype D = v | w\nset(_) = {}";
    let ran = run(script, &["eval", "s.csp", "Tally::majority(<w, v, w>)"]);
    assert_eq!(ran.exits(0).out, "{w}\n");
}

#[test]
fn a_file_on_disk_sees_the_scripts_names_as_it_does_under_fdr() {
    let folder = Folder::new()
        .with("std/mine.csp", "module M\nexports\nf(v) = 1\nf(_) = 2\nendmodule")
        .with("s.csp", "include \"std/mine.csp\"\ndatatype D = v | w");
    assert_eq!(folder.run(&["eval", "s.csp", "M::f(w)"]).exits(0).out, "2\n");
}

#[test]
fn no_file_includes_another_twice_which_fdr_would_refuse() {
    fn included(file: &File) -> Vec<String> {
        let paths = code_lines(file).filter_map(|line| line.strip_prefix("include "));
        let find = |path: &str| FILES.iter().find(|file| file.path() == path.trim_matches('"'));
        paths.flat_map(|path| included(find(path).unwrap())).chain([file.path()]).collect()
    }
    for file in FILES {
        let paths = included(file);
        assert_eq!(BTreeSet::from_iter(&paths).len(), paths.len(), "{paths:?}");
    }
}

fn code_lines(file: &File) -> impl Iterator<Item = &'static str> + Clone + use<> {
    file.text.lines().filter_map(|line| line.split("--").next())
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '\'')
        .filter(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()))
}
