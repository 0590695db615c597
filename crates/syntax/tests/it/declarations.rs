use crate::{SAMPLE, clean_tree, codes, parse};
use cspcheck_syntax::ast::DeclKind;

#[test]
fn every_kind_of_declaration() {
    insta::assert_snapshot!(clean_tree(SAMPLE));
}

#[test]
fn an_operator_on_either_line_swallows_the_newline() {
    let words = "P = [] x : S @ c . 1 ? y ! - 2 -> if not a and b then ( Q , R ) else T \\ { e }";
    let mut text = String::new();
    for word in words.split(' ') {
        text += &format!("{word} -- comment\n\n");
    }
    assert_eq!(clean_tree(&text), clean_tree(words));
}

#[test]
fn a_line_that_starts_with_an_operand_starts_a_declaration() {
    assert_eq!(
        clean_tree("a = f\n  (b, c) = g\n<d> = h\n{e} = i\n-1 = j\n_ = k"),
        "a = f\n(b, c) = g\n<d> = h\n{e} = i\n-1 = j\n_ = k"
    );
}

#[test]
fn a_head_may_span_lines() {
    assert_eq!(
        clean_tree("datatype\nD\n= A\n| B\nf,\ng :: Int\nh(x,\ny)\n= 1\na.\nb = c"),
        "datatype D = A() | B()\nf, g :: Int\nh(x, y) = 1\n(a.b) = c"
    );
}

#[test]
fn a_block_comment_swallows_the_newline_before_it_as_in_fdr() {
    assert_eq!(clean_tree("x = a\n{- less -} - b"), "x = (a Subtract b)");
    assert_eq!(clean_tree("x = a\n{- next -} y = b {- \n -} z = c"), "x = a\ny = b\nz = c");
}

#[test]
fn only_adjacent_clauses_are_grouped() {
    assert_eq!(
        clean_tree("f(0) = 1\nf(n) = 2\ng(x) = 3\nf(y) = 4"),
        "f(0) = 1 | f(n) = 2\ng(x) = 3\nf(y) = 4"
    );
}

#[test]
fn blocks_nest() {
    assert_eq!(
        clean_tree("module A exports module B\nexports x = 1\nendmodule\nendmodule"),
        "module A() {} exports {module B() {} exports {x = 1}}"
    );
    assert_eq!(
        clean_tree("P = let Timed { Timed(f) { Q = {1} } } within Q"),
        "P = (let Timed {Timed f {Q = {1}}} within Q)"
    );
}

#[test]
fn spaces_tell_an_annotation_from_a_qualified_name() {
    assert_eq!(clean_tree("a:: M::T\nb ::T\nc = M::d"), "a :: M::T\nb :: T\nc = M::d");
}

#[test]
fn a_bad_print_keeps_its_errors_to_itself() {
    let text = "print  (1 +   {- c -} ` -- d\nx = 1";
    let parse = parse(text);
    let DeclKind::Print(print) = &parse.tree[parse.root[0]].kind else { panic!() };
    assert_eq!((print.text.as_str(), print.errors.len()), ("(1 + `", 1));
    assert_eq!((parse.root.len(), codes(text)), (2, vec![]));
}

#[test]
fn print_is_a_name_elsewhere() {
    assert_eq!(
        clean_tree("channel print\nP = a ->\n  print -> P"),
        "channel print\nP = (a -> (print -> P))"
    );
}

#[test]
fn doc_comments() {
    let text = "-- far\n\n-----\n-- One.\n--   Two.\na = 1 -- trailing\nb = 2\n\
                {- Block\n   text. -}\nf(0) = 0\n-- later clause\nf(n) = 1\n-- apart\n\nc = 3";
    for text in [text.to_owned(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        let parse = parse(&text);
        let docs: Vec<_> = parse.root.iter().map(|&decl| parse.tree[decl].doc.as_deref()).collect();
        assert_eq!(docs, [Some("One.\n  Two."), None, Some("Block\ntext."), None]);
    }
}
