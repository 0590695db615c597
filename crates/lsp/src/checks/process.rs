//! The server's side of a worker process.

use super::WORKER_VARIABLE;
use super::protocol::{Job, Report};
use crate::server::Event;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// How long past its budget a worker may stay silent, loading included, before it is killed.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct WorkerId(pub u64);

/// Dropping it kills the process.
pub struct Worker {
    pub id: WorkerId,
    signals: Sender<Signal>,
}

enum Signal {
    Report(Report),
    Stop,
}

impl Worker {
    /// Its reports arrive as events, and the last is always [`Report::Ended`].
    pub fn start(id: WorkerId, job: Job, events: Sender<Event>) -> Worker {
        let (signals, received) = mpsc::channel();
        let from_child = signals.clone();
        thread::spawn(move || {
            let forward = |report| _ = events.send(Event::Worker(id, report));
            let reason = match spawn() {
                Ok(child) => supervise(child, job, from_child, &received, forward),
                Err(error) => format!("the checker could not be started: {error}"),
            };
            forward(Report::Ended(reason));
        });
        Worker { id, signals }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.signals.send(Signal::Stop);
    }
}

fn spawn() -> io::Result<Child> {
    let mut program = std::env::current_exe()?;
    // An upgrade may have replaced the file under a running server.
    if cfg!(target_os = "linux") && !program.exists() {
        program = "/proc/self/exe".into();
    }
    let mut command = Command::new(program);
    command
        .arg("lsp")
        .env(WORKER_VARIABLE, "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
}

/// Gives the reason why the process ended.
fn supervise(
    mut child: Child,
    job: Job,
    signals: Sender<Signal>,
    received: &Receiver<Signal>,
    forward: impl Fn(Report),
) -> String {
    let patience = job.budget.map(|budget| budget.time.saturating_add(GRACE));
    let pipes = child.stdin.take().zip(child.stdout.take());
    thread::spawn(move || {
        // The input stays open, because the worker takes its end to mean that the server has gone.
        if let Some((mut input, output)) = pipes
            && let Ok(line) = serde_json::to_string(&job)
            && writeln!(input, "{line}").is_ok()
        {
            let lines = BufReader::new(output).lines().map_while(Result::ok);
            for report in lines.filter_map(|line| serde_json::from_str(&line).ok()) {
                _ = signals.send(Signal::Report(report));
            }
        }
        _ = signals.send(Signal::Stop);
    });
    let mut last_result = Instant::now();
    let overran = loop {
        let left = patience.map_or(Duration::MAX, |it| it.saturating_sub(last_result.elapsed()));
        match received.recv_timeout(left) {
            Ok(Signal::Report(report)) => {
                if !matches!(report, Report::Progress(_)) {
                    last_result = Instant::now();
                }
                forward(report);
            }
            stop => break matches!(stop, Err(RecvTimeoutError::Timeout)),
        }
    };
    _ = child.kill();
    match child.wait() {
        _ if overran => "the time limit was reached".into(),
        Ok(status) => format!("the checker stopped unexpectedly ({status})"),
        Err(error) => format!("the checker was lost: {error}"),
    }
}
