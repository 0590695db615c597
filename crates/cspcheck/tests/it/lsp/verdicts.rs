//! Verdicts in the background, and on request.

use super::connection::{Connection, PATIENCE};
use super::editor::{Editor, MAIN, assert_has, list, string};
use crate::support::{ENDLESS, Folder};
use serde_json::{Value, json};

const SCRIPT: &str = "\
channel a, b
P = a -> b -> P
Q = a -> b -> STOP
assert P :[deadlock free]
assert Q :[deadlock free]
";

const REQUEST_CANCELLED: i32 = -32800;

/// The budget is long enough for any machine, unless `check` says otherwise.
fn checking(text: &str, mut check: Value) -> Editor {
    check.as_object_mut().unwrap().entry("timeout").or_insert(json!(PATIENCE.as_secs()));
    let mut editor = Editor::configured(Folder::new(), json!({ "check": check }));
    editor.open(MAIN, text);
    editor
}

fn verdicts_among(mut diagnostics: Vec<Value>) -> Vec<Value> {
    diagnostics.retain(|it| string(&it["code"]).starts_with(char::is_lowercase));
    diagnostics
}

/// Waits until the file shows these verdicts.
fn await_verdicts(editor: &mut Editor, name: &str, codes: &[&str]) -> Vec<Value> {
    let mut verdicts = verdicts_among(editor.diagnostics(name));
    while !verdicts.iter().map(|it| &it["code"]).eq(codes) {
        editor.next(|_| true);
        verdicts = verdicts_among(editor.on_screen(name));
    }
    verdicts
}

/// The command of each lens.
fn lenses(editor: &mut Editor) -> Vec<Value> {
    let lenses = editor.ask("textDocument/codeLens", editor.document(MAIN));
    list(&lenses).iter().map(|lens| lens["command"].clone()).collect()
}

fn progress(editor: &mut Editor, kind: &str) -> Value {
    editor.next(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == kind)["params"].take()
}

/// An endless check, which has reported progress. Gives its token.
fn long_check() -> (Editor, Value) {
    let mut editor = Editor::with(&format!("{ENDLESS}assert Count(0) :[deadlock free]\n"));
    let lens = lenses(&mut editor).remove(0);
    editor.ask("workspace/executeCommand", lens);
    let report = progress(&mut editor, "report");
    assert_has(&report["value"]["message"], "state");
    (editor, report["token"].clone())
}

#[test]
fn opening_a_script_checks_it() {
    let mut editor = checking(SCRIPT, json!({}));
    let verdicts = await_verdicts(&mut editor, MAIN, &["pass", "fail"]);
    assert_eq!(verdicts[0]["message"], "passed: 2 states");
    assert_eq!(editor.marks(MAIN, "fail"), ["fail assert Q :[deadlock free]"]);
    assert_eq!(verdicts[1]["severity"], 1);
    assert_has(&verdicts[1]["message"], "Trace: <a, b>");
    let lenses = lenses(&mut editor);
    assert_eq!([&lenses[0]["title"], &lenses[1]["title"]], ["✓ passed: 2 states", "✗ failed"]);
    assert!(editor.received.iter().any(|it| it["method"] == "workspace/codeLens/refresh"));
}

#[test]
fn an_edit_clears_the_verdicts_and_a_save_brings_new_ones() {
    let mut editor = checking(SCRIPT, json!({}));
    await_verdicts(&mut editor, MAIN, &["pass", "fail"]);
    let version = editor.replace(MAIN, "STOP", "Q");
    assert_eq!(
        editor.next(|it| it["params"]["version"] == version)["params"]["diagnostics"],
        json!([])
    );
    assert!(lenses(&mut editor).iter().all(|lens| lens["title"] == "Check"));
    editor.save(MAIN);
    await_verdicts(&mut editor, MAIN, &["pass", "pass"]);
}

