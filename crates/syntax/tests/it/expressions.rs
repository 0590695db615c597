use crate::render::Render;
use crate::{FILE, clean_tree, codes, tree};
use cspcheck_syntax::ast::{ExprKind, Process};
use cspcheck_syntax::parse_expression;

#[track_caller]
fn grouped(text: &str) -> String {
    let parse = parse_expression(FILE, text);
    assert_eq!(parse.diagnostics, [], "in {text:?}");
    Render(&parse.tree).expr(parse.root)
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(grouped(text), *expected, "for {text:?}");
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    Left,
    Right,
    Flat,
    Never,
}

/// Tightest first.
const LEVELS: &[(&[&str], Grouping)] = &[
    (&["^"], Grouping::Left),
    (&["*", "/", "%"], Grouping::Left),
    (&["+", "-"], Grouping::Left),
    (&["==", "!=", "<", "<=", ">", ">="], Grouping::Never),
    (&["and"], Grouping::Left),
    (&["or"], Grouping::Left),
    (&["."], Grouping::Flat),
    (&["&", "->"], Grouping::Right),
    (&[";"], Grouping::Left),
    (&["[>"], Grouping::Left),
    (&["/\\", "/+ A +\\"], Grouping::Left),
    (&["[]", "[+ A +]"], Grouping::Left),
    (&["|~|"], Grouping::Left),
    (&["[| A |]", "[A || B]", "[a <-> b]", "[| A |>"], Grouping::Never),
    (&["|||"], Grouping::Left),
];

#[test]
fn every_pair_of_operators_groups_by_the_table() {
    let operators = || {
        let levels = LEVELS.iter().enumerate();
        levels.flat_map(|(level, (all, grouping))| all.iter().map(move |op| (op, level, *grouping)))
    };
    for (first, first_level, grouping) in operators() {
        for (second, second_level, _) in operators() {
            let text = format!("x {first} y {second} z");
            let expected = match (first_level.cmp(&second_level), grouping) {
                (std::cmp::Ordering::Less, _) | (std::cmp::Ordering::Equal, Grouping::Left) => {
                    grouped(&format!("(x {first} y) {second} z"))
                }
                (std::cmp::Ordering::Greater, _) | (_, Grouping::Right) => {
                    grouped(&format!("x {first} (y {second} z)"))
                }
                (_, Grouping::Flat) => "(x.y.z)".to_owned(),
                (_, Grouping::Never) => {
                    assert_eq!(codes(&format!("P = {text}")), ["E0107"], "for {text:?}");
                    continue;
                }
            };
            assert_eq!(grouped(&text), expected, "for {text:?}");
        }
    }
}

#[test]
fn prefix_operators() {
    check(&[
        ("#s^t * 2", "((Length (s Concat t)) Multiply 2)"),
        ("-7 % 3", "(Negate (7 Modulo 3))"),
        ("-a + b", "((Negate a) Add b)"),
        ("a * -b + c", "((a Multiply (Negate b)) Add c)"),
        ("not a == b and c", "((Not (a Equal b)) And c)"),
        ("-f(x)(y)", "(Negate f(x)(y))"),
    ]);
}

#[test]
fn bodies_run_as_far_right_as_they_can() {
    check(&[
        ("a -> if b then P else Q [] R", "(a -> (if b then P else (Q [] R)))"),
        ("P [] let x = 1 within Q \\ A", "(P [] (let x = 1 within (Q \\ A)))"),
        ("\\ x, _ @ P ||| Q", "(\\ x, _ @ (P ||| Q))"),
        ("[] i:S @ P \\ A", "([] for i in S @ (P \\ A))"),
        ("|| i:S @ [A] P [] Q ||| R", "((|| for i in S @ [A] (P [] Q)) ||| R)"),
    ]);
}

#[test]
fn replicated_forms() {
    check(&[
        ("(|~| x.y:S, x < y @ P)", "(|~| for (x.y) in S when (x Less y) @ P)"),
        ("(||| x <- S @ P)", "(||| for x in S @ P)"),
        ("; x : <1> @ P", "(; for x in <1> @ P)"),
        ("[| A |] p @@ q : S @ P", "([|A|] for (p @@ q) in S @ P)"),
        ("[+ A +] x:S @ P", "([+A+] for x in S @ P)"),
        ("[a <-> b | y <- T] x:s @ P", "([a to b for y in T] for x in s @ P)"),
        ("|| x:S @ [A] [] y:T @ P", "(|| for x in S @ [A] ([] for y in T @ P))"),
    ]);
}

