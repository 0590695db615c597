//! Names each component after the call that started it, less the arguments that are only its state.

use crate::State;
use cspcheck_sema::ir::{DefinitionKind, Place, Program};
use rustc_hash::{FxHashMap, FxHashSet};

/// Distinct names. `moves` has each state that a component later reaches, by position.
///
/// One that starts part of the way through a call, as each side of `a -> P ||| b -> Q` does, is
/// named after the first call of the script that it reaches.
pub(crate) fn name_components<'a>(
    program: &Program,
    initial: &'a [State],
    moves: impl Iterator<Item = (usize, &'a State)> + Clone,
) -> Vec<String> {
    let mut first: Vec<_> = initial.iter().collect();
    for (component, state) in moves.clone().filter(|(_, it)| it.at_start && it.span.is_some()) {
        if !first[component].at_start {
            first[component] = state;
        }
    }
    let calls: Vec<_> = first.iter().map(|state| &*state.name).collect();
    let mut names = shortened(&calls, moves.map(|(component, state)| (component, &*state.name)));
    for component in namesakes(&names).flatten() {
        if let Some(part) = included_part(program, first[component]) {
            names[component] = part.to_owned();
        }
    }
    numbered(names)
}

/// The definition of an included file that a state is local to. The reader knows a `Timer`, but
/// not that it starts as `Stopped`.
fn included_part<'a>(program: &'a Program, state: &State) -> Option<&'a str> {
    let span = state.span.filter(|span| span.file.index() > 0)?;
    let mut around = program.definitions.iter().filter_map(|definition| {
        let (DefinitionKind::Value { symbol, .. } | DefinitionKind::Function { symbol, .. }) =
            definition.kind
        else {
            return None;
        };
        let outer = definition.span;
        let encloses =
            outer.file == span.file && outer.start <= span.start && span.end <= outer.end;
        encloses.then(|| (definition.place, &*program.symbols[symbol].name))
    });
    around.clone().find(|&it| it == (Place::Let, Call::new(&state.name).head))?;
    // Each instance of a parameterised module has a copy of a definition, at the same place.
    let (_, name) = around.find(|&(place, _)| place != Place::Let)?;
    name.rsplit("::").next()
}

/// Each initial call, less the arguments that do not say which component it is.
fn shortened<'a>(
    initial: &[&'a str],
    moves: impl Iterator<Item = (usize, &'a str)>,
) -> Vec<String> {
    let calls: Vec<_> = initial.iter().map(|text| Call::new(text)).collect();
    let mut steady: Vec<_> = calls.iter().map(|call| call.arguments.len()).collect();
    for (component, text) in moves {
        let first = &calls[component];
        if steady[component] > 0 && text.starts_with(first.head) {
            let later = Call::new(text);
            if later.head == first.head {
                steady[component] = steady[component].min(first.shared(&later));
            }
        }
    }
    let mut families = FxHashMap::<_, Vec<usize>>::default();
    for (component, call) in calls.iter().enumerate() {
        families.entry(call.head).or_default().push(component);
    }
    let mut names = vec![String::new(); calls.len()];
    for family in families.into_values() {
        let members: Vec<_> = family.iter().map(|&component| &calls[component]).collect();
        let steady = family.iter().map(|&component| steady[component]).min().unwrap_or(0);
        let kept = identifying(&members, steady);
        family.into_iter().for_each(|component| names[component] = calls[component].cut(kept));
    }
    names
}

/// How many leading arguments say which of these calls is which. The first `steady` never change.
fn identifying(family: &[&Call], steady: usize) -> usize {
    let distinct = |count: usize| {
        let prefixes = family.iter().map(|call| &call.arguments[..count.min(call.arguments.len())]);
        prefixes.collect::<FxHashSet<_>>().len()
    };
    let (all, first) = (distinct(usize::MAX), &family[0].arguments);
    let needed = (0..).find(|&count| distinct(count) == all).unwrap_or(0);
    let differs = |at: &usize| family.iter().any(|call| call.arguments.get(*at) != first.get(*at));
    let is_identity = steady > 0 && !first[0].starts_with(['{', '<', '(']);
    (needed + (needed..steady).take_while(differs).count()).max(usize::from(is_identity))
}

fn numbered(mut names: Vec<String>) -> Vec<String> {
    for components in namesakes(&names) {
        for (component, number) in components.into_iter().zip(1..) {
            names[component] += &format!(" #{number}");
        }
    }
    names
}

/// The positions of each name that stands more than once.
fn namesakes(names: &[String]) -> impl Iterator<Item = Vec<usize>> + use<> {
    let mut positions = FxHashMap::<_, Vec<usize>>::default();
    for (component, name) in names.iter().enumerate() {
        positions.entry(name.clone()).or_default().push(component);
    }
    positions.into_values().filter(|components| components.len() > 1)
}

/// What is not of the form `Name(a, b)` is all head.
struct Call<'a> {
    head: &'a str,
    arguments: Vec<&'a str>,
}

