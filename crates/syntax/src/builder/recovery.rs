//! The grammar's errors: which to report, and in what words.

use super::{Builder, Chain};
use crate::ast::{ExprId, ExprKind};
use crate::token::{Keyword, Kind, Symbol, Token};
use crate::{Diagnostic, KEYWORDS, Span, codes};
use lalrpop_util::ErrorRecovery;

type ParseError = lalrpop_util::ParseError<u32, Kind, GiveUp>;

/// Each recovery costs time in proportion to the nesting, so a declaration gets only so many.
const MAX_RECOVERIES: usize = 25;

/// As in yacc, an error this few tokens after another is taken for its echo.
const ECHO_TOKENS: usize = 3;

/// So many separators and keywords in a row, within brackets, are certainly a mistake.
const MAX_JUNK: usize = 8;

pub struct GiveUp;

/// The grammar searches its whole stack before it drops a token, so it is shown only the start of a
/// long run that it would have to drop. It can resume at any operand or operator.
pub(super) fn without_long_junk(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let (mut depth, mut run) = (0usize, 0);
    tokens.iter().filter(move |token| {
        use Kind::*;
        match token.kind {
            Open(_) | If | Lambda | Replicated(_) | ReplicatedBars => depth += 1,
            Close(_) | CloseException | Else | At => depth = depth.saturating_sub(1),
            Name | Literal(_) | Wildcard | Invalid | Unary(_) | Definitions(_) => {}
            Infix(_) | Dot | Colon | Arrow | Then => {}
            _ => {
                run += 1;
                return depth == 0 || run <= MAX_JUNK;
            }
        }
        run = 0;
        true
    })
}

impl Builder<'_> {
    /// Called when the grammar has put an error node in place of `start..end`.
    pub fn recover(
        &mut self,
        start: u32,
        recovery: ErrorRecovery<u32, Kind, GiveUp>,
        end: u32,
    ) -> Result<Span, GiveUp> {
        let at = self.unexpected(recovery.error);
        // With tokens thrown away, the brackets may no longer balance.
        if !recovery.dropped_tokens.is_empty() || (start < at && end <= at && self.has(start, end))
        {
            self.current.quiet_until = u32::MAX;
        }
        self.current.recoveries += 1;
        if self.current.recoveries > MAX_RECOVERIES {
            Err(GiveUp)
        } else {
            Ok(self.span(start, end))
        }
    }

    /// Called when the grammar cannot go on.
    pub(super) fn fail(&mut self, error: ParseError) {
        if self.is_damaged() {
            self.current.quiet_until = u32::MAX;
        }
        self.unexpected(error);
    }

    /// Joins the expressions on either side of a missing operator.
    pub fn bridge(&mut self, left: ExprId, right: Chain) -> ExprId {
        let right = self.resolve(right);
        self.postfix(left, ExprKind::Error(vec![left, right]), self.tree[right].span.end)
    }

    pub(super) fn mark_damage(&mut self, span: Span) {
        let current = &mut self.current;
        current.damage = Some(current.damage.unwrap_or(u32::MAX).min(span.start));
        let next = current.tokens.partition_point(|token| token.start < span.end);
        let resume = current.tokens.get(next + ECHO_TOKENS).map_or(u32::MAX, |token| token.start);
        current.quiet_until = current.quiet_until.max(resume);
    }

    /// Whether a token starts in this range.
    fn has(&self, start: u32, end: u32) -> bool {
        let before = |offset| self.current.tokens.partition_point(|token| token.start < offset);
        before(start) < before(end)
    }

    /// Reports the error unless it is an echo, and gives its offset.
    fn unexpected(&mut self, error: ParseError) -> u32 {
        let tokens = &self.current.tokens;
        let index = |end: u32| tokens.partition_point(|token| token.end < end);
        let (index, expected) = match error {
            ParseError::UnrecognizedToken { token, expected } => (index(token.2), expected),
            ParseError::ExtraToken { token } => (index(token.2), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (tokens.len(), expected),
            ParseError::InvalidToken { .. } | ParseError::User { .. } => return 0,
        };
        let (before, after) = tokens.split_at(index);
        let place = Place { text: self.text, before, after, expected };
        let blamed = tokens[index.min(tokens.len() - 1)];
        let span = self.span(blamed.start, blamed.end);
        let at = after.first().map_or(span.end, |token| token.start);
        if at >= self.current.quiet_until && !(self.is_damaged() && place.may_be_echo()) {
            let error = place.explain(span, self.whole_span());
            self.diagnostics.push(error);
        }
        if blamed.kind == Kind::HasType {
            // A type follows, which makes no sense as an expression.
            self.current.quiet_until = u32::MAX;
        }
        self.mark_damage(if after.is_empty() { self.span(at, at) } else { span });
        at
    }
}

