use crate::render::Render;
use crate::{FILE, clean_tree};
use cspcheck_syntax::parse_assertion;

#[test]
fn forms_and_options() {
    for (text, expected) in [
        ("P [T= Q", "Traces P, Q"),
        ("assert not P \\ A\n[F= Q", "not Failures (P \\ A), Q"),
        ("not b & P [FD= Q", "not FailuresDivergences (b & P), Q"),
        ("P [RD= Q", "RefusalsDivergences P, Q"),
        ("P [V= Q", "Revivals P, Q"),
        ("P :[deadlock free]", "deadlock None P"),
        ("P:[ deadlock-free[F] ]", "deadlock Some(Failures) P"),
        ("P :[livelock free [FD]]", "divergence Some(FailuresDivergences) P"),
        ("if b then P else Q :[deterministic]", "determinism None (if b then P else Q)"),
        ("P :[has trace] <a>", "trace None P: a"),
        ("P :[has trace [T]]:\n<a, c.1>", "trace Some(Traces) P: a, (c.1)"),
        ("P :[symmetric]: A", "symmetric P: A"),
        ("P :[deterministic]:[partial order reduce [fast]]", "determinism None P +order(fast)"),
        (
            "P [T= Q :[tau priority over]: {t} :[symmetry reduce]: A, B",
            "Traces P, Q +priority({t}) +symmetry(A, B)",
        ),
    ] {
        let parse = parse_assertion(FILE, text);
        assert_eq!(parse.diagnostics, [], "in {text:?}");
        assert_eq!(Render(&parse.tree).assertion(&parse.root), expected);
    }
}

#[test]
fn an_empty_symmetry_list_does_not_take_the_next_line() {
    assert_eq!(
        clean_tree("assert P [T= Q :[symmetry reduce]:\nR = P"),
        "assert Traces P, Q +symmetry()\nR = P"
    );
}

#[test]
fn fdr2_forms_get_a_warning() {
    for (text, expected) in [
        ("not a and b", "boolean ((Not a) And b)"),
        ("P :[livelock free [F]]", "divergence None P"),
    ] {
        let parse = parse_assertion(FILE, text);
        assert_eq!(Render(&parse.tree).assertion(&parse.root), expected);
        assert_eq!(parse.diagnostics.iter().map(|d| d.code.0).collect::<Vec<_>>(), ["W0101"]);
    }
}

#[test]
fn a_broken_assertion_checks_nothing() {
    for text in ["", "assert", "P [T=", "P :[deadlock]", "x = 1", "P [T= Q\nassert P [T= R"] {
        let parse = parse_assertion(FILE, text);
        assert!(parse.diagnostics.iter().any(|diagnostic| diagnostic.is_error()), "in {text:?}");
        assert!(Render(&parse.tree).assertion(&parse.root).starts_with("boolean error("));
    }
}

#[test]
fn texts() {
    for (source, written, reprinted) in [
        (
            "assert  P( 1,\"a  b\" ) -- why\n  [T= {- or -} Q;RUN( {r} )  -- end",
            "P( 1,\"a  b\" ) [T= Q;RUN( {r} )",
            "P(1, \"a  b\") [T= Q ; RUN({r})",
        ),
        (
            "not (let i=0 within M::P[[a<-b]])\\{| c.1 |}:[ livelock-free[FD]  ]",
            "not (let i=0 within M::P[[a<-b]])\\{| c.1 |}:[ livelock-free[FD] ]",
            "not (let i = 0 within M::P [[a <- b]]) \\ {|c.1|} :[divergence free [FD]]",
        ),
        (
            "[]x:{ -1..n}@c?y:S!x->P[|A|]Q :[has trace]<a,b>",
            "[]x:{ -1..n}@c?y:S!x->P[|A|]Q :[has trace]<a,b>",
            "[] x : { -1..n} @ c?y:S!x -> P [| A |] Q :[has trace]: <a, b>",
        ),
    ] {
        let assertion = parse_assertion(FILE, source).root;
        assert_eq!((assertion.text.as_str(), assertion.reprinted.as_str()), (written, reprinted));
    }
}
