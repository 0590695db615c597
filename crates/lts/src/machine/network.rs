//! Members that move together by rules.
//!
//! Each rule is *led* by the member that offers its part most rarely, and each state of a table
//! lists the rules that it leads. So only rules with a fair chance of being enabled are looked at,
//! and each of their other parts takes one look-up. With few rules and finished tables, a [`Sieve`]
//! finds the enabled ones instead.

use super::dense::Dense;
use super::member::{Cell, Lead, Member};
use super::node::{Nested, Node};
use super::shape::Components;
use super::sieve::{Guards, Sieve};
use super::table::Table;
use super::{Expansion, Field, Layout, Scratch, Stall, Successors};
use crate::{StateId, Transition, guard_stack, with_event};
use cspcheck_eval::EventId;
use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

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
    /// The members that are not tables.
    nested: Vec<MemberId>,
    /// The confluent rules, then the other τs, then the rest.
    rules: IndexVec<RuleId, Rule>,
    confluent: RuleId,
    visible: RuleId,
    /// The parts of all rules, each with its column in that member's cells.
    parts: Vec<(MemberId, u32)>,
    /// For each rule, its event and its place in `parts`.
    heads: IndexVec<RuleId, (EventId, Range<u32>)>,
    form: Form,
    /// The fields that the form was chosen for.
    fields: Vec<Field>,
    /// If all it does is to rename one nested member, what each event of that member becomes.
    images: Option<Vec<Option<EventId>>>,
}

enum Form {
    Led,
    Sifted(Sieve),
    Dense(Dense),
}

