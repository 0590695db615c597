//! Generalisation and instantiation.

use super::Checker;
use super::dots::Guess;
use super::solver::{Equation, Site, Subject};
use super::store::{Former, Kind, Level, Store, Type, Variable, guarded};
use crate::ir::SymbolId;
use cspcheck_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone)]
pub struct Scheme {
    pub ty: Type,
    /// Variables at this level or deeper are copied at each use. `None` if there are none.
    pub generic: Option<Level>,
    /// What the definition left open, for each use to settle in its own way. In
    /// `f(x) = {| c.x |}`, `x` may be one field of `c` or several.
    pub equations: Option<Rc<[Equation]>>,
}

impl Scheme {
    pub fn monomorphic(ty: Type) -> Self {
        Scheme { ty, generic: None, equations: None }
    }
}

/// A group with more open equations than this has them settled by the defaults. Each caller
/// inherits those of its callees, so their number could otherwise double with each definition.
const MOST_OPEN_EQUATIONS: usize = 64;

impl Checker<'_> {
    /// Ends a dependency group that has defined `symbols`.
    pub fn generalise(&mut self, symbols: &[SymbolId]) {
        self.solver.settle(Guess::OnePart, |_, _| true);
        self.solver
            .settle(Guess::Anything, |_, equation| equation.site.subject == Subject::Pattern);
        self.solver.settle(Guess::OnePart, |_, _| true);
        let mut open: Vec<Equation> = self.solver.waiting().collect();
        if open.len() > MOST_OPEN_EQUATIONS {
            open.clear();
        }
        let store = &mut self.solver.store;
        let open: Vec<_> = (open.into_iter())
            .map(|e| (e, [e.expected, e.found].map(|ty| generic_variables(store, ty)).concat()))
            .collect();
        let types = symbols.iter().filter_map(|&symbol| Some((symbol, self.symbols[symbol]?)));
        let schemes: Vec<_> = types.map(|(s, ty)| (s, ty, open_scheme(store, ty, &open))).collect();

        // The defaults show that the open equations have a solution, and give an editor its types.
        let errors = self.diagnostics.len();
        self.solver.settle_all();
        self.report_failures();
        let solvable = errors == self.diagnostics.len();
        for (symbol, ty, scheme) in schemes {
            let scheme = scheme.filter(|_| solvable).unwrap_or_else(|| {
                let closed = generic_variables(&mut self.solver.store, ty).is_empty();
                Scheme { ty, generic: (!closed).then_some(Level::GROUP), equations: None }
            });
            self.schemes[symbol] = Some(scheme);
        }
    }

    /// The type of one use of `symbol`.
    pub fn instantiate(&mut self, symbol: SymbolId, span: Span) -> Type {
        self.group_has_errors |= self.erroneous[symbol];
        let Some(scheme) = self.schemes[symbol].clone() else { return self.error(span) };
        let Some(generic) = scheme.generic else { return scheme.ty };
        let mut copier = Copier::new(generic, self.solver.level);
        let ty = copier.copy(&mut self.solver.store, scheme.ty);
        // With `f(x, y) = x.y`, nothing else may ever look at what `f(c, true)` has joined.
        for found in std::mem::take(&mut copier.dots) {
            let site =
                Site { span, subject: Subject::Use(symbol, self.solver.store.origin(found)) };
            let expected = self.fresh(span);
            self.solver.postpone(Equation { site, expected, found });
        }
        for equation in scheme.equations.iter().flat_map(|equations| equations.iter()) {
            let source = match equation.site.subject {
                Subject::Use(_, source) => source,
                _ => equation.site.span,
            };
            let Equation { expected, found, .. } =
                copier.equation(&mut self.solver.store, equation);
            self.equate(Site { span, subject: Subject::Use(symbol, source) }, expected, found);
        }
        ty
    }
}

fn generic_variables(store: &mut Store, ty: Type) -> Vec<Type> {
    let variables = store.variables(ty).into_iter();
    variables.filter(|(_, variable)| variable.level >= Level::GROUP).map(|(ty, _)| ty).collect()
}

/// A copy of `ty` and of the open equations that bear on it, if there are any.
fn open_scheme(store: &mut Store, ty: Type, open: &[(Equation, Vec<Type>)]) -> Option<Scheme> {
    if open.is_empty() {
        return None;
    }
    let mut reached: FxHashSet<Type> = generic_variables(store, ty).into_iter().collect();
    let mut others: Vec<_> = open.iter().collect();
    let mut copier = Copier::new(Level::GROUP, Level::GENERIC);
    let mut equations = Vec::new();
    while let Some(index) = others.iter().position(|e| e.1.iter().any(|v| reached.contains(v))) {
        let (equation, variables) = others.remove(index);
        reached.extend(variables);
        equations.push(copier.equation(store, equation));
    }
    (!equations.is_empty()).then(|| Scheme {
        ty: copier.copy(store, ty),
        generic: Some(Level::GENERIC),
        equations: Some(equations.into()),
    })
}

/// Replaces the variables from one level inwards by new ones, and shares whatever holds none.
struct Copier {
    from: Level,
    to: Level,
    copies: FxHashMap<Type, Type>,
    /// The new dotted types, other than lists of fields.
    dots: Vec<Type>,
}

impl Copier {
    fn new(from: Level, to: Level) -> Self {
        Copier { from, to, copies: FxHashMap::default(), dots: Vec::new() }
    }

    fn equation(&mut self, store: &mut Store, equation: &Equation) -> Equation {
        let [expected, found] = [equation.expected, equation.found].map(|ty| self.copy(store, ty));
        Equation { site: equation.site, expected, found }
    }

    fn copy(&mut self, store: &mut Store, ty: Type) -> Type {
        let (ty, kind) = store.find(ty);
        if store.is_ground(ty) || !store.spend(1) {
            return ty;
        }
        if let Some(&copy) = self.copies.get(&ty) {
            return copy;
        }
        let copy = match kind {
            Kind::Variable(Variable { level, constraints, .. }) if level >= self.from => {
                store.variable(self.to, constraints, store.origin(ty))
            }
            Kind::Compound(former, children) => {
                let mut children = store.children(children).to_vec();
                let (mut changed, dots) = (false, self.dots.len());
                for child in &mut children {
                    let original = store.find(*child).0;
                    *child = guarded(|| self.copy(store, original));
                    changed |= *child != original;
                }
                let copy =
                    if changed { store.compound(former, &children, store.origin(ty)) } else { ty };
                if matches!(former, Former::Dot | Former::Dotable) {
                    self.dots.truncate(dots);
                    self.dots.extend((changed && former == Former::Dot).then_some(copy));
                }
                copy
            }
            _ => ty,
        };
        self.copies.insert(ty, copy);
        copy
    }
}
