//! Cutting the rules of a network at the edge of a group of its subsystems.

use super::{Group, SubsystemId};
use crate::Graph;
use crate::graph::tidy;
use crate::machine::{MemberId, Rule};
use cspcheck_eval::EventId;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

/// The group gets events of its own. Steps that the rest of the network uses in the same ways share
/// one, which lets minimisation merge them.
pub(super) struct Interface {
    /// The group's rules, with its members numbered from 0.
    pub inner: Vec<Rule>,
    /// For each of its events, what is left of the rules that use it.
    uses: IndexSet<Vec<Rule>, FxBuildHasher>,
}

impl Interface {
    /// `group` is sorted.
    pub fn new(rules: &[Rule], group: &[SubsystemId]) -> Interface {
        let mut steps = BTreeMap::<_, Vec<Rule>>::new();
        for rule in rules.iter().filter(|rule| involves(rule, group)) {
            let (mut inside, mut outside): (SmallVec<_>, SmallVec<_>) =
                rule.parts.iter().copied().partition(|part| group.contains(&subsystem(part.0)));
            inside.sort_unstable();
            outside.sort_unstable();
            let private = outside.is_empty() && rule.event == EventId::TAU;
            let rest = Rule { event: rule.event, parts: outside };
            steps.entry((inside, private)).or_default().push(rest);
        }
        let mut uses = IndexSet::default();
        uses.insert(vec![Rule { event: EventId::TAU, parts: SmallVec::new() }]);
        let label = |((parts, _), mut rests)| {
            tidy(&mut rests);
            Rule { event: EventId::new(uses.insert_full(rests).0), parts }
        };
        let inner = renumber(steps.into_iter().map(label).collect(), group);
        Interface { inner, uses }
    }

    /// Rewrites the rules for the subsystem that takes the group's place.
    pub fn replace(
        self,
        rules: &mut Vec<Rule>,
        group: &[SubsystemId],
        id: SubsystemId,
        graph: &Graph,
    ) {
        rules.retain(|rule| !involves(rule, group));
        let alphabet: FxHashSet<_> = graph.transitions().iter().map(|step| step.event).collect();
        for (event, rests) in (0..).map(EventId::new).zip(self.uses) {
            for mut rule in rests.into_iter().filter(|_| alphabet.contains(&event)) {
                rule.parts.push((MemberId::new(id.index()), event));
                rules.push(rule);
            }
        }
    }
}

/// Pairs of subsystems that take part in rules with the same events and partners, such as two
/// workers of a pool. Their product need not say which of them is which.
pub(super) fn twins(rules: &[Rule]) -> Vec<Group> {
    // Sums of hashes do not depend on order. A collision only wastes an attempt.
    let hash = |item: (u32, u32)| crate::hash_state(&[FxBuildHasher.hash_one(item)]);
    let mut roles = FxHashMap::<SubsystemId, u64>::default();
    for rule in rules.iter().filter(|rule| rule.event != EventId::TICK) {
        let parts = rule.parts.iter().map(|part| hash((part.0.raw(), part.1.raw())));
        let whole = parts.clone().fold(hash((u32::MAX, rule.event.raw())), u64::wrapping_add);
        for (id, own) in participants(rule).zip(parts) {
            if rule.event != EventId::TAU || rule.parts.len() > 1 {
                let role = roles.entry(id).or_default();
                *role = role.wrapping_add(crate::hash_state(&[whole.wrapping_sub(own)]));
            }
        }
    }
    let mut roles: Vec<_> = roles.into_iter().map(|(id, role)| (role, id)).collect();
    roles.sort_unstable();
    let alike = roles.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    alike.map(|pair| Group::from_slice(&[pair[0].1, pair[1].1])).collect()
}

pub(super) fn participants(rule: &Rule) -> impl Iterator<Item = SubsystemId> {
    rule.parts.iter().map(|&(member, _)| subsystem(member))
}

/// Numbers the members of rules by their places among these sorted subsystems.
pub(super) fn renumber(mut rules: Vec<Rule>, members: &[SubsystemId]) -> Vec<Rule> {
    for (member, _) in rules.iter_mut().flat_map(|rule| &mut rule.parts) {
        *member = MemberId::new(members.partition_point(|&id| id < subsystem(*member)));
    }
    rules
}

fn involves(rule: &Rule, group: &[SubsystemId]) -> bool {
    participants(rule).any(|id| group.contains(&id))
}

fn subsystem(member: MemberId) -> SubsystemId {
    SubsystemId::new(member.index())
}
