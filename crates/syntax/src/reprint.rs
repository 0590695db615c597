//! The tokens of an assertion or a `print` as one line of text.

use crate::ast::UnaryOp;
use crate::token::{Bracket, Kind, Symbol, Token};

/// With one space wherever the author put white space or a comment.
pub fn as_written(text: &str, tokens: &[Token]) -> String {
    let spell = |token: Token, line: &mut String| match token.kind {
        Kind::Property => line.push_str(&words(token.text(text))),
        _ => line.push_str(token.text(text)),
    };
    join(tokens, |index| tokens[index - 1].end < tokens[index].start, spell)
}

/// With FDR's spacing and its spelling of properties, but without its wrapping of long lines.
/// Brackets stay as written, so the tokens say all that the tree would.
pub fn as_fdr(text: &str, tokens: &[Token]) -> String {
    let spell = |token: Token, line: &mut String| match token.kind {
        Kind::Property => line.push_str(&property(token.text(text))),
        _ => line.push_str(token.text(text)),
    };
    // The `:` of an input is tight, and that of a generator is not.
    let mut in_input = false;
    let is_spaced = |index: usize| {
        let (left, right) = (tokens[index - 1].kind, tokens[index].kind);
        match left {
            Kind::Infix(Symbol::Input | Symbol::Nondeterministic) => in_input = true,
            Kind::Arrow => in_input = false,
            _ => {}
        }
        !(in_input && (left == Kind::Colon || right == Kind::Colon)) && is_spaced(left, right)
    };
    join(tokens, is_spaced, spell)
}

fn join(
    tokens: &[Token],
    mut is_spaced: impl FnMut(usize) -> bool,
    spell: impl Fn(Token, &mut String),
) -> String {
    let mut line = String::new();
    for (index, &token) in tokens.iter().enumerate() {
        if index > 0 && is_spaced(index) {
            line.push(' ');
        }
        spell(token, &mut line);
    }
    line
}

fn is_spaced(left: Kind, right: Kind) -> bool {
    use Bracket::*;
    let is_tight = |kind| {
        matches!(
            kind,
            Kind::Dot
                | Kind::Range
                | Kind::Qualifier
                | Kind::Infix(Symbol::Input | Symbol::Output | Symbol::Nondeterministic)
        )
    };
    match (left, right) {
        // Together, these would be `{-`, `<-` or `--`.
        (Kind::Open(Set | Sequence) | Kind::Unary(_), Kind::Unary(UnaryOp::Negate)) => true,
        (Kind::Open(Round | Set | Productions | Sequence | Square | Renaming), _) => false,
        (_, Kind::Close(Round | Set | Productions | Sequence | Square | Renaming)) => false,
        (Kind::Unary(UnaryOp::Negate | UnaryOp::Length), _) | (_, Kind::Comma) => false,
        (_, Kind::Open(Round)) if left.ends_operand() => false,
        _ => !is_tight(left) && !is_tight(right),
    }
}

fn property(written: &str) -> String {
    let inner = written.trim_matches(':').replace(['-', ']'], " ");
    let mut parts = inner.split('[').skip(1).map(words);
    let phrase = parts.next().unwrap_or_default();
    let mode = parts.next().map(|mode| format!(" [{mode}]")).unwrap_or_default();
    match phrase.as_str() {
        "livelock free" => format!(":[divergence free{mode}]"),
        "tau priority" | "tau priority over" => ":[tau priority over]:".to_owned(),
        "has trace" | "symmetric" | "symmetry reduce" => format!(":[{phrase}{mode}]:"),
        _ => format!(":[{phrase}{mode}]"),
    }
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
