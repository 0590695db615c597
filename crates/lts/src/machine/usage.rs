//! Which of a machine's rules and rows are ever used.
//!
//! A packed transition says neither which event was hidden nor who took part. The terms do, but they
//! are slow. So a search asks here whether a state uses anything for the first time, and interprets
//! only the few states that do.

use super::control::Control;
use super::node::Node;
use super::shape::{Component, Components, Item, Shape};
use super::table::Table;
use super::{Field, Machine, Rule};
use crate::term::Ranking;
use crate::{Op, StateId, Terms, Transition, guard_stack, with_event};
use cspcheck_eval::{EventId, Result};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Usage<'m>(Probe<'m>);

/// A node, in the state in hand.
enum Probe<'m> {
    Table(TableProbe<'m>),
    Network(NetworkProbe<'m>),
    Priority(Box<Probe<'m>>, &'m Ranking, Offers),
    Control(ControlProbe<'m>),
}

/// Sorted. Each target is the position of the rule or the edge that offers the event.
type Offers = Vec<Transition>;

struct TableProbe<'m> {
    table: &'m Table,
    field: Field,
    current: StateId,
    row: &'m [Transition],
    used: Marks,
}

struct NetworkProbe<'m> {
    members: Vec<Probe<'m>>,
    rules: &'m [Rule],
    /// For each member, the rules whose first part is each of its events.
    led: Vec<FxHashMap<EventId, Vec<usize>>>,
    /// For each state of each table that has been met, the rules that it leads there.
    leads: Vec<Vec<Option<Box<[usize]>>>>,
    offers: Offers,
    used: Vec<bool>,
}

struct ControlProbe<'m> {
    control: &'m Control,
    field: Field,
    holes: Vec<Probe<'m>>,
    current: StateId,
    offers: Offers,
    used: Marks,
}

/// For each state, the positions in its row that have been used.
#[derive(Default)]
struct Marks(Vec<Vec<bool>>);

impl<'m> Usage<'m> {
    pub fn new(machine: &'m Machine) -> Self {
        Usage(Probe::new(machine, &machine.root))
    }

    /// Whether a transition of this state uses a rule, or an event of a component's state, that no
    /// earlier state used. The state must not stall.
    pub fn is_novel(&mut self, state: &[u64]) -> bool {
        self.0.look(state);
        let (mut novel, mut last) = (false, None);
        for at in 0..self.0.offers().len() {
            let event = self.0.offers()[at].event;
            if last.replace(event) != Some(event) {
                novel |= self.0.mark(event);
            }
        }
        novel
    }
}

impl<'m> Probe<'m> {
    fn new(machine: &'m Machine, node: &'m Node) -> Self {
        let nested = |node| guard_stack(|| Probe::new(machine, node));
        let (current, offers, used) = (StateId::INITIAL, Offers::new(), Marks::default());
        match node {
            &Node::Table(id, field) => {
                let table = machine.components.table(id);
                Probe::Table(TableProbe { table, field, current, row: &[], used })
            }
            Node::Network(network) => {
                let (members, rules) =
                    (Vec::from_iter(network.members().map(nested)), network.rules());
                let mut led = vec![FxHashMap::<_, Vec<_>>::default(); members.len()];
                for (at, rule) in rules.iter().enumerate() {
                    let (leader, event) = rule.parts[0];
                    led[leader.index()].entry(event).or_default().push(at);
                }
                let (leads, used) = (vec![Vec::new(); members.len()], vec![false; rules.len()]);
                Probe::Network(NetworkProbe { members, rules, led, leads, offers, used })
            }
            Node::Priority(priority) => {
                Probe::Priority(Box::new(nested(&priority.0)), &priority.1, offers)
            }
            Node::Trap(trap) => nested(&trap.0),
            Node::Control(node) => {
                let (control, field) =
                    (machine.components.control(node.id), machine.layout.field(node.id));
                let holes = node.holes.iter().map(nested).collect();
                Probe::Control(ControlProbe { control, field, holes, current, offers, used })
            }
        }
    }

    /// Works out what is on offer, from the leaves up.
    #[inline]
    fn look(&mut self, state: &[u64]) {
        match self {
            Probe::Table(probe) => {
                probe.current = StateId::from_raw(probe.field.get(state));
                probe.row = probe.table.row(probe.current).unwrap_or_default();
            }
            Probe::Network(probe) => guard_stack(|| probe.look(state)),
            Probe::Priority(inner, ranking, offers) => {
                inner.look(state);
                let permits = ranking.permits(inner.offers().iter().map(|step| step.event));
                offers.clear();
                offers.extend(inner.offers().iter().filter(|step| permits(step.event)));
            }
            Probe::Control(probe) => probe.look(state),
        }
    }

    #[inline]
    fn offers(&self) -> &[Transition] {
        match self {
            Probe::Table(probe) => probe.row,
            Probe::Network(NetworkProbe { offers, .. })
            | Probe::Priority(_, _, offers)
            | Probe::Control(ControlProbe { offers, .. }) => offers,
        }
    }

