//! Quick fixes. Each must leave a script without errors.

use super::connection::position;
use super::editor::{Editor, MAIN, list};
use crate::support::each;
use serde_json::json;

/// Applies the fix called `title` to the first error, and gives the new text.
pub fn fix(text: &str, title: &str) -> String {
    let mut editor = Editor::with(text);
    let error = editor.diagnostics(MAIN).into_iter().find(|it| it["severity"] == 1).unwrap();
    let mut params = editor.document(MAIN);
    params["range"] = error["range"].clone();
    params["context"] = json!({ "diagnostics": [error] });
    let actions = editor.ask("textDocument/codeAction", params);
    let action = list(&actions).iter().find(|action| action["title"] == title);
    let action = action.unwrap_or_else(|| panic!("no {title} in {}", each(&actions, "title")));
    assert_eq!((&action["kind"], &action["diagnostics"]), (&json!("quickfix"), &json!([error])));
    editor.apply(&action["edit"]);
    assert_eq!(editor.errors(MAIN), [""; 0], "{}", editor.text(MAIN));
    editor.text(MAIN)
}

#[test]
fn a_misspelt_name() {
    let text = "channel coin\nMachine = coin -> Machnie\n";
    assert_eq!(fix(text, "Change to `Machine`"), text.replace("Machnie", "Machine"));
    let text = "module M\nexports\n  width = 1\nendmodule\nN = M::widht\n";
    assert_eq!(fix(text, "Change to `width`"), text.replace("widht", "width"));
}

#[test]
fn an_undeclared_channel() {
    let fixed = fix("channel coin\r\nP = coin -> refund -> P\r\n", "Add `channel refund`");
    assert_eq!(fixed, "channel coin\r\nchannel refund\r\nP = coin -> refund -> P\r\n");
}

#[test]
fn an_undeclared_channel_gets_the_fields_of_its_use() {
    let text = "datatype Colour = Red | Green\nP = paint!Red!true?n:{1..3} -> P\n";
    fix(text, "Add `channel paint : Colour.Bool.{1..3}`");
}

#[test]
fn a_missing_transparent_or_external() {
    let fixed = fix("-- A title.\n\n-- About P.\nP = sbisim(STOP)\n", "Add `transparent sbisim`");
    assert_eq!(fixed, "-- A title.\n\ntransparent sbisim\n-- About P.\nP = sbisim(STOP)\n");
    fix("P = prioritise(STOP, <{}>)\n", "Add `external prioritise`");
}

#[test]
fn a_large_selection_gets_a_short_menu() {
    let text: String = (0..50).map(|n| format!("P{n} = event{n} -> STOP\n")).collect();
    let mut editor = Editor::with(&text);
    let mut params = editor.document(MAIN);
    params["range"] = json!({ "start": position(&text, 0), "end": position(&text, text.len()) });
    params["context"] = json!({ "diagnostics": [] });
    let actions = editor.ask("textDocument/codeAction", params);
    assert_eq!(actions[0]["title"], "Add `channel event0`");
    assert!(list(&actions).len() < 20);
}
