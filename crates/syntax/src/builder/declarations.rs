//! Declarations whose parts need converting, and what is kept of a broken one.

use super::{Builder, unquote};
use crate::ast::*;
use crate::token::{Bracket, Keyword, Kind, LiteralKind, Token};
use crate::{Span, codes};

impl Builder<'_> {
    pub fn definition(&mut self, head: ExprId, equals: Span, body: ExprId) -> DeclKind {
        let (mut function, mut parameters) = (head, Vec::new());
        while let ExprKind::Apply(inner, arguments) = &mut self.tree.exprs[function].kind {
            let arguments = std::mem::take(arguments);
            function = *inner;
            parameters.push(self.patterns(arguments));
        }
        parameters.reverse();
        let kind = if parameters.is_empty() {
            DeclKind::Value { pattern: self.pattern(head), body }
        } else if let Some(Path { name, .. }) = self.declared(function, "a function", false) {
            let span = self.whole_span();
            let clause = Clause { span, name_span: name.span, parameters, body };
            DeclKind::Function { name, clauses: vec![clause] }
        } else {
            DeclKind::Error(Vec::new())
        };
        let head_is_damaged = self.current.damage.is_some_and(|at| at < equals.start);
        if head_is_damaged { DeclKind::Error(Vec::new()) } else { kind }
    }

    pub fn variants(&mut self, clauses: Vec<ExprId>, may_qualify: bool) -> Vec<Variant> {
        let variant = |clause: ExprId| {
            let (head, fields) = match &self.tree[clause].kind {
                ExprKind::Dot(parts) => (parts[0], parts[1..].to_vec()),
                _ => (clause, Vec::new()),
            };
            let constructor = self.declared(head, "a constructor", may_qualify)?;
            Some(Variant { span: self.tree[clause].span, constructor, fields })
        };
        clauses.into_iter().filter_map(variant).collect()
    }

    fn declared(&mut self, expr: ExprId, what: &str, may_qualify: bool) -> Option<Path> {
        match self.take(expr) {
            ExprKind::Name(path) if may_qualify || path.modules.is_empty() => Some(path),
            _ => {
                let message = format!("expected the name of {what}");
                self.error(codes::UNEXPECTED_TOKEN, self.tree[expr].span, message);
                None
            }
        }
    }

    /// Only the header. The layout pass adds the declarations.
    pub fn module(&mut self, name: Name, parameters: Option<(Vec<ExprId>, Span)>) -> DeclKind {
        let parameters = self.module_arguments(parameters);
        let parameters = self.patterns(parameters);
        DeclKind::Module { name, parameters, private: Vec::new(), exported: Vec::new() }
    }

    pub fn module_arguments(&mut self, list: Option<(Vec<ExprId>, Span)>) -> Vec<ExprId> {
        let Some((arguments, span)) = list else { return Vec::new() };
        if arguments.is_empty() {
            let message = "a module without parameters is written without `()`";
            self.report(codes::UNEXPECTED_TOKEN, span, message);
        }
        arguments
    }

    pub fn include(&mut self, (kind, path_span): (LiteralKind, Span)) -> DeclKind {
        if kind != LiteralKind::String {
            self.error(codes::UNEXPECTED_TOKEN, path_span, "expected a file name in double quotes");
        }
        DeclKind::Include { path: unquote(&self.text[path_span.range()]).to_owned(), path_span }
    }

    /// Keeps as much of a damaged declaration as cannot lead later phases to a false error.
    pub(super) fn salvage(&mut self, mut kind: DeclKind) -> DeclKind {
        let body = match (&mut kind, self.current.tokens[0].kind) {
            (_, Kind::Keyword(Keyword::Assert)) => return self.broken_assertion(kind),
            (_, Kind::Keyword(Keyword::Timed)) => {
                let duration = Some(self.expr((ExprKind::Error(Vec::new()), self.whole_span())));
                return DeclKind::Timed { duration, decls: Vec::new() };
            }
            // Recovery can throw a keyword away, and read the rest as a definition.
            (_, Kind::Keyword(_)) => return DeclKind::Error(self.guess_names()),
            (DeclKind::Value { body, .. }, _) => body,
            (DeclKind::Function { clauses, .. }, _) => &mut clauses[0].body,
            _ => return DeclKind::Error(self.guess_names()),
        };
        *body = self.expr((ExprKind::Error(vec![*body]), self.tree[*body].span));
        kind
    }

    /// The names that the tokens of a broken declaration seem to declare.
    fn guess_names(&self) -> Vec<Name> {
        use Keyword::*;
        let tokens = &self.current.tokens[..];
        let position = |kind| tokens.iter().position(|token| token.kind == kind);
        let before = |kind| &tokens[..position(kind).unwrap_or(tokens.len())];
        let mut names = match (tokens[0].kind, tokens.get(1).map(|token| token.kind)) {
            (Kind::Keyword(Include), _) => Vec::new(),
            (Kind::Keyword(Subtype | Nametype | Instance | Module), _) => {
                self.names(tokens).take(1).collect()
            }
            (Kind::Name, Some(Kind::Open(Bracket::Round))) => self.names(&tokens[..1]).collect(),
            _ if position(Kind::Equals).is_some() => self.names(before(Kind::Equals)).collect(),
            _ if position(Kind::HasType).is_some() => self.names(before(Kind::HasType)).collect(),
            (Kind::Keyword(_), _) | (_, Some(Kind::Name | Kind::Comma | Kind::Colon)) => {
                self.names(before(Kind::Colon)).collect()
            }
            _ => self.names(&tokens[..1]).collect::<Vec<_>>(),
        };
        if tokens[0].kind == Kind::Keyword(Datatype) {
            names.extend(self.guess_constructors());
        }
        names
    }

    fn guess_constructors(&self) -> impl Iterator<Item = Name> {
        let starts_variant = |previous: Kind| {
            matches!(previous, Kind::Equals | Kind::Bar | Kind::Comma) || previous.ends_operand()
        };
        let pairs = self.current.tokens.windows(2).filter(move |pair| starts_variant(pair[0].kind));
        pairs.flat_map(|pair| self.names(&pair[1..]))
    }

    /// The names that a broken definition may hide: the constructors of a datatype that has lost
    /// its keyword, and the name before each further `=`, where it has run into other definitions.
    pub fn swallowed_names(&self) -> Vec<Name> {
        let tokens = &self.current.tokens;
        let mut names = Vec::new();
        let mut depth = 0;
        let has_variants = tokens.iter().any(|token| {
            depth += nesting(token);
            depth == 0 && token.kind == Kind::Bar
        });
        if has_variants && tokens[0].kind == Kind::Name {
            names.extend(self.guess_constructors());
        }
        for part in tokens.split_inclusive(|t| t.kind == Kind::Equals).skip(1) {
            let [head @ .., Token { kind: Kind::Equals, .. }] = part else { continue };
            let mut depth = 0;
            let name = head.iter().rposition(|token| {
                depth += nesting(token);
                depth == 0 && token.kind == Kind::Name
            });
            names.extend(name.into_iter().flat_map(|at| self.names(&head[at..=at])));
        }
        names
    }

    fn names(&self, tokens: &[Token]) -> impl Iterator<Item = Name> {
        let names = tokens.iter().filter(|token| token.kind == Kind::Name);
        names.map(|token| self.name(token.start, token.end))
    }
}

fn nesting(token: &Token) -> i32 {
    match token.kind {
        Kind::Open(_) => 1,
        Kind::Close(_) | Kind::CloseException => -1,
        _ => 0,
    }
}
