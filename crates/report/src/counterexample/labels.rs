//! Shortens the names of a run, by dropping each `Module::` that nothing in the run depends on.

use crate::printable;
use cspcheck_driver::Run;
use std::collections::{HashMap, HashSet};

pub(crate) struct Labels<'a> {
    /// The last parts of names that the run has in more than one form.
    ambiguous: HashSet<&'a str>,
}

impl<'a> Labels<'a> {
    pub fn new(run: &'a Run) -> Self {
        let components = run.components.iter().flat_map(|it| [&*it.name, &*it.initial.name]);
        let moves = run.steps.iter().flat_map(|step| &step.moves);
        let texts = components
            .chain(moves.flat_map(|part| [&*part.event, &*part.state.name]))
            .chain(run.steps.iter().map(|step| &*step.event))
            .chain(run.offers.iter().map(|offer| &*offer.event));
        let (mut forms, mut ambiguous) = (HashMap::new(), HashSet::new());
        for name in texts.flat_map(pieces).filter(|piece| piece.starts_with(char::is_alphabetic)) {
            if *forms.entry(last_part(name)).or_insert(name) != name {
                ambiguous.insert(last_part(name));
            }
        }
        Labels { ambiguous }
    }

    /// The label of an event, a state or a component of the run. It is [`printable`].
    pub fn of(&self, text: &str) -> String {
        let shorten = |piece| match last_part(piece) {
            last if piece.starts_with(char::is_alphabetic) && !self.ambiguous.contains(last) => {
                last
            }
            _ => piece,
        };
        printable(&pieces(text).map(shorten).collect::<String>()).into_owned()
    }
}

/// Splits a printed value into names, literals in quotes, and single characters.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let rest = &text[first.len_utf8()..];
        let mut escaped = false;
        let length = match first {
            '"' | '\'' => {
                let closes = |c| {
                    let was_escaped = escaped;
                    escaped = c == '\\' && !was_escaped;
                    c == first && !was_escaped
                };
                rest.find(closes).map(|end| end + 1)
            }
            _ if first.is_alphabetic() => {
                rest.find(|c: char| !c.is_alphanumeric() && !"_':".contains(c))
            }
            _ => Some(0),
        };
        let piece;
        (piece, text) = text.split_at(first.len_utf8() + length.unwrap_or(rest.len()));
        Some(piece)
    })
}

fn last_part(name: &str) -> &str {
    name.rsplit_once("::").map_or(name, |(_, last)| last)
}
