//! Turns the operators of a shape into rules, as FDR's supercompiler does (Gibson-Robinson,
//! Armstrong, Boulgakov and Roscoe, "FDR3: a modern refinement checker for CSP", 2014).

use super::control::{self, HoleId};
use super::node::{ControlNode, Node};
use super::shape::{Component, ComponentId, Components, Item, Shape};
use super::{MemberId, Network, Rule};
use crate::{Op, Part, Side, Terms};
use cspcheck_eval::{EventId, Result};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

pub(super) fn plan(terms: &mut Terms, components: &mut Components, shape: &Shape) -> Result<Node> {
    let mut stack: Vec<Flat> = Vec::new();
    for item in shape {
        let flat = match *item {
            Item::Component(id) => Flat::of(component(terms, components, id)?, components),
            Item::Operator(op) => {
                let mut last = stack.pop().expect("a shape is in postfix order");
                match op {
                    Op::Relabel(relabelling) => {
                        let mut images = Vec::new();
                        for rule in std::mem::take(&mut last.rules) {
                            terms.relabel(relabelling, rule.event, &mut images)?;
                            last.rules.extend(
                                images.drain(..).map(|event| Rule { event, ..rule.clone() }),
                            );
                        }
                        Flat { plain: false, ..last }
                    }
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
    Ok(stack.swap_remove(0).seal(components))
}

fn component(terms: &mut Terms, components: &mut Components, id: ComponentId) -> Result<Node> {
    if let Component::Table(_) = components[id] {
        return Ok(Node::table(id));
    }
    let mut holes = Vec::new();
    loop {
        // Learning can add holes.
        let Some(shape) = components.control(id).shapes().nth(holes.len()).cloned() else { break };
        let node = plan(terms, components, &shape)?;
        let alphabet = node.alphabet(components);
        control::learn(terms, components, id, HoleId::new(holes.len()), alphabet)?;
        holes.push(node);
    }
    Ok(Node::Control(Box::new(ControlNode::new(id, holes))))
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
