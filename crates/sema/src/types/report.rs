//! From failed equations to diagnostics.

use super::constraint::Constraints;
use super::display::Printer;
use super::solver::{Clash, Equation, Failure, Subject};
use super::store::{Atom, Former, Kind, Type, Variable};
use super::{Checker, codes};
use crate::ir::{BinaryOp, ConstructorId, ExprId, ExprKind, FieldKind, Process, SymbolId};
use cspcheck_syntax::{Diagnostic, Span};

impl Checker<'_> {
    /// Instances share the text of their module, so each place is blamed only once.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.group_has_errors = true;
        let span = diagnostic.primary.as_ref().map(|label| label.span);
        if self.reported.insert((diagnostic.code, span)) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn report_failures(&mut self) {
        for failure in std::mem::take(&mut self.solver.failures) {
            self.report(self.explain(&failure));
        }
    }

    pub fn report_bad_call(&mut self, function: ExprId, ty: Type, given: usize, span: Span) {
        let name = match self.program.exprs[function].kind {
            ExprKind::Symbol(symbol) => format!("`{}`", self.name(symbol)),
            ExprKind::Builtin(builtin) | ExprKind::TimedBuiltin(builtin, _) => {
                format!("`{}`", builtin.name())
            }
            _ => "this".to_owned(),
        };
        let (ty, kind) = self.solver.store.peek(ty);
        let (code, message) = match kind {
            Kind::Compound(Former::Function, types) => {
                let wanted = types.len() - 1;
                let plural = if wanted == 1 { "" } else { "s" };
                let message =
                    format!("{name} takes {wanted} argument{plural}, but is given {given}");
                (codes::ARGUMENT_COUNT, message)
            }
            _ => (codes::NOT_A_FUNCTION, format!("{name} is not a function")),
        };
        let label = format!("{name} has type `{}`", self.printer().print(ty));
        let diagnostic = Diagnostic::error(code, span, message).at(span, label);
        let origin = self.solver.store.origin(ty);
        if origin != self.span(function) {
            return self.report(relate(diagnostic, origin, "it gets that type here"));
        }
        self.report(diagnostic);
    }

    pub fn report_open_fields(&mut self, id: ConstructorId) {
        let constructor = &self.program.constructors[id];
        let name = self.name(constructor.symbol);
        let message = format!("nothing settles the type of a field of `{name}`");
        let label = format!("`{name}` has type `{}`", self.type_of(constructor.symbol));
        let diagnostic = Diagnostic::error(codes::OPEN_FIELD, constructor.span, message)
            .at(constructor.span, label)
            .with_note(
                "an annotation without type variables settles it, as in `c :: Int => Event`",
            );
        self.report(diagnostic);
    }

    /// `c.x == d.y` does not mean what it seems to. Says so in the first error after `errors`.
    pub fn note_dotted_comparison(&mut self, dotted: ExprId, errors: usize) {
        let Some(diagnostic) = self.diagnostics.get_mut(errors) else { return };
        let ExprKind::Dot(parts) = &self.program.exprs[dotted].kind else { return };
        let is_comparison = |&part: &ExprId| {
            matches!(
                self.program.exprs[part].kind,
                ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..)
            )
        };
        if parts.iter().any(is_comparison) {
            let note = "`c.x == d.y` means `c.(x == d).y`: to compare dotted values, write `(c.x) == (d.y)`";
            diagnostic.notes.push(note.to_owned());
        }
    }

    fn explain(&self, failure: &Failure) -> Diagnostic {
        let Equation { site, .. } = failure.equation;
        let mut diagnostic = match failure.clash {
            Clash::Mismatch { expected, found } => self.mismatch(failure.equation, expected, found),
            Clash::Length { expected, found, surplus } => {
                self.length(failure.equation, expected, found, surplus)
            }
            Clash::Constraint { constraint, ty, reason } => {
                self.unsatisfied(site.span, constraint, ty, reason)
            }
            Clash::Infinite { variable, ty } => {
                let mut printer = self.printer();
                let label = format!(
                    "`{}` would have to be `{}`",
                    printer.print(variable),
                    printer.print(ty)
                );
                let diagnostic = Diagnostic::error(codes::INFINITE, site.span, "infinite type");
                let origin = self.solver.store.origin(ty);
                relate(diagnostic.at(site.span, label), origin, "the larger type comes from here")
            }
        };
        match site.subject {
            Subject::Use(symbol, source) => {
                let label = format!("`{}` joins the values here", self.name(symbol));
                let blame = format!("in this use of `{}`", self.name(symbol));
                relate(diagnostic.at(site.span, blame), source, label)
            }
            Subject::ChannelField => {
                diagnostic.with_note("events are compared, so a channel cannot carry a process")
            }
            Subject::Override(symbol) => {
                let (name, ty) = (self.name(symbol), self.type_of(symbol));
                diagnostic.code = codes::OVERRIDE;
                diagnostic.message = format!("the new value of `{name}` must have type `{ty}`");
                diagnostic
            }
            _ => diagnostic,
        }
    }

    fn mismatch(&self, equation: Equation, expected: Type, found: Type) -> Diagnostic {
        let mut printer = self.printer();
        let inner = [expected, found].map(|ty| printer.print(ty));
        let is_dotted = |ty| matches!(self.solver.store.peek(ty).1, Kind::Compound(Former::Dot, _));
        let whole = if is_dotted(equation.expected) || is_dotted(equation.found) {
            inner.clone()
        } else {
            [equation.expected, equation.found].map(|ty| printer.print(ty))
        };
        let span = match equation.site.subject {
            Subject::Dotted(expr) => self.part_with_type(expr, found),
            _ => None,
        };
        let span = span.unwrap_or(equation.site.span);
        let message = format!("expected `{}`, found `{}`", whole[0], whole[1]);
        let label = if whole == inner {
            format!("this has type `{}`", inner[1])
        } else {
            format!("this has `{}` in place of `{}`", inner[1], inner[0])
        };
        let mut diagnostic = Diagnostic::error(codes::MISMATCH, span, message).at(span, label);
        let origins = [expected, found].map(|ty| self.solver.store.origin(ty));
        diagnostic =
            relate(diagnostic, origins[0], format!("`{}` is expected because of this", inner[0]));
        diagnostic = relate(diagnostic, origins[1], format!("`{}` comes from here", inner[1]));
        match [expected, found].into_iter().find_map(|ty| self.rigid_name(ty)) {
            Some(name) => diagnostic.with_note(format!(
                "in an annotation, `{name}` is a type variable and stands for any type; only \
                 `Int`, `Bool`, `Char`, `Event`, `Proc` and datatypes name particular ones"
            )),
            None => diagnostic,
        }
    }

    fn length(&self, equation: Equation, expected: Type, found: Type, surplus: bool) -> Diagnostic {
        let span = equation.site.span;
        let Some(id) = self.constructor_of(found) else {
            let mut printer = self.printer();
            let [wanted, given] = [expected, found].map(|ty| printer.print(ty));
            let message = format!("expected `{wanted}`, found `{given}`");
            let label = format!("this has too {} parts", if surplus { "many" } else { "few" });
            let diagnostic = Diagnostic::error(codes::MISMATCH, span, message).at(span, label);
            let origin = self.solver.store.origin(self.solver.store.peek(expected).0);
            let diagnostic =
                relate(diagnostic, origin, format!("`{wanted}` is expected because of this"));
            if equation.site.subject == Subject::Pattern && surplus {
                return diagnostic
                    .with_note("a variable cannot stand for a channel or a constructor");
            }
            return diagnostic;
        };
        let constructor = &self.program.constructors[id];
        let name = self.name(constructor.symbol);
        let message = format!("too {} fields for `{name}`", if surplus { "many" } else { "few" });
        let mut printer = self.printer();
        let label =
            format!("expected `{}`, found `{}`", printer.print(expected), printer.print(found));
        let declared =
            format!("`{name}` is declared with type `{}`", self.type_of(constructor.symbol));
        let diagnostic = Diagnostic::error(codes::FIELD_COUNT, span, message)
            .at(span, label)
            .with_related(constructor.span, declared);
        match self.solver.store.peek(expected) {
            (expected, Kind::Compound(Former::Dotable, _)) => {
                relate(diagnostic, self.solver.store.origin(expected), "it must match this")
            }
            _ => diagnostic,
        }
    }

    fn unsatisfied(
        &self,
        span: Span,
        constraint: Constraints,
        ty: Type,
        reason: Span,
    ) -> Diagnostic {
        let text = self.printer().print(ty);
        let (name, problem) = match constraint {
            Constraints::EQ => ("Eq", "cannot be compared for equality"),
            Constraints::ORD => ("Ord", "have no order"),
            Constraints::SET => ("Set", "cannot be members of a set or keys of a map"),
            Constraints::YIELDABLE => ("Yieldable", "are not built by a channel or a constructor"),
            _ => ("Complete", "may still lack a field"),
        };
        let message = format!("values of type `{text}` {problem}");
        let diagnostic = Diagnostic::error(codes::CONSTRAINT, span, message)
            .at(span, format!("this needs `{name}`"));
        let diagnostic = relate(diagnostic, reason, format!("`{name}` is required here"));
        let culprit = match self.solver.store.peek(ty).1 {
            Kind::Atom(Atom::Datatype(datatype)) if constraint == Constraints::EQ => {
                self.incomparable.get(&datatype)
            }
            _ => None,
        };
        if let Some(&id) = culprit {
            return diagnostic
                .with_related(self.program.constructors[id].span, "this can hold a process");
        }
        let diagnostic =
            relate(diagnostic, self.solver.store.origin(ty), format!("`{text}` comes from here"));
        match self.rigid_name(ty) {
            Some(variable) => {
                diagnostic.with_note(format!("add `{name} {variable} =>` to the annotation"))
            }
            None => diagnostic,
        }
    }

    /// The channel or constructor at the head of a dotted type.
    fn constructor_of(&self, mut ty: Type) -> Option<ConstructorId> {
        let store = &self.solver.store;
        loop {
            ty = match store.peek(ty) {
                (_, Kind::Compound(Former::Dot, parts)) => *store.children(parts).first()?,
                (_, Kind::Compound(Former::Dotable, children)) => store.child(children, 1),
                (ty, _) => return self.yielders.get(&ty).copied(),
            }
        }
    }

    /// The place of the part of a dotted expression or a prefix whose type is `ty`.
    fn part_with_type(&self, expr: ExprId, ty: Type) -> Option<Span> {
        let mut todo = vec![expr];
        while let Some(part) = todo.pop() {
            match &self.program.exprs[part].kind {
                ExprKind::Dot(parts) => todo.extend(parts.iter().rev()),
                ExprKind::Process(process, _) if part == expr => {
                    let Process::Prefix { event, fields, .. } = &**process else { return None };
                    todo.extend(fields.iter().rev().filter_map(|field| match field.kind {
                        FieldKind::Output(value) => Some(value),
                        _ => None,
                    }));
                    todo.push(*event);
                }
                _ if self.exprs[part].is_some_and(|own| self.solver.store.peek(own).0 == ty) => {
                    return Some(self.span(part));
                }
                _ => {}
            }
        }
        None
    }

    fn rigid_name(&self, ty: Type) -> Option<&str> {
        match self.solver.store.peek(ty).1 {
            Kind::Variable(Variable { rigid, .. }) => Some(&self.solver.store.names[rigid?]),
            _ => None,
        }
    }

    fn name(&self, symbol: SymbolId) -> &str {
        &self.program.symbols[symbol].name
    }

    fn type_of(&self, symbol: SymbolId) -> String {
        self.symbols[symbol].map(|ty| self.printer().print(ty)).unwrap_or_default()
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(&self.solver.store, self.program)
    }
}

/// Adds a second place, unless it is shown already.
fn relate(diagnostic: Diagnostic, span: Span, message: impl Into<String>) -> Diagnostic {
    let shown =
        diagnostic.primary.iter().chain(&diagnostic.related).any(|label| label.span == span);
    if shown { diagnostic } else { diagnostic.with_related(span, message) }
}
