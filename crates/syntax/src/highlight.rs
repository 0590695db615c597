//! Tokens as highlighters and editors see them.

use crate::layout::Layout;
use crate::lexer::lex;
use crate::token::{Kind, LiteralKind, Token};
use crate::{FileId, MAX_FILE_BYTES};
use logos::Logos;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassifiedToken {
    pub class: TokenClass,
    /// In bytes.
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenClass {
    Comment,
    /// Also `true`, `false` and the whole of a property such as `:[deadlock free]`.
    Keyword,
    Identifier,
    Number,
    /// A string or a character.
    String,
    Operator,
    /// `(`, `{`, `[[`, the `<` of a sequence, and the like.
    Open,
    Close,
    Comma,
    Invalid,
}

/// Splits any text into tokens, in order. Only white space lies between them.
pub fn classify(text: &str) -> Vec<ClassifiedToken> {
    if text.len() > MAX_FILE_BYTES {
        return vec![ClassifiedToken { class: TokenClass::Invalid, range: 0..text.len() }];
    }
    let file = FileId::new(0);
    let mut layout = Layout::new(file, text, lex(file, text));
    layout.file();
    let mut tokens = layout.tokens;
    tokens.append(&mut layout.comments);
    tokens.sort_by_key(|token| token.start);
    let classified = |token: Token| ClassifiedToken {
        class: class(token, text),
        range: token.start as usize..token.end as usize,
    };
    tokens.into_iter().map(classified).collect()
}

fn class(token: Token, text: &str) -> TokenClass {
    match token.kind {
        Kind::LineComment | Kind::BlockComment => TokenClass::Comment,
        Kind::Name | Kind::Wildcard => TokenClass::Identifier,
        Kind::Literal(LiteralKind::Int) => TokenClass::Number,
        Kind::Literal(LiteralKind::Char | LiteralKind::String) => TokenClass::String,
        Kind::Open(_) => TokenClass::Open,
        Kind::Close(_) | Kind::CloseException => TokenClass::Close,
        Kind::Comma => TokenClass::Comma,
        Kind::Invalid => TokenClass::Invalid,
        Kind::Property => TokenClass::Keyword,
        _ if KEYWORDS.contains(&token.text(text)) => TokenClass::Keyword,
        _ => TokenClass::Operator,
    }
}

/// Whether `text` can be declared as a name.
pub fn is_identifier(text: &str) -> bool {
    let mut lexer = Kind::lexer(text);
    lexer.next() == Some(Ok(Kind::Name)) && lexer.slice() == text && !KEYWORDS.contains(&text)
}

#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "and", "assert", "channel", "datatype", "else", "endmodule", "exports", "external", "false",
    "if", "include", "instance", "let", "module", "nametype", "not", "or", "print", "subtype",
    "then", "Timed", "transparent", "true", "within",
];