impl<'a> Call<'a> {
    fn new(text: &'a str) -> Self {
        let call =
            text.split_once('(').filter(|(head, _)| !head.is_empty()).and_then(|(head, rest)| {
                Some(Call { head, arguments: arguments(rest.strip_suffix(')')?)? })
            });
        call.unwrap_or(Call { head: text, arguments: Vec::new() })
    }

    fn shared(&self, other: &Call) -> usize {
        self.arguments.iter().zip(&other.arguments).take_while(|(a, b)| a == b).count()
    }

    fn cut(&self, kept: usize) -> String {
        match &self.arguments[..kept.min(self.arguments.len())] {
            [] => self.head.to_owned(),
            arguments => format!("{}({})", self.head, arguments.join(", ")),
        }
    }
}

/// Splits printed values at their outermost commas, if their brackets match.
fn arguments(text: &str) -> Option<Vec<&str>> {
    let (mut arguments, mut start, mut depth, mut previous) = (Vec::new(), 0, 0usize, ' ');
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            // A prime in a name is no quote.
            '"' | '\'' if " .({<".contains(previous) => loop {
                match characters.next()?.1 {
                    '\\' => drop(characters.next()),
                    other if other == character => break,
                    _ => {}
                }
            },
            '(' | '{' | '<' => depth += 1,
            '>' if previous == '=' => {}
            ')' | '}' | '>' => depth = depth.checked_sub(1)?,
            ',' if depth == 0 => {
                arguments.push(text[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
        previous = character;
    }
    arguments.push(text[start..].trim());
    (depth == 0).then_some(arguments)
}

#[cfg(test)]
mod tests {
    #[track_caller]
    fn assert_names(initial: &[&str], moves: &[(usize, &str)], expected: &[&str]) {
        assert_eq!(super::numbered(super::shortened(initial, moves.iter().copied())), expected);
    }

    #[test]
    fn arguments_that_are_state_are_dropped() {
        assert_names(&["Voter((| 1 => 0 |), <>)", "Hub(1, Off)"], &[], &["Voter", "Hub(1)"]);
        assert_names(
            &["Left(2)", "Node(2)"],
            &[(0, "Left(1)"), (1, "Nodes(3)")],
            &["Left", "Node(2)"],
        );
        assert_names(&["Cell(0, 5)", "Cell(1, 7)"], &[(0, "Cell(0, 6)")], &["Cell(0)", "Cell(1)"]);
    }

    #[test]
    fn arguments_that_tell_components_apart_stay() {
        for calls in [["Link(0, 1)", "Link(1, 2)"], ["Port({}, 0)", "Port({}, 1)"]] {
            assert_names(&calls, &[], &calls);
        }
        assert_names(&["P(\"a, \\\")\", 0)", "P(',', 0)"], &[], &["P(\"a, \\\")\")", "P(',')"]);
    }

    #[test]
    fn namesakes_are_numbered_and_odd_names_are_kept() {
        assert_names(&["P(<>)", "Q", "P(<>)"], &[], &["P #1", "Q", "P #2"]);
        let odd = ["(process)", "F(1)(2)", "G({0, …)"];
        assert_names(&odd, &[], &odd);
    }
}
