use super::*;

/// Each script has exactly one error.
fn fail_with(code: &str, scripts: &[&str]) {
    let wrong = scripts.iter().filter(|script| codes(script) != [code]);
    let wrong: Vec<String> = wrong.map(|it| format!("{it}\n{}", rendered(&analysed(it)))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn mismatches() {
    fail_with(
        "E0301",
        &[
            "x = {1, true}",
            "x = if true then 1 else go",
            "x = <n | n <- {1}>",
            "x = {n | n <- <1>}",
            "P = ; n : {1} @ SKIP",
            "P = 1 & STOP",
            "P = STOP \\ {1}",
            "P = num.true -> STOP",
            "x = lock.Pin.true",
            "x = {| lock.1 |}",
            "P = STOP[[num <- flag]]",
            "P = STOP [num <-> flag] STOP",
            "x = let id(y) = y within (id(1), id(true))",
            "f(1) = 1\nf(true) = 2",
            "f(x.y) = y\nz = f(1)",
            "f(x) = {| three.x |}\ny = f(true)",
            "f(x, y) = <x.y>\nz = f(num, true)",
            "channel c : 1",
            "subtype S = Pin.Bool",
            "datatype T = A\nsubtype S = None | A",
            "assert 1 [T= STOP",
            "assert STOP :[deadlock free] :[tau priority]: {1}",
            "channel tock\nTimed(\\ _ @ true) { }",
            "module M(x)\nexports\n y = x + 1\nendmodule\ninstance A = M(true)",
            "module M(x)\nexports\n y = 1 + true\nendmodule\ninstance A = M(1)\ninstance B = M(2)",
            "module M(x)\nexports\n y = x + 1\n z = not x\nendmodule",
        ],
    );
}

#[test]
fn annotations() {
    fail_with(
        "E0301",
        &[
            "x :: Bool\nx = 1",
            "f :: (a) -> b\nf(x) = x",
            "f :: (Int) -> Int\nf(x, y) = 1",
            "nametype N = {1}\nf :: (N) -> Int\nf(x) = x",
            "c :: Bool => Event\nchannel c : {1}",
            "x :: Bool\n(x, y) = (1, 2)",
            "f(x) = let\n y :: a\n y = x\n within y + 1",
        ],
    );
    fail_with("E0208", &["f :: (Int =>* b) -> Int\nf(x) = 1", "f :: (Key =>* b) -> Int\nf(x) = 1"]);
    fail_with("E0308", &["f :: Eq b => (a) -> a\nf(x) = x"]);
}

#[test]
fn field_counts() {
    fail_with(
        "E0302",
        &[
            "P = num -> STOP",
            "P = go!1 -> STOP",
            "P = two.1 -> STOP",
            "P = num?x?y -> STOP",
            "P = lock?x?y?z -> STOP",
            "P = lock.Pin!1 -> STOP",
            "P = STOP \\ {num}",
            "P = STOP[[go <- num]]",
            "x = {| go.1 |}",
            "x = extensions(go)",
            "f(x.y) = y\nz = f(num.1)",
            "subtype S = Pin.{1}.{2}",
            "assert STOP :[has trace]: <go, num>",
        ],
    );
}

#[test]
fn calls() {
    fail_with("E0303", &["f(x) = x\ny = f(1, 2)", "x = union({1})", "f((x, y)) = x\nz = f(1, 2)"]);
    fail_with("E0304", &["P = STOP\nQ = P(1)", "f(x) = 1\ny = f(1)(2)", "x = num(1)"]);
}

#[test]
fn constraints() {
    fail_with(
        "E0305",
        &[
            "x = STOP == STOP",
            "x = card({STOP})",
            "x = {head}",
            "x = (| head => 1 |)",
            "x = true < false",
            "x = (1, None) < (1, None)",
            "x = {| 1 |}",
            "channel c : Proc",
            "channel c : {Pin}",
            "P = lock?x:{Pin}?y -> STOP",
            "same(x) = x == x\ny = same(<STOP>)",
            "f :: (a) -> Bool\nf(x) = x == x",
            "datatype A = Leaf | Up.{x | x <- B, Leaf == Leaf}\ndatatype B = Run.Proc",
            "datatype Job = Run.Proc\nchannel c : Job",
        ],
    );
}

#[test]
fn infinite_types() {
    fail_with("E0306", &["f(x) = x(x)", "s = <s>", "f(x) = f((x, x))", "f(x) = x == (1.x)"]);
}

#[test]
fn a_value_that_feeds_itself_does_not_grow_for_ever() {
    let codes = codes("f(x, y) = STOP[[y.x.true.go <- x]]");
    assert!(!codes.contains(&"E0310"), "{codes:?}");
}

#[test]
fn open_fields() {
    fail_with(
        "E0307",
        &[
            "channel c, d : {}\nP = c.1 -> d.true -> STOP",
            "datatype T = A.{<>}",
            "module M(S)\nexports\n channel c : S\nendmodule\ninstance A = M({})",
        ],
    );
}

#[test]
fn independent_errors_are_all_reported() {
    let script = "P = num.true -> two.1 -> (1 & P)\nx = STOP == STOP\nassert P(1) [T= P";
    assert_eq!(codes(script), ["E0301", "E0302", "E0301", "E0305", "E0304"]);
}

#[test]
fn errors_do_not_cascade() {
    let uses = "\nchannel c : S\nP = c?x?y -> c!x!y -> P\nQ = [] x : S @ three.x -> Q";
    for definition in ["S = Missing", "S = union(Missing, {})", "S = {1, true}", "S = {num.true}"] {
        let script = format!("{definition}{uses}");
        assert_eq!(codes(&script).len(), 1, "{script}\n{}", rendered(&analysed(&script)));
    }
    fail_with("E0301", &["x = if true then 1 else true\ny = x + 1\nz = not x"]);
}
