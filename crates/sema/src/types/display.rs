//! Types in CSPm's notation.

use super::constraint::Constraints;
use super::store::{Atom, Former, Kind, Store, Type, Variable, guarded};
use crate::ir::Program;
use std::collections::VecDeque;

/// A type is cut short after this many nodes: a shared one can be exponentially long as text.
const MOST_NODES: usize = 300;

/// Names variables consistently over all the types that it prints.
pub struct Printer<'a> {
    store: &'a Store,
    program: &'a Program,
    names: Vec<(Type, String, Constraints)>,
    remaining: usize,
}

impl<'a> Printer<'a> {
    pub fn new(store: &'a Store, program: &'a Program) -> Self {
        Printer { store, program, names: Vec::new(), remaining: 0 }
    }

    pub fn print(&mut self, ty: Type) -> String {
        self.remaining = MOST_NODES;
        self.text(ty)
    }

    /// The type after the constraints on its variables, as in an annotation.
    pub fn qualified(mut self, ty: Type) -> String {
        let text = self.print(ty);
        let mut context = Vec::new();
        for (_, name, constraints) in &self.names {
            let mut stated = Constraints::NONE;
            for (constraint, word) in Constraints::NAMED {
                if constraints.with_implied().has(constraint) && !stated.has(constraint) {
                    stated = (stated | constraint).with_implied();
                    context.push(format!("{word} {name}"));
                }
            }
        }
        match &context[..] {
            [] => text,
            [only] => format!("{only} => {text}"),
            _ => format!("({}) => {text}", context.join(", ")),
        }
    }

    fn text(&mut self, ty: Type) -> String {
        if !self.spend() {
            return "...".to_owned();
        }
        let (ty, kind) = self.store.peek(ty);
        let (former, children) = match kind {
            Kind::Error | Kind::Link(_) => return "?".to_owned(),
            Kind::Variable(variable) => return self.name(ty, variable),
            Kind::Atom(Atom::Datatype(symbol)) => return self.program.symbols[symbol].name.clone(),
            Kind::Atom(atom) => return format!("{atom:?}"),
            Kind::Compound(former, children) => (former, self.store.children(children)),
        };
        guarded(|| match former {
            Former::Sequence => format!("<{}>", self.list(children, ", ")),
            Former::Set => format!("{{{}}}", self.list(children, ", ")),
            Former::Tuple => format!("({})", self.list(children, ", ")),
            Former::Map => format!("(| {} |)", self.list(children, " => ")),
            Former::Function => {
                let (parameters, result) = children.split_at(children.len() - 1);
                format!("({}) -> {}", self.list(parameters, ", "), self.list(result, ""))
            }
            Former::Dot | Former::Dotable => self.dotted(ty),
        })
    }

    fn list(&mut self, types: &[Type], separator: &str) -> String {
        let mut texts = Vec::new();
        for &ty in types {
            let is_last = self.remaining == 0;
            texts.push(self.text(ty));
            if is_last {
                break;
            }
        }
        texts.join(separator)
    }

    /// Dotables swallow the parts after them, which inference has already matched with the fields.
    fn dotted(&mut self, ty: Type) -> String {
        let mut parts = self.parts(ty);
        let mut texts = Vec::new();
        while let Some(head) = parts.pop_front() {
            let (mut fields, result) = self.split(head);
            while !fields.is_empty()
                && let Some(part) = parts.pop_front()
            {
                fields.pop_front();
                self.split(part).0.into_iter().rev().for_each(|inner| fields.push_front(inner));
            }
            let mut text = String::new();
            for &field in &fields {
                let is_row = matches!(self.store.peek(field).1,
                    Kind::Variable(variable) if variable.constraints.has(Constraints::ROW));
                text += &self.operand(field);
                text += if is_row { " =>* " } else { " => " };
            }
            text += &self.operand(result);
            texts.push(if fields.is_empty() || texts.is_empty() {
                text
            } else {
                format!("({text})")
            });
        }
        if texts.is_empty() { "no fields".to_owned() } else { texts.join(".") }
    }

    fn operand(&mut self, ty: Type) -> String {
        match self.store.peek(ty).1 {
            Kind::Compound(Former::Function | Former::Dotable, _) => format!("({})", self.text(ty)),
            _ => self.text(ty),
        }
    }

    fn parts(&mut self, ty: Type) -> VecDeque<Type> {
        let (mut todo, mut parts) = (vec![ty], VecDeque::new());
        while let Some(ty) = todo.pop() {
            match self.store.peek(ty).1 {
                Kind::Compound(Former::Dot, children) if self.spend() => {
                    todo.extend(self.store.children(children).iter().take(MOST_NODES).rev());
                }
                _ if parts.len() == MOST_NODES => break,
                _ => parts.push_back(ty),
            }
        }
        parts
    }

    fn split(&mut self, mut ty: Type) -> (VecDeque<Type>, Type) {
        let mut fields = VecDeque::new();
        while let Kind::Compound(Former::Dotable, children) = self.store.peek(ty).1
            && self.spend()
        {
            fields.extend(self.parts(self.store.child(children, 0)));
            ty = self.store.child(children, 1);
        }
        (fields, ty)
    }

    fn spend(&mut self) -> bool {
        let any = self.remaining > 0;
        self.remaining -= usize::from(any);
        any
    }

    fn name(&mut self, ty: Type, variable: Variable) -> String {
        if let Some((_, name, _)) = self.names.iter().find(|named| named.0 == ty) {
            return name.clone();
        }
        let candidate = |index: usize| match variable.rigid {
            Some(name) => format!("{}{}", self.store.names[name], "'".repeat(index)),
            None if index < 26 => char::from(b'a' + index as u8).to_string(),
            None => format!("t{index}"),
        };
        let first =
            if variable.rigid.is_none() && self.names.len() >= 26 { self.names.len() } else { 0 };
        let is_free = |name: &String| self.names.iter().all(|named| named.1 != *name);
        let name = (first..).map(candidate).find(is_free).unwrap_or_default();
        self.names.push((ty, name.clone(), variable.constraints));
        name
    }
}
