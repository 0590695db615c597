//! What `explore` shows.

use crate::counterexample::{sequence, whereabouts};
use crate::graph::state_name;
use crate::grid::{self, plain};
use crate::{Style, counted, printable};
use cspcheck_driver::Script;
use cspcheck_driver::explore::{Action, Choice, Place};
use std::io::{self, Write};

/// By default: the choices of a state, and the components of one choice.
const CHOICES: usize = 30;
const MOVES: usize = 3;

/// The last step of `trace`, then what can come next, numbered from 1.
pub fn choices(
    out: &mut dyn Write,
    trace: &[Action],
    choices: &[Choice],
    style: Style,
) -> io::Result<()> {
    let position = match trace.last() {
        None => "At the start".to_owned(),
        Some(last) => format!("After step {}, {}", trace.len(), style.bold(printable(&name(last)))),
    };
    if choices.is_empty() {
        let terminated = trace.last().is_some_and(|last| last.event == "✓");
        let end = if terminated { "has terminated" } else { "is deadlocked" };
        return writeln!(out, "{position}, the process {end}.");
    }
    writeln!(out, "{position}:")?;
    let shown = choices.len().min(style.limit(CHOICES));
    let row = |(at, choice): (usize, &Choice)| {
        let mut moves: Vec<_> =
            choice.moves.iter().take(style.limit(MOVES)).map(state_name).collect();
        if moves.len() < choice.moves.len() {
            moves.push(format!(
                "and {}",
                counted((choice.moves.len() - moves.len()) as u64, "other")
            ));
        }
        let number = format!("{:>1$}", at + 1, shown.ilog10() as usize + 1);
        vec![plain(number), plain(name(&choice.action)), plain(format!("→ {}", moves.join(", ")))]
    };
    grid::write(out, &Vec::from_iter(choices[..shown].iter().enumerate().map(row)), style)?;
    if shown < choices.len() {
        let rest = format!("… {} more; `list` shows them all", choices.len() - shown);
        writeln!(out, "    {}", style.dim(rest))?;
    }
    Ok(())
}

pub fn places(
    out: &mut dyn Write,
    script: &Script,
    places: &[Place],
    style: Style,
) -> io::Result<()> {
    let row = |place: &Place| {
        let [state, line] = whereabouts(script, &place.component, &place.state);
        vec![plain(&place.component), plain(state), plain(line)]
    };
    grid::write(out, &Vec::from_iter(places.iter().map(row)), style)
}

/// `<a, [hidden], b ×3>`
pub fn trace(actions: &[Action], style: Style) -> String {
    sequence(&Vec::from_iter(actions.iter().map(name)), style)
}

/// A hidden event is in brackets.
pub fn name(action: &Action) -> String {
    if action.hidden { format!("[{}]", action.event) } else { action.event.clone() }
}
