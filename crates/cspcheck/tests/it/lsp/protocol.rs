//! The life of a session, and the protocol's errors.

use super::editor::{Editor, MAIN};
use crate::support::Folder;
use serde_json::{Value, json};

const PARSE_ERROR: i32 = -32700;
const INVALID_REQUEST: i32 = -32600;
const METHOD_NOT_FOUND: i32 = -32601;
const INVALID_PARAMS: i32 = -32602;
const NOT_INITIALIZED: i32 = -32002;

fn code(editor: &mut Editor, method: &str, params: Value) -> Value {
    editor.try_ask(method, params)["error"]["code"].take()
}

#[test]
fn a_session_runs_from_initialize_to_exit() {
    let mut editor = Editor::uninitialized(Folder::new());
    let query = json!({ "query": "" });
    assert_eq!(code(&mut editor, "workspace/symbol", query.clone()), NOT_INITIALIZED);
    let result = editor.ask("initialize", json!({ "capabilities": {} }));
    assert_eq!(result["serverInfo"]["name"], "cspcheck");
    assert_eq!(result["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(code(&mut editor, "initialize", json!({})), INVALID_REQUEST);
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(code(&mut editor, "workspace/symbol", query), INVALID_REQUEST);
    editor.server.notify("exit", Value::Null);
    assert_eq!(editor.server.child.wait().unwrap().code(), Some(0));
}

#[test]
fn leaving_without_a_shutdown_exits_with_1() {
    let mut editor = Editor::with("");
    editor.server.notify("exit", Value::Null);
    assert_eq!(editor.server.child.wait().unwrap().code(), Some(1));
    Folder::new().run_with_input(&["lsp", "--stdio"], "").exits(1);
}

#[test]
fn unknown_methods_and_bad_parameters_are_refused() {
    let mut editor = Editor::with("P = Q\n");
    assert_eq!(code(&mut editor, "textDocument/levitate", json!({})), METHOD_NOT_FOUND);
    assert_eq!(code(&mut editor, "$/unknown", json!({})), METHOD_NOT_FOUND);
    let mut negative = editor.document(MAIN);
    negative["position"] = json!({ "line": -1, "character": 0 });
    for params in [Value::Null, json!([1]), editor.document(MAIN), negative] {
        assert_eq!(code(&mut editor, "textDocument/hover", params), INVALID_PARAMS);
    }
    let uri = editor.uri(MAIN);
    for (command, arguments) in [
        ("cspcheck.levitate", json!([uri, 1])),
        ("cspcheck.check", json!([uri])),
        ("cspcheck.check", json!([uri, 0])),
        ("cspcheck.check", json!([uri, 1])),
    ] {
        let params = json!({ "command": command, "arguments": arguments });
        assert_eq!(code(&mut editor, "workspace/executeCommand", params), INVALID_PARAMS);
    }
    editor.server.notify("textDocument/levitate", json!({}));
    editor.server.notify("textDocument/didChange", json!({ "textDocument": 3 }));
    editor.server.notify("$/cancelRequest", json!({ "id": 999 }));
    assert_eq!(editor.errors(MAIN), ["E0201 Q"]);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_session_goes_on() {
    let mut editor = Editor::with("P = Q\n");
    for (body, id, code) in [
        ("{\"id\": 1, ", Value::Null, PARSE_ERROR),
        ("", Value::Null, PARSE_ERROR),
        ("[]", Value::Null, INVALID_REQUEST),
        (r#"{"jsonrpc": "2.0", "id": "x"}"#, json!("x"), INVALID_REQUEST),
        (r#"{"jsonrpc": "2.0", "id": 70, "method": 5}"#, json!(70), INVALID_REQUEST),
        (r#"{"jsonrpc": "2.0", "id": {}, "method": "shutdown"}"#, Value::Null, INVALID_REQUEST),
    ] {
        editor.server.send(body);
        let response = editor.next(|it| it.get("error").is_some());
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{body}");
    }
    for frame in ["Content-Length: many\r\n\r\n", "Content-Length: 3\r\n\r\n{\"id\": 1}"] {
        editor.server.write(frame);
        assert_eq!(editor.next(|it| it.get("error").is_some())["error"]["code"], PARSE_ERROR);
    }
    assert_eq!(editor.errors(MAIN), ["E0201 Q"]);
}

#[test]
fn a_place_that_does_not_exist_has_no_answer() {
    let mut editor = Editor::with("P = STOP\n");
    for name in [MAIN, "unopened.csp"] {
        let mut params = editor.document(name);
        params["position"] = json!({ "line": 2_000_000_000, "character": 2_000_000_000 });
        assert_eq!(editor.ask("textDocument/hover", params), Value::Null);
    }
}
