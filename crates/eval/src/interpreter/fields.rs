//! Type expressions, and the sets that they give to the fields of channels and constructors.

use super::{Eval, Interpreter};
use crate::codes;
use crate::heap::guard_stack;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{
    ConstructorId, DefinitionId, DefinitionKind, ExprId, Place, SubtypeClause,
};

#[derive(Clone, Copy)]
pub enum Fields {
    Unknown,
    /// Being evaluated.
    Open,
    /// A `List` with a set for each field.
    Known(Value),
}

impl Interpreter<'_> {
    /// A `List` with a set for each field.
    pub fn field_sets(&mut self, constructor: ConstructorId) -> Eval {
        self.field_sets_unless_open(constructor)?.ok_or_else(|| {
            let name = &self.program.symbols[self.program.constructors[constructor].symbol].name;
            self.fail(codes::CIRCULAR_VALUE, format!("the type of `{name}` depends on itself"))
        })
    }

    pub(super) fn field_sets_unless_open(&mut self, id: ConstructorId) -> Eval<Option<Value>> {
        match self.state.fields[id] {
            Fields::Known(sets) => return Ok(Some(sets)),
            Fields::Open => return Ok(None),
            Fields::Unknown => self.state.fields[id] = Fields::Open,
        }
        self.state.open_fields += 1;
        let sets = self.split_all(&self.program.constructors[id].fields);
        let sets = sets.map(|sets| self.heap.list(&sets));
        self.state.open_fields -= 1;
        self.state.fields[id] = sets.as_ref().map_or(Fields::Unknown, |&sets| Fields::Known(sets));
        sets.map(Some)
    }

    fn split_all(&mut self, exprs: &[ExprId]) -> Eval<Values> {
        let mut sets = Values::new();
        for &expr in exprs {
            let set = self.type_expr(expr)?;
            let split = self.split(set, &mut sets);
            self.located(expr, split)?;
        }
        Ok(sets)
    }

    pub(super) fn type_expr(&mut self, expr: ExprId) -> Eval {
        let value = self.eval(expr)?;
        let set = self.type_set(value);
        self.located(expr, set)
    }

    /// In a type, a tuple of sets and sets that are dotted together stand for their products.
    fn type_set(&mut self, value: Value) -> Eval {
        let value = self.force(value)?;
        let product = match self.heap.tag(value) {
            Tag::Tuple => Tag::Tuples,
            Tag::Dotted => Tag::Product,
            _ => return self.set(value),
        };
        let mut sets = Values::new();
        for part in self.heap.copy(value) {
            let set = guard_stack(|| self.type_set(part))?;
            match product {
                Tag::Product => self.split(set, &mut sets)?,
                _ => sets.push(set),
            }
        }
        Ok(self.heap.make(product, 0, &sets))
    }

    /// Appends a set for each field that the members of `set` fill.
    fn split(&mut self, set: Value, sets: &mut Values) -> Eval<()> {
        if self.heap.tag(set) == Tag::Product {
            sets.extend_from_slice(self.heap.parts(set));
            return Ok(());
        }
        if !self.holds_dotted(set) {
            sets.push(set);
            return Ok(());
        }
        let set = self.explicit(set)?;
        let mut columns: Vec<Vec<Value>> = Vec::new();
        for &member in self.heap.parts(set) {
            let fields = self.fields_of(member);
            columns.resize(columns.len().max(fields.len()), Vec::new());
            columns.iter_mut().zip(fields).for_each(|(column, field)| column.push(field));
        }
        let columns: Values = columns.into_iter().map(|it| self.heap.set_of(it)).collect();
        let sizes = columns.iter().map(|&column| self.heap.parts(column).len());
        if sizes.fold(1, usize::saturating_mul) > self.heap.parts(set).len().max(1) {
            let message = format!("the type `{}` is not a product of fields", self.brief(set));
            let note = "each field must be free of the others; a set of tuples need not be";
            return Err(self.fail_with(codes::NOT_RECTANGULAR, message, vec![note.to_owned()]));
        }
        sets.extend_from_slice(if columns.is_empty() { &[Value::EMPTY_SET] } else { &columns });
        Ok(())
    }

    fn holds_dotted(&self, set: Value) -> bool {
        let parts = self.heap.parts(set);
        match self.heap.tag(set) {
            Tag::Product => true,
            Tag::Set => parts.first().is_some_and(|&first| self.heap.tag(first) == Tag::Dotted),
            Tag::Union | Tag::Intersection | Tag::Difference => {
                guard_stack(|| parts.iter().any(|&part| self.holds_dotted(part)))
            }
            _ => false,
        }
    }

    pub(super) fn subtype(&mut self, clauses: &[SubtypeClause]) -> Eval {
        let mut parts = Vec::new();
        for clause in clauses {
            let mut sets = self.split_all(&clause.fields)?;
            let bare = self.bare(clause.constructor);
            if sets.is_empty() {
                parts.push(self.productions(bare)?);
                continue;
            }
            sets.insert(0, bare);
            let restricted = self.heap.make(Tag::Restricted, 0, &sets);
            // Listing the members tests them against the constructor's own type.
            let is_small = self.is_small(restricted)?;
            let part = if is_small { self.explicit(restricted) } else { Ok(restricted) };
            parts.push(part.map_err(|error| super::place(error, clause.span))?);
        }
        self.union(&parts)
    }

    /// The productions of each constructor of a datatype.
    pub(super) fn clauses(&mut self, datatype: Value) -> Eval<Vec<Value>> {
        let definition =
            &self.program.definitions[DefinitionId::from_raw(self.heap.head(datatype))];
        let DefinitionKind::Datatype { constructors, .. } = &definition.kind else {
            unreachable!("a datatype's node names its definition")
        };
        constructors.iter().map(|&constructor| self.all_of(constructor)).collect()
    }

    pub fn all_of(&mut self, constructor: ConstructorId) -> Eval {
        let bare = self.bare(constructor);
        self.productions(bare)
    }

    pub(super) fn all_events(&mut self) -> Eval {
        if let Some(events) = self.state.all_events {
            return Ok(events);
        }
        let declared = self.program.constructors.iter_enumerated();
        let channels =
            declared.filter(|(_, it)| it.datatype.is_none() && it.place != Place::Template);
        let sets: Vec<_> =
            channels.map(|(channel, _)| self.all_of(channel)).collect::<Eval<_>>()?;
        let events = self.symbolic_union(&sets);
        self.state.all_events = Some(events);
        Ok(events)
    }
}
