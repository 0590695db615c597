//! Values as CSPm. Printing evaluates nothing: what is still suspended appears as its source.

use crate::captures::Captures;
use crate::heap::{Heap, guard_stack};
use crate::process::Processes;
use crate::value::{Tag, Value};
use crate::{Budget, Limit};
use cspcheck_sema::Analysis;
use cspcheck_sema::ir::{DefinitionId, DefinitionKind, ExprId, SymbolId};
use cspcheck_syntax::Span;

/// About how long a value in a message, or the name of a process, may be.
const BRIEF: usize = 160;

/// How much of an expression's source stands for it.
const SOURCE: usize = 60;

pub struct Printer<'a> {
    analysis: &'a Analysis,
    captures: &'a Captures,
    heap: &'a Heap,
    processes: &'a Processes,
    out: String,
    /// Whatever would start beyond this length is left out.
    room: usize,
}

impl<'a> Printer<'a> {
    pub fn new(
        analysis: &'a Analysis,
        captures: &'a Captures,
        heap: &'a Heap,
        processes: &'a Processes,
    ) -> Self {
        Printer { analysis, captures, heap, processes, out: String::new(), room: BRIEF }
    }

    pub fn brief(&self, value: Value) -> String {
        self.within(BRIEF, value)
    }

    pub fn within(&self, room: usize, value: Value) -> String {
        let mut printer = Printer { out: String::new(), room, ..*self };
        printer.value(value);
        printer.out
    }

    /// Sharing can make the text exponentially longer than the value, so the room grows by stages.
    pub fn whole(&self, value: Value, budget: &Budget) -> Result<String, Limit> {
        let mut room = 1 << 20;
        loop {
            let text = self.within(room, value);
            if text.len() <= room {
                return Ok(text);
            }
            room *= 2;
            budget.check()?;
            budget.reserve(2 * room as u64)?;
        }
    }

    /// A constant, or a function with its last group of arguments.
    pub fn call(mut self, callee: Value, arguments: &[Value]) -> String {
        self.name(callee);
        if self.heap.tag(callee) == Tag::Function {
            self.list("(", arguments, ", ", ")");
        }
        self.out
    }

    /// The name that a constant, a function, a call or a datatype has in the script.
    pub fn symbol(&self, named: Value) -> SymbolId {
        let head = self.heap.head(named);
        if self.heap.tag(named) == Tag::Constant {
            return SymbolId::from_raw(head);
        }
        match self.analysis.program.definitions[DefinitionId::from_raw(head)].kind {
            DefinitionKind::Function { symbol, .. } | DefinitionKind::Datatype { symbol, .. } => {
                symbol
            }
            _ => unreachable!("other definitions are constants"),
        }
    }

    pub fn definition_span(&self, named: Value) -> Span {
        self.analysis.program.symbols[self.symbol(named)].span
    }

    /// The characters of a normal sequence, if that is what it holds.
    pub fn text(&self, sequence: Value) -> Option<String> {
        let (items, _) = self.cells(sequence, usize::MAX);
        items.into_iter().map(|item| self.character(item)).collect()
    }

    fn character(&self, value: Value) -> Option<char> {
        let value = self.heap.current(value);
        (self.heap.tag(value) == Tag::Char).then(|| char::from_u32(self.heap.head(value)))?
    }

    /// Up to `most` evaluated items, and whether they are all that there are.
    fn cells(&self, mut sequence: Value, most: usize) -> (Vec<Value>, bool) {
        let mut items = Vec::new();
        while self.heap.tag(sequence) == Tag::Cons && items.len() < most {
            let [head, tail] = self.heap.unpack(sequence);
            items.push(head);
            sequence = self.heap.current(tail);
        }
        (items, sequence == Value::NIL)
    }

    fn value(&mut self, value: Value) {
        let is_name = self.heap.tag(value) == Tag::Constant
            && self.heap.memo(value).is_some_and(|it| self.heap.tag(it).is_process());
        let value = if is_name { value } else { self.heap.current(value) };
        match self.heap.as_int(value) {
            _ if self.out.len() > self.room => self.out += "...",
            Some(number) => self.out += &number.to_string(),
            None if value == Value::NONE => self.out += "_",
            None => guard_stack(|| self.node(value)),
        }
    }

