//! The types of the predefined names.

use super::Checker;
use super::constraint::Constraints;
use super::store::{Atom, Former, Type};
use crate::builtin::Builtin;
use cspcheck_syntax::Span;

/// A type over at most two variables.
#[derive(Clone, Copy)]
enum Shape {
    A,
    B,
    Is(Atom),
    Set(&'static Shape),
    Seq(&'static Shape),
    Of(Former, &'static [Shape]),
}

use Shape::{A, B, Is, Of, Seq, Set};

const INT: Shape = Is(Atom::Int);
const BOOL: Shape = Is(Atom::Bool);
const EVENT: Shape = Is(Atom::Event);
const PROC: Shape = Is(Atom::Proc);
const STRING: Shape = Seq(&Is(Atom::Char));
const EVENTS: Shape = Set(&EVENT);
const EVENT_PAIRS: Shape = Set(&Of(Former::Tuple, &[EVENT, EVENT]));
const MAP: Shape = Of(Former::Map, &[A, B]);
const PAIR: Shape = Of(Former::Tuple, &[A, B]);
const ENDORELATION: Shape = Set(&Of(Former::Tuple, &[A, A]));

macro_rules! function {
    ($($parameter:expr),* => $result:expr) => {
        Of(Former::Function, &[$($parameter,)* $result])
    };
}

impl Checker<'_> {
    pub fn builtin(&mut self, builtin: Builtin, span: Span) -> Type {
        let mut variables = constraints(builtin).map(|constraints| (constraints, None));
        self.build(shape(builtin), &mut variables, span)
    }

    fn build(
        &mut self,
        shape: Shape,
        variables: &mut [(Constraints, Option<Type>); 2],
        span: Span,
    ) -> Type {
        let (former, children) = match shape {
            A | B => {
                let (constraints, ty) = &mut variables[usize::from(matches!(shape, B))];
                return *ty.get_or_insert_with(|| self.constrained(*constraints, span));
            }
            Is(atom) => return self.atom(atom, span),
            Set(item) => (Former::Set, std::slice::from_ref(item)),
            Seq(item) => (Former::Sequence, std::slice::from_ref(item)),
            Of(former, children) => (former, children),
        };
        let children: Vec<Type> =
            children.iter().map(|&c| self.build(c, variables, span)).collect();
        self.compound(former, &children, span)
    }
}

fn shape(builtin: Builtin) -> Shape {
    use Builtin as N;
    match builtin {
        N::Bool => Set(&BOOL),
        N::Int => Set(&INT),
        N::Char => Set(&Is(Atom::Char)),
        N::Events => EVENTS,
        N::Proc => Set(&PROC),
        N::True | N::False => BOOL,
        N::Union | N::Inter | N::Diff => function!(Set(&A), Set(&A) => Set(&A)),
        N::BigUnion | N::BigInter => function!(Set(&Set(&A)) => Set(&A)),
        N::Member => function!(A, Set(&A) => BOOL),
        N::Card => function!(Set(&A) => INT),
        N::Empty => function!(Set(&A) => BOOL),
        N::ToSet => function!(Seq(&A) => Set(&A)),
        N::ToSeq => function!(Set(&A) => Seq(&A)),
        N::PowerSet => function!(Set(&A) => Set(&Set(&A))),
        N::Sequences => function!(Set(&A) => Set(&Seq(&A))),
        N::Length => function!(Seq(&A) => INT),
        N::Null => function!(Seq(&A) => BOOL),
        N::Head => function!(Seq(&A) => A),
        N::Tail => function!(Seq(&A) => Seq(&A)),
        N::Concat => function!(Seq(&Seq(&A)) => Seq(&A)),
        N::Elem => function!(A, Seq(&A) => BOOL),
        N::EmptyMap => MAP,
        N::MapFromList => function!(Seq(&PAIR) => MAP),
        N::MapToList => function!(MAP => Seq(&PAIR)),
        N::MapLookup => function!(MAP, A => B),
        N::MapMember => function!(MAP, A => BOOL),
        N::MapDelete => function!(MAP, A => MAP),
        N::MapUpdate => function!(MAP, A, B => MAP),
        N::MapUpdateMultiple => function!(MAP, Seq(&PAIR) => MAP),
        N::Maps => function!(Set(&A), Set(&B) => Set(&MAP)),
        N::Productions => function!(Of(Former::Dotable, &[A, B]) => Set(&B)),
        N::Extensions => function!(Of(Former::Dotable, &[A, B]) => Set(&A)),
        N::Error => function!(STRING => A),
        N::Show => function!(A => STRING),
        N::Stop | N::Skip | N::Div => PROC,
        N::Run | N::Chaos => function!(EVENTS => PROC),
        N::Buffer => function!(INT, EVENT_PAIRS => PROC),
        N::WeakBuffer => function!(INT, EVENT, EVENT_PAIRS => PROC),
        N::SignalBuffer => function!(INT, EVENT, EVENT, EVENT_PAIRS => PROC),
        N::Wait => function!(INT => PROC),
        N::TimedPriority
        | N::Normal
        | N::Lazynorm
        | N::Sbisim
        | N::Dbisim
        | N::Wbisim
        | N::TauLoopFactor
        | N::Diamond
        | N::Explicate
        | N::Lazyenumerate
        | N::ModelCompress
        | N::Chase
        | N::ChaseNocache
        | N::Deter
        | N::Loop => function!(PROC => PROC),
        N::Prioritise | N::PrioritiseNocache => function!(PROC, Seq(&EVENTS) => PROC),
        N::Prioritisepo => function!(PROC, EVENTS, EVENT_PAIRS, EVENTS => PROC),
        N::TraceWatchdog | N::FailureWatchdog => function!(PROC, EVENTS, EVENT => PROC),
        N::Transpose => function!(Set(&PAIR) => Set(&Of(Former::Tuple, &[B, A]))),
        N::RelationalImage => function!(Set(&PAIR) => function!(A => Set(&B))),
        N::RelationalInverseImage => function!(Set(&PAIR) => function!(B => Set(&A))),
        N::Mtransclose => function!(ENDORELATION, Set(&A) => ENDORELATION),
    }
}

/// Those on `A` and on `B`.
fn constraints(builtin: Builtin) -> [Constraints; 2] {
    use Builtin as N;
    use Constraints as C;
    match builtin {
        N::Member | N::Card | N::Empty | N::ToSeq | N::Elem | N::Mtransclose => [C::EQ, C::NONE],
        N::Length | N::Null | N::Head | N::Tail | N::Concat | N::Error | N::Show => [C::NONE; 2],
        N::Productions => [C::ROW, C::YIELDABLE],
        N::Maps => [C::SET; 2],
        N::Extensions | N::Transpose | N::RelationalImage | N::RelationalInverseImage => {
            [C::NONE; 2]
        }
        // The rest are generic only in the members of a set or the keys of a map.
        _ => [C::SET, C::NONE],
    }
}
