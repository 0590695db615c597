//! Definitions, references, rename and symbols, always in a script that has errors.

use super::editor::{Editor, MAIN, assert_has, list, string};
use crate::support::{Folder, each};
use serde_json::{Value, json};

const SCRIPT: &str = "\
include \"defs.csp\"
Broken = ( -> 1
datatype Colour = Red | Green
module M
  hidden = Size
exports
  shown = hidden
endmodule
P(x) = tick -> P(x + M::shown) [] Nowhere
Q(Size) = Size > 0 & P(Size)
assert P(Size) :[deadlock free]
";

fn project() -> Editor {
    let folder = Folder::new()
        .with("defs.csp", "channel tick\nSize = 3\n")
        .with("other.csp", "include \"defs.csp\"\nDouble = 2 * Size\n")
        .with("unrelated.csp", "Size = 9\n");
    let mut editor = Editor::in_folder(folder);
    editor.open(MAIN, SCRIPT);
    assert_eq!(editor.errors(MAIN).len(), 2);
    editor
}

fn rename(editor: &mut Editor, context: &str, name: &str) -> Value {
    let mut params = editor.place(MAIN, context);
    params["newName"] = name.into();
    editor.try_ask("textDocument/rename", params)
}

#[test]
fn definitions_follow_scopes_modules_and_includes() {
    let mut editor = project();
    for (context, expected) in [
        ("P(‸x +", "s.csp:9 x"),
        ("M::‸shown", "s.csp:7 shown"),
        ("‸M::shown", "s.csp:4 M"),
        ("tick‸ ->", "defs.csp:1 tick"),
        ("= ‸Size >", "s.csp:10 Size"),
        ("assert P(‸Size", "defs.csp:2 Size"),
        ("\"de‸fs.csp", "defs.csp:1 "),
    ] {
        let found = editor.query("definition", context);
        assert_eq!(editor.show(&found), expected);
    }
    assert_eq!(editor.query("definition", "‸Nowhere"), Value::Null);
}

#[test]
fn references_reach_closed_scripts_but_not_namesakes() {
    let mut editor = project();
    let mut references = |declaration: bool| {
        let mut params = editor.place(MAIN, "hidden = ‸Size");
        params["context"] = json!({ "includeDeclaration": declaration });
        let found = editor.ask("textDocument/references", params);
        editor.show_all(&found)
    };
    let all = ["defs.csp:2 Size", "other.csp:2 Size", "s.csp:5 Size", "s.csp:11 Size"];
    assert_eq!(references(true), all);
    assert_eq!(references(false), all[1..]);
}

#[test]
fn highlights_tell_the_declaration_from_its_uses() {
    let found = project().query("documentHighlight", "Q(‸Size)");
    let mut kinds: Vec<_> = list(&found).iter().map(|it| it["kind"].as_u64().unwrap()).collect();
    kinds.sort();
    assert_eq!(kinds, [2, 2, 3]);
}

#[test]
fn rename_edits_every_file_that_means_the_name() {
    let mut editor = project();
    let range = editor.query("prepareRename", "hidden = Si‸ze");
    assert_eq!(editor.show(&json!({ "uri": editor.uri(MAIN), "range": range })), "s.csp:5 Size");
    let response = rename(&mut editor, "hidden = ‸Size", "Width");
    editor.apply(&response["result"]);
    let expected =
        SCRIPT.replace("hidden = Size", "hidden = Width").replace("(Size) :[", "(Width) :[");
    assert_eq!(editor.text(MAIN), expected);
    assert_eq!(editor.text("defs.csp"), "channel tick\nWidth = 3\n");
    assert_eq!(editor.text("other.csp"), "include \"defs.csp\"\nDouble = 2 * Width\n");
    assert_eq!(editor.text("unrelated.csp"), "Size = 9\n");
}

#[test]
fn rename_covers_clauses_and_annotations() {
    let text = "f :: (Int) -> Int\nf(0) = 1\nf(n) = n * f(n - 1)\n";
    let mut editor = Editor::with(text);
    let response = rename(&mut editor, "* ‸f", "fact");
    editor.apply(&response["result"]);
    assert_eq!(editor.text(MAIN), text.replace('f', "fact"));
}

#[test]
fn rename_refuses_to_change_the_meaning() {
    let mut editor = project();
    for (context, name, reason) in [
        ("‸Red", "Green", "clash"),
        ("P(‸x)", "tick", "clash"),
        ("Q(‸Size)", "P", "clash"),
        ("hidden = ‸Size", "Double", "other.csp"),
        ("‸Red", "let", "not a CSPm name"),
        ("‸Red", "a b", "not a CSPm name"),
        ("‸datatype", "x", "no name here"),
    ] {
        assert_has(&rename(&mut editor, context, name)["error"]["message"], reason);
    }
    let mut editor = Editor::with("P = STOP\n");
    assert_has(&rename(&mut editor, "‸STOP", "Halt")["error"]["message"], "built in");
}

#[test]
fn document_symbols_are_a_tree() {
    let mut editor = project();
    let symbols = editor.ask("textDocument/documentSymbol", editor.document(MAIN));
    let names = ["Broken", "Colour", "M", "P", "Q", "assert P(Size) :[deadlock free]"];
    assert_eq!(each(&symbols, "name"), json!(names));
    assert_eq!(each(&symbols[1]["children"], "name"), json!(["Red", "Green"]));
    assert_eq!(each(&symbols[2]["children"], "name"), json!(["hidden", "shown"]));
    assert_eq!(symbols[4]["detail"], "(Int) -> Proc");
}

#[test]
fn a_plain_client_gets_a_list_of_symbols() {
    let mut editor = Editor::uninitialized(Folder::new());
    editor.ask("initialize", json!({ "capabilities": {} }));
    editor.open(MAIN, "module M\nexports\n  x = 1\nendmodule\n");
    let symbols = editor.ask("textDocument/documentSymbol", editor.document(MAIN));
    assert_eq!(editor.show_all(&each(&symbols, "location")), ["s.csp:1 M", "s.csp:3 x"]);
    assert_eq!(symbols[1]["containerName"], "M");
}

#[test]
fn workspace_symbols_cover_open_and_closed_files() {
    let mut editor = project();
    for (query, expected) in [("colour", "s.csp:3 Colour"), ("Doubl", "other.csp:2 Double")] {
        let found = editor.ask("workspace/symbol", json!({ "query": query }));
        let mut found = editor.show_all(&each(&found, "location"));
        found.retain(|it| !it.contains("/std/"));
        assert_eq!(found, [expected]);
    }
    let found = editor.ask("workspace/symbol", json!({ "query": "Size" }));
    assert!(
        list(&found).iter().any(|it| string(&it["location"]["uri"]).ends_with("unrelated.csp"))
    );
}