#[test]
fn a_verdict_follows_the_unsaved_text_of_an_include() {
    let folder = Folder::new().with("p.csp", "channel a\nP = a -> P\n");
    let mut editor = Editor::configured(folder, json!({ "check.timeout": PATIENCE.as_secs() }));
    editor.open(MAIN, "include \"p.csp\"\nassert P :[deadlock free]\n");
    editor.open_file("p.csp");
    await_verdicts(&mut editor, MAIN, &["pass"]);
    editor.replace("p.csp", "-> P", "-> STOP");
    assert!(editor.diagnostics(MAIN).is_empty());
    editor.save(MAIN);
    await_verdicts(&mut editor, MAIN, &["fail"]);
}

#[test]
fn a_check_that_an_edit_overtakes_shows_nothing() {
    let mut editor = checking(
        &format!("{ENDLESS}assert Count(0) :[deadlock free]\n"),
        json!({ "maxStates": 1e12 }),
    );
    editor.diagnostics(MAIN);
    editor.replace(MAIN, "Count(n + 1)", "STOP");
    editor.save(MAIN);
    await_verdicts(&mut editor, MAIN, &["fail"]);
    let published = editor.received.iter().filter_map(|it| it["params"]["diagnostics"].as_array());
    assert!(published.flatten().all(|it| it["code"] == "fail"));
}

#[test]
fn an_evaluation_error_points_to_its_place() {
    let text = "channel a\nP(n) = a -> (1 / n > 0 & STOP)\nassert P(0) :[deadlock free]\n";
    let mut editor = checking(text, json!({}));
    let error = await_verdicts(&mut editor, MAIN, &["error"]).remove(0);
    assert_has(&error["message"], "zero");
    assert!(editor.show(&error["relatedInformation"][0]["location"]).starts_with("s.csp:2 "));
}

#[test]
fn the_budget_is_a_setting_and_the_lens_lifts_it() {
    let text = "channel a\nP(n) = a -> P((n + 1) % 5000) [] n == 4999 & a -> STOP\nassert P(0) :[deadlock free]\n";
    let mut editor = checking(text, json!({ "maxStates": 100 }));
    assert_has(&await_verdicts(&mut editor, MAIN, &["unknown"])[0]["message"], "undecided");
    let mut lens = lenses(&mut editor).remove(0);
    lens["workDoneToken"] = json!("mine");
    assert_eq!(editor.ask("workspace/executeCommand", lens)["verdict"], "fail");
    await_verdicts(&mut editor, MAIN, &["fail"]);

    let mut editor = checking(text, json!({ "maxStates": 100 }));
    await_verdicts(&mut editor, MAIN, &["unknown"]);
    let settings = json!({ "settings": { "cspcheck": { "check": { "maxStates": 100_000 } } } });
    editor.server.notify("workspace/didChangeConfiguration", settings);
    await_verdicts(&mut editor, MAIN, &["fail"]);
}

#[test]
fn with_checks_off_only_what_is_asked_for_is_checked() {
    let mut editor = Editor::with(SCRIPT);
    let mut params = editor.place(MAIN, "assert ‸Q");
    params["range"] = json!({ "start": params["position"], "end": params["position"] });
    params["context"] = json!({ "diagnostics": [] });
    let action = editor.ask("textDocument/codeAction", params)[0]["command"].take();
    editor.ask("workspace/executeCommand", action.clone());
    assert_has(&progress(&mut editor, "end")["value"]["message"], "failed");
    await_verdicts(&mut editor, MAIN, &["fail"]);
    editor.replace(MAIN, "STOP", "Gone");
    assert_has(
        &editor.try_ask("workspace/executeCommand", action)["error"]["message"],
        "has errors",
    );
}

