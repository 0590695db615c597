use super::*;
use cspcheck_sema::limits::MAX_INCLUDE_DEPTH;

#[test]
fn a_file_is_found_beside_its_includer_and_then_beside_the_root() {
    let analysis = load_files(&[
        ("main", "assert STOP [T= STOP\ninclude \"lib/a\"\nassert b [T= c"),
        ("lib/a", "include \"b\"\nassert SKIP [T= SKIP\ninclude \"c\""),
        ("lib/b", "b = STOP"),
        ("b", "b = wrong"),
        ("c", "c = STOP"),
    ]);
    reports(&analysis, &[]);
    let texts: Vec<_> = analysis.program.assertions.iter().map(|it| it.text.as_str()).collect();
    assert_eq!(texts, ["STOP [T= STOP", "SKIP [T= SKIP", "b [T= c"]);
}

#[test]
fn a_missing_file_explains_unknown_names() {
    check("include \"gone\"\nf :: (T) -> Int\nf(C.x) = x + g(M::y)", &["E0213 \"gone\""]);
}

#[test]
fn a_cycle_is_shown_as_a_cycle() {
    let files = [("main", "include \"a\""), ("a", "include \"b\""), ("b", "include \"a\"")];
    let analysis = load_files(&files);
    reports(&analysis, &["E0214 \"a\""]);
    assert!(problem(&analysis).message.ends_with("a -> b -> a"));
}

#[test]
fn only_a_library_file_may_be_included_twice() {
    let twice = |path: &str| {
        let script = format!("include \"{path}\"\ninclude \"{path}\"");
        load_files(&[("main", &script), (path, "x = 1")])
    };
    reports(&twice("std/x"), &[]);
    reports(&twice("x"), &["E0202 x"]);
}

#[test]
fn each_module_gets_its_own_copy_of_a_file() {
    let script = "include \"std/x\"\nmodule M\nexports\ninclude \"std/x\"\nendmodule\n\
                  instance I = M\ny = I::x";
    let analysis = load_files(&[("main", script), ("std/x", "x = 1")]);
    reports(&analysis, &[]);
    assert_eq!(alias(&analysis, "y"), "I::x");
}

#[test]
fn an_include_cannot_bring_an_assertion_into_a_module() {
    let files = [("main", "module M\nexports\ninclude \"a\"\nendmodule"), ("a", "print 1")];
    reports(&load_files(&files), &["E0212 print 1"]);
}

#[test]
fn doubling_and_deep_chains_are_refused() {
    for (length, copies, limit) in [(60, 2, "more often"), (MAX_INCLUDE_DEPTH + 1, 1, "deeply")] {
        let text =
            |n: usize| format!("include \"{}\"\n", n + 1).repeat(copies * (n < length) as usize);
        let owned: Vec<_> = (0..=length).map(|n| (n.to_string(), text(n))).collect();
        let files: Vec<_> = owned.iter().map(|(path, text)| (&path[..], &text[..])).collect();
        let analysis = load_files(&files);
        assert_eq!(analysis.diagnostics.len(), 1);
        assert!(problem(&analysis).message.contains(limit), "{:?}", analysis.diagnostics);
    }
}
