//! Which events a priority order lets through.

use super::Terms;
use cspcheck_eval::{EventId, Priority, PriorityId, Result};
use rustc_hash::FxHashMap;

/// A priority order, over the events that it has been asked about.
#[derive(Clone)]
pub(crate) enum Ranking {
    /// By event: `None` until it has been asked about, and then its level if it has one.
    Levels(Vec<Option<Option<u32>>>),
    /// The events above each event, sorted.
    Order(FxHashMap<EventId, Vec<EventId>>),
}

impl Ranking {
    /// The test for the events that may happen in a state that offers these.
    #[inline]
    pub fn permits<Offered: Iterator<Item = EventId> + Clone>(
        &self,
        offered: Offered,
    ) -> impl Fn(EventId) -> bool {
        let level = move |event: EventId| match self {
            Ranking::Levels(_) if event <= EventId::TICK => Some(0),
            Ranking::Levels(levels) => *levels.get(event.index())?.as_ref()?,
            Ranking::Order(_) => None,
        };
        let highest = offered.clone().filter_map(level).min();
        move |event| match self {
            Ranking::Levels(_) => level(event).is_none_or(|level| Some(level) == highest),
            Ranking::Order(above) => above.get(&event).is_none_or(|above| {
                !offered.clone().any(|other| above.binary_search(&other).is_ok())
            }),
        }
    }
}

impl Terms {
    /// The ranking, extended to cover `events`.
    pub(crate) fn ranking(
        &mut self,
        priority: PriorityId,
        events: impl Iterator<Item = EventId>,
    ) -> Result<&Ranking> {
        let evaluator = &mut self.evaluator;
        let order = evaluator.priority(priority);
        let ranking = self.rankings.entry(priority).or_insert_with(|| match order {
            Priority::Levels(_) => Ranking::Levels(Vec::new()),
            Priority::Order(pairs) => {
                let mut above = FxHashMap::<_, Vec<_>>::default();
                for &(higher, lower) in pairs {
                    above.entry(lower).or_default().push(higher);
                }
                above.values_mut().for_each(|events| events.sort_unstable());
                Ranking::Order(above)
            }
        });
        if let Ranking::Levels(levels) = ranking {
            for event in events {
                levels.resize(levels.len().max(event.index() + 1), None);
                if event > EventId::TICK
                    && levels[event.index()].is_none()
                    && let Priority::Levels(sets) = evaluator.priority(priority).clone()
                {
                    let mut first = None;
                    for (level, &set) in sets.iter().enumerate().rev() {
                        if evaluator.contains(set, event)? {
                            first = Some(level as u32);
                        }
                    }
                    levels[event.index()] = Some(first);
                }
            }
        }
        Ok(ranking)
    }
}
