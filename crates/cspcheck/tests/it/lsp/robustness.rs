//! Whatever the text, the server answers.

use super::connection::position;
use super::editor::{Editor, MAIN, bytes, list};
use crate::support::repository;
use cspcheck_syntax::{TokenClass, classify};
use serde_json::json;

const QUERIES: [&str; 8] = [
    "completion",
    "signatureHelp",
    "definition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "codeAction",
    "hover",
];

#[test]
fn each_token_of_a_spec_is_deleted_in_turn() {
    delete_each_token(&std::fs::read_to_string(repository().join("specs/tmr.csp")).unwrap());
}

fn delete_each_token(text: &str) {
    let mut editor = Editor::with(text);
    let before = editor.diagnostics(MAIN);
    assert!(editor.errors(MAIN).is_empty());
    let mut tokens = classify(text);
    tokens.retain(|token| token.class != TokenClass::Comment);
    let mut broken = 0;
    for range in tokens.iter().map(|token| token.range.clone()) {
        let version = editor.splice(MAIN, range.clone(), "");
        let published = editor.next(|it| it["params"]["version"] == version);
        let diagnostics = list(&published["params"]["diagnostics"]);
        let edited = editor.text(MAIN);
        assert!(
            diagnostics.iter().map(|it| bytes(&edited, &it["range"])).all(|it| it.start <= it.end)
        );
        broken += usize::from(diagnostics.iter().any(|it| it["severity"] == 1));

        let at = position(text, range.start);
        let params = json!({
            "textDocument": { "uri": editor.uri(MAIN) },
            "position": at,
            "range": { "start": at, "end": at },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
        });
        for query in QUERIES {
            editor.ask(&format!("textDocument/{query}"), params.clone());
        }
        editor.splice(MAIN, range.start..range.start, &text[range]);
        editor.received.clear();
    }
    assert!(broken > tokens.len() / 2, "only {broken} of {} deletions were errors", tokens.len());
    editor.replace(MAIN, "", "");
    assert_eq!(editor.diagnostics(MAIN), before);
}

#[test]
fn a_text_that_is_too_deep_or_whose_types_explode_gets_an_error() {
    let doubling = |n: usize| format!("f{}(x) = f{n}(f{n}(x))\n", n + 1);
    let texts = [
        format!("N = {}1{}\n", "{".repeat(100_000), "}".repeat(100_000)),
        format!("N = {}\n", "(".repeat(100_000)),
        format!("f0(x) = (x, x)\n{}", (0..40).map(doubling).collect::<String>()),
    ];
    for text in texts {
        let mut editor = Editor::with(&text);
        assert!(editor.diagnostics(MAIN).iter().any(|it| it["severity"] == 1), "{}", &text[..20]);
        editor.ask("textDocument/documentSymbol", editor.document(MAIN));
        editor.splice(MAIN, 0..text.len(), "P = Q\n");
        assert_eq!(editor.errors(MAIN), ["E0201 Q"]);
    }
}

#[test]
fn a_very_long_process_is_no_trouble() {
    let mut editor = Editor::with(&format!("channel a\nP = {}Q\n", "a ->\n".repeat(5_000)));
    assert_eq!(editor.errors(MAIN), ["E0201 Q"]);
    assert_eq!(list(&editor.query("documentHighlight", "channel ‸a")).len(), 5_001);
}
