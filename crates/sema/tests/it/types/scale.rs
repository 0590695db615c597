//! Inference gives up with E0310 unless its work is in proportion to the script, so a script that
//! is accepted here was typed in linear time.

use super::*;

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|index| line(index) + "\n").collect()
}

#[test]
fn long_chains() {
    for script in [
        format!("P(x) = {}STOP", "num.x -> ".repeat(100_000)),
        format!("P(x, y) = {}STOP", "three.x.y -> ".repeat(20_000)),
        format!("x = 0{}", " + 1".repeat(100_000)),
        format!("x = 0{}", ".1".repeat(20_000)),
        format!("f(y) = {}y{}", "<".repeat(9_000), " >".repeat(9_000)),
        format!("x = {}1{}", "head(<".repeat(4_500), ">)".repeat(4_500)),
        lines(20_000, |n| format!("P{n}(x) = num.x -> P{}(x)", n % 20_000 + 1)),
        lines(20_000, |n| format!("x{n} = (x{}, 1)", n + 1)) + "x20001 = 0",
    ] {
        assert_eq!(codes(&script), [""; 0], "{}", &script[..40]);
    }
}

#[test]
fn shared_types_are_not_unfolded() {
    let double = |x: char| lines(200, |n| format!("{x}{n} = ({x}{0}, {x}{0})", n - 1));
    let script = format!("a0 = 1\nb0 = 2\n{}{}same = a200 == b200\n", double('a'), double('b'));
    assert_eq!(codes(&script), [""; 0]);
    let analysis = analysed(&(script + "wrong = a200 + 1"));
    let [error] = errors(&analysis)[..] else { panic!() };
    assert!(error.message.len() < 5_000);
}

#[test]
fn open_equations_do_not_multiply() {
    let script = lines(100, |n| format!("f{n}(x) = union(f{0}(x), f{0}(x))", n - 1));
    assert_eq!(codes(&(script + "f0(x) = {| three.x |}")), [""; 0]);
}

#[test]
fn types_that_double_are_refused() {
    for script in [
        lines(60, |n| format!("f{n}(x) = f{0}(f{0}(x))", n - 1)) + "f0(x) = (x, x)",
        lines(60, |n| format!("x{n} = x{0}.x{0}", n - 1)) + "x0 = 1",
        lines(60, |n| format!("x{n} = (x{0}, x{0})", n - 1)) + "x0 = Bool\nchannel c : x60",
    ] {
        assert_eq!(codes(&script), ["E0310"], "{}", &script[..40]);
    }
}
