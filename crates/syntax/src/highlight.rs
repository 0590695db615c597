//! Tokens as highlighters and editors see them.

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
    /// Also `true`, `false` and the words of a property such as `:[deadlock free]`.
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
pub fn classify(_text: &str) -> Vec<ClassifiedToken> {
    todo!()
}

/// Whether `text` can be declared as a name.
pub fn is_identifier(_text: &str) -> bool {
    todo!()
}

#[rustfmt::skip]
pub const KEYWORDS: &[&str] = &[
    "and", "assert", "channel", "datatype", "else", "endmodule", "exports", "external", "false",
    "if", "include", "instance", "let", "module", "nametype", "not", "or", "print", "subtype",
    "then", "Timed", "transparent", "true", "within",
];
