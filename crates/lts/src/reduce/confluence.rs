//! Finding the τ rules that commute with every other rule, from the members' tables alone. A state
//! that can take one is equivalent to its successor, so its other transitions need no visit,
//! provided that such steps cannot go on for ever (Groote and van de Pol, "State space reduction
//! using partial τ-confluence", 2000).

use crate::machine::{MemberId, Rule, cyclic_rules, on_cycles};
use crate::{Graph, StateId, with_event};
use cspcheck_eval::EventId;
use rustc_hash::FxHashMap;
use std::sync::Arc;

type Part = (MemberId, EventId);

/// Moves the confluent rules to the front, and counts them. It finds fewer if `allowance` runs out.
pub(super) fn put_first(graphs: &[Arc<Graph>], rules: &mut [Rule], allowance: &mut usize) -> usize {
    if graphs.len() < 2 || rules.iter().all(|rule| rule.event != EventId::TAU) {
        return 0;
    }
    let mut analysis = Analysis::new(graphs, rules, *allowance / 2);
    let commuting: Vec<_> = (0..rules.len()).filter(|&rule| analysis.commutes(rule)).collect();
    *allowance -= *allowance / 2 - analysis.allowance;

    let candidates: Vec<_> = commuting.iter().map(|&index| &rules[index]).collect();
    let cyclic = cyclic_rules(&candidates, graphs.len(), |member, used| {
        let edges = |state| graphs[member].row(state).iter().map(|step| (step.event, step.target));
        on_cycles(graphs[member].state_count(), edges, |event| used.contains(event)).collect()
    });
    let mut count = 0;
    for (index, _) in commuting.into_iter().zip(cyclic).filter(|&(_, cyclic)| !cyclic) {
        rules.swap(count, index);
        count += 1;
    }
    count
}

struct Analysis<'a> {
    graphs: &'a [Arc<Graph>],
    rules: &'a [Rule],
    users: FxHashMap<Part, Vec<usize>>,
    /// The states that offer each part of a τ rule.
    sources: FxHashMap<Part, Vec<StateId>>,
    /// For each part, the events that are ever on offer beside it, and whether each commutes with
    /// it. `None` if the part is nondeterministic, or was too dear to examine.
    rivals: FxHashMap<Part, Option<FxHashMap<EventId, bool>>>,
    allowance: usize,
}

impl<'a> Analysis<'a> {
    fn new(graphs: &'a [Arc<Graph>], rules: &'a [Rule], allowance: usize) -> Self {
        let mut users = FxHashMap::<_, Vec<_>>::default();
        let mut sources = FxHashMap::<_, Vec<_>>::default();
        for (index, rule) in rules.iter().enumerate() {
            for &part in &rule.parts {
                users.entry(part).or_default().push(index);
                sources.extend((rule.event == EventId::TAU).then_some((part, Vec::new())));
            }
        }
        for (member, graph) in (0..).map(MemberId::new).zip(graphs) {
            for state in graph.states() {
                for step in graph.row(state) {
                    sources.entry((member, step.event)).and_modify(|states| states.push(state));
                }
            }
        }
        Analysis { graphs, rules, users, sources, rivals: FxHashMap::default(), allowance }
    }

    fn commutes(&mut self, index: usize) -> bool {
        let rule = &self.rules[index];
        if rule.event != EventId::TAU {
            return false;
        }
        for &part in &rule.parts {
            if !self.rivals.contains_key(&part) {
                let rivals = self.find_rivals(part);
                self.rivals.insert(part, rivals);
            }
        }
        let rivals = rule.parts.iter().map(|part| Some((part.0, self.rivals[part].as_ref()?)));
        let Some(rivals) = rivals.collect::<Option<FxHashMap<_, _>>>() else { return false };
        let never_together = |other: &Rule| {
            let mut parts = other.parts.iter();
            parts
                .any(|(member, event)| rivals.get(member).is_some_and(|it| !it.contains_key(event)))
        };
        let conflicts = rivals.iter().flat_map(|(&member, events)| {
            events
                .iter()
                .filter(|&(_, &commutes)| !commutes)
                .map(move |(&event, _)| (member, event))
        });
        conflicts.filter_map(|part| self.users.get(&part)).flatten().all(|&other| {
            self.allowance = self.allowance.saturating_sub(1);
            self.allowance > 0 && (other == index || never_together(&self.rules[other]))
        })
    }

    fn find_rivals(&mut self, part @ (member, event): Part) -> Option<FxHashMap<EventId, bool>> {
        let graph = &self.graphs[member.index()];
        let after = |state, event| {
            let row = graph.row(state);
            row[with_event(row, event)].iter().map(|step| step.target)
        };
        let mut rivals = FxHashMap::default();
        for &state in &self.sources[&part] {
            self.allowance = self.allowance.checked_sub(1 + graph.row(state).len() / 4)?;
            let mut targets = after(state, event);
            let target = targets.next().filter(|_| targets.next().is_none())?;
            for rival in graph.row(state) {
                let commutes = rivals.entry(rival.event).or_insert(true);
                *commutes = *commutes
                    && after(rival.target, event)
                        .any(|corner| after(target, rival.event).any(|other| other == corner));
            }
        }
        Some(rivals)
    }
}
