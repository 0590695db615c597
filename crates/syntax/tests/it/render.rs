//! Trees as text, with every grouping shown.

use cspcheck_syntax::ast::*;

#[derive(Clone, Copy)]
pub struct Render<'a>(pub &'a Tree);

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn names(names: &[Name]) -> String {
    join(names, ", ", |name| name.text.clone())
}

fn path(path: &Path) -> String {
    join(&path.modules, "", |module| format!("{}::", module.text)) + &path.name.text
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Int(n) => n.to_string(),
        Literal::Bool(b) => b.to_string(),
        Literal::Char(c) => format!("{c:?}"),
        Literal::String(s) => format!("{s:?}"),
    }
}

impl Render<'_> {
    pub fn decls(self, decls: &[DeclId], separator: &str) -> String {
        join(decls, separator, |&decl| self.decl(decl))
    }

    fn decl(self, decl: DeclId) -> String {
        let variants = |variants: &[Variant]| {
            join(variants, " | ", |v| {
                format!("{}({})", path(&v.constructor), self.exprs(&v.fields))
            })
        };
        match &self.0[decl].kind {
            DeclKind::Error(declared) => format!("error({})", names(declared)),
            DeclKind::Value { pattern, body } => {
                format!("{} = {}", self.pattern(*pattern), self.expr(*body))
            }
            DeclKind::Function { name, clauses } => join(clauses, " | ", |clause| {
                let lists = join(&clause.parameters, "", |ps| format!("({})", self.patterns(ps)));
                format!("{}{lists} = {}", name.text, self.expr(clause.body))
            }),
            DeclKind::Annotation { names: declared, constraints, ty } => {
                let show = |c: &Constraint| format!("{} {} => ", c.class.text, c.variable.text);
                format!("{} :: {}{}", names(declared), join(constraints, "", show), self.ty(*ty))
            }
            DeclKind::Channel { names: declared, fields } => {
                format!("channel {}{}", names(declared), self.optional(" : ", *fields))
            }
            DeclKind::Datatype { name, variants: all } => {
                format!("datatype {} = {}", name.text, variants(all))
            }
            DeclKind::Subtype { name, variants: all } => {
                format!("subtype {} = {}", name.text, variants(all))
            }
            DeclKind::Nametype { name, body } => {
                format!("nametype {} = {}", name.text, self.expr(*body))
            }
            DeclKind::Transparent(declared) => format!("transparent {}", names(declared)),
            DeclKind::External(declared) => format!("external {}", names(declared)),
            DeclKind::Module { name, parameters, private, exported } => {
                let (private, exported) = (self.decls(private, "; "), self.decls(exported, "; "));
                let parameters = self.patterns(parameters);
                format!("module {}({parameters}) {{{private}}} exports {{{exported}}}", name.text)
            }
            DeclKind::Instance { name, module, arguments } => {
                format!("instance {} = {}({})", name.text, path(module), self.exprs(arguments))
            }
            DeclKind::Timed { duration, decls } => {
                format!("Timed{} {{{}}}", self.optional(" ", *duration), self.decls(decls, "; "))
            }
            DeclKind::Include { path, .. } => format!("include {path}"),
            DeclKind::Assert(assertion) => format!("assert {}", self.assertion(assertion)),
            DeclKind::Print(print) => format!("print {}", self.expr(print.expr)),
        }
    }

    pub fn assertion(self, assertion: &Assertion) -> String {
        let check = |name, model: &Option<Model>, process: &ExprId| {
            format!("{name} {model:?} {}", self.expr(*process))
        };
        let property = match &assertion.property {
            Property::Refinement { model, specification, implementation } => {
                format!("{model:?} {}", self.exprs(&[*specification, *implementation]))
            }
            Property::DeadlockFree { model, process } => check("deadlock", model, process),
            Property::DivergenceFree { model, process } => check("divergence", model, process),
            Property::Deterministic { model, process } => check("determinism", model, process),
            Property::HasTrace { model, process, trace } => {
                format!("{}: {}", check("trace", model, process), self.exprs(trace))
            }
            Property::Symmetric { process, types } => {
                format!("symmetric {}: {}", self.expr(*process), self.exprs(types))
            }
            Property::Boolean(expr) => format!("boolean {}", self.expr(*expr)),
        };
        let options = join(&assertion.options, "", |option| match &option.kind {
            OptionKind::PartialOrderReduce(mode) => format!(" +order({})", names(mode.as_slice())),
            OptionKind::TauPriority(events) => format!(" +priority({})", self.expr(*events)),
            OptionKind::SymmetryReduce(types) => format!(" +symmetry({})", self.exprs(types)),
        });
        format!("{}{property}{options}", if assertion.negated { "not " } else { "" })
    }

    fn exprs(self, exprs: &[ExprId]) -> String {
        join(exprs, ", ", |&expr| self.expr(expr))
    }

    fn optional(self, before: &str, expr: Option<ExprId>) -> String {
        expr.map_or(String::new(), |expr| format!("{before}{}", self.expr(expr)))
    }

    pub fn expr(self, expr: ExprId) -> String {
        let e = |expr: &ExprId| self.expr(*expr);
        let items = |items: &Items| match items {
            Items::List(list) => self.exprs(list),
            Items::Range(from, to) => format!("{}..{}", e(from), self.optional("", *to)),
        };
        match &self.0[expr].kind {
            ExprKind::Error(parts) => format!("error({})", self.exprs(parts)),
            ExprKind::Literal(value) => literal(value),
            ExprKind::Name(name) => path(name),
            ExprKind::Paren(inner) => e(inner),
            ExprKind::Apply(f, arguments) => format!("{}({})", e(f), self.exprs(arguments)),
            ExprKind::Lambda(ps, body) => format!("(\\ {} @ {})", self.patterns(ps), e(body)),
            ExprKind::Let(ds, body) => format!("(let {} within {})", self.decls(ds, "; "), e(body)),
            ExprKind::If(c, a, b) => format!("(if {} then {} else {})", e(c), e(a), e(b)),
            ExprKind::Unary(op, a) => format!("({op:?} {})", e(a)),
            ExprKind::Binary(op, a, b) => format!("({} {op:?} {})", e(a), e(b)),
            ExprKind::Dot(parts) => format!("({})", join(parts, ".", e)),
            ExprKind::Tuple(parts) => format!("({})", self.exprs(parts)),
            ExprKind::Sequence(all, st) => format!("<{}{}>", items(all), self.statements(st)),
            ExprKind::Set(all, st) => format!("{{{}{}}}", items(all), self.statements(st)),
            ExprKind::Productions(all, st) => {
                format!("{{|{}{}|}}", self.exprs(all), self.statements(st))
            }
            ExprKind::Map(entries) => format!("(|{}|)", self.entries(entries)),
            ExprKind::Process(process) => format!("({})", self.process(process)),
        }
    }

    fn process(self, process: &Process) -> String {
        let e = |expr: &ExprId| self.expr(*expr);
        match process {
            Process::Prefix { event, fields, then } => {
                format!("{}{} -> {}", e(event), join(fields, "", |f| self.field(f)), e(then))
            }
            Process::Guard { condition, process } => format!("{} & {}", e(condition), e(process)),
            Process::Binary { operator, left, right } => {
                format!("{} {} {}", e(left), self.operator(operator), e(right))
            }
            Process::AlphabetisedParallel { left, left_alphabet: a, right_alphabet: b, right } => {
                format!("{} [{} || {}] {}", e(left), e(a), e(b), e(right))
            }
            Process::Hide { process, events } => format!("{} \\ {}", e(process), e(events)),
            Process::Project { process, events } => format!("{} |\\ {}", e(process), e(events)),
            Process::Rename { process, pairs } => {
                format!("{}[[{}]]", e(process), self.pairs(pairs))
            }
            Process::Replicated { operator, statements, body } => {
                format!("{}{} @ {}", self.operator(operator), self.statements(statements), e(body))
            }
            Process::ReplicatedAlphabetised { statements, alphabet, body } => {
                format!("||{} @ [{}] {}", self.statements(statements), e(alphabet), e(body))
            }
        }
    }

    fn operator(self, operator: &Operator) -> String {
        match operator {
            Operator::ExternalChoice => "[]".into(),
            Operator::InternalChoice => "|~|".into(),
            Operator::SlidingChoice => "[>".into(),
            Operator::Sequence => ";".into(),
            Operator::Interrupt => "/\\".into(),
            Operator::Interleave => "|||".into(),
            Operator::Parallel(set) => format!("[|{}|]", self.expr(*set)),
            Operator::Linked(pairs) => format!("[{}]", self.pairs(pairs)),
            Operator::Exception(set) => format!("[|{}|>", self.expr(*set)),
            Operator::SynchronisingChoice(set) => format!("[+{}+]", self.expr(*set)),
            Operator::SynchronisingInterrupt(set) => format!("/+{}+\\", self.expr(*set)),
        }
    }

    fn field(self, field: &Field) -> String {
        let (mark, pattern, set) = match field.kind {
            FieldKind::Output(value) => return format!("!{}", self.expr(value)),
            FieldKind::Input(pattern, set) => ('?', pattern, set),
            FieldKind::Nondeterministic(pattern, set) => ('$', pattern, set),
        };
        format!("{mark}{}{}", self.pattern(pattern), self.optional(":", set))
    }

    fn entries(self, entries: &[(ExprId, ExprId)]) -> String {
        join(entries, ", ", |&(a, b)| format!("{} to {}", self.expr(a), self.expr(b)))
    }

    fn pairs(self, pairs: &Pairs) -> String {
        self.entries(&pairs.pairs) + &self.statements(&pairs.statements)
    }

    fn statements(self, statements: &[Statement]) -> String {
        join(statements, "", |statement| match *statement {
            Statement::Generator(p, e) => format!(" for {} in {}", self.pattern(p), self.expr(e)),
            Statement::Filter(condition) => format!(" when {}", self.expr(condition)),
        })
    }

    fn patterns(self, patterns: &[PatternId]) -> String {
        join(patterns, ", ", |&pattern| self.pattern(pattern))
    }

    fn pattern(self, pattern: PatternId) -> String {
        match &self.0[pattern].kind {
            PatternKind::Error => "error".into(),
            PatternKind::Wildcard => "_".into(),
            PatternKind::Name(name) => path(name),
            PatternKind::Literal(value) => literal(value),
            PatternKind::Tuple(parts) => format!("({})", self.patterns(parts)),
            PatternKind::Sequence { front, rest: None, .. } => {
                format!("<{}>", self.patterns(front))
            }
            PatternKind::Sequence { front, rest: Some(rest), back } => {
                format!(
                    "<{}>^{}^<{}>",
                    self.patterns(front),
                    self.pattern(*rest),
                    self.patterns(back)
                )
            }
            PatternKind::Set(item) => format!("{{{}}}", self.patterns(item.as_slice())),
            PatternKind::Dot(parts) => format!("({})", join(parts, ".", |&p| self.pattern(p))),
            PatternKind::Both(a, b) => format!("({} @@ {})", self.pattern(*a), self.pattern(*b)),
        }
    }

    fn ty(self, ty: TypeId) -> String {
        let t = |ty: &TypeId| self.ty(*ty);
        match &self.0[ty].kind {
            TypeKind::Error => "error".into(),
            TypeKind::Name(name) => path(name),
            TypeKind::Sequence(item) => format!("<{}>", t(item)),
            TypeKind::Set(item) => format!("{{{}}}", t(item)),
            TypeKind::Tuple(parts) => format!("({})", join(parts, ", ", t)),
            TypeKind::Map(key, value) => format!("(|{} to {}|)", t(key), t(value)),
            TypeKind::Function(all, result) => format!("[{} -> {}]", join(all, ", ", t), t(result)),
            TypeKind::Dot(a, b) => format!("({}.{})", t(a), t(b)),
            TypeKind::Dotable(a, b) => format!("({} => {})", t(a), t(b)),
            TypeKind::Extendable(a, b) => format!("({} =>* {})", a.text, t(b)),
        }
    }
}
