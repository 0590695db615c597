//! Turns the operators of a shape into rules, as FDR's supercompiler does (Gibson-Robinson,
//! Armstrong, Boulgakov and Roscoe, "FDR3: a modern refinement checker for CSP", 2014).

use super::control::{self, HoleId};
use super::node::{ControlNode, Node};
use super::shape::{Component, ComponentId, Components, Item, Shape};
use super::table::Table;
use super::{MemberId, Network, Rule};
use crate::graph::tidy;
use crate::{
    Graph, Op, Part, Relabelling, Side, StateId, Terms, Transition, deferring, with_event,
};
use cspcheck_eval::{EventId, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::smallvec;
use std::sync::Arc;

pub(super) fn plan(terms: &mut Terms, components: &mut Components, shape: &Shape) -> Result<Node> {
    Ok(flatten(terms, components, shape)?.seal(components))
}

fn flatten(terms: &mut Terms, components: &mut Components, shape: &Shape) -> Result<Flat> {
    let mut stack: Vec<Flat> = Vec::new();
    for item in shape {
        let flat = match *item {
            Item::Component(id) => component(terms, components, id)?,
            Item::Operator(op) => {
                let last = stack.pop().expect("a shape is in postfix order");
                match op {
                    Op::Relabel(relabelling) => relabel(terms, components, relabelling, last)?,
                    Op::Prioritise(priority) => {
                        let inner = last.seal(components);
                        let ranking =
                            terms.ranking(priority, inner.alphabet(components).into_iter())?;
                        Flat::of(Node::Priority(Box::new((inner, ranking.clone()))), components)
                    }
                    _ => {
                        let first = stack.pop().expect("a shape is in postfix order");
                        parallel(terms, components, op, [first, last])?
                    }
                }
            }
        };
        terms.spend(1 + flat.rules.len() as u64 / 8)?;
        stack.push(flat);
    }
    Ok(stack.swap_remove(0))
}

fn relabel(
    terms: &mut Terms,
    components: &mut Components,
    relabelling: Relabelling,
    mut flat: Flat,
) -> Result<Flat> {
    let (mut rules, mut images, mut erring) = (Vec::new(), Vec::new(), Vec::new());
    for rule in &flat.rules {
        if deferring(terms.relabel(relabelling, rule.event, &mut images))?.is_none() {
            erring.push(rule.event);
        }
        rules.extend(images.drain(..).map(|event| Rule { event, ..rule.clone() }));
    }
    if erring.is_empty() {
        return Ok(Flat { rules, plain: false, ..flat });
    }
    tidy(&mut erring);
    components.has_trap = true;
    let trap = Node::Trap(Box::new((flat.seal(components), erring.clone())));
    flat = Flat::of(trap, components);
    flat.rules.retain(|rule| erring.binary_search(&rule.event).is_err());
    relabel(terms, components, relabelling, flat)
}

fn component(terms: &mut Terms, components: &mut Components, id: ComponentId) -> Result<Flat> {
    if let Component::Table(_) = components[id] {
        return Ok(Flat::of(Node::table(id), components));
    }
    let mut holes = Vec::new();
    loop {
        // Learning can add holes.
        let Some(shape) = components.control(id).shapes().nth(holes.len()).cloned() else { break };
        let hole = flatten(terms, components, &shape)?;
        let mut alphabet: Vec<_> = hole.rules.iter().map(|rule| rule.event).collect();
        tidy(&mut alphabet);
        control::learn(terms, components, id, HoleId::new(holes.len()), alphabet)?;
        holes.push(hole);
    }
    if let [hole] = &holes[..]
        && runs_for_ever(components, id, hole)
    {
        return Ok(dissolve(components, id, holes.swap_remove(0)));
    }
    let holes = holes.into_iter().map(|hole| hole.seal(components)).collect();
    Ok(Flat::of(Node::Control(Box::new(ControlNode::new(id, holes))), components))
}

/// Whether a control's only network is made of tables that never need resetting.
fn runs_for_ever(components: &Components, id: ComponentId, hole: &Flat) -> bool {
    let control = components.control(id);
    let stays = |state| {
        let edges = control.row(state);
        edges.is_some_and(|edges| control.hole(state).is_none() || edges.iter().all(|it| it.keeps))
    };
    (0..control.state_count()).map(StateId::new).all(stays)
        && hole.members.iter().all(|member| first_row(components, member).is_some())
}

fn first_row<'a>(components: &'a Components, member: &Node) -> Option<&'a [Transition]> {
    let Node::Table(id, _) = member else { return None };
    components.table(*id).row(StateId::INITIAL)
}

