//! Guessing which definition is to blame when a search runs out of time or memory.

use crate::interpreter::Interpreter;
use crate::value::{Tag, Value};
use cspcheck_sema::ir::{DefinitionId, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// How many of the newest processes are searched for a growing parameter.
const SAMPLE: usize = 50_000;

/// A definition with fewer states than this is not what filled the memory.
const MANY_STATES: usize = 20_000;

/// A parameter with this many values is taken to have no bound.
const MANY_VALUES: usize = 1_000;

impl Interpreter<'_> {
    pub fn growth(&self) -> Option<String> {
        let states = self.processes.entries.iter().filter_map(|entry| {
            let expr = (self.heap.tag(entry.value) == Tag::Process)
                .then(|| self.heap.expr(entry.value))?;
            Some((self.captures.owner(expr)?, entry.value))
        });
        let mut counts: FxHashMap<DefinitionId, usize> = FxHashMap::default();
        states.clone().for_each(|(owner, _)| *counts.entry(owner).or_default() += 1);
        let (owner, count) = counts.into_iter().max_by_key(|&(id, count)| (count, Reverse(id)))?;
        let mut values: FxHashMap<SymbolId, FxHashSet<Value>> = FxHashMap::default();
        for (_, state) in states.rev().filter(|&(id, _)| id == owner).take(SAMPLE) {
            let variables = self.captures.of(self.heap.expr(state));
            for (&variable, &value) in variables.iter().zip(self.heap.parts(state)) {
                values.entry(variable).or_default().insert(value);
            }
        }
        let (variable, values) = values.iter().max_by_key(|&(id, all)| (all.len(), Reverse(id)))?;
        let verb = match values.len() {
            MANY_VALUES.. => "keeps growing",
            _ if count >= MANY_STATES => "varies most",
            _ => return None,
        };
        let (heading, variable) = (self.heading(owner)?, &self.program.symbols[*variable].name);
        let count = with_commas(count);
        Some(format!("`{heading}` has {count} states, and its parameter `{variable}` {verb}"))
    }

    /// A definition's name, with the parameters of its last clause.
    fn heading(&self, definition: DefinitionId) -> Option<String> {
        let (symbol, clauses) = self.named(definition)?;
        let mut heading = self.program.symbols[symbol].name.clone();
        for group in clauses.last().into_iter().flat_map(|clause| &clause.parameters) {
            let spans = group.iter().map(|&pattern| self.program.patterns[pattern].span);
            let texts: Vec<_> =
                spans.map(|span| &self.analysis.sources[span.file].text[span.range()]).collect();
            heading += &format!("({})", texts.join(", "));
        }
        Some(heading)
    }
}

fn with_commas(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}
