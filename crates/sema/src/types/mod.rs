//! Hindley-Milner inference with CSPm's dotted types.

use crate::ir::{ExprId, Program, SymbolId};
use cspcheck_syntax::Diagnostic;

pub fn infer(_program: &Program, _diagnostics: &mut Vec<Diagnostic>) -> Types {
    Types {}
}

pub struct Types {}

impl Types {
    /// Whether `symbol` is a process, or gives one once it has all of its parameter lists.
    pub fn yields_process(&self, _symbol: SymbolId) -> bool {
        todo!()
    }

    pub fn is_process(&self, _expr: ExprId) -> bool {
        todo!()
    }

    /// The type in CSPm's notation, constraints included.
    pub fn of_symbol(&self, _program: &Program, _symbol: SymbolId) -> Option<String> {
        todo!()
    }

    pub fn of_expr(&self, _program: &Program, _expr: ExprId) -> Option<String> {
        todo!()
    }
}
