//! Events, and the sets, renamings, links and priorities that are made of them.

use super::Processes;
use crate::interpreter::{Eval, Interpreter};
use crate::value::{Tag, Value, Values};
use crate::{EventId, EventSetId, Priority, PriorityId, RenamingId, codes};
use cspcheck_sema::ir::{ExprId, Pairs, Timing};
use cspcheck_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub(super) struct Renaming {
    /// From each event, or start of one, to what replaces it.
    targets: FxHashMap<Value, Values>,
    /// Where it was first met.
    span: Option<Span>,
}

impl Interpreter<'_> {
    pub fn event_id(&mut self, event: Value) -> Eval<EventId> {
        let event = self.force(event)?;
        if self.heap.tag(event) != Tag::Constructed || self.is_incomplete(event) {
            return Err(self.wrong_kind(event, "a complete event"));
        }
        Ok(EventId::from_raw(self.heap.id(event).unwrap_or_else(|| {
            let id = self.processes.events.push(event).raw();
            self.heap.set_id(event, id);
            id
        })))
    }

    /// The members of a set of events, in order.
    pub(super) fn event_ids(&mut self, set: Value) -> Eval<Vec<EventId>> {
        let events = self.ordered(set)?;
        self.spend(self.heap.places(events).len())?;
        self.heap.places(events).map(|place| self.event_id(self.heap.at(place))).collect()
    }

    pub(super) fn set_id(&mut self, set: Value) -> EventSetId {
        let Processes { sets, set_ids, .. } = self.processes;
        *set_ids.entry(set).or_insert_with(|| sets.push(set))
    }

    pub(super) fn event_set(
        &mut self,
        set: Option<ExprId>,
        timing: Option<Timing>,
    ) -> Eval<EventSetId> {
        self.with_tock(set, timing).map(|set| self.set_id(set))
    }

    /// An operator's set, to which a `Timed` section adds `tock`.
    pub(super) fn with_tock(&mut self, set: Option<ExprId>, timing: Option<Timing>) -> Eval {
        let mut sets = Values::new();
        if let Some(set) = set {
            sets.push(self.eval(set)?);
        }
        if let Some(timing) = timing {
            let tock = self.eval(timing.tock)?;
            sets.push(self.productions(tock)?);
        }
        self.union(&sets)
    }

    /// A `List` of each left side followed by its right side.
    pub(super) fn pair_list(&mut self, pairs: &Pairs) -> Eval {
        let sides: Vec<_> = pairs.pairs.iter().flat_map(|&(left, right)| [left, right]).collect();
        let sides = self.gather(&sides, &pairs.statements, |this, side| {
            let value = this.eval(side)?;
            let value = this.tagged(value, Tag::Constructed, "a channel or an event");
            this.located(side, value)
        })?;
        Ok(self.heap.list(&sides))
    }

    pub(super) fn renaming(&mut self, pairs: &Pairs) -> Eval<RenamingId> {
        let list = self.pair_list(pairs)?;
        let Processes { renamings, renaming_ids, .. } = self.processes;
        Ok(*renaming_ids.entry(list).or_insert_with(|| {
            let mut targets: FxHashMap<Value, Values> = FxHashMap::default();
            for &[from, to] in self.heap.parts(list).as_chunks().0 {
                targets.entry(from).or_default().push(to);
            }
            let ends = pairs.pairs.first().zip(pairs.pairs.last());
            let span = |expr: ExprId| self.program.exprs[expr].span;
            let span = ends.map(|(first, last)| span(first.0).to(span(last.1)));
            renamings.push(Renaming { targets, span })
        }))
    }

    pub fn rename(
        &mut self,
        id: RenamingId,
        event: EventId,
        images: &mut Vec<EventId>,
    ) -> Eval<()> {
        let value = self.processes.events[event];
        let mut found = Vec::new();
        for start in self.starts(value) {
            let renaming = &self.processes.renamings[id];
            let (targets, span) = (renaming.targets.get(&start).cloned(), renaming.span);
            for target in targets.into_iter().flatten() {
                let image = self.dot_all(target, &self.suffix(value, start));
                found.push(
                    image
                        .and_then(|image| self.event_id(image))
                        .map_err(|error| span.into_iter().fold(error, crate::interpreter::place))?,
                );
            }
        }
        if found.is_empty() {
            found.push(event);
        }
        let events = &self.processes.events;
        found.sort_by(|&left, &right| self.heap.order(events[left], events[right]));
        found.dedup();
        images.append(&mut found);
        Ok(())
    }

    /// Those values in the heap that a constructed value extends, itself among them.
    fn starts(&self, value: Value) -> Values {
        let mut starts = Values::new();
        if value == Value::NONE || self.heap.tag(value) != Tag::Constructed {
            return starts;
        }
        let find =
            |fields: &[Value]| self.heap.find(Tag::Constructed, self.heap.head(value), fields);
        let mut fields = Values::new();
        for &field in self.heap.parts(value) {
            starts.extend(find(&fields));
            for inner in crate::heap::guard_stack(|| self.starts(field)) {
                fields.push(inner);
                starts.extend(find(&fields).filter(|_| inner != field));
                fields.pop();
            }
            fields.push(field);
        }
        starts.push(value);
        starts
    }

    /// Completes the sides of a [`Self::pair_list`].
    pub(super) fn links(&mut self, list: Value) -> Eval<Vec<(EventId, EventId)>> {
        let mut links = Vec::new();
        let mut seen = [FxHashMap::default(), FxHashMap::default()];
        for &[from, to] in self.heap.copy(list).as_chunks().0 {
            let events = self.completions(from)?;
            for place in self.heap.places(events) {
                self.spend(1)?;
                let left = self.heap.at(place);
                let right = self.dot_all(to, &self.suffix(left, from))?;
                if seen[0].get(&left) == Some(&right) {
                    continue;
                }
                for (seen, [event, partner]) in seen.iter_mut().zip([[left, right], [right, left]])
                {
                    if seen.insert(event, partner).is_some() {
                        let message = format!("`{}` is linked twice", self.brief(event));
                        return Err(self.fail(codes::BAD_PROCESS, message));
                    }
                }
                links.push((self.event_id(left)?, self.event_id(right)?));
            }
        }
        Ok(links)
    }

    pub(super) fn levels(&mut self, sets: Value) -> Eval<PriorityId> {
        let sets = self.items(sets)?;
        if sets.is_empty() {
            return Err(self.fail(codes::BAD_ARGUMENT, "`prioritise` needs at least one set"));
        }
        let levels = sets.into_iter().map(|set| self.set(set).map(|set| self.set_id(set)));
        let levels = levels.collect::<Eval<_>>()?;
        Ok(self.priority_id(Priority::Levels(levels)))
    }

    /// The order of `prioritisepo`, where the events of `top` are level with τ and ✓.
    pub(super) fn partial_order(
        &mut self,
        all: Value,
        pairs: Value,
        top: Value,
    ) -> Eval<PriorityId> {
        let all: BTreeSet<_> = self.event_ids(all)?.into_iter().collect();
        let top: BTreeSet<_> = self.event_ids(top)?.into_iter().collect();
        let refuse = |this: &Self, event: EventId, fault: &str| {
            let event = this.brief(this.processes.events[event]);
            Err(this.fail(codes::BAD_ARGUMENT, format!("in `prioritisepo`, `{event}` is {fault}")))
        };
        let mut below: FxHashMap<EventId, Vec<EventId>> = FxHashMap::default();
        let mut mentioned = top.clone();
        for [higher, lower] in self.pairs(pairs)? {
            let (higher, lower) = (self.event_id(higher)?, self.event_id(lower)?);
            if top.contains(&lower) {
                return refuse(self, lower, "level with τ, yet below another event");
            }
            mentioned.extend([higher, lower]);
            below.entry(higher).or_default().push(lower);
        }
        if let Some(&stranger) = mentioned.difference(&all).next() {
            return refuse(self, stranger, "not among the prioritised events");
        }
        let mut order = Vec::new();
        for &event in &all {
            if !top.contains(&event) {
                order.extend([(EventId::TAU, event), (EventId::TICK, event)]);
            }
            let (mut pending, mut reached) = (vec![event], FxHashSet::default());
            while let Some(higher) = pending.pop() {
                self.spend(1)?;
                for &lower in below.get(&higher).into_iter().flatten() {
                    if lower == event {
                        return refuse(self, event, "above itself");
                    }
                    if reached.insert(lower) {
                        order.push((event, lower));
                        pending.push(lower);
                    }
                }
            }
        }
        Ok(self.priority_id(Priority::Order(order)))
    }

    fn priority_id(&mut self, priority: Priority) -> PriorityId {
        let Processes { priorities, priority_ids, .. } = self.processes;
        *priority_ids.entry(priority).or_insert_with_key(|it| priorities.push(it.clone()))
    }
}
