//! Cutting the rules of a network at the edge of a group of its subsystems.

use super::SubsystemId;
use crate::Graph;
use crate::graph::tidy;
use crate::machine::{MemberId, Rule};
use cspcheck_eval::EventId;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;
use std::collections::BTreeMap;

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
