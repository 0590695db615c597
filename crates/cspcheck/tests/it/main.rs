//! Runs the real binary.

mod bad_input;
mod check;
mod counterexamples;
mod files;
mod library;
mod lsp;
mod manual;
mod refines;
#[cfg(unix)]
mod signals;
mod support;
mod sweep;