/// Makes a control one more table of the network in its hole.
fn dissolve(
    components: &mut Components,
    id: ComponentId,
    Flat { mut members, rules: inner, .. }: Flat,
) -> Flat {
    let control = components.control(id);
    let mut labels = IndexSet::<_, FxBuildHasher>::default();
    let (mut graph, mut row) = (Graph::default(), Vec::new());
    for state in (0..control.state_count()).map(StateId::new) {
        for edge in control.row(state).unwrap_or_default() {
            let event = EventId::new(labels.insert_full((edge.via, edge.event)).0);
            row.push(Transition { event, target: edge.target });
        }
        graph.push_row(&mut row);
    }
    let mut by_event = FxHashMap::<_, Vec<_>>::default();
    inner.iter().for_each(|rule| by_event.entry(rule.event).or_default().push(rule));
    let can_start = |rule: &Rule| {
        rule.parts.iter().all(|&(member, event)| {
            first_row(components, &members[member.index()])
                .is_none_or(|row| !with_event(row, event).is_empty())
        })
    };
    let mut rules = Vec::new();
    for (label, &(via, event)) in (0..).map(EventId::new).zip(&labels) {
        let own = (MemberId::new(members.len()), label);
        let Some(via) = via else {
            rules.push(Rule { event, parts: smallvec![own] });
            continue;
        };
        let unmoved = graph.states().filter(|&state| control.hole(state).is_some()).all(|target| {
            let row = graph.row(target);
            row[with_event(row, label)] == [Transition { event: label, target }]
        });
        for rule in by_event.get(&via).into_iter().flatten() {
            // A rule that cannot be the network's first need not ask whether it has started.
            let guard = (!unmoved || can_start(rule)).then_some(own);
            rules.push(Rule { event, parts: rule.parts.iter().copied().chain(guard).collect() });
        }
    }
    components.control_mut(id).table = Some(Table::of_graph(Arc::new(graph), None));
    members.push(Node::table(id));
    Flat { members, rules, plain: false }
}

/// A network under construction.
struct Flat {
    members: Vec<Node>,
    rules: Vec<Rule>,
    /// Whether it is one member, with nothing done to its events.
    plain: bool,
}

impl Flat {
    fn of(node: Node, components: &Components) -> Flat {
        let rule = |event| Rule { event, parts: smallvec![(MemberId::new(0), event)] };
        let rules = node.alphabet(components).into_iter().map(rule).collect();
        Flat { members: vec![node], rules, plain: true }
    }

    fn seal(mut self, components: &Components) -> Node {
        if self.plain {
            return self.members.swap_remove(0);
        }
        Node::Network(Box::new(Network::new(components, self.members, self.rules, 0)))
    }
}

fn parallel(
    terms: &mut Terms,
    components: &Components,
    op: Op,
    mut sides: [Flat; 2],
) -> Result<Flat> {
    // Many rules for an event on both sides multiply. Nesting a side leaves it one for each event.
    let counts = sides.each_ref().map(|side| {
        let mut counts = FxHashMap::<EventId, usize>::default();
        side.rules.iter().for_each(|rule| *counts.entry(rule.event).or_default() += 1);
        counts
    });
    let mut products = 0;
    for (&event, &left) in &counts[0] {
        if let Part::Joint { partner, .. } = terms.part(op, Side::Left, event)? {
            products += (left - 1) * counts[1].get(&partner).map_or(0, |right| right - 1);
        }
    }
    if products > terms.tuning().most_rules {
        sides = sides.map(|side| Flat::of(side.seal(components), components));
    }

    let [mut left, mut right] = sides;
    for (member, _) in right.rules.iter_mut().flat_map(|rule| &mut rule.parts) {
        *member += left.members.len();
    }
    left.members.append(&mut right.members);
    let mut rules = Vec::new();
    let mut partners = FxHashMap::<EventId, Vec<Rule>>::default();
    for rule in right.rules {
        match terms.part(op, Side::Right, rule.event)? {
            Part::Alone => rules.push(rule),
            Part::Joint { .. } => partners.entry(rule.event).or_default().push(rule),
            Part::Blocked => {}
        }
    }
    let mut joined = Vec::with_capacity(left.rules.len() + rules.len());
    for rule in left.rules {
        match terms.part(op, Side::Left, rule.event)? {
            Part::Alone => joined.push(rule),
            Part::Joint { partner, result } => {
                let others = partners.get(&partner).map_or(&[][..], Vec::as_slice);
                terms.spend(others.len() as u64 / 8)?;
                joined.extend(others.iter().map(|other| Rule {
                    event: result,
                    parts: rule.parts.iter().chain(&other.parts).copied().collect(),
                }));
            }
            Part::Blocked => {}
        }
    }
    joined.append(&mut rules);
    Ok(Flat { members: left.members, rules: joined, plain: false })
}
