//! Members that move together by rules.
//!
//! Each rule is *led* by the member that offers its part most rarely, and each state of a table
//! lists the rules that it leads. So only rules with a fair chance of being enabled are looked at.

use super::dense::Dense;
use super::node::{Nested, Node};
use super::shape::Components;
use super::{Expansion, Field, Layout, Scratch, Stall, Successors};
use crate::graph::LazyRows;
use crate::{StateId, Transition, guard_stack, with_event};
use cspcheck_eval::EventId;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

define_index_type! { pub struct MemberId = u32; }
define_index_type! { pub struct RuleId = u32; }

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rule {
    pub event: EventId,
    /// What each member that takes part must do.
    pub parts: SmallVec<[(MemberId, EventId); 2]>,
}

pub(crate) struct Network {
    members: IndexVec<MemberId, Member>,
    /// The confluent rules, then the other τs, then the rest.
    rules: IndexVec<RuleId, Rule>,
    confluent: RuleId,
    visible: RuleId,
    /// With the fields that it was built for.
    dense: Option<(Vec<Field>, Option<Dense>)>,
}

struct Member {
    node: Node,
    /// The rules that it leads with each event.
    led: FxHashMap<EventId, SmallVec<[RuleId; 2]>>,
    /// For each state of a table, the rules that it leads there, in order.
    leads: LazyRows<Lead>,
}

/// A rule, with the place in the leader's row of the transitions for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lead {
    rule: RuleId,
    start: u32,
    end: u32,
}

/// A member in the state in hand.
#[derive(Clone, Copy)]
struct View<'a> {
    row: &'a [Transition],
    leads: &'a [Lead],
    targets: Targets<'a>,
}

#[derive(Clone, Copy)]
enum Targets<'a> {
    Field(Field),
    Nested(&'a Successors),
}

impl Network {
    pub(super) fn new(
        components: &Components,
        members: Vec<Node>,
        mut rules: Vec<Rule>,
        confluent: usize,
    ) -> Self {
        rules[confluent..].sort_by_key(|rule| rule.event != EventId::TAU);
        let visible = RuleId::new(rules.partition_point(|rule| rule.event == EventId::TAU));
        let member = |node| Member { node, led: FxHashMap::default(), leads: LazyRows::default() };
        let mut members: IndexVec<MemberId, _> = members.into_iter().map(member).collect();
        let mut rules = IndexVec::<RuleId, _>::from_vec(rules);
        for (id, rule) in rules.iter_mut_enumerated() {
            rule.parts.sort_by_cached_key(|&(member, event)| match members[member].node {
                Node::Table(table, _) => {
                    let table = components.table(table);
                    let offering = table.alphabet().get(&event).map_or(0, |&rows| u64::from(rows));
                    (offering << 24) / table.expanded_count().max(1) as u64
                }
                _ => 1 << 23,
            });
            let (leader, event) = rule.parts[0];
            members[leader].led.entry(event).or_default().push(id);
        }
        Network { members, rules, confluent: RuleId::new(confluent), visible, dense: None }
    }

