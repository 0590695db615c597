//! The CSPm language server.
//!
//! One thread owns all state and answers in order: `server` dispatches, `workspace` keeps the
//! scripts loaded, and `queries` reads them. Loading is bounded, but evaluation is not, so `checks`
//! does all of that in child processes, which can be killed and cannot take the server with them.

mod checks;
mod client;
mod diagnostics;
mod includers;
mod library;
mod locations;
mod notifications;
mod queries;
mod requests;
mod server;
mod settings;
mod transport;
mod workspace;

/// Serves one client on standard input and output, and then ends the process.
///
/// To check assertions it runs the current executable again as `EXECUTABLE lsp`, which must lead
/// back here.
pub fn run() -> ! {
    let is_worker = std::env::var_os(checks::WORKER_VARIABLE).is_some();
    let succeeded = if is_worker { checks::work() } else { server::serve() };
    std::process::exit(i32::from(!succeeded))
}