    #[inline]
    fn has(&self, event: EventId) -> bool {
        self.offers().binary_search_by_key(&event, |step| step.event).is_ok()
    }

    /// Marks every way of performing an event, since what is above a node sees only the event.
    /// Returns whether any is new.
    #[inline]
    fn mark(&mut self, event: EventId) -> bool {
        match self {
            Probe::Table(probe) => {
                probe.used.mark(probe.current, probe.row.partition_point(|it| it.event < event))
            }
            Probe::Network(probe) => guard_stack(|| probe.mark(event)),
            Probe::Priority(inner, ..) => inner.mark(event),
            Probe::Control(probe) => probe.mark(event),
        }
    }
}

impl NetworkProbe<'_> {
    fn look(&mut self, state: &[u64]) {
        let NetworkProbe { members, rules, led, leads, offers, .. } = self;
        members.iter_mut().for_each(|member| member.look(state));
        offers.clear();
        let mut consider = |at: usize| {
            let Rule { event, parts } = &rules[at];
            if parts[1..].iter().all(|&(member, event)| members[member.index()].has(event)) {
                offers.push(Transition { event: *event, target: StateId::new(at) });
            }
        };
        for ((member, led), leads) in members.iter().zip(&*led).zip(leads) {
            let events = member.offers().chunk_by(|a, b| a.event == b.event);
            let candidates = events.filter_map(|group| led.get(&group[0].event)).flatten().copied();
            match member {
                Probe::Table(probe) => {
                    let known = slot(leads, probe.current.index());
                    let known = known.get_or_insert_with(|| candidates.collect());
                    known.iter().copied().for_each(&mut consider);
                }
                _ => candidates.for_each(&mut consider),
            }
        }
        offers.sort_unstable();
    }

    fn mark(&mut self, event: EventId) -> bool {
        let mut novel = false;
        for offer in &self.offers[with_event(&self.offers, event)] {
            novel |= !std::mem::replace(&mut self.used[offer.target.index()], true);
            for &(member, event) in &self.rules[offer.target.index()].parts {
                novel |= self.members[member.index()].mark(event);
            }
        }
        novel
    }
}

impl ControlProbe<'_> {
    fn look(&mut self, state: &[u64]) {
        self.current = StateId::from_raw(self.field.get(state));
        let mut hole = self.control.hole(self.current).map(|hole| &mut self.holes[hole.index()]);
        hole.iter_mut().for_each(|hole| hole.look(state));
        self.offers.clear();
        for (at, edge) in self.control.row(self.current).unwrap_or_default().iter().enumerate() {
            if edge.via.is_none_or(|via| hole.as_ref().is_some_and(|hole| hole.has(via))) {
                self.offers.push(Transition { event: edge.event, target: StateId::new(at) });
            }
        }
        self.offers.sort_unstable();
    }

    fn mark(&mut self, event: EventId) -> bool {
        let edges = self.control.row(self.current).unwrap_or_default();
        let hole = self.control.hole(self.current);
        let mut novel = false;
        for offer in &self.offers[with_event(&self.offers, event)] {
            novel |= self.used.mark(self.current, offer.target.index());
            if let Some((hole, via)) = hole.zip(edges[offer.target.index()].via) {
                novel |= self.holes[hole.index()].mark(via);
            }
        }
        novel
    }
}

impl Marks {
    /// Returns whether the mark is new.
    #[inline]
    fn mark(&mut self, state: StateId, position: usize) -> bool {
        !std::mem::replace(slot(slot(&mut self.0, state.index()), position), true)
    }
}

#[inline]
fn slot<T: Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if items.len() <= index {
        items.resize_with(index + 1, T::default);
    }
    &mut items[index]
}

impl Machine {
    /// The events in the components' known rows, and every name that a renaming gives one of them.
    pub fn mentioned_events(&self, terms: &mut Terms) -> Result<FxHashSet<EventId>> {
        let mut all = FxHashSet::default();
        mention(terms, &self.components, &self.shape, &mut all)?;
        Ok(all)
    }
}

fn mention(
    terms: &mut Terms,
    components: &Components,
    shape: &Shape,
    all: &mut FxHashSet<EventId>,
) -> Result<()> {
    let mut stack: Vec<Vec<EventId>> = Vec::new();
    for item in shape {
        let mut events = Vec::new();
        match *item {
            Item::Component(id) => match &components[id] {
                Component::Table(table) => events.extend(table.alphabet().keys()),
                Component::Control(control) => {
                    events.extend(control.alphabet());
                    control.shapes().try_for_each(|hole| mention(terms, components, hole, all))?;
                }
            },
            Item::Operator(Op::Relabel(relabelling)) => {
                for event in stack.pop().unwrap_or_default() {
                    terms.relabel(relabelling, event, &mut events)?;
                }
            }
            Item::Operator(op) => events.extend(stack.drain(stack.len() - op.arity()..).flatten()),
        }
        crate::graph::tidy(&mut events);
        all.extend(&events);
        stack.push(events);
    }
    Ok(())
}