#[test]
fn a_loop_or_an_explosion_costs_only_its_own_verdict() {
    let text = format!(
        "{ENDLESS}spin(n) = spin(n + 1)
deep(n) = 1 + deep(n + 1)
assert (spin(0) & STOP) :[deadlock free]
assert (deep(0) > 0 & STOP) :[deadlock free]
assert ([] s : Set({{0..60}}) @ card(s) > 99 & STOP) :[deadlock free]
assert Count(0) :[deadlock free]
assert STOP [T= STOP
"
    );
    let mut editor = checking(&text, json!({ "timeout": 0.5 }));
    while verdicts_among(editor.on_screen(MAIN)).len() < 5 {
        editor.next(|_| true);
    }
    let verdicts = verdicts_among(editor.diagnostics(MAIN));
    assert!(
        verdicts[..4].iter().all(|it| it["code"] == "unknown" || it["code"] == "error"),
        "{verdicts:?}"
    );
    assert_eq!(verdicts[4]["code"], "pass");
}

#[test]
fn a_long_check_leaves_the_server_free_and_can_be_cancelled() {
    let (mut editor, token) = long_check();
    assert_has(&editor.query("hover", "‸Count(0)")["contents"]["value"], "Proc");
    editor.server.notify("window/workDoneProgress/cancel", json!({ "token": token }));
    assert_eq!(progress(&mut editor, "end")["value"]["message"], "cancelled");
    assert_eq!(lenses(&mut editor)[0]["title"], "Check");
    assert!(editor.diagnostics(MAIN).is_empty());
}

#[test]
fn the_lens_cancels_its_own_check() {
    let (mut editor, token) = long_check();
    let lens = lenses(&mut editor).remove(0);
    assert_has(&lens["title"], "cancel");
    editor.server.request("workspace/executeCommand", lens);
    assert_eq!(progress(&mut editor, "end")["token"], token);
}

#[test]
fn an_edit_cancels_a_long_check() {
    let (mut editor, token) = long_check();
    editor.replace(MAIN, "n + 1", "n + 2");
    assert_eq!(progress(&mut editor, "end")["token"], token);
}

#[test]
fn a_request_that_awaits_its_check_can_be_cancelled() {
    let mut editor = Editor::with(&format!("{ENDLESS}assert Count(0) :[deadlock free]\n"));
    let mut lens = lenses(&mut editor).remove(0);
    lens["workDoneToken"] = json!(7);
    let id = editor.server.request("workspace/executeCommand", lens);
    assert_eq!(progress(&mut editor, "begin")["token"], 7);
    editor.server.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(editor.response(id)["error"]["code"], REQUEST_CANCELLED);
}

/// A worker shares the server's standard error, so that pipe ends only when both have gone.
#[test]
fn no_check_outlives_a_killed_server() {
    let folder = Folder::new();
    let mut editor = Editor::uninitialized(Folder::new());
    editor.server = Connection::new(&mut folder.command(&["lsp"]));
    editor.ask("initialize", json!({ "capabilities": {} }));
    editor.open(MAIN, &format!("{ENDLESS}assert Count(0) :[deadlock free]\n"));
    let mut lens = lenses(&mut editor).remove(0);
    lens["workDoneToken"] = json!(1);
    editor.server.request("workspace/executeCommand", lens);
    progress(&mut editor, "report");
    let mut log = editor.server.child.stderr.take().unwrap();
    editor.server.child.kill().unwrap();
    let (sender, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(std::io::copy(&mut log, &mut std::io::sink()).is_ok()));
    assert_eq!(ended.recv_timeout(PATIENCE), Ok(true));
}

#[cfg(target_os = "linux")]
#[test]
fn checks_go_on_after_the_program_is_removed() {
    let programs = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program = programs.path().join("cspcheck");
    std::fs::hard_link(crate::support::BINARY, &program).unwrap();
    let mut editor = Editor::uninitialized(Folder::new());
    editor.server = Connection::new(std::process::Command::new(program).arg("lsp"));
    editor.ask("initialize", json!({ "initializationOptions": { "check.timeout": 60 } }));
    drop(programs);
    editor.open(MAIN, SCRIPT);
    await_verdicts(&mut editor, MAIN, &["pass", "fail"]);
}