    fn node(&mut self, value: Value) {
        let (heap, program) = (self.heap, &self.analysis.program);
        let parts = heap.parts(value);
        match heap.tag(value) {
            Tag::Bool => self.out += if value == Value::TRUE { "true" } else { "false" },
            Tag::Char => self.quoted('\'', &String::from_iter(self.character(value))),
            Tag::Tuple | Tag::Tuples | Tag::List => self.list("(", parts, ", ", ")"),
            Tag::Nil | Tag::Cons => self.sequence(value),
            Tag::Constructed => {
                let symbol = program.constructors[heap.constructor(value)].symbol;
                self.out += &program.symbols[symbol].name;
                self.list(if parts.is_empty() { "" } else { "." }, parts, ".", "");
            }
            Tag::Dotted | Tag::Product | Tag::Restricted => self.list("", parts, ".", ""),
            Tag::Map if parts.is_empty() => self.out += "(| |)",
            Tag::Map => self.each("(| ", &heap.entries(value), ", ", " |)", |this, entry| {
                this.list("", &entry, " => ", "");
            }),
            Tag::Set => self.list("{", &heap.sorted(value), ", ", "}"),
            Tag::Range => self.list("{", parts, "..", "}"),
            Tag::From => self.list("{", parts, "", "...}"),
            Tag::Integers => self.out += "Integers",
            Tag::Characters => self.out += "Char",
            Tag::Processes => self.out += "Proc",
            Tag::Productions => self.list("{|", parts, "", "|}"),
            Tag::Subsets => self.list("Set(", parts, "", ")"),
            Tag::Sequences => self.list("Seq(", parts, "", ")"),
            Tag::Maps => self.list("Map(", parts, ", ", ")"),
            Tag::Union => self.list("Union({", parts, ", ", "})"),
            Tag::Intersection => self.list("inter(", parts, ", ", ")"),
            Tag::Difference => self.list("diff(", parts, ", ", ")"),
            Tag::Datatype | Tag::Function | Tag::Constant => self.name(value),
            Tag::Builtin => self.out += heap.builtin(value).name(),
            Tag::Lambda | Tag::Thunk => self.source(heap.expr(value)),
            Tag::Called => self.value(parts[0]),
            tag if tag.is_process() => self.process(value),
            _ => self.out += "<...>",
        }
    }

    fn name(&mut self, named: Value) {
        self.out += &self.analysis.program.symbols[self.symbol(named)].name;
        if self.heap.tag(named) == Tag::Function {
            let definition = DefinitionId::from_raw(self.heap.head(named));
            let captured = self.captures.of_definition(definition).len();
            self.list("", &self.heap.parts(named)[captured..], "", "");
        }
    }

    /// A name may mention its own process, so a process never gets more than a brief text.
    fn process(&mut self, process: Value) {
        let (parts, room) = (self.heap.parts(process), self.room);
        self.room = room.min(self.out.len() + BRIEF);
        match (self.processes.name(self.heap, process), self.heap.tag(process)) {
            (Some(name), _) => self.name(name),
            (_, Tag::Primitive) => {
                self.out += self.heap.builtin(process).name();
                if !parts.is_empty() {
                    self.list("(", parts, ", ", ")");
                }
            }
            (_, Tag::TimedStop) => self.out += "STOP",
            (_, Tag::TimedSkip) => self.out += "SKIP",
            (_, Tag::Tocks) => self.list("WAIT(", &parts[1..], ") ; ", ""),
            (_, Tag::Offer) => self.list("[] e : ", parts, " @ e -> ", ""),
            _ => self.source(self.heap.expr(process)),
        }
        self.room = room;
    }

    fn source(&mut self, expr: ExprId) {
        let span = self.analysis.program.exprs[expr].span;
        let text = self.analysis.sources[span.file].text.get(span.range()).unwrap_or_default();
        let start = self.out.len();
        let code = text.lines().map(|line| line.split("--").next().unwrap_or(line));
        for (index, word) in code.flat_map(str::split_whitespace).enumerate() {
            self.out += if index == 0 { "" } else { " " };
            if self.out.len() > start + SOURCE {
                self.out += "...";
                break;
            }
            self.out += word;
        }
    }

    fn sequence(&mut self, sequence: Value) {
        let (items, ends) = self.cells(sequence, self.room + 1 - self.out.len());
        match items.iter().map(|&item| self.character(item)).collect::<Option<String>>() {
            Some(text) if ends && !text.is_empty() => self.quoted('"', &text),
            _ => self.list("<", &items, ", ", ">"),
        }
        if !ends && !self.out.ends_with("...>") {
            self.out.insert_str(self.out.len() - 1, ", ...");
        }
    }

    fn quoted(&mut self, quote: char, text: &str) {
        self.out.push(quote);
        for character in text.chars() {
            match character {
                '\n' => self.out += "\\n",
                '\r' => self.out += "\\r",
                '\t' => self.out += "\\t",
                _ if character == quote || character == '\\' => self.out.extend(['\\', character]),
                _ => self.out.push(character),
            }
        }
        self.out.push(quote);
    }

    fn list(&mut self, open: &str, values: &[Value], separator: &str, close: &str) {
        self.each(open, values, separator, close, Self::value);
    }

    fn each<T: Copy>(
        &mut self,
        open: &str,
        items: &[T],
        separator: &str,
        close: &str,
        print: impl Fn(&mut Self, T),
    ) {
        self.out += open;
        for (index, &item) in items.iter().enumerate() {
            self.out += if index == 0 { "" } else { separator };
            if self.out.len() > self.room {
                self.out += "...";
                break;
            }
            print(self, item);
        }
        self.out += close;
    }
}
