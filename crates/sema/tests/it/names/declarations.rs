use super::*;
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::{Literal, PatternKind, Property};

#[test]
fn order_is_irrelevant_and_builtins_can_be_redefined() {
    let analysis = check("x = card\ny = head\ncard = 3", &[]);
    assert_eq!(alias(&analysis, "x"), "card");
    assert!(matches!(body(&analysis, "y"), ExprKind::Builtin(Builtin::Head)));
}

#[test]
fn a_name_is_bound_once_in_each_scope() {
    for script in [
        "x = 1\nx = 2",
        "x(0) = 1\ny = 2\nx(1) = 2",
        "channel x\nx = 1",
        "datatype T = x | x",
        "(x, x) = (1, 2)",
        "f(x)(x) = 1",
        "f = \\ x, x @ 1",
        "y = let x = 1\nx = 2 within x",
        "y = {x | x <- {1}, x <- {2}}",
        "channel c : Bool.Bool\nP = c?x?x -> STOP",
    ] {
        check(script, &["E0202 x"]);
    }
    check("channel c : Bool\nP(x) = c?x -> c?x -> let x = 1 within STOP", &[]);
    check("transparent normal\ntransparent normal", &[]);
}

#[test]
fn variables_scope_only_over_what_follows_them() {
    check("channel c : Bool\nP = c?x:{x} -> STOP", &["E0201 x"]);
    check("channel c : Bool\nP = (c?x -> STOP) [] c!x -> STOP", &["E0201 x"]);
    check("s = {1 | x <- y, y <- {{1}}}", &["E0201 y"]);
    check("channel c : Bool\nP = [| {c.x} |] x : Bool @ STOP", &["E0201 x"]);
    check("channel c : Bool\nP = [c.x <-> c.x] x : <true> @ STOP", &[]);
    check("channel c : Bool\nP = (c.x -> STOP)[[c.x <- c.x | x <- Bool]]", &["E0201 x"]);
}

#[test]
fn every_mistake_is_reported_once() {
    let script = "a = (1 + \nchannel c\nb = a + missing\nf(x) = 1\nf(x, y) = 2\nP = c -> Q";
    let found = summary(&load(script), false);
    assert!(found[0].starts_with("E01"), "{found:?}");
    assert_eq!(found[1..], ["E0201 missing", "E0207 f", "E0201 Q"]);
}

#[test]
fn unknown_names_get_advice() {
    let advice = |script| problem(&load(script)).notes.join(" ");
    assert_eq!(advice("Buffer = STOP\nP = Bufer"), "did you mean `Buffer`?");
    assert_eq!(advice("P = Stop"), "did you mean `STOP`?");
    assert_eq!(advice("f(count) = cuont"), "did you mean `count`?");
    assert_eq!(advice("module M\nexports\nx = 1\nendmodule\ny = x"), "did you mean `M::x`?");
    assert_eq!(advice("P = sbisim(STOP)"), "add `transparent sbisim` to the script");
    assert_eq!(advice("P = chase(STOP)"), "add `external chase` to the script");
    assert_eq!(advice("x = 1\ny = z"), "");
}

#[test]
fn tool_functions_need_the_right_keyword() {
    check("transparent chase\nexternal chase_nocache\nP = chase(chase_nocache(STOP))", &[]);
    check("external normal\nP = normal(STOP)", &["E0206 normal"]);
    check("transparent shrink\nP = shrink(STOP)", &["E0206 shrink"]);
    check("P = let transparent diamond within diamond(STOP)\nQ = diamond(P)", &["E0205 diamond"]);
}

