//! Runs the real binary.

mod bad_input;
#[cfg(unix)]
mod browser;
mod check;
mod counterexamples;
mod files;
mod html;
mod library;
mod lsp;
mod manual;
mod refines;
#[cfg(unix)]
mod signals;
mod support;
mod sweep;
