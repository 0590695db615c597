//! Applying functions, and evaluating named constants.

use super::{Eval, Interpreter};
use crate::codes;
use crate::value::{Tag, Value, Values};
use cspcheck_sema::ir::{
    Clause, DefinitionId, DefinitionKind, ExprId, ExprKind, PatternId, SymbolId, SymbolKind,
};

pub const FIRST_CYCLE_SEARCH: usize = 256;

/// Beyond this, a recursion is taken to be endless even if memory is not limited.
const MOST_CALLS: usize = 1 << 22;

/// Deeper than this, a call in tail position replaces its caller. Shallower calls are all kept, so
/// that an error can show them.
pub const TAIL_CALL_DEPTH: usize = 2 * FIRST_CYCLE_SEARCH;

pub struct Call {
    /// A function, or a constant.
    pub callee: Value,
    /// The last group of arguments, as a `List` would have them.
    pub arguments: Values,
    pub site: Option<ExprId>,
}

impl<'a> Interpreter<'a> {
    pub fn application(&mut self, site: ExprId, function: ExprId, arguments: &[ExprId]) -> Eval {
        if let ExprKind::Builtin(builtin) = self.program.exprs[function].kind {
            return self.builtin_application(builtin, arguments);
        }
        let function = self.eval(function)?;
        let arguments = self.delay_all(arguments);
        self.apply(function, &arguments, Some(site))
    }

    pub fn apply(&mut self, function: Value, arguments: &[Value], site: Option<ExprId>) -> Eval {
        match self.heap.tag(function) {
            Tag::Function => self.apply_defined(function, arguments, site),
            Tag::Lambda => self.apply_lambda(function, arguments),
            Tag::Builtin => {
                let mut all = self.heap.copy(function);
                all.extend_from_slice(arguments);
                self.apply_builtin(self.heap.builtin(function), &all)
            }
            _ => Err(self.wrong_kind(function, "a function")),
        }
    }

    #[inline(never)]
    fn apply_lambda(&mut self, lambda: Value, arguments: &[Value]) -> Eval {
        let expr = self.heap.expr(lambda);
        let ExprKind::Lambda(parameters, body) = &self.program.exprs[expr].kind else {
            unreachable!("a lambda's node names its expression")
        };
        self.scoped(|this| {
            this.enter(this.captures.of(expr), lambda);
            if this.match_all(parameters, arguments)? {
                return this.eval(*body);
            }
            let arguments = this.heap.list(arguments);
            let message = format!("this lambda does not match `{}`", this.brief(arguments));
            this.located(expr, Err(this.fail(codes::NO_MATCH, message)))
        })
    }

    fn apply_defined(&mut self, callee: Value, arguments: &[Value], site: Option<ExprId>) -> Eval {
        if !self.is_last_group(callee) {
            return Ok(self.applied(callee, arguments));
        }
        let call = Call { callee, arguments: Values::from_slice(arguments), site };
        self.calling(call, self.clauses_of(callee).0, |this| {
            // A process that only ever calls another is an error, which the depth reveals.
            if this.state.calls.len() > TAIL_CALL_DEPTH && !this.yields_process(callee) {
                return this.iterate();
            }
            let body = this.choose_clause(callee, arguments)?;
            this.eval(body)
        })
    }

    #[inline]
    fn clauses_of(&self, function: Value) -> (DefinitionId, &'a [Clause]) {
        let definition = DefinitionId::from_raw(self.heap.head(function));
        match &self.program.definitions[definition].kind {
            DefinitionKind::Function { clauses, .. } => (definition, clauses),
            _ => unreachable!("a function's node names its definition"),
        }
    }

    /// Whether one more group of arguments is all that a defined function needs.
    #[inline]
    pub(super) fn is_last_group(&self, function: Value) -> bool {
        let (definition, clauses) = self.clauses_of(function);
        let groups =
            self.heap.places(function).len() - self.captures.of_definition(definition).len();
        groups + 1 >= clauses[0].parameters.len()
    }

    /// Binds the variables of the first clause that matches, and gives its body.
    #[inline(never)]
    pub fn choose_clause(&mut self, callee: Value, arguments: &[Value]) -> Eval<ExprId> {
        let (definition, clauses) = self.clauses_of(callee);
        self.state.latest = Some(callee);
        self.enter(self.captures.of_definition(definition), callee);
        let mark = self.state.trail.len();
        for clause in clauses {
            if self.match_clause(clause, callee, arguments)? {
                return Ok(clause.body);
            }
            self.unbind(mark);
        }
        Err(self.no_clause(callee, arguments, definition))
    }

