//! Which trees are scripts that the product must accept, and whose compressions change nothing.

use super::*;

/// What lies between the start of a definition and a part of it.
#[derive(Clone, Copy, Default)]
struct Place {
    /// Absent in an assertion.
    definition: Option<DefinitionId>,
    /// A step must happen first.
    guarded: bool,
    /// An operator around the part outlives the part's visible events.
    enclosed: bool,
}

impl Case {
    pub fn is_valid(&self) -> bool {
        let definition = |id: DefinitionId| {
            self.allows(
                &self.definitions[id].body,
                Place { definition: Some(id), ..Place::default() },
            )
        };
        let mut sides = self.assertions.iter().flat_map(Assertion::sides);
        self.used_definitions().into_iter().all(definition)
            && sides.all(|side| self.allows(&side, Place::default()))
    }

    fn allows(&self, process: &Process, place: Place) -> bool {
        let timed = place.definition.is_some_and(|id| self.definitions[id].timed);
        let guarded = Place { guarded: true, ..place };
        let enclosed = Place { enclosed: true, ..place };
        match process {
            Process::Stop | Process::Skip | Process::Div | Process::Run(_) | Process::Chaos(_) => {
                true
            }
            Process::Wait(_) => timed,
            Process::Call(callee, _) => {
                let recursive = |caller: &DefinitionId| self.callees(process).contains(caller);
                // Unguarded calls only go to earlier definitions, so they form no cycle.
                let harmless = |caller| !place.enclosed && (place.guarded || *callee < caller);
                place.definition.filter(recursive).is_none_or(harmless)
            }
            Process::Prefix(_, fields, next) => {
                let chooses = fields.iter().any(|field| matches!(field, Field::Choose(_)));
                !(timed && chooses) && self.allows(next, guarded)
            }
            Process::Unary(Unary::Guard(..), p) => self.allows(p, place),
            Process::Unary(operator, p) => {
                (timed || *operator != Unary::TimedPriority)
                    && self.compressions_are_sound(operator, p)
                    && self.allows(p, enclosed)
            }
            Process::Binary(operator, p, q) => {
                let (left, right) = match operator {
                    Binary::Linked(_) if timed => return false,
                    Binary::If(..) | Binary::External => (place, place),
                    Binary::Internal => (guarded, guarded),
                    Binary::Sliding => (place, guarded),
                    Binary::Sequence | Binary::Exception(_) => (enclosed, guarded),
                    Binary::Interrupt => (enclosed, place),
                    _ => (enclosed, enclosed),
                };
                self.allows(p, left) && self.allows(q, right)
            }
            Process::Replicated(operator, _, p) => match operator {
                Replicated::Linked(_) if timed => false,
                Replicated::External => self.allows(p, place),
                Replicated::Internal => self.allows(p, guarded),
                _ => self.allows(p, enclosed),
            },
        }
    }

    /// Priority sees whether a state is stable and what a stable state offers. Bisimulations that
    /// respect divergence keep both, since a state that is equivalent to a stable one can only
    /// settle into one with the same offers. `chase` sees every τ, so it needs the strong one.
    fn compressions_are_sound(&self, operator: &Unary, operand: &Process) -> bool {
        let sound = match operator {
            Unary::Prioritise(..) | Unary::PrioritisePo(_) | Unary::TimedPriority => BISIMULATIONS,
            Unary::Chase(_) => STRONG_COMPRESSIONS,
            _ => return true,
        };
        !self.uses(operand, |inner| matches!(inner, Unary::Compress(name) if !sound.contains(name)))
    }
}
