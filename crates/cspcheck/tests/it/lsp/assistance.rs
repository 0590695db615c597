//! Hover, completion and signature help.

use super::editor::{Editor, MAIN, assert_has, list, string};
use crate::support::Folder;
use serde_json::Value;

const SCRIPT: &str = "\
-- The number of cells.
N = 2 + 3
channel put : {0..N}
-- Keeps a value within bounds.
clamp(low, high, x) = if x < low then low else if x > high then high else x + 0
add(x)(y) = x + y
module M
  hidden = 1
exports
  shown(a, b) = a + b + hidden
endmodule
Cell(held) = put?fresh -> Cell(fresh + held + card({N}))
";

fn hover(editor: &mut Editor, context: &str) -> Value {
    editor.query("hover", context)["contents"]["value"].take()
}

fn labels(editor: &mut Editor, context: &str) -> Vec<String> {
    let items = editor.query("completion", context);
    list(&items).iter().map(|item| string(&item["label"]).to_owned()).collect()
}

#[test]
fn hover_gives_types_and_comments_despite_errors() {
    let mut editor = Editor::with(&format!("{SCRIPT}Broken = [] (\n"));
    let clamp = hover(&mut editor, "‸clamp");
    assert_has(&clamp, "clamp :: (Int, Int, Int) -> Int");
    assert_has(&clamp, "Keeps a value within bounds.");
    assert_has(&hover(&mut editor, "Cell(‸fresh"), "fresh :: Int");
    assert_has(&hover(&mut editor, "‸put?"), "put :: Int => Event");
    assert_has(&hover(&mut editor, "‸card"), "card :: ");
    assert_has(&hover(&mut editor, "{‸N}"), "The number of cells.");
    assert_eq!(editor.query("hover", "num‸ber"), Value::Null);
}

#[test]
fn hover_gives_the_value_of_a_constant() {
    let mut editor = Editor::with(SCRIPT);
    assert_has(&hover(&mut editor, "{‸N}"), "N :: Int\nN = 5\n");
    editor.replace(MAIN, "2 + 3", "2 * 3");
    assert_has(&hover(&mut editor, "{‸N}"), "N = 6\n");
}

#[test]
fn a_constant_has_a_value_unless_it_depends_on_an_error() {
    let folder = Folder::new().with("base.csp", "Base = 10\nWrong = 1 + true\n");
    let mut editor = Editor::in_folder(folder);
    let text = "\
include \"base.csp\"
P = a -> -> P
datatype Colour = Red | Green
module M(k)
exports
  twice = 2 * k
endmodule
instance I = M(Base)
size :: (Int) -> Int
size(0) = let one = 1 within one
size(n) = n + card(Colour)
Good = size(0) + size(I::twice)
f(0) = 1 + * 2
f(n) = 7
card2(s) = 5 5
channel c
channel d : : Bool
Bad1 = Wrong + 1
Bad2 = f(0) + 1
Bad3 = card2({}) + 1
Bad4 = card(Events) + 1
";
    editor.open(MAIN, text);
    assert_has(&hover(&mut editor, "‸Good"), "Good = 23\n");
    assert_has(&hover(&mut editor, "I::‸twice"), "I::twice = 20\n");
    for line in text.lines().filter(|line| line.starts_with("Bad")) {
        assert_has(&hover(&mut editor, &format!("‸{line}")), line);
    }
}

#[test]
fn hover_falls_back_on_the_text_of_a_constant_without_a_value() {
    let mut editor = Editor::with("spin(n) = spin(n + 1)\nSlow = spin(0) + 1\nBad = 1 / 0\n");
    assert_has(&hover(&mut editor, "‸Slow"), "Slow = spin(0) + 1");
    assert_has(&hover(&mut editor, "‸Bad"), "Bad = 1 / 0");
}

#[test]
fn completion_offers_what_is_in_scope() {
    let mut editor = Editor::with(SCRIPT);
    let inside = labels(&mut editor, "Cell(fr‸esh");
    for name in ["fresh", "held", "clamp", "put", "M", "union", "STOP", "if"] {
        assert!(inside.contains(&name.into()), "no {name} in {inside:?}");
    }
    for name in ["low", "hidden", "sbisim"] {
        assert!(!inside.contains(&name.into()), "{name} is not in scope");
    }
    assert!(labels(&mut editor, "num‸ber").is_empty());
    let items = editor.query("completion", "Cell(fr‸esh");
    let n = list(&items).iter().find(|item| item["label"] == "N").unwrap();
    assert_eq!(n["detail"], "Int");
    assert_has(&n["documentation"]["value"], "The number of cells.");
}

#[test]
fn completion_works_in_an_unfinished_line() {
    let finish = |line: &str| {
        let mut editor = Editor::with(&format!("{SCRIPT}{}\nLast = 1\n", line.replace('‸', "")));
        labels(&mut editor, line)
    };
    assert_eq!(finish("Next = M::‸"), ["shown"]);
    assert!(finish("transparent sb‸").contains(&"sbisim".into()));
    for line in
        ["Next(count) = put!‸", "Next(count) = put.0 -> Cell(co‸", "Next(n) = put?count -> ‸"]
    {
        let found = finish(line);
        assert!(
            found.contains(&"count".into()) && found.contains(&"Last".into()),
            "{line}: {found:?}"
        );
    }
}

#[test]
fn signature_help_follows_the_argument_being_typed() {
    for (line, label, parameter) in [
        ("X = clamp(‸", "clamp(low, high, x) :: (Int, Int, Int) -> Int", "low"),
        ("X = clamp(card({1, 2}), ‸", "clamp(low, high, x)", "high"),
        ("X = clamp(1, (2, ‸", "clamp(low, high, x)", "high"),
        ("X = clamp(1, add(2)(‸", "add(x)(y)", "y"),
        ("X = M::shown(1, ‸2)", "shown(a, b)", "b"),
        ("X = member(‸", "member(", "x"),
    ] {
        let mut editor = Editor::with(&format!("{SCRIPT}{}\n", line.replace('‸', "")));
        let help = editor.query("signatureHelp", line);
        let signature = &help["signatures"][0];
        assert_has(&signature["label"], label);
        let active = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize];
        let [start, end] = [0, 1].map(|it| active["label"][it].as_u64().unwrap() as usize);
        assert_eq!(&string(&signature["label"])[start..end], parameter, "{line}");
    }
    assert_eq!(Editor::with(SCRIPT).query("signatureHelp", "N = ‸2"), Value::Null);
}
