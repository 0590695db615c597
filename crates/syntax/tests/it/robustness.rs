use crate::render::Render;
use crate::{FILE, SAMPLE, codes, parse};
use cspcheck_syntax::{
    Diagnostic, MAX_NESTING, MAX_TYPE_DEPTH, classify, parse_assertion, parse_expression,
};
use proptest::prelude::*;

const LONG: usize = 100_000;

#[test]
fn long_chains_have_no_limit() {
    for link in
        ["a -> ", "a -> P [] ", "P \\ A ||| ", "1.", "if b then P else ", "let x = 1 within "]
    {
        assert_eq!(codes(&format!("P = {}STOP", link.repeat(LONG))), [""; 0], "for {link:?}");
    }
    assert_eq!(codes(&format!("f({}s) = 1", "<x>^".repeat(LONG))), [""; 0]);
    assert_eq!(parse(&"f(0) = 1\n".repeat(LONG)).root.len(), 1);
}

#[test]
fn nesting_has_a_limit() {
    for (before, open, close, after) in
        [("x = ", "(", ")", ""), ("x = ", "let x = ", " within x", ""), ("", "<", ">", " = s")]
    {
        let nested = |n| format!("{before}{}y{}{after}", open.repeat(n), close.repeat(n));
        assert_eq!(codes(&nested(MAX_NESTING)), [""; 0]);
        assert_eq!(codes(&nested(MAX_NESTING + 1)), ["E0112"]);
    }
    let chain = |n: usize| format!("c :: {}Event", "Int => ".repeat(n - 1));
    assert_eq!(codes(&chain(MAX_TYPE_DEPTH)), [""; 0]);
    assert_eq!(codes(&chain(LONG)), ["E0112"]);
}

#[test]
fn junk_deep_inside_brackets_is_one_mistake() {
    for junk in [" :: ", " = ", " [T= ", " :[deadlock free] "] {
        let text =
            format!("P = {}x{}x{}", "(".repeat(9_000), junk.repeat(10_000), ")".repeat(9_000));
        assert_eq!(codes(&text).len(), 1, "{junk}");
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let diagnostics = parse(&"x = +\n".repeat(5_000)).diagnostics;
    assert_eq!(diagnostics.len(), 1_001);
    assert_eq!(diagnostics[1_000].notes, ["3999 more syntax errors follow, and are not shown"]);
}

/// Every entry point answers, every span can be sliced, and nothing is given up in silence.
fn survives(text: &str) {
    let file = parse(text);
    let others =
        [parse_expression(FILE, text).diagnostics, parse_assertion(FILE, text).diagnostics];
    let labels =
        |d: &Diagnostic| d.primary.iter().chain(&d.related).map(|l| l.span).collect::<Vec<_>>();
    let spans = (file.diagnostics.iter().chain(others.iter().flatten()).flat_map(labels))
        .chain(file.tree.decls.iter().map(|decl| decl.span))
        .chain(file.tree.exprs.iter().map(|expr| expr.span))
        .chain(file.tree.patterns.iter().map(|pattern| pattern.span));
    for span in spans {
        assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
    }
    let shown = Render(&file.tree).decls(&file.root, "\n");
    if shown.lines().any(|decl| !decl.starts_with("print") && decl.contains("error")) {
        assert!(file.diagnostics.iter().any(Diagnostic::is_error), "in {text:?}");
    }
    let mut end = 0;
    for token in classify(text) {
        assert!(end <= token.range.start && text.get(token.range.clone()).is_some(), "in {text:?}");
        end = token.range.end;
    }
}

#[test]
fn a_script_may_be_cut_anywhere() {
    for at in (0..SAMPLE.len()).step_by(3) {
        survives(&SAMPLE[..at]);
        survives(&SAMPLE[at..]);
    }
}

const PIECES: &str = "x f( 1 'c' \" ' _ ( ) { } {| |} (| |) < > >= [ ] [[ ]] [| |] |> [+ +] /+ +\\ \
    , . .. : :: M::x = => =>* -> <- <-> | || @ @@ ? ! $ - ^ \\ [] [T= :[ :[deterministic] \
    :[has-trace]: not if then else let within module exports endmodule Timed print assert channel \
    datatype instance include {- -} -- → ⊑ – “ ’ é ~ \n \n \n \r";

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_run_of_tokens_is_survived(
        pieces in prop::collection::vec(
            (prop::sample::select(PIECES.split(' ').collect::<Vec<_>>()), any::<bool>()),
            0..30,
        )
    ) {
        let spaced = |&(piece, space): &(&str, bool)| piece.to_owned() + if space { " " } else { "" };
        survives(&pieces.iter().map(spaced).collect::<String>());
    }
}
