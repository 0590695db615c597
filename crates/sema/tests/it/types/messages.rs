use super::*;

#[test]
fn messages() {
    let scripts = [
        "N = 3\nx = N and true",
        "f(s) = union(s, {1})\nx = f({true})",
        "x = if true then <1> else <'a'>",
        "P(b) = b & num!b -> STOP",
        "P = two!1 -> STOP",
        "P = num?x?y -> STOP",
        "P = STOP \\ {lock.Pin.1}",
        "P = STOP[[two <- num]]",
        "P = STOP[[num <- flag]]",
        "f(x) = {| three.x |}\ny = f(true)",
        "x = {e | c.e <- {| go, num |}}",
        "P(n) = STOP\nQ = P(1, 2)",
        "P(n) = STOP\nQ = go -> P",
        "N = 1\nx = N(2)",
        "same(x) = x == x\ny = same(STOP)",
        "f :: (a) -> {a}\nf(x) = {x}",
        "nametype Id = {1}\nf :: (Id) -> Int\nf(x) = x + 1",
        "datatype Job = Idle | Run.Proc\nx = Idle == Idle",
        "P = lock?k:{Pin}?b -> STOP",
        "channel c : Proc",
        "channel c : 3",
        "f(x) = f(<x>)",
        "channel c : {}",
    ];
    let texts = scripts.map(|script| format!("{script}\n---\n{}", rendered(&analysed(script))));
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn an_override_keeps_the_type() {
    let request = Request { overrides: vec![("N".into(), "true".into())], ..Request::default() };
    insta::assert_snapshot!(rendered(&analysed_with("N = 3\nM = N + 1", &request)));
}
