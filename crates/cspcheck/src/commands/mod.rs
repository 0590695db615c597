//! One module for each command.

pub mod check;
mod compare;
mod eval;
mod explore;
mod graph;
mod library;
mod manual;
pub mod refines;
mod sweep;
mod typecheck;

use crate::console::Console;
use crate::exit::Exit;
use std::io;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Check every assertion, in order (the default)
    Check(check::Arguments),
    /// Load and type-check only
    Typecheck(check::Arguments),
    /// Print the value of an expression
    Eval(eval::Arguments),
    /// Check at many values of the constants, or find the least that works
    Sweep(sweep::Arguments),
    /// Order designs by refinement, or hold each to a specification
    Compare(compare::Arguments),
    /// Step through a process, or a counterexample
    Explore(explore::Arguments),
    /// Draw or export the transition system of a process
    Graph(graph::Arguments),
    /// List, print or write out the embedded library
    Std(library::Arguments),
    /// Stand in for FDR's `refines`, with its flags and output
    Refines(refines::Arguments),
    /// Run the language server on standard input and output
    Lsp {
        /// Some editors pass this
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

impl Command {
    /// An error means that the results could not be written.
    pub fn run(self, console: &mut Console) -> io::Result<Exit> {
        match self {
            Command::Check(arguments) => check::run(&arguments, console),
            Command::Typecheck(arguments) => typecheck::run(&arguments, console),
            Command::Eval(arguments) => eval::run(&arguments, console),
            Command::Sweep(arguments) => sweep::run(arguments, console),
            Command::Compare(arguments) => compare::run(arguments, console),
            Command::Explore(arguments) => explore::run(&arguments, console),
            Command::Graph(arguments) => graph::run(&arguments, console),
            Command::Std(arguments) => library::run(&arguments, console),
            Command::Refines(arguments) => refines::run(&arguments, console),
            Command::Lsp { .. } => cspcheck_lsp::run(),
            Command::Completions { shell } => manual::completions(shell, console),
            Command::Man => manual::man(console),
        }
    }
}
