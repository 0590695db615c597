//! How much to prepare for a search. Most checks are small, so each is first tried plainly.

use crate::Engine;
use crate::search::{Ending, Failure, Goal, Violation, search};
use cspcheck_eval::{Error, Limit, Result};
use cspcheck_lts::{Explorer, Machine, Normaliser, Observed, TermId, Terms, reduce};

impl Engine<'_> {
    /// The fault, if there is one, with its path in `machine`.
    pub(crate) fn search(
        &mut self,
        machine: &mut Machine,
        specification: Option<(&mut Normaliser, TermId)>,
        mut goal: Goal,
    ) -> Result<Option<Failure>> {
        let (mut normaliser, term) = specification.unzip();
        match self.search_small(machine, normaliser.as_deref_mut(), goal)? {
            Ending::Outgrown => {}
            ending => return Ok(failure(ending)),
        }
        machine.finish(self.terms)?;
        machine.refresh(self.terms)?;
        if let Some((normaliser, term)) = normaliser.as_deref_mut().zip(term) {
            finish_specification(self.terms, normaliser, term)?;
        }
        // Reduction has a price, so the plain search goes on until it has cost about as much.
        let most = if self.terms.reduce { self.terms.tuning().plain_search() } else { u64::MAX };
        match search(self, machine, normaliser.as_deref_mut(), goal, most) {
            Ok(Ending::Outgrown) => {}
            Err(Error::Limit(Limit::States(_), _)) if self.terms.reduce => {
                _ = machine.refresh(self.terms)?
            }
            ending => return ending.map(failure),
        }
        if normaliser.is_none() && machine.is_complete() && !machine.may_diverge() {
            goal.divergence = false;
            if !goal.deadlock {
                return Ok(None);
            }
        }
        let observed = match (&normaliser, goal.divergence) {
            (Some(_), _) => Observed::Events,
            (None, true) => Observed::Visibility,
            (None, false) => Observed::Termination,
        };
        let Some(mut reduced) = reduce(self.terms, machine, observed, 1)? else {
            return Ok(failure(search(self, machine, normaliser, goal, u64::MAX)?));
        };
        let mut found = failure(search(self, &mut reduced.machine, normaliser, goal, u64::MAX)?);
        if let Some(found) = &mut found {
            let stable = matches!(found.violation, Violation::Refusal | Violation::Deadlock);
            match reduced.lift(self.terms, machine, &found.path, stable)? {
                Some(path) => found.path = path,
                // With no error to go with it, this is reported as unconfirmed.
                None => (found.violation, found.error) = (Violation::Error, None),
            }
        }
        Ok(found)
    }

    fn search_small(
        &mut self,
        machine: &mut Machine,
        normaliser: Option<&mut Normaliser>,
        goal: Goal,
    ) -> Result<Ending> {
        let tuning = *self.terms.tuning();
        if machine.is_complete() && normaliser.as_ref().is_none_or(|it| it.form().is_complete()) {
            // There is nothing more to prepare.
            return Ok(Ending::Outgrown);
        }
        // Few states of the product may still stand for very many of the specification.
        let Engine { pool, meter, .. } = *self;
        let ending = self.terms.speculate(tuning.further_work(), |terms| {
            search(
                &mut Engine { terms, pool, meter },
                machine,
                normaliser,
                goal,
                tuning.small_search,
            )
        })?;
        Ok(ending.unwrap_or(Ending::Outgrown))
    }
}

fn finish_specification(
    terms: &mut Terms,
    normaliser: &mut Normaliser,
    term: TermId,
) -> Result<()> {
    if terms.reduce && terms.is_concurrent(term) && !normaliser.form().is_complete() {
        let mut machine = Machine::compile(terms, term)?;
        machine.finish(terms)?;
        machine.refresh(terms)?;
        if let Some(reduced) = reduce(terms, &machine, Observed::Events, 1)? {
            *normaliser = Normaliser::new(term, Explorer::of(reduced.machine), normaliser.kind());
        }
    }
    terms.speculate(terms.tuning().further_work(), |terms| normaliser.complete(terms)).map(drop)
}

fn failure(ending: Ending) -> Option<Failure> {
    match ending {
        Ending::Passed => None,
        Ending::Failed(failure) => Some(failure),
        Ending::Outgrown => unreachable!("the last search has no bound"),
    }
}
