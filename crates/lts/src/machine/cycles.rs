//! Proving, without a search, that there is no cycle. In a cycle of a network, every member goes
//! round a cycle of its own. So a rule is in none if one of its parts is in none, and each rule
//! that is struck out may break further cycles.

use super::Rule;
use super::node::{ControlNode, Node};
use super::shape::Components;
use super::table::Table;
use crate::{StateId, guard_stack};
use cspcheck_eval::EventId;
use rustc_hash::{FxHashMap, FxHashSet};

type Events = FxHashSet<EventId>;

/// The events that might lie on a cycle made only of `allowed` ones.
pub(super) fn cyclic_events(components: &Components, node: &Node, allowed: &Events) -> Events {
    if allowed.is_empty() {
        return Events::default();
    }
    guard_stack(|| match node {
        Node::Table(id, _) => in_table(components.table(*id), allowed),
        Node::Priority(priority) => cyclic_events(components, &priority.0, allowed),
        Node::Trap(trap) => cyclic_events(components, &trap.0, allowed),
        Node::Control(control) => in_control(components, control, allowed),
        Node::Network(network) => {
            let members: Vec<_> = network.members().collect();
            let rules: Vec<_> =
                network.rules().iter().filter(|it| allowed.contains(&it.event)).collect();
            let cyclic = cyclic_rules(&rules, members.len(), |member, used| {
                cyclic_events(components, members[member], used)
            });
            rules
                .iter()
                .zip(cyclic)
                .filter(|&(_, cyclic)| cyclic)
                .map(|(rule, _)| rule.event)
                .collect()
        }
    })
}

/// For each rule, whether it might lie on a cycle made only of these rules.
pub(crate) fn cyclic_rules(
    rules: &[&Rule],
    members: usize,
    cyclic_in: impl Fn(usize, &Events) -> Events,
) -> Vec<bool> {
    let mut live = vec![true; rules.len()];
    let mut uses = vec![FxHashMap::<EventId, Vec<usize>>::default(); members];
    for (index, rule) in rules.iter().enumerate() {
        for &(member, event) in &rule.parts {
            uses[member.index()].entry(event).or_default().push(index);
        }
    }
    let mut pending: std::collections::VecDeque<_> = (0..members).collect();
    let mut queued = vec![true; members];
    while let Some(member) = pending.pop_front() {
        uses[member].retain(|_, users| users.iter().any(|&rule| live[rule]));
        let cyclic = cyclic_in(member, &uses[member].keys().copied().collect());
        for (_, users) in uses[member].iter().filter(|(event, _)| !cyclic.contains(event)) {
            for &rule in users.iter().filter(|&&rule| std::mem::take(&mut live[rule])) {
                let partners = rules[rule].parts.iter().map(|part| part.0.index());
                pending.extend(partners.filter(|&it| !std::mem::replace(&mut queued[it], true)));
            }
        }
        queued[member] = false;
    }
    live
}

fn in_table(table: &Table, allowed: &Events) -> Events {
    let edges = |state| table.row(state).unwrap_or_default().iter().map(|it| (it.event, it.target));
    on_cycles(table.state_count(), edges, |event| allowed.contains(event)).collect()
}

/// The labels of the allowed edges that lie on a cycle of allowed edges.
pub(crate) fn on_cycles<Label, Edges: Iterator<Item = (Label, StateId)>>(
    states: usize,
    edges: impl Fn(StateId) -> Edges + Copy,
    allowed: impl Fn(&Label) -> bool + Copy,
) -> impl Iterator<Item = Label> {
    let edges = move |state| edges(state).filter(move |(label, _)| allowed(label));
    let cycles = crate::Components::new(states, |state| edges(state).map(|(_, target)| target));
    (0..states)
        .map(StateId::new)
        .flat_map(move |state| edges(state).map(move |edge| (state, edge)))
        .filter_map(move |(source, (label, target))| {
            (cycles.of(source) == cycles.of(target)).then_some(label)
        })
}

fn in_control(components: &Components, node: &ControlNode, allowed: &Events) -> Events {
    let control = components.control(node.id);
    let edges = |state| {
        control
            .row(state)
            .unwrap_or_default()
            .iter()
            .map(move |it| ((control.hole(state), it), it.target))
    };
    let cyclic: Vec<_> =
        on_cycles(control.state_count(), edges, |(_, edge)| allowed.contains(&edge.event))
            .collect();
    // A cycle that never restarts its network is a cycle of that network too.
    let restarts = cyclic.iter().any(|(hole, edge)| hole.is_some() && !edge.keeps);
    let vias = cyclic.iter().filter_map(|(_, edge)| edge.via).collect();
    let inner: Vec<_> =
        node.holes.iter().map(|hole| cyclic_events(components, hole, &vias)).collect();
    let possible = cyclic.iter().filter(|(hole, edge)| match (hole, edge.via) {
        (Some(hole), Some(via)) => restarts || inner[hole.index()].contains(&via),
        _ => true,
    });
    possible.map(|(_, edge)| edge.event).collect()
}
