use super::*;
use cspcheck_sema::ir::Literal;

const SCRIPT: &str = "SIZE = 1\nf(x) = x\n(a, b) = (1, 2)\nassert STOP [T= STOP\n\
                      module M\nexports\nK = 1\nendmodule";

fn set(settings: &[(&str, &str)]) -> Analysis {
    let overrides = settings.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    load_with(SCRIPT, &Request { overrides, ..Request::default() })
}

#[test]
fn an_override_replaces_a_constant_and_the_last_wins() {
    let analysis = set(&[("SIZE", "2"), ("M::K", "SIZE"), ("SIZE", "3")]);
    reports(&analysis, &[]);
    assert!(matches!(body(&analysis, "SIZE"), ExprKind::Literal(Literal::Int(3))));
    assert_eq!(alias(&analysis, "M::K"), "SIZE");
    let program = &analysis.program;
    let original = &program.exprs[program.overrides[0].original].kind;
    assert!(matches!(original, ExprKind::Literal(Literal::Int(1))));
}

#[test]
fn only_a_constant_can_be_overridden() {
    reports(&set(&[("f", "1")]), &["E0216 f"]);
    reports(&set(&[("a", "1")]), &["E0216 a"]);
    reports(&set(&[("SIZE", "lost")]), &["E0201 lost"]);
    assert_eq!(problem(&set(&[("size", "1")])).notes, ["did you mean `SIZE`?"]);
}

#[test]
fn assertions_replace_the_scripts_and_expressions_see_its_scope() {
    let assertions = vec!["SKIP [F= SKIP".into(), "assert SKIP [T= STOP".into()];
    let request = Request { assertions, expressions: vec!["f(M::K)".into()], ..Request::default() };
    let analysis = load_with(SCRIPT, &request);
    reports(&analysis, &[]);
    let texts: Vec<_> = analysis.program.assertions.iter().map(|it| it.text.as_str()).collect();
    assert_eq!(texts, ["SKIP [F= SKIP", "SKIP [T= STOP"]);
    assert_eq!(analysis.program.expressions.len(), 1);
}
