//! Runs the real binary.

mod bad_input;
#[cfg(unix)]
mod browser;
mod check;
mod compare;
mod counterexamples;
mod coverage;
mod explore;
mod files;
mod graph;
mod html;
mod library;
mod lsp;
mod manual;
mod refines;
mod runaways;
#[cfg(unix)]
mod signals;
mod size;
mod support;
mod sweep;