    pub(super) fn bind(&mut self, components: &Components, layout: &Layout, dense_rules: usize) {
        let mut tables = Vec::new();
        for member in &mut self.members {
            member.node.bind(components, layout, dense_rules);
            let Node::Table(id, field) = member.node else { continue };
            let table = components.table(id);
            tables.extend(table.is_complete().then_some((table, field)));
            let mut leads = Vec::new();
            while let Some(state) = table.expanded(member.leads.filled()) {
                member.list_leads(table.row(state).unwrap_or_default(), &mut leads);
                member.leads.fill(state.index(), leads.drain(..));
            }
        }
        let fields: Vec<_> = tables.iter().map(|&(_, field)| field).collect();
        if tables.len() == self.members.len() && self.dense.as_ref().is_none_or(|it| it.0 != fields)
        {
            let dense = Dense::new(&tables, &self.rules.raw, self.confluent.index(), dense_rules);
            self.dense = Some((fields, dense));
        }
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &Node> {
        self.members.iter().map(|member| &member.node)
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules.raw
    }

    #[inline(always)]
    pub(super) fn dense(&self) -> Option<&Dense> {
        self.dense.as_ref()?.1.as_ref()
    }

    pub(super) fn generate(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        match (self.dense(), state) {
            (Some(dense), [_]) => dense.visit::<1>(state, |event, next| _ = out.push(event, next)),
            (Some(dense), [_, _, rest @ ..]) => dense.visit::<2>(&state[..2], |event, next| {
                out.push(event, next);
                out.words.extend(rest);
            }),
            _ => self.with_views(components, state, scratch, |views| {
                if !self.fire_first(views, self.confluent, state, out) {
                    for (leader, view) in views.iter().enumerate() {
                        for &lead in view.leads {
                            self.fire(views, leader, lead, state, out);
                        }
                    }
                }
            })?,
        }
        Ok(())
    }

    /// Appends the transitions of the first enabled τ rule.
    pub(super) fn first_tau(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        self.with_views(components, state, scratch, |views| {
            self.fire_first(views, self.visible, state, out);
        })
    }

    #[inline(always)]
    fn with_views(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        act: impl FnOnce(&[View]),
    ) -> Expansion {
        let mut nested: SmallVec<[(Nested, SmallVec<[Lead; 16]>); 2]> = SmallVec::new();
        for member in self.members.iter().filter(|member| !matches!(member.node, Node::Table(..))) {
            let mut inner = scratch.take(state.len());
            guard_stack(|| {
                member.node.generate(components, state, scratch, &mut inner.successors)
            })?;
            let events = inner.successors.iter().map(|(event, _)| event);
            let number = |(at, event)| Transition { event, target: StateId::new(at) };
            inner.row.extend(events.enumerate().map(number));
            inner.row.sort_unstable();
            let mut leads = SmallVec::new();
            member.list_leads(&inner.row, &mut leads);
            nested.push((inner, leads));
        }
        let mut views: SmallVec<[View; 24]> = SmallVec::with_capacity(self.members.len());
        let mut others = nested.iter();
        for member in &self.members {
            views.push(if let Node::Table(id, field) = member.node {
                let current = StateId::from_raw(field.get(state));
                let leads = member.leads.get(current.index()).ok_or(Stall)?;
                let row = components.table(id).row(current).ok_or(Stall)?;
                View { row, leads, targets: Targets::Field(field) }
            } else {
                let (inner, leads) = others.next().ok_or(Stall)?;
                View { row: &inner.row, leads, targets: Targets::Nested(&inner.successors) }
            });
        }
        act(&views);
        drop(views);
        nested.into_iter().for_each(|(inner, _)| scratch.give(inner));
        Ok(())
    }

    /// Fires the first enabled rule below `end`, if there is one.
    fn fire_first(&self, views: &[View], end: RuleId, state: &[u64], out: &mut Successors) -> bool {
        end.index() > 0
            && views.iter().enumerate().any(|(leader, view)| {
                let mut leads = view.leads.iter().take_while(|lead| lead.rule < end);
                leads.any(|&lead| self.fire(views, leader, lead, state, out))
            })
    }

    #[inline(always)]
    fn fire(
        &self,
        views: &[View],
        leader: usize,
        lead: Lead,
        state: &[u64],
        out: &mut Successors,
    ) -> bool {
        let rule = &self.rules[lead.rule];
        let mut moves: SmallVec<[(&View, &[Transition]); 8]> = SmallVec::new();
        for &(member, event) in &rule.parts[1..] {
            let view = &views[member.index()];
            let steps = &view.row[with_event(view.row, event)];
            if steps.is_empty() {
                return false;
            }
            moves.push((view, steps));
        }
        let view = &views[leader];
        let first = out.len();
        for step in &view.row[lead.start as usize..lead.end as usize] {
            view.apply(step.target, state, out.push(rule.event, state));
        }
        for (view, steps) in moves {
            let run = (out.len() - first) * state.len();
            if steps.len() > 1 {
                out.repeat_from(first, steps.len());
            }
            let mut at = first * state.len();
            for step in steps {
                let end = at + run;
                while at < end {
                    view.apply(step.target, state, &mut out.words[at..at + state.len()]);
                    at += state.len();
                }
            }
        }
        true
    }
}

impl Member {
    fn list_leads<Leads>(&self, row: &[Transition], leads: &mut Leads)
    where
        Leads: Extend<Lead> + std::ops::DerefMut<Target = [Lead]>,
    {
        let mut start = 0;
        for group in row.chunk_by(|a, b| a.event == b.event) {
            let end = start + group.len() as u32;
            let rules = self.led.get(&group[0].event).into_iter().flatten();
            leads.extend(rules.map(|&rule| Lead { rule, start, end }));
            start = end;
        }
        leads.sort_unstable();
    }
}

impl View<'_> {
    #[inline(always)]
    fn apply(&self, target: StateId, source: &[u64], next: &mut [u64]) {
        match self.targets {
            Targets::Field(field) => field.set(next, target.raw()),
            // Members own disjoint bits, so their changes combine by exclusive or.
            Targets::Nested(successors) => {
                let changes = successors.target(target.index()).iter().zip(source);
                next.iter_mut().zip(changes).for_each(|(word, (new, old))| *word ^= new ^ old);
            }
        }
    }
}
