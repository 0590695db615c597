use super::*;
use cspcheck_sema::ir::Place;

const COUNTER: &str =
    "module M(n)\nhidden = n\nexports\nchannel c : {0..n}\nx = hidden\nendmodule\n";

#[test]
fn each_instance_has_its_own_channels() {
    let analysis = check(&format!("{COUNTER}instance A = M(1)\ninstance B = M(2)"), &[]);
    let program = &analysis.program;
    let channels = program.constructors.iter();
    let channels: Vec<_> =
        channels.map(|it| (&program.symbols[it.symbol].name[..], it.place)).collect();
    assert_eq!(
        channels,
        [("M::c", Place::Template), ("A::c", Place::Global), ("B::c", Place::Global)]
    );
    assert_eq!(alias(&analysis, "B::x"), "B::hidden");
}

#[test]
fn a_body_sees_around_its_module_and_an_argument_around_its_instance() {
    let script = "k = 1\nmodule M(n)\nexports\nx = k\ny = M::x\nendmodule\n\
                  module N\nk = 2\nexports\ninstance I = M(k)\nendmodule";
    let analysis = check(script, &[]);
    assert_eq!(alias(&analysis, "N::I::x"), "k");
    assert_eq!(alias(&analysis, "N::I::n"), "N::k");
    assert_eq!(alias(&analysis, "N::I::y"), "N::I::x");
}

#[test]
fn a_nested_module_sees_the_instance_that_it_is_taken_from() {
    let script = "module M(a)\nexports\nmodule N(b)\nexports\nx = a\nendmodule\nendmodule\n\
                  instance I = M(1)\ninstance J = I::N(2)";
    assert_eq!(alias(&check(script, &[]), "J::x"), "I::a");
}

#[test]
fn misuse_is_reported() {
    for (line, expected) in [
        ("y = I::hidden", "E0203 hidden"),
        ("y = I::n", "E0203 n"),
        ("y = I::z", "E0201 z"),
        ("y = J::x", "E0201 J"),
        ("y = M::x", "E0204 M"),
        ("y = I", "E0204 I"),
        ("f(I::x) = 1", "E0204 x"),
        ("instance J = M(1, 2)\ny = J::x", "E0209 M"),
        ("instance J = I", "E0204 I"),
        ("instance J = Later\nmodule Later\nexports\nendmodule", "E0201 Later"),
        ("module N\nexports\ninstance J = N\nendmodule", "E0209 N"),
        ("I = 1", "E0202 I"),
    ] {
        check(&format!("{COUNTER}instance I = M(1)\n{line}"), &[expected]);
    }
}

#[test]
fn a_module_may_not_depend_on_its_own_instance() {
    let script =
        |x| format!("module M(n)\nexports\nx = {x}\nendmodule\ninstance I = M(1)\ny = I::x");
    check(&script("y"), &["E0210 I"]);
    check(&script("n"), &[]);
}

#[test]
fn a_mistake_in_a_module_is_reported_once() {
    let script = "module M(n)\nexports\nx = lost\nendmodule\ninstance A = M(1)\ninstance B = M(2)";
    check(script, &["E0201 lost"]);
}

#[test]
fn doubling_and_deep_chains_are_refused() {
    let mut doubling = String::from("module M0\nexports\nx = 1\nendmodule\n");
    for n in 0..60 {
        let instances = format!("instance A = M{n}\ninstance B = M{n}");
        doubling += &format!("module M{}\nexports\n{instances}\nendmodule\n", n + 1);
    }
    let deep = "module M\nexports\n".repeat(200) + &"endmodule\n".repeat(200);
    for script in [doubling, deep] {
        let found = summary(&load(&script), false);
        assert!(matches!(&found[..], [only] if only.starts_with("E0215")), "{found:?}");
    }
}
