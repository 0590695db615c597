//! Which call each process came from, for messages and counterexamples.

use super::{Entry, Processes};
use crate::ProcId;
use crate::heap::Heap;
use crate::interpreter::Interpreter;
use crate::value::{Tag, Value};
use cspcheck_sema::ir::{DefinitionId, DefinitionKind, ExprId, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// How many of the newest processes are searched for a growing parameter.
const SAMPLE: usize = 50_000;

/// A definition with fewer states than this is not what filled the memory.
const MANY_STATES: usize = 1_000;

impl Processes {
    /// The call whose whole body a resolved process is.
    pub fn name(&self, heap: &Heap, process: Value) -> Option<Value> {
        let entry = self.entries[ProcId::from_raw(heap.id(process)?)];
        entry.is_whole.then_some(entry.call)
    }

    pub fn enclosing_call(&self, process: ProcId) -> Option<Value> {
        Some(self.entries[process].call).filter(|&call| call != Value::NONE)
    }

    /// The expression of a process, unless it is built in.
    pub fn expr(heap: &Heap, process: Value) -> Option<ExprId> {
        let tag = heap.tag(process);
        matches!(tag, Tag::Process | Tag::Committed | Tag::Replicated | Tag::Thunk)
            .then(|| heap.expr(process))
    }
}

impl Interpreter<'_> {
    /// Whether a call made the nameless process that it returns, rather than passing it on.
    pub fn wants_name(&self, process: Value, definition: DefinitionId, frontier: Value) -> bool {
        self.processes.name(self.heap, process).is_none()
            && match Processes::expr(self.heap, process) {
                Some(expr) => self.captures.owner(expr) == Some(definition),
                None => process >= frontier,
            }
    }

    pub fn name_process(&mut self, value: Value, call: Value) {
        if let Ok(id) = self.process_id(value) {
            self.processes.entries[id] = Entry { value, call, is_whole: true };
        }
    }

    pub fn growth(&self) -> Option<String> {
        let states = self.processes.entries.iter().filter_map(|entry| {
            let expr = (self.heap.tag(entry.value) == Tag::Process)
                .then(|| self.heap.expr(entry.value))?;
            Some((self.captures.owner(expr)?, entry.value))
        });
        let mut counts: FxHashMap<DefinitionId, usize> = FxHashMap::default();
        states.clone().for_each(|(owner, _)| *counts.entry(owner).or_default() += 1);
        let (owner, count) = counts.into_iter().max_by_key(|&(id, count)| (count, Reverse(id)))?;
        if count < MANY_STATES {
            return None;
        }
        let mut values: FxHashMap<SymbolId, FxHashSet<Value>> = FxHashMap::default();
        for (_, state) in states.rev().filter(|&(id, _)| id == owner).take(SAMPLE) {
            let variables = self.captures.of(self.heap.expr(state));
            for (&variable, &value) in variables.iter().zip(self.heap.parts(state)) {
                values.entry(variable).or_default().insert(value);
            }
        }
        let (variable, values) = values.iter().max_by_key(|&(id, all)| (all.len(), Reverse(id)))?;
        let verb =
            if values.len() * 10 >= count.min(SAMPLE) { "keeps growing" } else { "varies most" };
        let (heading, variable) = (self.heading(owner)?, &self.program.symbols[*variable].name);
        let count = with_commas(count);
        Some(format!("`{heading}` has {count} states, and its parameter `{variable}` {verb}"))
    }

    /// A definition's name, with the parameters of its last clause.
    fn heading(&self, definition: DefinitionId) -> Option<String> {
        let (symbol, clause) = match &self.program.definitions[definition].kind {
            DefinitionKind::Function { symbol, clauses } => (symbol, clauses.last()),
            DefinitionKind::Value { symbol, .. } => (symbol, None),
            _ => return None,
        };
        let mut heading = self.program.symbols[*symbol].name.clone();
        for group in clause.into_iter().flat_map(|clause| &clause.parameters) {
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
