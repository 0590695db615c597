//! Equations between dotted types.
//!
//! A type is read as a list of parts. Dot is associative, and a dotable swallows what follows it:
//! `(a => b).a` is `b`. The fields of a dotable are such a list too, so `a.b => c` is `a => b => c`,
//! and `a =>* b` is a dotable whose fields are a *row*, a variable that may stand for no parts.
//!
//! A variable may stand for several parts, or for a dotable, so `x.y = Int.Int.Int` has more than
//! one solution. Steps that lose no solution are taken at once; the others need a [`Guess`].

use super::constraint::Constraints;
use super::solver::{Clash, Outcome, Solver};
use super::store::{Atom, Former, Kind, Type, Variable, guarded};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guess {
    Nothing,
    /// A variable that has more parts after it takes one part.
    OnePart,
    /// Also, the last variable takes all the missing fields. This always settles the equation.
    Anything,
}

/// Parts with the first on top.
type Stack = Vec<Type>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// Exactly one complete part, although it may still be a variable.
    One,
    Variable,
    Row,
    Dotable,
    Error,
}

enum Step {
    Taken,
    Stuck,
}

/// One side of an equation, and the other.
struct Sides<'a> {
    near: &'a mut Stack,
    far: &'a mut Stack,
    near_is_expected: bool,
    guess: Guess,
}

