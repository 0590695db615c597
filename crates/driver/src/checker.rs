//! Runs the checks of one script.
#![allow(unused_variables)]

use crate::{Diagnostic, Options, Outcome, Script};

/// Keeps what it has evaluated and compiled from one check to the next. It stays on one thread.
pub struct Checker {}

/// Why an expression has no value.
#[derive(Clone, Debug)]
pub enum Failure {
    Error(Diagnostic),
    /// A limit was reached.
    Unknown(String),
}

impl Checker {
    /// `None` if the script has errors.
    pub fn new(script: &Script, options: Options) -> Option<Checker> {
        todo!()
    }

    /// Checks the assertion at this position, counted from 0.
    pub fn check(&mut self, assertion: usize) -> Outcome {
        todo!()
    }

    /// The value, as CSPm, of one of `LoadOptions::expressions`.
    pub fn eval(&mut self, expression: usize) -> Result<String, Failure> {
        todo!()
    }

    /// The value, as CSPm, of one of the script's `print` statements.
    pub fn print(&mut self, statement: usize) -> Result<String, Failure> {
        todo!()
    }
}
