//! Counting and listing the members of symbolic sets.

use super::{Eval, Interpreter};
use crate::codes;
use crate::heap::guard_stack;
use crate::value::{Tag, Value, Values};

/// No set with more members than this is listed.
const MOST_MEMBERS: u64 = 1 << 28;

/// A low estimate of the memory that listing one member takes.
const MEMBER_BYTES: u64 = 16;

/// The size of a set that is known to be finite.
#[derive(Clone, Copy)]
pub struct Size {
    pub most: u64,
    pub exact: bool,
}

impl Size {
    /// `None` stands for an overflow.
    fn new(most: Option<u64>, exact: bool) -> Size {
        Size { most: most.unwrap_or(u64::MAX), exact: exact && most.is_some() }
    }

    fn exactly(count: u64) -> Size {
        Size { most: count, exact: true }
    }

    fn bound(self) -> Size {
        Size { exact: false, ..self }
    }

    fn power(self, exponent: Size) -> Size {
        let power = u32::try_from(exponent.most).ok().and_then(|it| self.most.checked_pow(it));
        Size::new(power, self.exact && exponent.exact)
    }
}

impl Interpreter<'_> {
    /// `None` unless the form of the set shows that it is finite.
    pub fn size(&mut self, set: Value) -> Eval<Option<Size>> {
        let listed = if self.is_symbolic(set) { self.heap.memo(set) } else { Some(set) };
        if let Some(listed) = listed {
            return Ok(Some(Size::exactly(self.heap.parts(listed).len() as u64)));
        }
        if let Some(&size) = self.state.sizes.get(&set) {
            return Ok(size);
        }
        // A datatype that meets itself is recursive, and so infinite.
        if self.heap.tag(set) == Tag::Datatype {
            self.state.sizes.insert(set, None);
        }
        let size = guard_stack(|| self.measure(set));
        match size {
            Ok(size) => self.state.sizes.insert(set, size),
            Err(_) => self.state.sizes.remove(&set),
        };
        size
    }

    fn measure(&mut self, set: Value) -> Eval<Option<Size>> {
        let parts = self.heap.copy(set);
        Ok(match self.heap.tag(set) {
            Tag::Range => {
                let span = self.int(parts[1])?.abs_diff(self.int(parts[0])?);
                Some(Size::new(span.checked_add(1), true))
            }
            Tag::Characters => Some(Size::exactly(('\0'..=char::MAX).count() as u64)),
            Tag::Datatype => {
                let clauses = self.clauses(set)?;
                self.sum(&clauses)?
            }
            Tag::Productions | Tag::Restricted => {
                let sets = self.remaining_sets(set)?;
                self.product(&sets)?
            }
            Tag::Tuples | Tag::Product => self.product(&parts)?,
            Tag::Subsets => self.size(parts[0])?.map(|size| Size::exactly(2).power(size)),
            Tag::Sequences => self.is_void(parts[0])?.then_some(Size::exactly(1)),
            Tag::Maps if self.is_void(parts[0])? || self.is_void(parts[1])? => {
                Some(Size::exactly(1))
            }
            Tag::Maps => self.size(parts[0])?.zip(self.size(parts[1])?).map(|(keys, values)| {
                Size::new(values.most.checked_add(1), values.exact).power(keys)
            }),
            Tag::Union => self.sum(&parts)?.map(Size::bound),
            Tag::Intersection => {
                let sizes = [self.size(parts[0])?, self.size(parts[1])?];
                sizes.into_iter().flatten().min_by_key(|size| size.most).map(Size::bound)
            }
            Tag::Difference => self.size(parts[0])?.map(Size::bound),
            _ => None,
        })
    }

    /// Whether a set is surely empty.
    pub(super) fn is_void(&mut self, set: Value) -> Eval<bool> {
        Ok(self.size(set)?.is_some() && !self.is_inhabited(set)?)
    }

    fn sum(&mut self, sets: &[Value]) -> Eval<Option<Size>> {
        let mut total = Size::exactly(0);
        for &set in sets {
            let Some(size) = self.size(set)? else { return Ok(None) };
            total = Size::new(total.most.checked_add(size.most), total.exact && size.exact);
        }
        Ok(Some(total))
    }

    fn product(&mut self, sets: &[Value]) -> Eval<Option<Size>> {
        let mut total = Some(Size::exactly(1));
        for &set in sets {
            total = match self.size(set)? {
                Some(Size { most: 0, .. }) => return Ok(Some(Size::exactly(0))),
                size => total.zip(size).map(|(total, size)| {
                    Size::new(total.most.checked_mul(size.most), total.exact && size.exact)
                }),
            };
        }
        Ok(total)
    }

    /// For productions or a subtype's clause, the set of each field that is not yet complete.
    pub(super) fn remaining_sets(&mut self, set: Value) -> Eval<Values> {
        let [start] = self.heap.unpack(set);
        let declared = self.field_sets(self.heap.constructor(start))?;
        let mut sets = Values::from_slice(&self.heap.parts(declared)[self.filled(start)..]);
        sets.iter_mut().zip(&self.heap.parts(set)[1..]).for_each(|(set, given)| *set = *given);
        if let Some(inner) = self.open_field(start) {
            let completions = self.productions(inner)?;
            sets[0] = match self.heap.tag(sets[0]) {
                Tag::Datatype => completions,
                _ => self.intersection(sets[0], completions)?,
            };
        }
        Ok(sets)
    }

    /// A constructed value without its incomplete field.
    pub(super) fn filled_start(&mut self, value: Value) -> Eval {
        let bare = self.bare(self.heap.constructor(value));
        self.dot_all(bare, &self.heap.copy(value)[..self.filled(value)])
    }

    pub(super) fn is_empty(&mut self, set: Value) -> Eval<bool> {
        let set = self.set(set)?;
        Ok(!self.is_inhabited(set)? && self.card(set)? == 0)
    }

    pub(super) fn card(&mut self, set: Value) -> Eval<i64> {
        let set = self.set(set)?;
        match self.size(set)? {
            Some(Size { most, exact: true }) if most <= i64::MAX as u64 => Ok(most as i64),
            _ => self.explicit(set).map(|set| self.heap.parts(set).len() as i64),
        }
    }

    /// The members in order, unless there are more than `most` or far more would have to be tried.
    pub fn members_up_to(&mut self, set: Value, most: usize) -> Eval<Option<Vec<Value>>> {
        let set = self.set(set)?;
        let tried =
            |size: Size| if size.exact { most } else { most.saturating_mul(16).max(1 << 16) };
        if self.size(set)?.is_none_or(|size| size.most > tried(size) as u64) {
            return Ok(None);
        }
        let members = self.ordered(set)?;
        Ok(Some(self.heap.parts(members)).filter(|all| all.len() <= most).map(<[_]>::to_vec))
    }

    /// A node whose parts are the members of a set, in order.
    pub fn ordered(&mut self, set: Value) -> Eval {
        let set = self.explicit(set)?;
        if let Some(ordered) = self.heap.memo(set) {
            return Ok(ordered);
        }
        self.spend(self.heap.places(set).len())?;
        let ordered = match self.heap.sorted(set) {
            std::borrow::Cow::Borrowed(_) => set,
            std::borrow::Cow::Owned(members) => self.heap.list(&members),
        };
        self.heap.set_memo(set, ordered);
        Ok(ordered)
    }

    pub fn explicit(&mut self, set: Value) -> Eval {
        let set = self.set(set)?;
        if !self.is_symbolic(set) {
            return Ok(set);
        }
        if let Some(listed) = self.heap.memo(set) {
            return Ok(listed);
        }
        let Some(Size { most, .. }) = self.size(set)? else {
            let message = format!("cannot list the infinite set `{}`", self.brief(set));
            let is_channel = self.heap.tag(set) == Tag::Productions;
            let note =
                is_channel.then(|| "an input can be restricted, as in `c?x:{0..3}`".to_owned());
            return Err(self.fail_with(codes::INFINITE, message, Vec::from_iter(note)));
        };
        if most > MOST_MEMBERS {
            let message = format!("the set `{}` is too large to list", self.brief(set));
            return Err(self.fail(codes::TOO_LARGE, message));
        }
        let affordable = self.state.meter.afford(most, most * MEMBER_BYTES);
        affordable.map_err(|limit| self.stopped(limit, Some(set)))?;
        let members = guard_stack(|| self.list(set)).map_err(|error| match *error {
            crate::Error::Limit(limit, _) => self.stopped(limit, Some(set)),
            _ => error,
        })?;
        let listed = self.heap.set_of(members);
        self.heap.set_memo(set, listed);
        Ok(listed)
    }

    fn list(&mut self, set: Value) -> Eval<Vec<Value>> {
        let parts = self.heap.copy(set);
        match self.heap.tag(set) {
            _ if self.size(set)?.is_some_and(|size| size.most == 0) => Ok(Vec::new()),
            Tag::Range => (self.int(parts[0])?..=self.int(parts[1])?)
                .map(|number| self.spend(1).map(|()| self.heap.int(number)))
                .collect(),
            Tag::Characters => {
                Ok(('\0'..=char::MAX).map(|it| self.heap.make(Tag::Char, it.into(), &[])).collect())
            }
            Tag::Datatype => {
                let clauses = self.clauses(set)?;
                self.list_all(&clauses)
            }
            Tag::Union => self.list_all(&parts),
            Tag::Productions | Tag::Restricted => {
                let sets = self.remaining_sets(set)?;
                let start = self.filled_start(parts[0])?;
                self.combinations(&sets, |this, fields| this.dot_all(start, fields))
            }
            Tag::Tuples => self.combinations(&parts, |this, parts| Ok(this.heap.tuple(parts))),
            Tag::Product => self.combinations(&parts, |this, all| this.dot_all(all[0], &all[1..])),
            Tag::Subsets => self.partial_choices(parts[0], &[Value::NONE], Tag::Set),
            // With no keys or no values, the other set may be infinite.
            Tag::Maps if self.is_void(parts[0])? || self.is_void(parts[1])? => {
                Ok(vec![self.heap.make(Tag::Map, 0, &[])])
            }
            Tag::Maps => {
                let values = self.explicit(parts[1])?;
                self.partial_choices(parts[0], &self.heap.copy(values), Tag::Map)
            }
            Tag::Sequences => Ok(vec![Value::NIL]),
            tag => {
                let inside = tag == Tag::Intersection;
                let most = |size: Option<Size>| size.map_or(u64::MAX, |size| size.most);
                let swap = inside && most(self.size(parts[1])?) < most(self.size(parts[0])?);
                let listed = self.explicit(parts[usize::from(swap)])?;
                let kept = self.filter(listed, parts[usize::from(!swap)], inside)?;
                Ok(self.heap.parts(kept).to_vec())
            }
        }
    }

    fn list_all(&mut self, sets: &[Value]) -> Eval<Vec<Value>> {
        let mut members = Vec::new();
        for &set in sets {
            let set = self.explicit(set)?;
            members.extend_from_slice(self.heap.parts(set));
        }
        Ok(members)
    }

    /// Combines one member from each set in every way, the last varying fastest.
    fn combinations(
        &mut self,
        sets: &[Value],
        mut combine: impl FnMut(&mut Self, &[Value]) -> Eval,
    ) -> Eval<Vec<Value>> {
        let columns = sets.iter().map(|&set| self.ordered(set).map(|it| self.heap.places(it)));
        let columns: Vec<_> = columns.collect::<Eval<_>>()?;
        let mut chosen = vec![Value::NONE; sets.len()];
        (0..columns.iter().map(|column| column.len()).product())
            .map(|mut number: usize| {
                self.spend(1)?;
                for (choice, column) in chosen.iter_mut().zip(&columns).rev() {
                    *choice = self.heap.at(column.start + number % column.len());
                    number /= column.len();
                }
                combine(self, &chosen)
            })
            .collect()
    }

    /// Every subset of `keys` or every partial map on them, as `tag` says.
    fn partial_choices(&mut self, keys: Value, values: &[Value], tag: Tag) -> Eval<Vec<Value>> {
        let keys = self.explicit(keys)?;
        let mut all = vec![self.heap.make(tag, 0, &[])];
        for key in self.heap.copy(keys) {
            for index in 0..all.len() {
                for &value in values {
                    self.spend(1)?;
                    let mut parts = self.heap.copy(all[index]);
                    parts.push(key);
                    parts.extend((tag == Tag::Map).then_some(value));
                    all.push(self.heap.make(tag, 0, &parts));
                }
            }
        }
        Ok(all)
    }
}
