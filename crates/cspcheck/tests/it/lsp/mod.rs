//! Drives `cspcheck lsp` over its standard input and output.

mod assistance;
mod connection;
mod diagnostics;
mod editor;
mod fixes;
mod includes;
mod library;
mod navigation;
#[cfg(unix)]
mod neovim;
mod protocol;
mod robustness;
mod verdicts;
