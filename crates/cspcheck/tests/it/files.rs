//! Files as people save them, and where includes are found.

use crate::support::{Folder, check};

const CLEAN: &str = "-- café “menu”
channel a, b
P = a ->
    b -> STOP
assert P :[deadlock free]
";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let expected = check(CLEAN, &[]);
    expected.exits(1).prints("s.csp:5");
    let marked = format!("\u{feff}{CLEAN}");
    let windows_1252 = CLEAN.chars().map(|c| match c {
        '“' => 0x93,
        '”' => 0x94,
        _ => c as u8,
    });
    let variants: [(&str, Vec<u8>); 11] = [
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(CLEAN, u16::to_le_bytes)),
        ("Windows-1252", windows_1252.collect()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("tabs", CLEAN.replace("    ", "\t").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("Ctrl-Z", format!("{CLEAN}\x1a").into()),
        ("non-breaking spaces", CLEAN.replace(' ', "\u{a0}").into()),
    ];
    for (name, bytes) in variants {
        let ran = Folder::new().with("s.csp", bytes).run(&["s.csp"]);
        assert_eq!((&ran.out, &ran.err), (&expected.out, &expected.err), "{name}");
    }
}

#[test]
fn a_stray_carriage_return_does_not_end_a_comment() {
    let script = "channel a, b\nP = a -> STOP -- was:\r [] b -> STOP\nassert a -> STOP [T= P\n";
    check(script, &[]).exits(0).complains("W0102");
}

#[test]
fn an_error_is_drawn_alike_whatever_ends_the_lines() {
    let script = "channel a\nP = a -> Q\nR = STOP\n";
    for end in ["\r\n", "\r"] {
        assert_eq!(check(&script.replace('\n', end), &[]).err, check(script, &[]).err);
    }
}

#[test]
fn what_is_pasted_from_a_paper_is_named_with_the_ascii_to_type() {
    for (pasted, symbol, ascii) in [
        ("P = a → STOP", "→", "->"),
        ("P = STOP □ STOP", "□", "[]"),
        ("P = STOP ⊓ STOP", "⊓", "|~|"),
        ("assert STOP ⊑ STOP", "⊑", "[T="),
        ("include “x.csp”", "“", "\""),
        ("– a comment", "–", "--"),
    ] {
        check(&format!("channel a\n{pasted}\n"), &[]).exits(2).complains(symbol).complains(ascii);
    }
}

#[test]
fn what_is_no_script_is_named_for_what_it_is() {
    let folder = Folder::new()
        .with("rtf.csp", r"{\rtf1\ansi P = STOP}")
        .with("pdf.csp", "%PDF-1.7\n")
        .with("binary.csp", Vec::from_iter((0..=255u8).cycle().take(1000)))
        .with("folder.csp/inside", "");
    let huge = std::fs::File::create(folder.path("huge.csp")).unwrap();
    huge.set_len(65 << 20).unwrap();
    let mut folder = folder;
    for (name, what) in [
        ("rtf.csp", "RTF"),
        ("pdf.csp", "PDF"),
        ("binary.csp", "a binary file"),
        ("folder.csp", "a folder"),
        ("huge.csp", "64 MiB"),
        ("absent.csp", "no such file"),
    ] {
        let ran = folder.run(&[name, "--format", "json"]);
        ran.exits(2).complains(what);
        assert_eq!(ran.json()["files"][0]["diagnostics"][0]["code"], "E0001");
        folder = folder.with("s.csp", format!("include \"{name}\""));
        folder.run(&["s.csp"]).exits(2).complains(what).complains("s.csp:1:");
    }
}

#[test]
fn includes_are_found_beside_the_includer_the_script_and_on_the_path() {
    let folder = Folder::new()
        .with("mes modèles/s.csp", "include \"new\\thing.csp\"\nassert A [T= B [] C")
        .with(
            "mes modèles/new/thing.csp",
            "include \"a.csp\"\ninclude \"b.csp\"\ninclude \"c.csp\"",
        )
        .with("mes modèles/new/a.csp", "A = STOP\nassert A [T= A")
        .with("mes modèles/a.csp", "the nearer one wins")
        .with("mes modèles/b.csp", "B = STOP")
        .with("lib/c.csp", "C = STOP");
    let ran = folder.run(&["mes modèles/s.csp", "-I", "lib"]);
    ran.exits(0).prints("1. A [T= A").prints("2. A [T= B");
    folder.run(&["mes modèles/s.csp"]).exits(2).complains("c.csp").complains("-I DIR");
}

#[test]
fn an_include_cycle_is_shown_as_a_cycle() {
    let folder =
        Folder::new().with("a.csp", "include \"b.csp\"").with("b.csp", "include \"./a.csp\"");
    folder.run(&["a.csp"]).exits(2).complains("E0214").complains("b.csp");
}
