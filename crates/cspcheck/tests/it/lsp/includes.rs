//! Scripts of several files.

use super::editor::{Editor, MAIN, assert_has};
use crate::support::Folder;
use serde_json::json;

const PART: &str = "parts/cell.csp";

/// The part uses `N`, which only its includer defines.
fn project() -> Folder {
    Folder::new()
        .with(MAIN, "N = 2\ninclude \"parts/cell.csp\"\nassert Cell :[deadlock free]\n")
        .with(PART, "channel c : {0..N}\nCell = c?x -> Cell\n")
}

#[test]
fn an_unsaved_include_counts_until_it_is_closed() {
    let mut editor = Editor::in_folder(project());
    editor.open_file(MAIN);
    editor.open_file(PART);
    assert!(editor.errors(MAIN).is_empty());
    editor.replace(PART, "Cell = c?x -> Cell", "Box = c?x -> Box");
    assert_eq!(editor.errors(MAIN), ["E0201 Cell"]);
    editor.close(PART);
    assert!(editor.errors(MAIN).is_empty());
}

#[test]
fn an_include_need_not_be_on_disk() {
    let mut editor = Editor::with("include \"new.csp\"\nP = Q\n");
    assert_eq!(editor.errors(MAIN), ["E0213 \"new.csp\""]);
    editor.open("new.csp", "Q = STOP\n");
    assert!(editor.errors(MAIN).is_empty());
}

#[test]
fn a_file_that_is_only_included_is_judged_in_that_context() {
    let mut editor = Editor::in_folder(project());
    editor.open_file(PART);
    assert!(editor.diagnostics(PART).is_empty());
    let definition = editor.ask("textDocument/definition", editor.place(PART, "..‸N"));
    assert_eq!(editor.show(&definition), "s.csp:1 N");
    editor.replace(PART, "..N", "..M");
    assert_eq!(editor.errors(PART), ["E0201 M"]);
}

#[test]
fn a_file_stands_alone_once_nothing_includes_it() {
    let mut editor = Editor::in_folder(project());
    editor.open_file(PART);
    editor.open_file(MAIN);
    editor.replace(MAIN, "include", "-- include");
    assert_eq!(editor.errors(PART), ["E0201 N"]);
}

#[test]
fn an_edit_refreshes_every_includer_and_is_reported_once() {
    let other = "N = 3\ninclude \"parts/cell.csp\"\nTwo = Cell ||| Cell\n";
    let mut editor = Editor::in_folder(project().with("t.csp", other));
    [MAIN, "t.csp", PART].into_iter().for_each(|name| editor.open_file(name));
    editor.replace(PART, "Cell =", "Box =");
    assert_eq!(editor.errors(PART), ["E0201 Cell"]);
    assert_eq!(editor.errors(MAIN), ["E0201 Cell"]);
    assert_eq!(editor.errors("t.csp")[0], "E0201 Cell");
}

#[test]
fn a_closed_include_shows_its_errors_and_follows_the_disk() {
    let mut editor = Editor::in_folder(project().with(PART, "Cell = Gone\n"));
    editor.open_file(MAIN);
    assert_eq!(editor.errors(PART), ["E0201 Gone"]);
    std::fs::write(editor.folder.path(PART), "Cell = STOP\n").unwrap();
    let changes = json!({ "changes": [{ "uri": editor.uri(PART), "type": 2 }] });
    editor.server.notify("workspace/didChangeWatchedFiles", changes);
    assert!(editor.errors(PART).is_empty());
}

#[test]
fn files_that_include_each_other_get_an_error() {
    let folder =
        Folder::new().with(MAIN, "include \"t.csp\"\n").with("t.csp", "include \"s.csp\"\n");
    let mut editor = Editor::in_folder(folder);
    editor.open_file(MAIN);
    assert_eq!(editor.errors("t.csp"), ["E0214 \"s.csp\""]);
}

#[test]
fn include_paths_are_a_setting() {
    let mut editor = Editor::in_folder(Folder::new().with("lib/q.csp", "Q = STOP\n"));
    editor.open(MAIN, "include \"q.csp\"\nP = Q\n");
    let set = |editor: &mut Editor, settings| {
        editor.server.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
    };
    assert_eq!(editor.errors(MAIN).len(), 1);
    set(&mut editor, json!({ "cspcheck": { "includePaths": ["lib"] } }));
    assert!(editor.errors(MAIN).is_empty());

    set(&mut editor, json!({ "cspcheck": { "includePaths": 7 } }));
    let warning = editor.next(|it| it["method"] == "window/showMessage");
    assert_has(&warning["params"]["message"], "`cspcheck.includePaths` must be a list");
    assert!(editor.errors(MAIN).is_empty());

    set(&mut editor, json!(null));
    let request = editor.next(|it| it["method"] == "workspace/configuration");
    editor
        .server
        .send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": [{ "includePaths": [] }] }));
    assert_eq!(editor.errors(MAIN).len(), 1);
}