const TIGHT_ANNOTATION: &str = "the `::` of a type annotation needs a space before or after it";

/// The tokens of a declaration, split where the grammar stopped.
struct Place<'a> {
    text: &'a str,
    before: &'a [Token],
    after: &'a [Token],
    /// The grammar's names for the terminals that it could have taken, in double quotes.
    expected: Vec<String>,
}

impl Place<'_> {
    fn explain(&self, span: Span, whole: Span) -> Diagnostic {
        let error =
            |span, message: String| Diagnostic::error(codes::UNEXPECTED_TOKEN, span, message);
        if let Some((word, keyword)) = self.misspelt_keyword() {
            let message = format!("unknown keyword `{word}`: did you mean `{keyword}`?");
            return error(Span { end: whole.start + word.len() as u32, ..whole }, message);
        }
        if self.after.is_empty() && self.expects("=") && self.in_expression() {
            let first = self.before[0];
            let note = if self.before.iter().any(|token| token.kind == Kind::Qualifier) {
                TIGHT_ANNOTATION
            } else {
                "a line continues the one above only if an operator stands between them; \
                 `(`, `{`, `<` and `-` at its start do not count"
            };
            let message = "expected a declaration, such as `name = ...`, but found an expression";
            return error(Span { end: first.end, ..whole }, message.into()).with_note(note);
        }
        let wanted = self.wanted();
        let message = match (self.before.last().filter(|t| t.start < t.end), self.after.first()) {
            (_, Some(&found)) => format!("expected {wanted}, but found {}", self.quote(found)),
            (Some(&last), None) => format!("expected {wanted} after {}", self.quote(last)),
            (None, None) => format!("expected {wanted}"),
        };
        self.trap().into_iter().fold(error(span, message), Diagnostic::with_note)
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
    }

    /// Whether an operator could come next. `expected` may not say so, because the grammar
    /// sometimes ends the expression before it sees the error.
    fn in_expression(&self) -> bool {
        let has = |kind| self.before.iter().any(|token| token.kind == kind);
        let has_expressions = match self.before.first().map(|first| first.kind) {
            Some(Kind::Keyword(Keyword::Assert)) => true,
            Some(Kind::Keyword(Keyword::Channel)) => has(Kind::Colon),
            Some(Kind::Keyword(Keyword::Datatype | Keyword::Subtype | Keyword::Nametype)) => {
                has(Kind::Equals)
            }
            Some(Kind::Keyword(_)) => self.expects(")"),
            _ => !has(Kind::HasType) && (self.expects("=") || !self.expects("::")),
        };
        has_expressions && self.before.last().is_some_and(|last| last.kind.ends_operand())
    }

    /// After one mistake, the separators of a list can all be out of place.
    fn may_be_echo(&self) -> bool {
        let is_separator = |token: &Token| {
            use Kind::*;
            matches!(
                token.kind,
                Comma | Bar | Range | From | Link | Close(_) | Refines(_) | Property
            )
        };
        !self.expects("lambda") && self.after.first().is_some_and(is_separator)
    }

    fn wanted(&self) -> String {
        let mut words: Vec<String> = Vec::new();
        if self.before.is_empty() {
            return "a declaration".into();
        } else if self.expects("lambda") {
            return "an expression".into();
        } else if self.expects("literal") {
            return "a file name in double quotes".into();
        } else if self.expects("name") && self.expects("{") {
            return "a type".into();
        } else if self.in_expression() {
            words.push("an operator".into());
        } else if self.expects("name") && !self.expects("=>") {
            words.push("a name".into());
        }
        let shown = [
            "=", "=>", "<-", "<->", "||", ",", ")", "}", "|}", "|)", ">", "]", "]]", "|]", "+]",
            "then", "else", "@",
        ];
        let alone: &[&str] = if self.in_expression() { &[] } else { &[":", "::", "->", "[", "("] };
        let symbols = shown.iter().chain(alone).filter(|symbol| self.expects(symbol));
        words.extend(symbols.map(|symbol| format!("`{symbol}`")));
        match words.split_last() {
            None => "the end of the line".into(),
            Some((only, [])) => only.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }

    fn quote(&self, token: Token) -> String {
        match (token.kind, token.text(self.text)) {
            (Kind::Definitions(_), _) if self.after.is_empty() => "`within`".into(),
            (Kind::Definitions(_), _) => "`let`".into(),
            (_, text) if text.chars().count() > 40 => {
                format!("`{}...`", text.chars().take(30).collect::<String>())
            }
            (_, text) => format!("`{text}`"),
        }
    }

    fn misspelt_keyword(&self) -> Option<(&str, &str)> {
        let [Token { kind: Kind::Name, .. }] = self.before else { return None };
        let word = self.before[0].text(self.text);
        let lower = word.to_lowercase();
        let is_near = |keyword: &&&str| {
            keyword.len() > 4
                && **keyword != word
                && strsim::osa_distance(&lower, &keyword.to_lowercase()) <= keyword.len() / 4
        };
        self.after.first()?;
        KEYWORDS.iter().find(is_near).map(|keyword| (word, *keyword))
    }

    /// What the author probably meant, for the mistakes that people often make.
    fn trap(&self) -> Option<&'static str> {
        let kind = |token: Option<&Token>| token.map(|token| token.kind);
        let previous = kind(self.before.last());
        let found = self.after.first()?;
        let touches_next = self.after.get(1).is_some_and(|next| next.start == found.end);
        let in_expression = self.in_expression();
        let in_type = self.before.iter().any(|token| token.kind == Kind::HasType);
        let is_qualified = kind(self.before.get(1)) == Some(Kind::Qualifier);
        Some(match found.kind {
            _ if is_qualified && self.expects("=") => TIGHT_ANNOTATION,
            Kind::Equals if in_expression => {
                "equality is `==`, and each definition needs a line of its own"
            }
            Kind::Yields if in_expression => "CSPm has no implication: write `not a or b`",
            Kind::From if in_expression && self.expects("<->") => "a link is written `a <-> b`",
            Kind::From if in_expression && touches_next => {
                "`<-` is one token: to compare with a negative number, write `< -`"
            }
            Kind::Bars if in_expression => {
                "parallel is `P [| A |] Q`, `P [A || B] Q` or `P ||| Q`; disjunction is `or`"
            }
            Kind::Bar if in_expression => "choice is `[]` or `|~|`; a datatype needs its keyword",
            Kind::GREATER if previous == Some(Kind::LESS) => "inequality is `!=`",
            Kind::GREATER if previous == Some(Kind::MINUS) => "`->` has no space in it",
            Kind::Infix(Symbol::Output) if self.expects("lambda") => "negation is `not`",
            Kind::Arrow if in_type => "a function's argument types need brackets: `(a) -> b`",
            Kind::Refines(_) | Kind::Property
                if kind(self.before.first()) != Some(Kind::Keyword(Keyword::Assert)) =>
            {
                "a check is a declaration of its own, which starts with `assert`"
            }

            _ if found.starts_line && in_expression => "the line above may lack its last operator",
            _ => return None,
        })
    }
}
