//! Laws from Roscoe, "Understanding Concurrent Systems", that hold in all three models.

use super::Generator;
use super::process::{Place, dotted};
use crate::model::Binary::*;
use crate::model::Process::{Skip, Stop};
use crate::model::*;
use cspcheck_driver::Termination;

type Law = (&'static str, Process, Process);

impl Generator {
    pub(super) fn law(&mut self) -> Option<()> {
        let laws = self.laws();
        let (name, left, right) = self.rng.choice(laws)?;
        self.case.law = Some(name);
        for model in [Model::Traces, Model::Failures, Model::FailuresDivergences] {
            for (subject, specification) in [(&left, &right), (&right, &left)] {
                let property = Property::Refines(specification.clone());
                self.case.assertions.push(Assertion::new(subject.clone(), property, model));
            }
        }
        Some(())
    }

    fn laws(&mut self) -> Vec<Law> {
        let [p, q, r] = [(); 3].map(|()| {
            let size = self.rng.usize(..7);
            let body = self.process(size, &Place::default());
            self.define(body)
        });
        let [p, q, r] = [&p, &q, &r].map(|process| move || process.clone());
        let (x, y, event) = (self.events(), self.events(), dotted(self.event()));
        let symmetric =
            [External, Internal, Interleave, Parallel(x.clone()), SynchronisingChoice(x.clone())];
        let asymmetric = [Sliding, Sequence, Interrupt];
        let (commutative, any) =
            (self.pick(&symmetric), self.pick(&[&symmetric[..], &asymmetric].concat()));
        let op = || any.clone();
        let renaming = Unary::Rename(self.pairs());
        let unary =
            self.pick(&[Unary::Hide(x.clone()), Unary::Project(x.clone()), renaming.clone()]);
        let hide = |process: Process, set: &Events| process.under(Unary::Hide(set.clone()));
        let rename = |process: Process| process.under(renaming.clone());
        let everything = Events { of: Vec::new(), complement: true };
        let mut laws = vec![
            ("commutativity", p().join(commutative.clone(), q()), q().join(commutative, p())),
            (
                "associativity",
                p().join(op(), q()).join(op(), r()),
                p().join(op(), q().join(op(), r())),
            ),
            ("no exception", p().join(Exception(Events::default()), q()), p()),
            ("idempotence", p().join(Internal, p()), p()),
            (
                "distribution from the left",
                p().join(Internal, q()).join(op(), r()),
                p().join(op(), r()).join(Internal, q().join(op(), r())),
            ),
            (
                "distribution of hiding and renaming",
                p().join(Internal, q()).under(unary.clone()),
                p().under(unary.clone()).join(Internal, q().under(unary)),
            ),
            (
                "distribution of prefix",
                p().join(Internal, q()).after(event.clone()),
                p().after(event.clone()).join(Internal, q().after(event.clone())),
            ),
            (
                "choice between equal events",
                p().after(event.clone()).join(External, q().after(event.clone())),
                p().join(Internal, q()).after(event.clone()),
            ),
            (
                "step of sequence",
                p().after(event.clone()).join(Sequence, q()),
                p().join(Sequence, q()).after(event),
            ),
            ("unit of choice", p().join(External, Stop), p()),
            ("left unit of sequence", Skip.join(Sequence, p()), p()),
            ("unit of interleaving", Skip.join(Interleave, p()), p()),
            ("right unit of interrupt", p().join(Interrupt, Stop), p()),
            ("left unit of interrupt", Stop.join(Interrupt, p()), p()),
            ("unit of sliding choice", Stop.join(Sliding, p()), p()),
            ("order of hiding", hide(hide(p(), &x), &y), hide(hide(p(), &y), &x)),
            (
                "hiding a sequence",
                hide(p().join(Sequence, q()), &x),
                hide(p(), &x).join(Sequence, hide(q(), &x)),
            ),
            (
                "hiding an interleaving",
                hide(p().join(Interleave, q()), &x),
                hide(p(), &x).join(Interleave, hide(q(), &x)),
            ),
            (
                "renaming a choice",
                rename(p().join(External, q())),
                rename(p()).join(External, rename(q())),
            ),
            (
                "unwinding a loop",
                p().under(Unary::Loop),
                p().join(Sequence, p().under(Unary::Loop)),
            ),
            (
                "full alphabets",
                p().join(Alphabetised(everything.clone(), everything.clone()), q()),
                p().join(Parallel(everything), q()),
            ),
        ];
        // Neither holds where the environment can refuse ✓.
        if self.case.termination == Termination::Signal {
            laws.push(("right unit of sequence", p().join(Sequence, Skip), p()));
            laws.push((
                "termination resolves choice",
                p().join(External, Skip),
                p().join(Sliding, Skip),
            ));
        }
        laws
    }
}
