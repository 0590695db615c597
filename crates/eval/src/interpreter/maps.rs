//! Finite maps, with normal keys and lazy values.

use super::{Eval, Interpreter};
use crate::codes;
use crate::value::{Tag, Value};
use cspcheck_sema::builtin::Builtin;
use cspcheck_sema::ir::ExprId;

impl Interpreter<'_> {
    #[inline(never)]
    pub(super) fn map_expr(&mut self, entries: &[(ExprId, ExprId)]) -> Eval {
        let entry = |&(key, value): &(_, _)| Ok([self.eval_normal(key)?, self.delay(value)]);
        let entries = entries.iter().map(entry).collect::<Eval<_>>()?;
        self.map_of(entries)
    }

    pub(super) fn map_function(&mut self, builtin: Builtin, arguments: &[Value]) -> Eval {
        if builtin == Builtin::MapFromList {
            let entries = self.entries_of(arguments[0])?;
            return self.map_of(entries);
        }
        let map = self.tagged(arguments[0], Tag::Map, "a map")?;
        let stored = |this: &Self| this.heap.parts(map).as_chunks::<2>().0.to_vec();
        match builtin {
            Builtin::MapToList => {
                let entries = self.heap.entries(map);
                let pairs: Vec<_> = entries.iter().map(|entry| self.heap.tuple(entry)).collect();
                Ok(self.heap.prepend(&pairs, Value::NIL))
            }
            Builtin::MapMember => Ok(Value::from(self.lookup(map, arguments[1])?.is_some())),
            Builtin::MapLookup => match self.lookup(map, arguments[1])? {
                Some(value) => self.force(value),
                None => {
                    let (map, key) = (self.brief(map), self.brief(arguments[1]));
                    Err(self.fail(codes::BAD_ARGUMENT, format!("`{key}` is not a key of `{map}`")))
                }
            },
            Builtin::MapDelete => {
                let (key, mut entries) = (self.normal(arguments[1])?, stored(self));
                entries.retain(|entry| entry[0] != key);
                self.map_of(entries)
            }
            Builtin::MapUpdate => {
                let mut entries = stored(self);
                entries.push([self.normal(arguments[1])?, arguments[2]]);
                self.map_of(entries)
            }
            _ => {
                let mut entries = stored(self);
                entries.extend(self.entries_of(arguments[1])?);
                self.map_of(entries)
            }
        }
    }

    pub(super) fn lookup(&mut self, map: Value, key: Value) -> Eval<Option<Value>> {
        let key = self.normal(key)?;
        let entries = self.heap.parts(map).as_chunks::<2>().0;
        Ok(entries.binary_search_by_key(&key, |entry| entry[0]).ok().map(|at| entries[at][1]))
    }

    fn entries_of(&mut self, pairs: Value) -> Eval<Vec<[Value; 2]>> {
        let pairs = self.items(pairs)?;
        let entry = |pair| {
            let [key, value] = self.pair(pair)?;
            Ok([self.normal(key)?, value])
        };
        pairs.into_iter().map(entry).collect()
    }

    /// Of two entries with one key, the later wins.
    fn map_of(&mut self, mut entries: Vec<[Value; 2]>) -> Eval {
        self.spend(entries.len() / 4)?;
        entries.sort_by_key(|entry| entry[0]);
        entries.dedup_by(|later, earlier| {
            let same = later[0] == earlier[0];
            if same {
                *earlier = *later;
            }
            same
        });
        entries.iter_mut().for_each(|entry| entry[1] = self.heap.current(entry[1]));
        Ok(self.heap.make(Tag::Map, 0, entries.as_flattened()))
    }
}