#[test]
fn hiding_is_repaired() {
    check(&[
        ("P \\ A ||| Q", "((P \\ A) ||| Q)"),
        ("P ||| Q \\ A", "((P ||| Q) \\ A)"),
        ("P [] Q \\ A [] R", "(((P [] Q) \\ A) [] R)"),
        ("P |\\ A ; Q [B || C] R", "(((P |\\ A) ; Q) [B || C] R)"),
        ("P \\ A ||| Q \\ B", "(((P \\ A) ||| Q) \\ B)"),
        ("P \\ (A ||| Q)", "(P \\ (A ||| Q))"),
        ("P \\ A [a <-> b] Q", "(P \\ (A [a to b] Q))"),
    ]);
}

#[test]
fn repaired_hiding_has_true_spans() {
    let text = "P \\ A ||| Q";
    let parse = parse_expression(FILE, text);
    let ExprKind::Process(process) = &parse.tree[parse.root].kind else { panic!() };
    let Process::Binary { left, .. } = **process else { panic!() };
    assert_eq!(&text[parse.tree[parse.root].span.range()], text);
    assert_eq!(&text[parse.tree[left].span.range()], "P \\ A");
}

#[test]
fn fields() {
    check(&[
        ("c.i+1 -> P", "((c.(i Add 1)) -> P)"),
        ("c.x == d.y", "(c.(x Equal d).y)"),
        ("b & c.1$w?x.y:S!z.2 -> P", "(b & ((c.1)$w?(x.y):S!(z.2) -> P))"),
        ("c?x:S.y?_ -> d!x -> P", "(c?x:(S.y)?_ -> (d!x -> P))"),
    ]);
}

#[test]
fn collections() {
    check(&[
        ("<n | n <- s, (n > 2), n < 9>", "<n for n in s when (n Greater 2) when (n Less 9)>"),
        ("<1> > < >", "(<1> Greater <>)"),
        ("<<1..>, < -1..2>>", "<<1..>, <(Negate 1)..2>>"),
        ("{a, b | (a, b) : S}", "{a, b for (a, b) in S}"),
        ("{| c.x | x<-S |}", "{|(c.x) for x in S|}"),
        ("{||}", "{||}"),
        ("(| 1 => a -> P, 2 => Q |)", "(|1 to (a -> P), 2 to Q|)"),
        ("(| |)", "(||)"),
        ("M::N::P[[a <- b, c <- d | x <- S]](1)", "(M::N::P[[a to b, c to d for x in S]])(1)"),
    ]);
}

#[test]
fn literals_and_names() {
    check(&[
        (r#"('\n', '\'', '\\', 'é', "\t\"\\\q--{-")"#, r#"('\n', '\'', '\\', 'é', "\t\"\\q--{-")"#),
        ("(if', letter, x__'', type, print, True)", "(if', letter, x__'', type, print, True)"),
        ("9223372036854775807", "9223372036854775807"),
        ("1 {- a {- b -} --} + 2", "(1 Add 2)"),
    ]);
}

#[test]
fn patterns() {
    assert_eq!(
        clean_tree("f(-3, \"ab\"^s^<z>, <a>^(<b>^<c>), {}, {x}, (p.q).r, w@@(_, M::K)) = 0"),
        "f(-3, <'a', 'b'>^s^<z>, <a, b, c>, {}, {x}, (p.q.r), (w @@ (_, M::K))) = 0"
    );
}

#[test]
fn clear_meanings_that_fdr4_refuses_get_a_warning() {
    for (text, expected) in [
        ("s = <n | n <- t, n > 2>", "s = <n for n in t when (n Greater 2)>"),
        ("b = <1>==s", "b = (<1> Equal s)"),
        ("m = (|1 => 2|)", "m = (|1 to 2|)"),
        ("x = (a\n  - b)", "x = (a Subtract b)"),
        ("P = Q[[ ]]", "P = (Q[[]])"),
    ] {
        assert_eq!((tree(text).as_str(), codes(text)), (expected, vec!["W0101"]));
    }
}

#[test]
fn a_lone_expression_spans_lines_and_may_be_broken() {
    assert_eq!(grouped("let a = 1\nb = 2 within\na +\nb\n"), "(let a = 1; b = 2 within (a Add b))");
    for text in ["", "1 +", "x = 1", "channel c", "(1", "1\n2"] {
        let parse = parse_expression(FILE, text);
        assert_eq!(parse.diagnostics.len(), 1, "for {text:?}");
        assert!(matches!(parse.tree[parse.root].kind, ExprKind::Error(_)), "for {text:?}");
    }
}
