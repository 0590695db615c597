//! Sets of integers as lists of intervals, which gives each infinite one a single form.

use super::{Eval, Interpreter};
use crate::heap::guard_stack;
use crate::value::{Tag, Value};
use std::ops::Range;

/// Ascending, with a gap between each and the next.
type Intervals = Vec<Range<i128>>;

/// The ends of an interval that has no bound.
const ALL: Range<i128> = i128::MIN..i128::MAX;

impl Interpreter<'_> {
    /// The one form of a set of integers whose form does not show it to be finite. `None` for any
    /// other set.
    pub(super) fn integer_form(&mut self, set: Value) -> Eval<Option<Value>> {
        let Some(intervals) = self.unbounded_intervals(set) else { return Ok(None) };
        self.spend(intervals.len())?;
        if intervals.first().is_none_or(|first| first.start != ALL.start) {
            return Ok(Some(self.interval_set(&intervals)));
        }
        let integers = self.heap.make(Tag::Integers, 0, &[]);
        Ok(Some(match self.interval_set(&complement(&intervals)) {
            Value::EMPTY_SET => integers,
            missing => self.heap.make(Tag::Difference, 0, &[integers, missing]),
        }))
    }

    /// `None` unless the sets hold integers.
    pub(super) fn integer_subset(&self, left: Value, right: Value) -> Option<bool> {
        let left = self.unbounded_intervals(left)?;
        Some(common(&left, &complement(&self.intervals(right)?)).is_empty())
    }

    /// The intervals of a set that is built on `Int` or `{n..}`.
    pub(super) fn unbounded_intervals(&self, set: Value) -> Option<Intervals> {
        if self.has_open_range(set) { self.intervals(set) } else { None }
    }

    fn has_open_range(&self, set: Value) -> bool {
        match self.heap.tag(set) {
            Tag::Integers | Tag::From => true,
            Tag::Union | Tag::Intersection | Tag::Difference => {
                guard_stack(|| self.heap.parts(set).iter().any(|&part| self.has_open_range(part)))
            }
            _ => false,
        }
    }

    fn intervals(&self, set: Value) -> Option<Intervals> {
        let parts = self.heap.parts(set);
        let number = |value| self.heap.as_int(value).map(i128::from);
        let of = |part| guard_stack(|| self.intervals(part));
        let lone = |interval| Vec::from([interval]);
        Some(match self.heap.tag(set) {
            Tag::Integers => lone(ALL),
            Tag::From => lone(number(parts[0])?..ALL.end),
            Tag::Range => lone(number(parts[0])?..number(parts[1])? + 1),
            Tag::Set => {
                let points = parts.iter().map(|&member| number(member).map(|it| it..it + 1));
                merged(points.collect::<Option<_>>()?)
            }
            Tag::Union => {
                merged(parts.iter().map(|&part| of(part)).collect::<Option<Vec<_>>>()?.concat())
            }
            Tag::Intersection => common(&of(parts[0])?, &of(parts[1])?),
            Tag::Difference => common(&of(parts[0])?, &complement(&of(parts[1])?)),
            _ => return None,
        })
    }

    /// Each interval must have a least member.
    fn interval_set(&mut self, intervals: &[Range<i128>]) -> Value {
        let range = |interval: &Range<i128>| {
            let last = (interval.end != ALL.end).then(|| (interval.end - 1) as i64);
            Some(self.range_set(interval.start.try_into().ok()?, last))
        };
        let ranges: Vec<_> = intervals.iter().filter_map(range).collect();
        self.symbolic_union(&ranges)
    }
}

fn merged(mut intervals: Intervals) -> Intervals {
    intervals.sort_unstable_by_key(|interval| interval.start);
    intervals.dedup_by(|later, earlier| {
        let touches = later.start <= earlier.end;
        if touches {
            earlier.end = earlier.end.max(later.end);
        }
        touches
    });
    intervals
}

fn complement(intervals: &[Range<i128>]) -> Intervals {
    let starts = [ALL.start].into_iter().chain(intervals.iter().map(|interval| interval.end));
    let ends = intervals.iter().map(|interval| interval.start).chain([ALL.end]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|gap| !gap.is_empty()).collect()
}

fn common(left: &[Range<i128>], right: &[Range<i128>]) -> Intervals {
    complement(&merged([complement(left), complement(right)].concat()))
}