#[test]
fn fdr2_functions_are_rewritten_with_a_warning() {
    let analysis = check("transparent normalise\nf = normalise", &["W0201 normalise"]);
    assert!(matches!(body(&analysis, "f"), ExprKind::Builtin(Builtin::Normal)));
    check("transparent model_compress", &["W0201 model_compress"]);
    let script = "external prioritise\nchannel a\nP = prioritise(STOP, {}, {a})";
    let analysis = check(script, &["W0201 prioritise(STOP, {}, {a})"]);
    assert!(matches!(body(&analysis, "P"), ExprKind::Apply(_, arguments) if arguments.len() == 2));
}

#[test]
fn names_in_patterns_bind_unless_they_are_constants() {
    let first_pattern = |script| {
        let mut program = check(script, &[]).program;
        program.patterns.pop().unwrap().kind
    };
    assert!(matches!(first_pattern("f(n) = 1\nchannel n"), PatternKind::Constructor(_)));
    assert!(matches!(first_pattern("n = 2\nf(n) = 1"), PatternKind::Bind(_)));
    assert!(matches!(first_pattern("f(True) = 1"), PatternKind::Literal(Literal::Bool(true))));
    assert!(matches!(first_pattern("datatype T = True\nf(True) = 1"), PatternKind::Constructor(_)));
    assert!(matches!(first_pattern("False = 0\nf(False) = 1"), PatternKind::Bind(_)));
    check("channel a, b\nP = let a = b within a -> STOP", &["W0202 a"]);
}

#[test]
fn a_surprising_match_gets_a_hint_but_a_case_analysis_does_not() {
    let matches = |script| {
        let hints = summary(&load(script), true).into_iter();
        hints.filter(|hint| hint.starts_with("H0202")).collect::<Vec<_>>()
    };
    assert_eq!(matches("channel n\nf(n) = 1"), ["H0202 n"]);
    assert_eq!(matches("datatype T = x | y\nchannel c : T\nP = c?x -> P"), ["H0202 x"]);
    assert_eq!(matches("datatype T = A | B\nf(A) = 1\nf(B) = 2"), [""; 0]);
    assert_eq!(matches("channel c : Bool\nf(c.x) = x"), [""; 0]);
}

#[test]
fn unused_names_get_hints() {
    let script = "channel a, b\ndatatype T = X\nP = a -> P\nQ = a -> Q\nn = X\n\
                  assert P :[deadlock free]";
    assert_eq!(summary(&load(script), true), ["H0201 b", "H0201 Q", "H0201 n"]);
    assert_eq!(summary(&load("n = 1\nm = (n +"), true), [""; 0]);
}

#[test]
fn annotations_attach_within_their_scope() {
    check("f(x) = x\nf :: (Eq a) => (a) -> a\ndatatype T = A\nt :: T\nt = A", &[]);
    check("x :: Int", &["E0208 x"]);
    check("x = 1\ny = let x :: Int\nz = 1 within z", &["E0208 x"]);
    check("x :: Int\nx :: Int\nx = 1", &["E0208 x"]);
    check("x :: Num a => a\nx = x", &["E0208 Num"]);
    check("a :: Event\nb :: Event\nchannel a, b", &["E0208 b"]);
}

#[test]
fn a_bad_print_keeps_its_errors_to_itself() {
    let analysis = check("print missing\nprint 1", &[]);
    let errors: Vec<_> = analysis.program.prints.iter().map(|it| it.errors.len()).collect();
    assert_eq!(errors, [1, 0]);
}

#[test]
fn other_models_load_but_are_marked() {
    let script = "channel a\nassert STOP [V= STOP\nassert STOP [T= STOP :[tau priority]: {a}";
    let assertions = check(script, &[]).program.assertions;
    let named = |reason: &str| reason.contains("revivals");
    assert!(
        matches!(&assertions[0].property, Property::Unsupported { reason, .. } if named(reason))
    );
    assert!(assertions[1].tau_priority.is_some());
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    check(&format!("channel c : Bool\nP = {}STOP", "c?x -> ".repeat(100_000)), &[]);
    check(&format!("channel a\nP = STOP{}", " [] a -> P".repeat(100_000)), &[]);
}
