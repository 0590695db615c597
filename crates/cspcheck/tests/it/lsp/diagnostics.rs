//! Diagnostics as you type, in one file.

use super::editor::{Editor, MAIN, assert_has, list, string};
use crate::support::{Folder, run};
use serde_json::json;

const THREE_MISTAKES: &str = "\
channel a
P = a -> -> P
Q = a -> Missing
N = 1 + true
R = P [] Q [] (N > 0 & STOP)
assert R :[deadlock free]
";

#[test]
fn an_error_comes_and_goes_with_the_typing() {
    let mut editor = Editor::with("channel a\nP = a -> P\n");
    assert!(editor.errors(MAIN).is_empty());
    let version = editor.replace(MAIN, "-> P", "-> Q");
    let published = editor.next(|it| it["params"]["version"] == version);
    assert_eq!(published["method"], "textDocument/publishDiagnostics");
    assert_eq!(editor.errors(MAIN), ["E0201 Q"]);
    editor.replace(MAIN, "Q", "STOP");
    assert!(editor.errors(MAIN).is_empty());
}

#[test]
fn each_mistake_is_reported_once_and_hides_no_other() {
    assert_eq!(
        Editor::with(THREE_MISTAKES).errors(MAIN),
        ["E0101 ->", "E0201 Missing", "E0301 true"]
    );
}

#[test]
fn the_command_line_says_the_same() {
    let document = run(THREE_MISTAKES, &["s.csp", "--format", "json"]).json();
    let expected = list(&document["files"][0]["diagnostics"]);
    let found = Editor::with(THREE_MISTAKES).diagnostics(MAIN);
    assert_eq!((found.len(), expected.len()), (3, 3));
    for (found, expected) in found.iter().zip(expected) {
        let start = |field: &str| found["range"]["start"][field].as_u64().unwrap() + 1;
        assert_eq!(expected["code"], found["code"]);
        assert_eq!(expected["line"], start("line"));
        assert_eq!(expected["column"], start("character"));
        assert_has(&found["message"], string(&expected["message"]));
    }
}

#[test]
fn an_error_names_its_related_places() {
    let mut editor = Editor::with("N = 1\nM = N\nN = 2\n");
    let error = editor.diagnostics(MAIN).into_iter().find(|it| it["code"] == "E0202").unwrap();
    assert_eq!((&error["severity"], &error["range"]["start"]["line"]), (&json!(1), &json!(2)));
    assert_eq!(editor.show(&error["relatedInformation"][0]["location"]), "s.csp:1 N");
}

#[test]
fn what_is_unused_is_a_faded_hint() {
    let text = "channel a, spare\nP = a -> P\nIdle = STOP\nassert P :[deadlock free]\n";
    let mut editor = Editor::with(text);
    assert_eq!(editor.marks(MAIN, ""), ["H0201 spare", "H0201 Idle"]);
    for hint in editor.diagnostics(MAIN) {
        assert_eq!((&hint["severity"], &hint["tags"]), (&json!(4), &json!([1])));
    }
}

#[test]
fn a_pattern_that_matches_a_channel_is_explained() {
    let mut editor = Editor::with("channel x\nf(x) = 1\nassert f(x) == 1\n");
    assert_eq!(editor.marks(MAIN, "H"), ["H0202 x"]);
    let hint = editor.diagnostics(MAIN).into_iter().find(|it| it["code"] == "H0202").unwrap();
    assert_has(&hint["message"], "channel");
    assert_eq!(editor.show(&hint["relatedInformation"][0]["location"]), "s.csp:1 x");
    assert_has(&editor.query("hover", "f(‸x)")["contents"]["value"], "matches only itself");
}

#[test]
fn positions_count_utf16_units_with_any_line_end() {
    for newline in ["\n", "\r\n"] {
        let text = "-- 𝔸\nchannel a\n{- é😀𝔸 -} P = a -> {- 😀 -} Q\n".replace('\n', newline);
        let mut editor = Editor::with(&text);
        let error = editor.diagnostics(MAIN).into_iter().find(|it| it["code"] == "E0201").unwrap();
        let at = |character| json!({ "line": 2, "character": character });
        assert_eq!(error["range"], json!({ "start": at(30), "end": at(31) }));
        let definition = editor.query("definition", "= ‸a");
        assert_eq!(editor.show(&definition), "s.csp:2 a");
        editor.replace(MAIN, "Q", "P");
        assert!(editor.errors(MAIN).is_empty());
        let definition = editor.query("definition", "{- 😀 -} ‸P");
        assert_eq!(definition["range"], json!({ "start": at(12), "end": at(13) }));
    }
}

#[test]
fn a_byte_order_mark_is_no_mistake() {
    let mut editor = Editor::with("\u{feff}P = Q\n");
    assert_eq!(editor.errors(MAIN), ["E0201 Q"]);
}

#[test]
fn the_changes_of_one_notification_apply_in_order() {
    let mut editor = Editor::with("P = STOP\n");
    let range = |line, start, end| {
        let at = |character| json!({ "line": line, "character": character });
        json!({ "start": at(start), "end": at(end) })
    };
    let changes = json!([
        { "text": "P = STOP\nQ = P\n" },
        { "range": range(1, 4, 5), "text": "Gone" },
        { "range": range(1, 99, 99), "text": "Away" },
    ]);
    let document = json!({ "uri": editor.uri(MAIN), "version": 9 });
    let params = json!({ "textDocument": document, "contentChanges": changes });
    editor.server.notify("textDocument/didChange", params);
    let error = editor.diagnostics(MAIN).into_iter().find(|it| it["code"] == "E0201").unwrap();
    assert_has(&error["message"], "`GoneAway`");
}

#[test]
fn any_buffer_is_judged_until_it_is_closed() {
    let mut editor = Editor::in_folder(Folder::new());
    for name in ["untitled:Untitled-1", "no such folder/é #1.csp"] {
        editor.open(name, "P = Q\n");
        assert_eq!(editor.errors(name), ["E0201 Q"]);
        editor.close(name);
        assert!(editor.diagnostics(name).is_empty());
    }
}
