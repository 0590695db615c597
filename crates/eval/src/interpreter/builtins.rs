//! The predefined values and functions.

use super::{Eval, Interpreter};
use crate::codes;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::builtin::Builtin::{self, *};
use cspcheck_sema::ir::{ExprId, ExprKind, Items};

impl Interpreter<'_> {
    pub(super) fn builtin_value(&mut self, builtin: Builtin) -> Eval {
        Ok(match builtin {
            Bool => self.heap.set_of(vec![Value::FALSE, Value::TRUE]),
            Int => self.heap.make(Tag::Integers, 0, &[]),
            Char => self.heap.make(Tag::Characters, 0, &[]),
            Proc => self.heap.make(Tag::Processes, 0, &[]),
            Events => self.all_events()?,
            True => Value::TRUE,
            False => Value::FALSE,
            EmptyMap => self.heap.make(Tag::Map, 0, &[]),
            Stop => Value::STOP,
            Skip => Value::SKIP,
            Div => self.heap.make(Tag::Primitive, builtin as u32, &[]),
            _ => self.heap.make(Tag::Builtin, builtin as u32, &[]),
        })
    }

    /// A call by name, which need not suspend the arguments that it is sure to use.
    #[inline(never)]
    pub(super) fn builtin_application(&mut self, builtin: Builtin, arguments: &[ExprId]) -> Eval {
        if builtin == BigUnion
            && let ExprKind::Set(Items::List(items), statements) =
                &self.program.exprs[arguments[0]].kind
        {
            // Making the outer set would list each of the inner ones.
            let sets = self.gather(items, statements, Self::eval)?;
            return self.union(&sets);
        }
        let mut values = Values::new();
        for (index, &argument) in arguments.iter().enumerate() {
            values.push(match (builtin, index) {
                (Member, 0) | (MapLookup | MapMember | MapDelete | MapUpdate, 1) => {
                    self.eval_normal(argument)?
                }
                (Elem, 0) | (MapUpdate, 2) => self.delay(argument),
                // The processes, and the functions on them, come last.
                _ if (Stop..Transpose).contains(&builtin) => self.delay(argument),
                _ => self.eval(argument)?,
            });
        }
        self.apply_builtin(builtin, &values)
    }

    pub(super) fn apply_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Eval {
        match (builtin, arguments) {
            (Union, _) => self.union(arguments),
            (Inter, &[left, right]) => self.intersection(left, right),
            (Diff, &[left, right]) => self.difference(left, right),
            (BigUnion, &[sets]) => {
                let sets = self.explicit(sets)?;
                self.union(&self.heap.copy(sets))
            }
            (BigInter, &[sets]) => {
                let sets = self.explicit(sets).map(|sets| self.heap.copy(sets))?;
                let Some((&first, rest)) = sets.split_first() else { return Ok(Value::EMPTY_SET) };
                rest.iter().try_fold(first, |common, &set| self.intersection(common, set))
            }
            (Member, &[value, set]) => {
                let (value, set) = (self.normal(value)?, self.set(set)?);
                self.contains(set, value).map(Value::from)
            }
            (Card, &[set]) => self.card(set).map(|card| self.heap.int(card)),
            (Empty, &[set]) => self.is_empty(set).map(Value::from),
            (ToSet, &[sequence]) => {
                let items = self.items(sequence)?;
                let members = items.into_iter().map(|it| self.normal(it)).collect::<Eval<_>>()?;
                Ok(self.heap.set_of(members))
            }
            (ToSeq, &[set]) => self.sequence_of(set),
            (PowerSet, _) => self.symbolic(Tag::Subsets, arguments),
            (Sequences, _) => self.symbolic(Tag::Sequences, arguments),
            (Maps, _) => self.symbolic(Tag::Maps, arguments),
            (Length, &[sequence]) => self.length(sequence),
            (Null, &[sequence]) => Ok(Value::from(self.uncons(sequence)?.is_none())),
            (Head | Tail, &[sequence]) => match self.uncons(sequence)? {
                Some(parts) => self.force(parts[usize::from(builtin == Tail)]),
                None => {
                    let message = format!("`{}` of the empty sequence", builtin.name());
                    Err(self.fail(codes::BAD_ARGUMENT, message))
                }
            },
            (Concat, &[sequences]) => self.concat(sequences),
            (Elem, &[item, sequence]) => self.elem(item, sequence).map(Value::from),
            _ if (MapFromList..=MapUpdateMultiple).contains(&builtin) => {
                self.map_function(builtin, arguments)
            }
            (Productions, &[value]) => self.force(value).and_then(|it| self.productions(it)),
            (Extensions, &[value]) => self.force(value).and_then(|it| self.extensions(it)),
            (Error, &[text]) => {
                let text = self.normal(text)?;
                let message = self.printer().text(text).unwrap_or_default();
                Err(self.fail(codes::EXPLICIT_ERROR, message))
            }
            (Show, &[value]) => self.show(value).map(|text| self.heap.string(&text)),
            (Transpose, &[relation]) => self.transpose(relation),
            (RelationalImage, &[relation]) => {
                let images = self.images(relation)?;
                Ok(self.heap.make(Tag::Builtin, builtin as u32, &[images]))
            }
            (RelationalImage, &[images, value]) => {
                let images = self.force(images)?;
                Ok(self.lookup(images, value)?.unwrap_or(Value::EMPTY_SET))
            }
            (RelationalInverseImage, &[relation]) => {
                let inverse = self.transpose(relation)?;
                self.apply_builtin(RelationalImage, &[inverse])
            }
            (Mtransclose, &[relation, members]) => self.representatives(relation, members),
            _ => self.primitive(builtin, arguments),
        }
    }

    fn symbolic(&mut self, tag: Tag, sets: &[Value]) -> Eval {
        let sets: Values = sets.iter().map(|&set| self.set(set)).collect::<Eval<_>>()?;
        Ok(self.heap.make(tag, 0, &sets))
    }

    fn sequence_of(&mut self, set: Value) -> Eval {
        let set = self.set(set)?;
        if let Tag::From | Tag::Range = self.heap.tag(set) {
            let rest = self.heap.make(Tag::Count, 0, &self.heap.copy(set));
            return self.force(rest);
        }
        let members = self.ordered(set)?;
        self.heap.places(members).rev().try_fold(Value::NIL, |tail, place| {
            self.spend(1)?;
            Ok(self.heap.cons(self.heap.at(place), tail))
        })
    }

    /// The whole of a value, as CSPm.
    pub fn show(&mut self, value: Value) -> Eval<String> {
        let value = self.force(value)?;
        let is_infinite = self.is_symbolic(value) && self.is_infinite(value)?;
        let value = if is_infinite { value } else { self.normal(value)? };
        let text = self.printer().whole(value, &self.state.meter.budget);
        text.map_err(|limit| self.stopped(limit, None))
    }
}
