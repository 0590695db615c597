//! Text to tokens. Logos finds most of them; those that nest, or that can be malformed in ways
//! worth explaining, are finished by hand.

mod comments;
mod foreign;

pub use comments::doc_comment;

use crate::token::{Bracket, Kind, LiteralKind, Token};
use crate::{Diagnostic, FileId, Span, codes};
use logos::Logos;

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn lex(file: FileId, text: &str) -> Lexed {
    // To FDR a lone CR is white space. It ends lines only in a file that mostly ends them so.
    let lone =
        text.match_indices('\r').filter(|&(at, _)| !text[at + 1..].starts_with('\n')).count();
    if lone == 0 || lone >= text.matches('\n').count() {
        return scan(file, text);
    }
    let mut lexed = scan(file, &text.replace('\r', " "));
    for comment in lexed.comments.iter().filter(|it| it.kind == Kind::LineComment) {
        let (start, end) = (comment.start, comment.end);
        if text[start as usize..end as usize].trim_end().contains('\r') {
            let message =
                "this comment runs on past a carriage return, where an editor may show a new line";
            let warning =
                Diagnostic::warning(codes::MIXED_LINE_ENDS, Span { file, start, end }, message);
            lexed.diagnostics.push(warning.with_note("save the file with one kind of line end"));
        }
    }
    lexed
}

fn scan(file: FileId, text: &str) -> Lexed {
    let mut lexer = Lexer {
        file,
        // An editor's buffer has not been through `decode`, and may still end in Ctrl-Z.
        text: text.trim_end_matches(['\x1A', '\r', '\n']),
        start: 0,
        end: 0,
        line_start: 0,
        gap: Gap::Newline,
        unclosed_comments: Vec::new(),
        output: Lexed::default(),
    };
    loop {
        let mut logos = Kind::lexer(lexer.rest());
        let Some(kind) = logos.next() else { return lexer.output };
        (lexer.start, lexer.end) = (lexer.end + logos.span().start, lexer.end + logos.span().end);
        let kind = lexer.finish(kind.unwrap_or(Kind::Invalid));
        lexer.push(kind);
    }
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    /// The bounds of the current token.
    start: usize,
    end: usize,
    line_start: usize,
    gap: Gap,
    /// The `{-` further on that are known to be unclosed, last first.
    unclosed_comments: Vec<usize>,
    output: Lexed,
}

/// What lies between the last token and the current one.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Space,
    Newline,
    /// A newline before or inside a block comment. FDR ignores it, so it counts only before a
    /// word, where ignoring it could only give an error.
    CommentedNewline,
}

impl<'a> Lexer<'a> {
    /// Extends the current token to its true end, and gives its true kind.
    fn finish(&mut self, kind: Kind) -> Kind {
        if let Some(kind) = self.foreign_operator() {
            return kind;
        }
        let rest = self.rest();
        match kind {
            Kind::Invalid => self.foreign_character(),
            Kind::BlockComment => self.block_comment(),
            Kind::Literal(LiteralKind::String) => self.string(&['"']),
            Kind::Literal(LiteralKind::Char) => self.character(&['\'']),
            Kind::Property => self.property(),
            Kind::HasType if self.qualifies() => Kind::Qualifier,
            Kind::Wildcard if rest.starts_with(|c: char| c.is_alphanumeric() || c == '_') => {
                self.take_word();
                self.error(codes::INVALID_CHARACTER, "a name must start with a letter");
                Kind::Name
            }
            Kind::Open(Bracket::Round)
                if rest.starts_with('|') && !rest[1..].starts_with(['|', '~']) =>
            {
                self.end += 1;
                if !self.rest().starts_with(char::is_whitespace) {
                    self.warn("FDR4 needs a space after the `(|` of a map");
                }
                Kind::Open(Bracket::Map)
            }
            _ => kind,
        }
    }

