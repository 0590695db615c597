//! Every query reaches into the embedded library.

use super::editor::{Editor, MAIN, assert_has, list, string};
use super::fixes::fix;
use crate::support::each;
use serde_json::json;

const SCRIPT: &str = "include \"std/tally.csp\"\nN = Tally::quorum(3)\nBroken = (\n";

#[test]
fn a_definition_in_the_library_opens_as_a_read_only_file() {
    let mut editor = Editor::with(SCRIPT);
    let definition = editor.query("definition", "‸quorum");
    let (uri, shown) = (string(&definition["uri"]), editor.show(&definition));
    let (name, _) = shown.split_once(':').unwrap();
    assert!(name.ends_with("/std/tally.csp") && shown.ends_with(" quorum"), "{shown}");
    assert!(editor.folder.path(name).metadata().unwrap().permissions().readonly());

    editor.open_file(uri);
    assert!(editor.diagnostics(uri).is_empty());
    let mut params =
        json!({ "textDocument": { "uri": uri }, "position": definition["range"]["start"] });
    params["context"] = json!({ "includeDeclaration": false });
    let uses = editor.ask("textDocument/references", params);
    assert!(editor.show_all(&uses).contains(&"s.csp:2 quorum".into()));
}

#[test]
fn its_names_have_help_but_cannot_be_renamed() {
    let mut editor = Editor::with(SCRIPT);
    let hover = editor.query("hover", "‸quorum")["contents"]["value"].take();
    assert_has(&hover, "Tally::quorum :: (Int) -> Int");
    assert_has(&hover, "more than half");
    assert_has(&editor.query("signatureHelp", "(‸3)")["signatures"][0]["label"], "quorum(n)");
    assert!(list(&each(&editor.query("completion", "::‸"), "label")).contains(&json!("median")));
    let refusal = editor.try_ask("textDocument/prepareRename", editor.place(MAIN, "‸quorum"));
    assert_has(&refusal["error"]["message"], "in the library");
}

#[test]
fn it_is_offered_before_it_is_included() {
    let mut editor = Editor::with("include \"std/\n");
    let files = each(&editor.query("completion", "std/‸"), "label");
    assert!(list(&files).contains(&json!("std/tally.csp")));
    let found = editor.ask("workspace/symbol", json!({ "query": "Tally" }));
    assert_has(&found[0]["location"]["uri"], "std/tally.csp");
    let fixed = fix("N = Tally::quorum(3)\n", "Add `include \"std/tally.csp\"`");
    assert_eq!(fixed, "include \"std/tally.csp\"\nN = Tally::quorum(3)\n");
}