    pub fn yields_process(&self, named: Value) -> bool {
        self.analysis.types.yields_process(self.printer().symbol(named))
    }

    /// A function with one more group of arguments. With all of them, it names a call.
    pub fn applied(&mut self, function: Value, arguments: &[Value]) -> Value {
        if self.heap.tag(function) != Tag::Function {
            return function;
        }
        let arguments: Values = arguments.iter().map(|&value| self.heap.current(value)).collect();
        let mut parts = self.heap.copy(function);
        parts.push(self.heap.list(&arguments));
        self.heap.make(Tag::Function, self.heap.head(function), &parts)
    }

    fn match_clause(&mut self, clause: &Clause, callee: Value, arguments: &[Value]) -> Eval<bool> {
        let Some((last, earlier)) = clause.parameters.split_last() else { return Ok(true) };
        let first_group = self.heap.places(callee).end - earlier.len();
        for (patterns, place) in earlier.iter().zip(first_group..) {
            if !self.match_all(patterns, &self.heap.copy(self.heap.at(place)))? {
                return Ok(false);
            }
        }
        self.match_all(last, arguments)
    }

    /// Runs the body of a definition with its call on the stack.
    #[inline]
    fn calling(
        &mut self,
        call: Call,
        definition: DefinitionId,
        body: impl FnOnce(&mut Self) -> Eval,
    ) -> Eval {
        let frontier = self.heap.frontier();
        self.state.calls.push(call);
        let mut result = Ok(Value::NONE);
        if self.state.calls.len() >= self.state.next_cycle_search {
            result = self.search_for_cycle();
        }
        let result = result.and_then(|_| self.scoped(body));
        if let (Some(call), Ok(value)) = (self.state.calls.pop(), &result)
            && self.heap.tag(*value).is_process()
            && self.made_by(*value, definition, frontier)
        {
            self.name_process(*value, call.callee, &call.arguments);
        }
        result
    }

    /// Whether the newest call repeats an earlier one. Asked each time that the depth doubles.
    #[cold]
    fn search_for_cycle(&mut self) -> Eval {
        let Some((newest, earlier)) = self.state.calls.split_last() else { return Ok(Value::NONE) };
        let known = |&value: &Value| self.heap.current(value);
        // The newest call has not forced its arguments yet, so try the one before it too.
        let repeated =
            [newest].into_iter().chain(earlier.last()).enumerate().find(|(index, call)| {
                earlier[..earlier.len() - index].iter().any(|other| {
                    other.callee == call.callee
                        && other.arguments.iter().map(known).eq(call.arguments.iter().map(known))
                })
            });
        if let Some((_, call)) = repeated {
            let name = self.applied(call.callee, &call.arguments.clone());
            return Err(self.circular(name));
        }
        if earlier.len() >= MOST_CALLS - 1 {
            let message = format!("the recursion is {MOST_CALLS} calls deep, and may never end");
            return Err(self.fail(codes::TOO_LARGE, message));
        }
        self.state.next_cycle_search = (2 * self.state.calls.len()).min(MOST_CALLS);
        Ok(Value::NONE)
    }

    #[inline(never)]
    pub(super) fn constant(&mut self, constant: Value) -> Eval {
        let symbol = SymbolId::from_raw(self.heap.head(constant));
        let SymbolKind::Defined(definition) = self.program.symbols[symbol].kind else {
            unreachable!("a constant's node names a defined symbol")
        };
        let call = Call { callee: constant, arguments: Values::new(), site: None };
        self.calling(call, definition, |this| {
            this.enter(this.captures.of_definition(definition), constant);
            match &this.program.definitions[definition].kind {
                DefinitionKind::Value { body, .. } => this.eval(*body),
                DefinitionKind::Pattern { pattern, body } => this.project(symbol, *pattern, *body),
                DefinitionKind::Nametype { body, .. } => this.type_expr(*body),
                DefinitionKind::Subtype { clauses, .. } => this.subtype(clauses),
                DefinitionKind::Datatype { .. } => {
                    Ok(this.heap.make(Tag::Datatype, definition.raw(), &[]))
                }
                _ => Err(this.fail(codes::WRONG_KIND, "only an instance of a module has values")),
            }
        })
    }

    /// One of the names that `pattern = body` defines.
    fn project(&mut self, symbol: SymbolId, pattern: PatternId, body: ExprId) -> Eval {
        let value = self.delay(body);
        if self.matches(pattern, value)? {
            return self.force(self.state.slots[symbol]);
        }
        let value = self.settle(value)?;
        let message = format!("`{}` does not match the pattern that it defines", self.brief(value));
        self.located(body, Err(self.fail(codes::NO_MATCH, message)))
    }
}
