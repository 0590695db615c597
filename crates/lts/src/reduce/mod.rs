//! Automatic reduction of a network. Subsystems are composed and minimised bottom-up, in an order
//! taken from who talks to whom in private (after Crouzen and Lang, "Smart reduction", 2011), and
//! confluent τs are taken first. Both keep branching bisimilarity with divergence, and so every
//! model of CSP.

mod confluence;
mod interface;
mod lift;

use crate::machine::{MemberId, Rule};
use crate::{Equivalence, Field, Graph, Machine, StateId, StateSet, Terms, Transition, minimise};
use cspcheck_eval::{EventId, Result};
use index_vec::{IndexVec, define_index_type};
use interface::Interface;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;

define_index_type! { struct SubsystemId = u32; }

/// The most subsystems that are composed at once.
const LARGEST_GROUP: usize = 6;
/// A composition this small is kept even if it does not shrink, since a later one may.
const NEGLIGIBLE_STATES: usize = 48;
/// The work allowed, for each state that a subsystem may have.
const WORK_PER_STATE: usize = 40;
/// Work that shrinks the network is charged at this fraction.
const DISCOUNT: usize = 8;

/// What a check can tell about a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observed {
    Events,
    /// Only whether it is τ, ✓ or neither.
    Visibility,
    /// Only whether it is ✓. This makes divergences that the process does not have.
    Termination,
}

/// A smaller machine, with what it takes to turn its runs into the original's.
pub struct Reduced {
    pub machine: Machine,
    observed: Observed,
    subsystems: IndexVec<SubsystemId, Subsystem>,
    top: Composition,
}

struct Subsystem {
    graph: Arc<Graph>,
    inside: Inside,
}

enum Inside {
    /// A component of the original machine, in this field.
    Table(Field),
    Quotient(Box<Quotient>),
}

struct Quotient {
    composition: Composition,
    /// The composition's graph before it was minimised.
    product: Graph,
    states: StateSet,
    classes: Vec<StateId>,
}

struct Composition {
    /// Each with its place in a state of the composition.
    members: IndexVec<MemberId, (SubsystemId, Field)>,
    rules: Vec<Rule>,
}

type Group = SmallVec<[SubsystemId; LARGEST_GROUP]>;

/// `effort` multiplies its budgets. `None` if nothing is gained, or the machine is not one network of finished tables.
pub fn reduce(
    terms: &mut Terms,
    machine: &Machine,
    observed: Observed,
    effort: usize,
) -> Result<Option<Reduced>> {
    let Some(tables) = machine.tables() else { return Ok(None) };
    let table = |(graph, field)| Subsystem { graph, inside: Inside::Table(field) };
    let observe = |rule: &Rule| Rule { event: observed.of(rule.event), ..rule.clone() };
    let most_states = effort * terms.tuning().subsystem_states;
    let mut reducer = Reducer {
        subsystems: tables.into_iter().map(table).collect(),
        rules: machine.rules().iter().map(observe).collect(),
        allowance: WORK_PER_STATE * most_states,
        shrunk: false,
        twins: Vec::new(),
        most_states,
        terms,
    };
    reducer.compose_all()?;

    let members: Vec<_> = reducer.running().into_iter().collect();
    let rules = interface::renumber(std::mem::take(&mut reducer.rules), &members);
    reducer.allowance = WORK_PER_STATE * most_states.max(1000);
    let (machine, top, confluent) = reducer.assemble(&members, rules);
    let Reducer { subsystems, shrunk, .. } = reducer;
    Ok((shrunk || confluent > 0).then_some(Reduced { machine, observed, subsystems, top }))
}

impl Observed {
    fn of(self, event: EventId) -> EventId {
        match self {
            _ if event <= EventId::TICK => event,
            Observed::Events => event,
            Observed::Visibility => EventId::TICK + 1,
            Observed::Termination => EventId::TAU,
        }
    }
}

struct Reducer<'a> {
    terms: &'a mut Terms,
    subsystems: IndexVec<SubsystemId, Subsystem>,
    /// Their members are numbered as subsystems.
    rules: Vec<Rule>,
    /// The work that is left, in transitions and rules.
    allowance: usize,
    most_states: usize,
    shrunk: bool,
    /// Pairs of subsystems that the rest cannot tell apart.
    twins: Vec<Group>,
}