    fn push(&mut self, kind: Kind) {
        if kind == Kind::Newline {
            (self.gap, self.line_start) = (Gap::Newline, self.end);
            return;
        }
        if kind == Kind::LineComment {
            self.end += self.rest_of_line().len();
        }
        let is_word = matches!(kind, Kind::Name | Kind::Keyword(_));
        let token = Token {
            kind,
            start: self.start as u32,
            end: self.end as u32,
            column: (self.start - self.line_start) as u32,
            starts_line: self.gap == Gap::Newline || (self.gap != Gap::Space && is_word),
        };
        match kind {
            Kind::LineComment => self.output.comments.push(token),
            Kind::BlockComment => {
                if self.gap == Gap::Newline || self.current().contains(['\r', '\n']) {
                    self.gap = Gap::CommentedNewline;
                }
                let starts_line = self.text[self.line_start..self.start].trim_end().is_empty();
                self.output.comments.push(Token { starts_line, ..token });
            }
            _ => {
                self.gap = Gap::Space;
                self.output.tokens.push(token);
            }
        }
    }

    fn string(&mut self, closers: &[char]) -> Kind {
        let mut escaped = false;
        let rest = self.rest();
        let stop = rest.char_indices().find(|&(_, c)| {
            let stops = matches!(c, '\r' | '\n') || (!escaped && closers.contains(&c));
            escaped = !escaped && c == '\\';
            stops
        });
        if let Some((at, quote)) = stop.filter(|(_, c)| closers.contains(c)) {
            self.end += at + quote.len_utf8();
            return Kind::Literal(LiteralKind::String);
        }
        self.error(codes::INVALID_LITERAL, "this string has no closing `\"` on its line");
        self.end += self.rest_of_line().len();
        Kind::Invalid
    }

    fn character(&mut self, closers: &[char]) -> Kind {
        let rest = self.rest();
        let mut chars = rest.strip_prefix('\\').unwrap_or(rest).chars();
        if chars.next().is_some_and(|c| !matches!(c, '\r' | '\n'))
            && chars.next().is_some_and(|c| closers.contains(&c))
        {
            self.end = self.text.len() - chars.as_str().len();
            return Kind::Literal(LiteralKind::Char);
        }
        self.take_word();
        let message = "expected one character between single quotes, as in `'a'`";
        let error = Diagnostic::error(codes::INVALID_LITERAL, self.span(), message)
            .with_note("a string takes double quotes, and a prime can only end a name");
        self.output.diagnostics.push(error);
        Kind::Invalid
    }

    /// Takes words up to the matching `]`, or failing that as many as the line has.
    fn property(&mut self) -> Kind {
        let rest = self.rest();
        let mut depth = 1;
        let stop = rest.char_indices().find(|&(_, c)| {
            depth += i32::from(c == '[') - i32::from(c == ']');
            depth == 0 || !(c.is_alphanumeric() || c.is_whitespace() || "[]-_".contains(c))
        });
        let words = &rest[..stop.map_or(rest.len(), |(at, _)| at)];
        if depth == 0 {
            self.end += words.len() + 1;
            let rest = self.rest();
            self.end += usize::from(rest.starts_with(':') && !rest.starts_with(":["));
        } else {
            self.end += first_line(words).split("--").next().unwrap_or("").trim_end().len();
        }
        Kind::Property
    }

    fn qualifies(&self) -> bool {
        let rest = self.rest();
        self.adjacent_name().is_some()
            && !rest.starts_with([' ', '\t', '\u{A0}'])
            && rest.trim_start().starts_with(char::is_alphabetic)
    }

    /// The name that ends just where the current token starts.
    fn adjacent_name(&self) -> Option<Token> {
        let last = self.output.tokens.last()?;
        (last.kind == Kind::Name && last.end as usize == self.start).then_some(*last)
    }

    fn take_word(&mut self) {
        let rest = self.rest();
        let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        self.end += rest.len() - after.trim_start_matches('\'').len();
    }

    fn current(&self) -> &'a str {
        &self.text[self.start..self.end]
    }

    fn rest(&self) -> &'a str {
        &self.text[self.end..]
    }

    fn rest_of_line(&self) -> &'a str {
        first_line(self.rest())
    }

    fn span(&self) -> Span {
        Span { file: self.file, start: self.start as u32, end: self.end as u32 }
    }

    fn error(&mut self, code: crate::Code, message: impl Into<String>) {
        self.output.diagnostics.push(Diagnostic::error(code, self.span(), message));
    }

    fn warn(&mut self, message: &str) {
        self.output.diagnostics.push(Diagnostic::warning(codes::NOT_FDR4, self.span(), message));
    }
}

fn first_line(text: &str) -> &str {
    &text[..text.find(['\r', '\n']).unwrap_or(text.len())]
}
