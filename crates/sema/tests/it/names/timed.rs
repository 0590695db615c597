use super::*;
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::Property;

#[test]
fn only_the_text_within_the_braces_is_timed() {
    let script = "channel a, tock\nmodule M\nexports\nR = STOP\nendmodule\nQ = a -> Q\n\
                  Timed {\nP = a -> Q\nS = STOP\ninstance I = M\nassert STOP [T= WAIT(1)\n}";
    let analysis = check(script, &[]);
    assert!(matches!(body(&analysis, "P"), ExprKind::Process(_, Some(_))));
    assert!(matches!(body(&analysis, "Q"), ExprKind::Process(_, None)));
    assert!(matches!(body(&analysis, "S"), ExprKind::TimedBuiltin(Builtin::Stop, _)));
    assert!(matches!(body(&analysis, "I::R"), ExprKind::Builtin(Builtin::Stop)));
    let program = &analysis.program;
    let Property::Refinement { specification, .. } = program.assertions[0].property else {
        panic!()
    };
    assert!(matches!(program.exprs[specification].kind, ExprKind::Builtin(Builtin::Stop)));
}

#[test]
fn some_things_belong_only_inside_or_outside() {
    check("channel tock\nTimed {\n}\nP = WAIT(1)", &["E0201 WAIT"]);
    check("P = timed_priority(STOP)", &["E0201 timed_priority"]);
    check("channel tock\nchannel c : Bool\nTimed {\nP = c$x -> P\n}", &["E0211 $x"]);
    check("channel tock, a\nTimed {\nP = P [a <-> a] P\n}", &["E0211 P [a <-> a] P"]);
}

#[test]
fn an_empty_section_is_still_typed() {
    for script in ["channel tock\nTimed(\\ _ @ true) {\n}", "channel tock : Bool\nTimed {\n}"] {
        assert!(problem(&load(script)).code.0.starts_with("E03"), "{script}");
    }
}

#[test]
fn fdr2_conventions_are_supplied_with_warnings() {
    let script = "P = tock -> timed_priority(TOCKS)\nTimed {\nQ = WAIT(1)\n}";
    let analysis = check(script, &["W0201 timed_priority", "W0201 TOCKS", "W0201 Timed"]);
    assert_eq!(analysis.program.constructors.len(), 1);
    assert!(matches!(body(&analysis, "TOCKS"), ExprKind::Process(_, None)));
    check("P = tock -> TOCKS", &["E0201 tock", "E0201 TOCKS"]);
}
