//! Why an evaluation gave no value.

use crate::Limit;
use cspcheck_syntax::{Code, Span};
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub enum Error {
    /// The script is at fault.
    Script(Arc<EvalError>),
    /// A limit was reached, with what was growing or running at the time, if that is known.
    Limit(Limit, Option<Arc<str>>),
}

#[derive(Clone, Debug)]
pub struct EvalError {
    pub code: Code,
    pub message: String,
    pub span: Option<Span>,
    pub notes: Vec<String>,
    /// Innermost first.
    pub stack: Vec<Frame>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    /// With its arguments, such as `f(3, <1, 2>)`.
    pub call: String,
    pub span: Span,
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Error::Limit(limit, None)
    }
}