impl Solver {
    pub fn solve_dotted(&mut self, expected: Type, found: Type, guess: Guess) -> Outcome {
        let (mut left, mut right) = (vec![expected], vec![found]);
        while self.store.spend(1) {
            self.reduce(&mut left, Guess::Nothing)?;
            self.reduce(&mut right, Guess::Nothing)?;
            match (self.first(&mut left), self.first(&mut right)) {
                (None, None) => break,
                (Some((_, Part::Error)), _) | (_, Some((_, Part::Error))) => {
                    self.spread_error(&mut left);
                    self.spread_error(&mut right);
                    break;
                }
                (Some((row, Part::Row)), None) | (None, Some((row, Part::Row))) => {
                    self.bind_parts(row, &[])?;
                }
                (None, _) => return Err(Clash::Length { expected, found, surplus: true }),
                (_, None) => return Err(Clash::Length { expected, found, surplus: false }),
                (Some((a, _)), Some((b, _))) if a == b => {
                    left.pop();
                    right.pop();
                }
                _ => {
                    if let Step::Stuck = self.step(&mut left, &mut right, guess)? {
                        if guess == Guess::Anything {
                            return Err(Clash::Mismatch { expected, found });
                        }
                        left.append(&mut right);
                        let variables = self.undecided(left);
                        self.wait(expected, found, guess, &variables);
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// The parts of `ty` in order, with each dotable fed as far as is certain.
    pub fn reduced_parts(&mut self, ty: Type) -> Result<Vec<Type>, Clash> {
        let (mut stack, mut parts) = (vec![ty], Vec::new());
        loop {
            self.reduce(&mut stack, Guess::Nothing)?;
            let Some((part, _)) = self.first(&mut stack) else { return Ok(parts) };
            parts.push(part);
            stack.pop();
        }
    }

    /// Tries each rule both ways round, the safest first.
    fn step(&mut self, left: &mut Stack, right: &mut Stack, guess: Guess) -> Result<Step, Clash> {
        type Rule = fn(&mut Solver, Sides) -> Result<Step, Clash>;
        const RULES: [Rule; 6] = [
            Solver::lone_row,
            Solver::lone_variable,
            Solver::matching_heads,
            Solver::dotable_head,
            Solver::variable_head,
            Solver::guess_head,
        ];
        for rule in RULES {
            let forwards = Sides { near: left, far: right, near_is_expected: true, guess };
            if let Step::Taken = rule(self, forwards)? {
                return Ok(Step::Taken);
            }
            let backwards = Sides { near: right, far: left, near_is_expected: false, guess };
            if let Step::Taken = rule(self, backwards)? {
                return Ok(Step::Taken);
            }
        }
        Ok(Step::Stuck)
    }

    /// A row on its own is the whole of the other side.
    fn lone_row(&mut self, sides: Sides) -> Result<Step, Clash> {
        let Some((row, Part::Row)) = self.only(sides.near) else { return Ok(Step::Stuck) };
        self.bind_parts(row, sides.far)?;
        sides.near.clear();
        sides.far.clear();
        Ok(Step::Taken)
    }

    /// So is a variable, once it is known what that side's dotables swallow.
    fn lone_variable(&mut self, sides: Sides) -> Result<Step, Clash> {
        let Some((variable, Part::Variable)) = self.only(sides.near) else {
            return Ok(Step::Stuck);
        };
        let origin = self.store.origin(variable);
        let mut rest = sides.far.clone();
        let mut parts = Vec::new();
        let mut undecided = None;
        loop {
            self.reduce(&mut rest, Guess::Nothing)?;
            let Some((part, kind)) = self.first(&mut rest) else { break };
            if kind == Part::Dotable && self.only(&mut rest).is_none() {
                if parts.is_empty() {
                    return Ok(Step::Stuck);
                }
                let stand_in = self.store.variable(self.level, Constraints::NONE, origin);
                parts.push(stand_in);
                undecided = Some((stand_in, self.join(&rest, variable)));
                break;
            }
            parts.push(part);
            rest.pop();
        }
        if !matches!(self.first(sides.near), Some((same, Part::Variable)) if same == variable) {
            // Reducing the other side has bound it.
            return Ok(Step::Taken);
        }
        parts.reverse();
        match self.bind_parts(variable, &parts) {
            // In `x = f.x`, `f` may yet turn out to swallow `x`.
            Err(Clash::Infinite { .. }) if parts.len() > 1 && sides.guess < Guess::Anything => {
                return Ok(Step::Stuck);
            }
            outcome => outcome?,
        }
        if let Some((stand_in, rest)) = undecided {
            self.unify(stand_in, rest)?;
        }
        sides.near.clear();
        sides.far.clear();
        Ok(Step::Taken)
    }

    fn matching_heads(&mut self, sides: Sides) -> Result<Step, Clash> {
        match (self.first(sides.near), self.first(sides.far)) {
            (Some((_, Part::One)), Some((_, Part::One))) => self.unify_heads(sides),
            _ => Ok(Step::Stuck),
        }
    }

    /// `(f => r).rest = r.more` becomes `rest = f.more`, and `(f => r).rest = g => r` becomes
    /// `rest.g = f`.
    fn dotable_head(&mut self, sides: Sides) -> Result<Step, Clash> {
        let (Some((dotable, Part::Dotable)), Some((other, kind))) =
            (self.first(sides.near), self.first(sides.far))
        else {
            return Ok(Step::Stuck);
        };
        let (wanted, target) = match kind {
            Part::One => (Stack::new(), other),
            Part::Dotable if self.only(sides.far).is_some() => self.split(other),
            _ => return Ok(Step::Stuck),
        };
        let (fields, result) = self.split(dotable);
        if kind == Part::Dotable && self.only(sides.near).is_some() {
            self.unify_sided(&sides, result, target)?;
            (*sides.near, *sides.far) = (fields, wanted);
        } else {
            self.unify_sided(&sides, result, target)?;
            sides.near.pop();
            sides.far.pop();
            sides.near.splice(0..0, wanted);
            sides.far.extend(fields);
        }
        Ok(Step::Taken)
    }

    /// If `x.rest` is a single part, `x` swallows `rest`.
    fn variable_head(&mut self, sides: Sides) -> Result<Step, Clash> {
        let (Some((variable, Part::Variable)), Some((other, kind @ (Part::One | Part::Dotable)))) =
            (self.first(sides.near), self.only(sides.far))
        else {
            return Ok(Step::Stuck);
        };
        let yieldable = match self.store.peek(other).1 {
            Kind::Atom(atom) => matches!(atom, Atom::Event | Atom::Datatype(_)),
            Kind::Variable(_) => true,
            _ => kind == Part::Dotable,
        };
        if !yieldable || self.constraints(variable).has(Constraints::COMPLETE) {
            return self.unify_heads(sides);
        }
        if sides.guess < self.guess_for_head(sides.near) && self.only_rows_follow(sides.near) {
            return Ok(Step::Stuck);
        }
        sides.near.pop();
        let fields = self.join(sides.near, variable);
        let dotable =
            self.store.compound(Former::Dotable, &[fields, other], self.store.origin(fields));
        self.bind(variable, dotable)?;
        sides.near.clear();
        sides.far.clear();
        Ok(Step::Taken)
    }

    fn guess_head(&mut self, sides: Sides) -> Result<Step, Clash> {
        let (Some((head, kind)), Some((_, other))) =
            (self.first(sides.near), self.first(sides.far))
        else {
            return Ok(Step::Stuck);
        };
        match (kind, other) {
            _ if sides.guess == Guess::Nothing => Ok(Step::Stuck),
            (Part::Dotable, _) => self.reduce(sides.near, sides.guess),
            (Part::Variable, Part::One | Part::Variable)
                if sides.guess >= self.guess_for_head(sides.near) =>
            {
                self.unify_heads(sides)
            }
            (Part::Row, _) if sides.guess == Guess::Anything => {
                // The row leaves one part for each that follows it.
                let needed = self.flatten(sides.near).iter().filter(|p| p.1 != Part::Row).count();
                let available = self.flatten(sides.far);
                let taken: Stack = available.iter().skip(needed).map(|part| part.0).collect();
                self.bind_parts(head, &taken)?;
                Ok(Step::Taken)
            }
            _ => Ok(Step::Stuck),
        }
    }

    /// Feeds a dotable at the head of `stack` with the parts after it.
    fn reduce(&mut self, stack: &mut Stack, guess: Guess) -> Result<Step, Clash> {
        let mut step = Step::Stuck;
        while let Some((dotable, Part::Dotable)) = self.first(stack) {
            if self.only(stack).is_some() {
                break;
            }
            stack.pop();
            let (mut fields, result) = self.split(dotable);
            let mut fed = false;
            while let Step::Taken = self.feed(&mut fields, stack, guess)? {
                fed = true;
            }
            if !fed {
                stack.push(dotable);
                break;
            }
            step = Step::Taken;
            if let Some((error, Part::Error)) = self.first(&mut fields) {
                *stack = vec![error];
            } else if fields.is_empty() {
                stack.push(result);
            } else {
                let (fields, origin) = (self.join(&fields, dotable), self.store.origin(dotable));
                stack.push(self.store.compound(Former::Dotable, &[fields, result], origin));
            }
        }
        Ok(step)
    }

    /// Matches the first of a dotable's `fields` with the first of the `given` parts.
    fn feed(&mut self, fields: &mut Stack, given: &mut Stack, guess: Guess) -> Result<Step, Clash> {
        guarded(|| self.reduce(fields, guess))?;
        let (Some((field, wanted)), Some((part, kind))) = (self.first(fields), self.first(given))
        else {
            return Ok(Step::Stuck);
        };
        let anything = guess == Guess::Anything;
        match (wanted, kind) {
            // Nobody knows how many parts an error stands for, so the whole list is one.
            (Part::Error, _) | (_, Part::Error) => {
                *fields = vec![if kind == Part::Error { part } else { field }];
                given.clear();
            }
            (Part::Row, _) if anything && field != part => {
                let origin = self.store.origin(field);
                let longer = [Constraints::ROW, Constraints::NONE]
                    .map(|constraints| self.store.variable(self.level, constraints, origin));
                // A row that is also among the given parts would lengthen them for ever.
                let rest = self.join(given, part);
                let recurs = self.store.variables(rest).iter().any(|inner| inner.0 == field);
                let grows = self.only(fields).is_some() && !recurs;
                self.bind_parts(field, if grows { &longer } else { &[] })?;
            }
            (_, Part::Row) if anything && field != part => self.bind_parts(part, &[])?,
            (Part::One, Part::Variable) | (Part::Variable, Part::Variable)
                if anything && self.only(given).is_some() && self.is_closed(fields) =>
            {
                let all = self.join(fields, field);
                self.unify(all, part)?;
                fields.clear();
                given.clear();
            }
            (Part::One | Part::Variable, Part::Dotable) if wanted == Part::One || anything => {
                let (inner, result) = self.split(part);
                self.unify(field, result)?;
                fields.pop();
                given.pop();
                fields.extend(inner);
            }
            _ => {
                let one_each = match (wanted, kind) {
                    (Part::One, Part::One) => true,
                    (Part::One, Part::Variable) => guess >= self.guess_for_head(given),
                    _ => anything,
                };
                if !one_each && field != part {
                    return Ok(Step::Stuck);
                }
                self.unify(field, part)?;
                fields.pop();
                given.pop();
            }
        }
        Ok(Step::Taken)
    }

    fn unify_heads(&mut self, sides: Sides) -> Result<Step, Clash> {
        if let (Some(near), Some(far)) = (sides.near.pop(), sides.far.pop()) {
            self.unify_sided(&sides, near, far)?;
        }
        Ok(Step::Taken)
    }

    fn unify_sided(&mut self, sides: &Sides, near: Type, far: Type) -> Outcome {
        if sides.near_is_expected { self.unify(near, far) } else { self.unify(far, near) }
    }

    fn bind_parts(&mut self, variable: Type, stack: &[Type]) -> Outcome {
        let ty = self.join(stack, variable);
        self.bind(variable, ty)
    }

    fn spread_error(&mut self, stack: &mut Stack) {
        if let Some((variable, Part::Variable)) = self.only(stack) {
            self.store.set(variable, Kind::Error);
        }
    }

    /// Brings the first part to the top, opening any `Dot` in the way.
    fn first(&mut self, stack: &mut Stack) -> Option<(Type, Part)> {
        while self.store.spend(1) {
            let (ty, kind) = self.store.find(stack.pop()?);
            let part = match kind {
                Kind::Compound(Former::Dot, parts) => {
                    self.store.spend(parts.len());
                    stack.extend(self.store.children(parts).iter().rev());
                    continue;
                }
                Kind::Compound(Former::Dotable, children) => {
                    if self.is_empty(self.store.child(children, 0)) {
                        stack.push(self.store.child(children, 1));
                        continue;
                    }
                    Part::Dotable
                }
                Kind::Variable(Variable { rigid: None, constraints, .. }) => {
                    if constraints.has(Constraints::ROW) {
                        Part::Row
                    } else if constraints.has(Constraints::FIELD | Constraints::YIELDABLE) {
                        Part::One
                    } else {
                        Part::Variable
                    }
                }
                Kind::Error => Part::Error,
                _ => Part::One,
            };
            stack.push(ty);
            return Some((ty, part));
        }
        None
    }

    fn is_empty(&mut self, ty: Type) -> bool {
        let Kind::Compound(Former::Dot, parts) = self.store.find(ty).1 else { return false };
        self.store.spend(1)
            && (0..parts.len()).all(|i| guarded(|| self.is_empty(self.store.child(parts, i))))
    }

    /// The first part, if it is also the last.
    fn only(&mut self, stack: &mut Stack) -> Option<(Type, Part)> {
        let first = self.first(stack)?;
        stack.pop();
        let alone = self.first(stack).is_none();
        stack.push(first.0);
        alone.then_some(first)
    }

    /// Every part, the last first.
    fn flatten(&mut self, stack: &[Type]) -> Vec<(Type, Part)> {
        let (mut stack, mut parts) = (stack.to_vec(), Vec::new());
        while let Some(part) = self.first(&mut stack) {
            parts.push(part);
            stack.pop();
        }
        parts.reverse();
        parts
    }

    fn is_closed(&mut self, stack: &[Type]) -> bool {
        self.flatten(stack).iter().all(|part| part.1 != Part::Row)
    }

    fn only_rows_follow(&mut self, stack: &mut Stack) -> bool {
        let mut passed: Stack = stack.pop().into_iter().collect();
        while let Some((row, Part::Row)) = self.first(stack) {
            passed.push(row);
            stack.pop();
        }
        let only_rows = stack.is_empty();
        stack.extend(passed.iter().rev());
        only_rows
    }

    /// The least guess under which the variable at the head takes one part.
    fn guess_for_head(&mut self, stack: &mut Stack) -> Guess {
        if self.only_rows_follow(stack) { Guess::Anything } else { Guess::OnePart }
    }

    /// All the fields of a dotable, and what it yields in the end.
    fn split(&mut self, mut ty: Type) -> (Stack, Type) {
        let mut fields = Stack::new();
        while let Kind::Compound(Former::Dotable, children) = self.store.find(ty).1 {
            fields.push(self.store.child(children, 0));
            ty = self.store.child(children, 1);
        }
        self.store.spend(fields.len());
        fields.reverse();
        (fields, ty)
    }

    fn join(&mut self, stack: &[Type], origin_of: Type) -> Type {
        let parts: Vec<Type> = stack.iter().rev().copied().collect();
        self.store.dot(&parts, self.store.origin(origin_of))
    }

    fn constraints(&mut self, ty: Type) -> Constraints {
        match self.store.find(ty).1 {
            Kind::Variable(variable) => variable.constraints,
            _ => Constraints::NONE,
        }
    }

    /// The variables among the parts and their fields: those that decide how a list divides.
    fn undecided(&mut self, mut stack: Stack) -> Vec<Type> {
        let mut variables = Vec::new();
        while let Some((ty, part)) = self.first(&mut stack) {
            stack.pop();
            match part {
                Part::Variable | Part::Row => variables.push(ty),
                Part::Dotable => stack.extend(self.split(ty).0),
                Part::One | Part::Error => {}
            }
        }
        variables
    }
}
