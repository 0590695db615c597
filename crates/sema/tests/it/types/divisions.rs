//! Dot is associative, so however an event is cut into pieces, joining them must give an event.

use super::*;

const NESTED: &str = "datatype Box = Wrap.Key.Key\nchannel box : {0..9}.Box.Bool\n";
const EVENTS: [&str; 3] = ["three.1.2.3", "lock.Pair.1.true.false", "box.1.Wrap.Pin.2.None.true"];

/// Every way to cut `parts` into consecutive pieces.
fn divisions(parts: &[&str]) -> Vec<Vec<String>> {
    let with_cuts = |cuts: usize| {
        let mut pieces = vec![parts[0].to_owned()];
        for (index, part) in parts[1..].iter().enumerate() {
            if cuts >> index & 1 == 1 {
                pieces.push((*part).to_owned());
            } else {
                *pieces.last_mut().unwrap() += &format!(".{part}");
            }
        }
        pieces
    };
    (0..1 << (parts.len() - 1)).map(with_cuts).collect()
}

/// Scripts that join the pieces and use the result as an event. They differ in how much is known
/// of the pieces when the dots are met.
fn scripts(pieces: &[String]) -> [String; 6] {
    let names: Vec<String> = (0..pieces.len()).map(|index| format!("x{index}")).collect();
    let (joined, parameters, arguments) = (names.join("."), names.join(", "), pieces.join(", "));
    let constants: String = names.iter().zip(pieces).map(|(x, e)| format!("{x} = {e}\n")).collect();
    let (head, rest) = (&pieces[0], &names[1..].join("!"));
    let outputs = if rest.is_empty() { head.clone() } else { format!("{head}!{rest}") };
    [
        format!("{constants}P = {joined} -> STOP"),
        format!("{constants}P = {outputs} -> STOP"),
        format!("P = let\n Q = {joined} -> STOP\n{constants} within Q"),
        format!("P = (\\ {parameters} @ {joined} -> STOP)({arguments})"),
        format!("Q({parameters}) = {joined} -> STOP\nP = Q({arguments})"),
        format!("join({parameters}) = {joined}\nP = join({arguments}) -> STOP"),
    ]
}

fn each_script(parts: &[&str], check: impl Fn(&Analysis) -> bool) {
    for script in divisions(parts).iter().flat_map(|pieces| scripts(pieces)) {
        let analysis = analysed(&format!("{NESTED}{script}"));
        assert!(check(&analysis), "{script}\n{}", rendered(&analysis));
    }
}

#[test]
fn whole_events_are_accepted() {
    for event in EVENTS {
        each_script(&event.split('.').collect::<Vec<_>>(), |analysis| errors(analysis).is_empty());
    }
}

#[test]
fn a_missing_extra_or_wrong_part_is_refused() {
    let is_refused = |analysis: &Analysis| !errors(analysis).is_empty();
    for event in EVENTS {
        let parts: Vec<&str> = event.split('.').collect();
        let (_, shorter) = parts.split_last().unwrap();
        each_script(shorter, is_refused);
        each_script(&[&parts[..], &["1"]].concat(), is_refused);
        each_script(&[shorter, &["'c'"]].concat(), is_refused);
    }
}

#[test]
fn every_start_of_an_event_has_productions() {
    for event in EVENTS {
        let parts: Vec<&str> = event.split('.').collect();
        for pieces in (2..=parts.len()).flat_map(|length| divisions(&parts[..length])) {
            let (head, rest) = (&pieces[0], pieces[1..].join("."));
            if !rest.is_empty() {
                let script = format!(
                    "{NESTED}f(x) = {{| {head}.x |}}\ng(c, x) = {{| c.x |}}\n\
                     P = RUN(union(f({rest}), g({head}, {rest})))"
                );
                assert_eq!(codes(&script), [""; 0], "{script}");
            }
        }
    }
}
