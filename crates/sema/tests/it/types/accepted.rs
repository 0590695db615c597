use super::*;

/// The type of `it` in each script.
fn have_types(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|(script, expected)| {
        let analysis = analysed(script);
        let found = analysis.types.of_symbol(&analysis.program, symbol(&analysis, "it"));
        let is_right = errors(&analysis).is_empty() && found.as_deref() == Some(expected);
        (!is_right).then(|| format!("{script}\n{found:?}\n{}", rendered(&analysis)))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn values_and_functions() {
    have_types(&[
        ("it = (1, 'a', \"s\", <true>, {go})", "(Int, Char, <Char>, <Bool>, {Event})"),
        ("it = (| 1 => STOP |)", "(| Int => Proc |)"),
        ("it(f)(x) = f(f(x))", "((a) -> a) -> (a) -> a"),
        ("it() = \\ x, y @ #x + y", "() -> (<a>, Int) -> Int"),
        ("it(<x>^_, {y}) = (x, y)", "(<a>, {b}) -> (a, b)"),
        ("it(p @@ (x, 1)) = if x then p else p", "((Bool, Int)) -> (Bool, Int)"),
        ("(it, _) = (<>, 1)", "<a>"),
        ("it = <x | (x, y) <- <(1, true)>, y>", "<Int>"),
        ("it = mapLookup", "Set a => ((| a => b |), a) -> b"),
        ("external relational_image\nit = relational_image({(1, go)})", "(Int) -> {Event}"),
    ]);
}

#[test]
fn generalisation() {
    have_types(&[
        ("it = (id(1), id(true))\nid(x) = x", "(Int, Bool)"),
        ("it(0) = true\nit(n) = odd(n - 1)\nodd(n) = not it(n)", "(Int) -> Bool"),
        ("it(x) = let y = x within y", "(a) -> a"),
        ("it = let\n id :: (a) -> a\n id(x) = x\n within (id(1), id(go))", "(Int, Event)"),
        (
            "it :: (a, Int) -> Int\nit(x, n) = if n == 0 then 0 else it((x, x), n - 1)",
            "(a, Int) -> Int",
        ),
        ("it :: (t) -> <t>\nit(x) = let\n y :: t\n y = x\n within <y>", "(t) -> <t>"),
        ("it(x) = let\n y :: t\n y = x\n within y\nz = it(1) + 1", "(t) -> t"),
    ]);
}

#[test]
fn constraints() {
    have_types(&[
        ("it(x, y) = x == y", "Eq a => (a, a) -> Bool"),
        ("it(x, y) = ({x}, y < y)", "(Set a, Ord b) => (a, b) -> ({a}, Bool)"),
        ("it = ({go} < {}, <None> <= <>, (1, 'a') < (2, 'b'))", "(Bool, Bool, Bool)"),
        ("it = {(STOP, 1)}", "{(Proc, Int)}"),
        ("it = Pin == Pin", "Bool"),
        ("datatype Job = Run.Proc\nit = {Run.STOP}", "{Job}"),
        ("it :: Ord a => (a) -> {a}\nit(x) = {x | x == x}", "Ord a => (a) -> {a}"),
    ]);
}

#[test]
fn dots() {
    have_types(&[
        ("it = lock", "Key => Bool => Event"),
        ("it = lock.Pair", "Int => Bool => Bool => Event"),
        ("it = lock.(Pair.1).true.false", "Event"),
        ("it = 1.Pin.2.true", "Int.Key.Bool"),
        ("it = ((1.2).3) == (1.(2.3))", "Bool"),
        ("it(x) = two.x", "(Int.Bool) -> Event"),
        ("it(x, y) = three.x.y", "(Int, Int.Int) -> Event"),
        ("it(x, y) = x.y", "(a, b) -> a.b"),
        ("join(x, y) = x.y\nit = join(num, 1)", "Event"),
        ("send(c, v) = c.v -> STOP\nit = send(three, 1.2.3) [] send(lock.Pin, 1.true)", "Proc"),
        ("it(lock.k.b) = (k, b)", "(Event) -> (Key, Bool)"),
        ("it(lock.Pin.rest) = rest", "(Event) -> Int.Bool"),
        ("datatype N = Z | S.N\nit(0) = Z\nit(n) = S.it(n - 1)", "(Int) -> N"),
        ("it(x) = if true then Pin.x else None", "(Int) -> Key"),
    ]);
}

#[test]
fn later_text_decides_how_dots_divide() {
    have_types(&[
        ("it(x, y) = three.x.y -> three.0.x -> STOP", "(Int.Int, Int) -> Proc"),
        ("it(x) = (three.x, {| num.x |})", "(Int) -> (Int => Int => Event, {Event})"),
        ("it(x, y) = let m = x.y within three.m.0 -> STOP", "(Int, Int) -> Proc"),
        (
            "some(x) = {| three.x |}\nit = (some(1), some(1.2), some(1.2.3))",
            "({Event}, {Event}, {Event})",
        ),
        ("some(x) = {| lock.x |}\nmore(x) = some(x)\nit = union(more(Pin), more(None))", "{Event}"),
    ]);
}

#[test]
fn extendables() {
    have_types(&[
        ("it(c) = {| c |}", "Yieldable b => (a =>* b) -> {b}"),
        ("it = {| go, two.1, lock.Pair |}", "{Event}"),
        ("it = productions(Pair)", "{Key}"),
        ("it = extensions(lock.Pin)", "{Int.Bool}"),
        ("it(from, to) = STOP[[from <- to]]", "(a =>* Event, a =>* Event) -> Proc"),
        ("it = STOP[[two.n <- flag, go <- num.n | n <- {1}]]", "Proc"),
        ("it = STOP[[lock.Pin <- two]] [num <-> three.1.2] STOP", "Proc"),
        ("it = [three.i <-> three.(i + 1)] i : <0, 1> @ STOP", "Proc"),
    ]);
}

#[test]
fn prefix_fields() {
    have_types(&[
        ("P = three?it -> STOP", "Int.Int.Int"),
        ("P = three?it?_ -> STOP", "Int"),
        ("P = three$_?it -> STOP", "Int.Int"),
        ("P = lock?Pair.n.it -> STOP", "Bool.Bool"),
        ("P = lock?it!true -> STOP", "Key"),
        ("P = three?it:{1.2}?_ -> STOP", "Int.Int"),
        ("P = lock.Pin?it:{1.true} -> STOP", "Int.Bool"),
        ("it(c) = c?x -> STOP", "Complete a => (a => Event) -> Proc"),
    ]);
}

#[test]
fn type_expressions() {
    have_types(&[
        ("channel it : (Bool, {1}.Key).Set(Bool)", "(Bool, Int.Key) => {Bool} => Event"),
        ("nametype N = {1}.Bool\nchannel it : N.N", "Int => Bool => Int => Bool => Event"),
        ("nametype it = (Bool, Key)", "{(Bool, Key)}"),
        ("subtype it = None | Pair.{1}", "{Key}"),
        ("datatype T = it.Seq(T).Small | Leaf\nSmall = {Leaf, it.<>.Leaf}", "<T> => T => T"),
        ("it :: Int => Event\nchannel it : {}", "Int => Event"),
    ]);
}

#[test]
fn modules_and_time() {
    let module = "module M(S)\nexports\n channel c : S\n P = c?x -> P\nendmodule\n";
    let pinned = "module M(S)\n ok = member(1, S)\nexports\n channel c : S\nendmodule\n";
    have_types(&[
        (
            &format!("{module}instance A = M(Bool)\ninstance B = M({{1.2}})\nit = (A::c, B::c.1)"),
            "(Bool => Event, Int => Event)",
        ),
        (&format!("{pinned}instance A = M({{}})\nit = A::c.1"), "Event"),
        ("channel tock\nTimed(\\ _ @ 1) {\n it = timed_priority(WAIT(2) ; go -> STOP)\n}", "Proc"),
    ]);
}

#[test]
fn a_value_does_not_hide_a_datatype_from_annotations() {
    let module = "module M(Key)\nexports\n f :: (Key) -> Bool\n f(k) = member(k, Key)\nendmodule";
    have_types(&[(&format!("{module}\ninstance A = M({{None}})\nit = A::f"), "(Key) -> Bool")]);
}

#[test]
fn processes_are_recognised() {
    let script = "P = STOP\nQ(x)(y) = P\nid(x) = x\nlater(x) = \\ y @ P\nN = 1";
    let request =
        Request { expressions: vec!["id(P)".into(), "Q(1)".into()], ..Request::default() };
    let analysis = analysed_with(script, &request);
    let yields = ["P", "Q", "id", "later", "N"]
        .map(|name| analysis.types.yields_process(symbol(&analysis, name)));
    assert_eq!(yields, [true, true, false, false, false]);
    let [process, function] = analysis.program.expressions[..] else { panic!() };
    assert!(analysis.types.is_process(process) && !analysis.types.is_process(function));
    assert_eq!(analysis.types.of_expr(&analysis.program, function).unwrap(), "(a) -> Proc");
}

#[test]
fn a_bad_print_keeps_its_error() {
    let analysis = analysed("print 1 + true\nprint 2");
    assert!(errors(&analysis).is_empty());
    let counts: Vec<usize> = analysis.program.prints.iter().map(|it| it.errors.len()).collect();
    assert_eq!(counts, [1, 0]);
}

#[test]
fn an_override_may_narrow_a_generic_constant() {
    let request = Request { overrides: vec![("S".into(), "{1}".into())], ..Request::default() };
    assert!(errors(&analysed_with("S = {}\nn = card(union(S, {2}))", &request)).is_empty());
    assert_eq!(errors(&analysed_with("S = {}\nn = union(S, {true})", &request)).len(), 1);
}