/// The state in hand.
struct Source<'a> {
    components: &'a Components,
    state: &'a [u64],
    nested: &'a [Nested],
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
        let mut members: IndexVec<MemberId, _> = members.into_iter().map(Member::new).collect();
        let mut rules = IndexVec::<RuleId, _>::from_vec(rules);
        let (mut parts, mut heads) = (Vec::new(), IndexVec::new());
        let few = rules.len() <= Sieve::MOST_CANDIDATES;
        for (id, rule) in rules.iter_mut_enumerated() {
            rule.parts
                .sort_by_cached_key(|&(member, event)| members[member].rarity(components, event));
            let (leader, event) = rule.parts[0];
            members[leader].lead(event, id);
            let first = parts.len() as u32;
            // Only a sieve looks a leader up.
            parts.push((leader, if few { members[leader].column(event) } else { 0 }));
            parts
                .extend(rule.parts[1..].iter().map(|&(it, event)| (it, members[it].column(event))));
            heads.push((rule.event, first..parts.len() as u32));
        }
        let nested: Vec<_> =
            members.indices().filter(|&id| !matches!(members[id].node, Node::Table(..))).collect();
        let images =
            (members.len() == 1 && nested.len() == 1).then(|| images(&rules.raw)).flatten();
        let confluent = RuleId::new(confluent);
        Network {
            members,
            nested,
            rules,
            confluent,
            visible,
            parts,
            heads,
            form: Form::Led,
            fields: Vec::new(),
            images,
        }
    }

    pub(super) fn bind(&mut self, components: &Components, layout: &Layout, dense_rules: usize) {
        let mut tables = Vec::new();
        for member in &mut self.members {
            member.node.bind(components, layout, dense_rules);
            let Node::Table(id, field) = member.node else { continue };
            let table = components.table(id);
            tables.extend(table.is_complete().then_some((table, field)));
            member.index(table, field);
        }
        let fields: Vec<_> = tables.iter().map(|&(_, field)| field).collect();
        if tables.len() == self.members.len() && self.fields != fields {
            let dense = Dense::new(&tables, &self.rules.raw, self.confluent.index(), dense_rules);
            let sifted = || self.sieve(&tables, 2 * dense_rules).map(Form::Sifted);
            self.form = dense.map(Form::Dense).or_else(sifted).unwrap_or(Form::Led);
            self.fields = fields;
        }
    }

    fn sieve(&self, tables: &[(&Table, Field)], most_rules: usize) -> Option<Sieve> {
        if self.rules.len() > most_rules.min(Sieve::MOST_CANDIDATES) {
            return None;
        }
        let mut sources = FxHashMap::<_, Vec<StateId>>::default();
        for (member, (table, _)) in self.members.indices().zip(tables) {
            for state in (0..table.state_count()).map(StateId::new) {
                for steps in table.row(state)?.chunk_by(|a, b| a.event == b.event) {
                    sources.entry((member, steps[0].event)).or_default().push(state);
                }
            }
        }
        let mut members: Vec<_> = tables.iter().map(|&(_, field)| (field, Guards::new())).collect();
        for (index, rule) in self.rules.iter().enumerate() {
            for part in &rule.parts {
                members[part.0.index()]
                    .1
                    .push((index, sources.get(part).map_or(&[], Vec::as_slice)));
            }
        }
        Sieve::new(self.rules.len(), members)
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &Node> {
        self.members.iter().map(|member| &member.node)
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules.raw
    }

    #[inline(always)]
    pub(super) fn dense(&self) -> Option<&Dense> {
        match &self.form {
            Form::Dense(dense) => Some(dense),
            _ => None,
        }
    }

    pub(super) fn generate(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        out: &mut Successors,
    ) -> Expansion {
        if let Some(images) = &self.images {
            let first = out.len();
            self.members.raw[0].node.generate(components, state, scratch, out)?;
            out.relabel_from(first, |event| images.get(event.index()).copied().flatten());
            return Ok(());
        }
        match (&self.form, state) {
            (Form::Dense(dense), [_]) => {
                dense.visit::<1>(state, |event, next| _ = out.push(event, next))
            }
            (Form::Dense(dense), [_, _]) => {
                dense.visit::<2>(state, |event, next| _ = out.push(event, next))
            }
            (Form::Dense(dense), _) => dense.visit::<2>(&state[..2], |event, next| {
                out.push(event, state)[..2].copy_from_slice(next);
            }),
            (Form::Sifted(sieve), _) => {
                let (source, mut expansion) = (Source { components, state, nested: &[] }, Ok(()));
                sieve.sift(state, |index| {
                    expansion = self.fire_enabled(&source, RuleId::new(index), out);
                    expansion.is_ok() && index >= self.confluent
                });
                expansion?;
            }
            (Form::Led, _) => self.with_source(components, state, scratch, |source| {
                if self.confluent.index() > 0 && self.fire_first(source, self.confluent, out)? {
                    return Ok(());
                }
                for (leader, member) in self.members.iter_enumerated() {
                    for lead in self.leads(source, leader)? {
                        self.fire(source, member, lead, out)?;
                    }
                }
                Ok(())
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
        self.with_source(components, state, scratch, |source| {
            self.fire_first(source, self.visible, out).map(drop)
        })
    }

    #[inline(always)]
    fn with_source(
        &self,
        components: &Components,
        state: &[u64],
        scratch: &mut Scratch,
        act: impl FnOnce(&Source) -> Expansion,
    ) -> Expansion {
        let mut nested =
            if self.nested.is_empty() { Vec::new() } else { scratch.take(self.nested.len()) };
        for (&id, Nested { successors, row, leads }) in self.nested.iter().zip(&mut nested) {
            let member = &self.members[id];
            successors.reset(state.len());
            guard_stack(|| member.node.generate(components, state, scratch, successors))?;
            let number = |(at, (event, _))| Transition { event, target: StateId::new(at) };
            row.clear();
            row.extend(successors.iter().enumerate().map(number));
            row.sort_unstable();
            leads.clear();
            member.list_leads(row, leads);
            leads.iter_mut().for_each(|lead| lead.target = Cell::MANY);
        }
        let expansion = act(&Source { components, state, nested: &nested });
        if !self.nested.is_empty() {
            scratch.give(nested);
        }
        expansion
    }

    #[inline(always)]
    fn leads<'a>(&'a self, source: &Source<'a>, id: MemberId) -> Result<&'a [Lead], Stall> {
        match self.members[id].node {
            Node::Table(..) => self.members[id].leads(source.state).ok_or(Stall),
            _ => Ok(&self.nested_of(source, id).leads),
        }
    }

    fn nested_of<'a>(&self, source: &Source<'a>, id: MemberId) -> &'a Nested {
        &source.nested[self.nested.partition_point(|&other| other < id)]
    }

    /// Fires the first enabled rule below `end`, if there is one.
    fn fire_first(
        &self,
        source: &Source,
        end: RuleId,
        out: &mut Successors,
    ) -> Result<bool, Stall> {
        for (leader, member) in self.members.iter_enumerated() {
            for lead in self.leads(source, leader)?.iter().take_while(|lead| lead.rule < end) {
                if self.fire(source, member, lead, out)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether the rule is enabled.
    #[inline(always)]
    fn fire(
        &self,
        source: &Source,
        leader: &Member,
        lead: &Lead,
        out: &mut Successors,
    ) -> Result<bool, Stall> {
        let state = source.state;
        let (event, parts) = &self.heads[lead.rule];
        let followers = &self.parts[parts.start as usize + 1..parts.end as usize];
        let mut single = lead.target != Cell::MANY;
        for &(member, column) in followers {
            match self.members[member].cell(state, column) {
                Cell::NONE => return Ok(false),
                cell => single &= cell != Cell::MANY,
            }
        }
        if !single {
            return self.fire_branching(source, &self.rules[lead.rule], out);
        }
        let next = out.push(*event, state);
        leader.set(next, lead.target);
        for &(member, column) in followers {
            let member = &self.members[member];
            member.set(next, member.cell(state, column));
        }
        Ok(true)
    }

    #[inline(always)]
    fn fire_enabled(&self, source: &Source, rule: RuleId, out: &mut Successors) -> Expansion {
        let (event, parts) = &self.heads[rule];
        let next = out.push(*event, source.state);
        for &(member, column) in &self.parts[parts.start as usize..parts.end as usize] {
            let member = &self.members[member];
            let cell = member.cell(source.state, column);
            if cell == Cell::MANY {
                out.truncate(out.len() - 1);
                return self.fire_branching(source, &self.rules[rule], out).map(drop);
            }
            member.set(next, cell);
        }
        Ok(())
    }

    /// The general case, in which each part may have several transitions.
    fn fire_branching(
        &self,
        source: &Source,
        rule: &Rule,
        out: &mut Successors,
    ) -> Result<bool, Stall> {
        let (state, first) = (source.state, out.len());
        out.push(rule.event, state);
        for &(id, event) in &rule.parts {
            let (row, nested) = match self.members[id].node {
                Node::Table(table, field) => {
                    let current = StateId::from_raw(field.get(state));
                    (source.components.table(table).row(current).ok_or(Stall)?, None)
                }
                _ => {
                    let nested = self.nested_of(source, id);
                    (&nested.row[..], Some(&nested.successors))
                }
            };
            let steps = &row[with_event(row, event)];
            let run = out.len() - first;
            out.repeat_from(first, steps.len());
            if steps.is_empty() {
                return Ok(false);
            }
            for (copy, step) in steps.iter().enumerate() {
                for at in 0..run {
                    let next = out.target_mut(first + copy * run + at);
                    let Some(nested) = nested else {
                        self.members[id].set(next, Cell::to(step.target));
                        continue;
                    };
                    // Members own disjoint bits, so their changes combine by exclusive or.
                    let changes = nested.target(step.target.index()).iter().zip(state);
                    next.iter_mut().zip(changes).for_each(|(word, (new, old))| *word ^= new ^ old);
                }
            }
        }
        Ok(true)
    }
}

/// `None` if an event of the one member has several images.
fn images(rules: &[Rule]) -> Option<Vec<Option<EventId>>> {
    let mut images = Vec::new();
    for rule in rules {
        let inner = rule.parts[0].1.index();
        images.resize(images.len().max(inner + 1), None);
        if images[inner].replace(rule.event).is_some() {
            return None;
        }
    }
    Some(images)
}