impl Reducer<'_> {
    fn compose_all(&mut self) -> Result<()> {
        for id in self.running() {
            self.compose(&[id])?;
        }
        let mut tried = FxHashSet::default();
        while self.allowance > 0 {
            self.twins = interface::twins(&self.rules);
            let Some(group) = self.next_group(&tried) else { break };
            self.compose(&group)?;
            tried.insert(group);
        }
        Ok(())
    }

    /// The subsystems that take part in any rule.
    fn running(&self) -> std::collections::BTreeSet<SubsystemId> {
        self.rules.iter().flat_map(interface::participants).collect()
    }

    /// Of the groups that share a hidden step or have the same role, the one with the least product.
    fn next_group(&self, tried: &FxHashSet<Group>) -> Option<Group> {
        let hidden = |rule: &&Rule| {
            rule.event == EventId::TAU && (2..=LARGEST_GROUP).contains(&rule.parts.len())
        };
        let groups = self.rules.iter().filter(hidden).map(|rule| {
            let mut group: Group = interface::participants(rule).collect();
            group.sort_unstable();
            group
        });
        let size = |group: &Group| {
            let states = group.iter().map(|&id| self.subsystems[id].graph.state_count());
            states.fold(1, usize::saturating_mul)
        };
        let twins = self.twins.iter().cloned();
        let untried = groups.chain(twins).filter(|group| !tried.contains(group));
        untried.map(|group| (size(&group), group)).min().map(|(_, group)| group)
    }

    /// Replaces a group by its minimised product, if that is affordable and worth while.
    fn compose(&mut self, group: &[SubsystemId]) -> Result<()> {
        if self.allowance == 0 {
            return Ok(());
        }
        self.terms.budget().check()?;
        let before = self.allowance;
        self.allowance = self.allowance.saturating_sub(1 + self.rules.len() / 4);
        let mut interface = Interface::new(&self.rules, group);
        let (machine, composition, _) = self.assemble(group, std::mem::take(&mut interface.inner));
        let Some((product, states)) = self.explore(&machine)? else { return Ok(()) };
        let (graph, classes) = minimise(&product, Equivalence::Branching, self.terms.budget())?;

        let sizes = group.iter().map(|&id| self.subsystems[id].graph.state_count());
        let shrinks = 8 * graph.state_count() <= 7 * product.state_count();
        if !shrinks && graph.state_count() > sizes.fold(NEGLIGIBLE_STATES, usize::max) {
            return Ok(());
        }
        if shrinks {
            self.shrunk = true;
            self.allowance = before - (before - self.allowance).div_ceil(DISCOUNT);
        }
        interface.replace(&mut self.rules, group, self.subsystems.next_idx(), &graph);
        let inside = Inside::Quotient(Box::new(Quotient { composition, product, states, classes }));
        self.subsystems.push(Subsystem { graph: Arc::new(graph), inside });
        Ok(())
    }

    /// The machine for some subsystems, and how many of its rules are confluent.
    fn assemble(
        &mut self,
        members: &[SubsystemId],
        mut rules: Vec<Rule>,
    ) -> (Machine, Composition, usize) {
        let graphs: Vec<_> = members.iter().map(|&id| self.subsystems[id].graph.clone()).collect();
        let confluent = confluence::put_first(&graphs, &mut rules, &mut self.allowance);
        let dense_rules = self.terms.tuning().dense_rules;
        let (machine, fields) = Machine::of_network(&graphs, rules.clone(), confluent, dense_rules);
        let members = members.iter().copied().zip(fields).collect();
        (machine, Composition { members, rules }, confluent)
    }

    fn explore(&mut self, machine: &Machine) -> Result<Option<(Graph, StateSet)>> {
        let (mut graph, mut states) = (Graph::default(), StateSet::new(machine.width()));
        states.insert(&vec![0; machine.width()]);
        let (mut scratch, mut successors) = Default::default();
        let mut row = Vec::new();
        // No one attempt may use up the whole allowance.
        let floor = self.allowance / 2;
        while graph.state_count() < states.len() {
            let state = states.get(StateId::new(graph.state_count()));
            if machine.successors(state, &mut scratch, &mut successors).is_err() {
                return Ok(None);
            }
            let number = |(event, target)| Transition { event, target: states.insert(target).0 };
            row.extend(successors.iter().map(number));
            self.allowance = self.allowance.saturating_sub(1 + row.len());
            if states.len() > self.most_states || self.allowance <= floor {
                return Ok(None);
            }
            self.terms.spend(1)?;
            graph.push_row(&mut row);
        }
        Ok(Some((graph, states)))
    }
}
