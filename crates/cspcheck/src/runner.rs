//! Loads and checks on a thread of its own, while this one watches the clock, the memory and Ctrl-C.
//!
//! Checks poll their limits, but loading does not, and a poll can come late. Work that does not stop
//! when it should is left behind, so that the user always gets an answer.

use crate::allocator;
use crate::exit::Exit;
use crate::progress::StatusLine;
use cspcheck_driver::coverage::Covered;
use cspcheck_driver::{
    Checked, Checker, Failure, Input, LoadOptions, Options, Outcome, Printed, Script, Status,
    default_memory_limit,
};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

const POLL: Duration = Duration::from_millis(20);
/// How long work may take to stop by itself: after Ctrl-C, and after its timeout.
const INTERRUPT_GRACE: Duration = Duration::from_millis(400);
const TIMEOUT_GRACE: Duration = Duration::from_millis(1500);
const STACK_BYTES: usize = 64 << 20;

pub struct Runner {
    options: Options,
    /// Past this many bytes, work is left behind.
    memory_ceiling: Option<u64>,
    status: StatusLine,
    worker: Option<Sender<Job>>,
    /// What [`with_checker`](Self::with_checker) works on: the script that was loaded last.
    script: Option<Script>,
    /// Why no more work may start.
    halted: Option<Stopped>,
}

type Job = Box<dyn FnOnce(&mut Option<Checker>) + Send>;

/// Why work gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    Interrupted,
    Time,
    Memory,
    Crashed,
    /// It was never started.
    Skipped,
}

impl Runner {
    /// Takes over Ctrl-C, so make only one.
    pub fn new(mut options: Options) -> Self {
        let status = StatusLine::new();
        options.progress = status.listener();
        let cancelled = Arc::clone(&options.cancelled);
        // Without a handler Ctrl-C still stops the process, only with no report.
        let _ = ctrlc::set_handler(move || {
            if cancelled.swap(true, Relaxed) {
                // A signal sent to a process group can arrive twice, so the report gets its chance.
                thread::sleep(2 * INTERRUPT_GRACE);
                std::process::exit(Exit::Interrupted.code());
            }
        });
        let memory_ceiling = memory_ceiling(options.max_memory, default_memory_limit());
        Runner { options, memory_ceiling, status, worker: None, script: None, halted: None }
    }

    pub fn hide_progress(&mut self) {
        self.status.disable();
    }

    /// Reads and loads a script. `-` is standard input.
    pub fn load(&mut self, path: &Path, options: &LoadOptions) -> Script {
        match self.read(path, options) {
            Ok(input) => self.load_input(&input, &[]),
            Err(stopped) => Script::abandoned(path, stopped.reason()),
        }
    }

    /// The timeout does not apply, since a pipe is as slow as whatever writes to it.
    pub fn read(&mut self, path: &Path, options: &LoadOptions) -> Result<Input, Stopped> {
        let (path, options) = (path.to_owned(), options.clone());
        // Whoever types a script must not be drawn over.
        self.run(None, None, move |checker| {
            *checker = None;
            match path.to_str() {
                Some("-") => Input::from_reader(&path, io::stdin(), &options),
                _ => Input::from_file(&path, &options),
            }
        })
    }

    pub fn load_input(&mut self, input: &Input, overrides: &[(String, String)]) -> Script {
        let (owned, overrides) = (input.clone(), overrides.to_vec());
        let task = format!("loading {}", input.path());
        let forget = |checker: &mut Option<_>| {
            *checker = None;
            allocator::release();
        };
        let loaded = self.run(None, None, forget).and_then(|()| {
            self.run(Some(&task), self.options.timeout, move |_| owned.load(&overrides))
        });
        if loaded.is_err() {
            // Loading polls nothing, so what was left behind would run on beside any later work.
            self.halted = self.halted.or(Some(Stopped::Time));
        }
        let script = loaded
            .unwrap_or_else(|stopped| Script::abandoned(input.path().as_ref(), stopped.reason()));
        self.script = Some(script.clone());
        script
    }

    /// Checks an assertion of the script that was loaded last.
    pub fn check(&mut self, position: usize) -> Checked {
        let started = Instant::now();
        let script = self.script.as_ref();
        let task = script.map(|script| script.assertion(position).text.to_owned());
        let outcome = self
            .with_checker(&task.unwrap_or_default(), move |checker| checker.check(position))
            .unwrap_or_else(|stopped| {
                Outcome::abandoned(stopped.reason().into(), started.elapsed())
            });
        Checked { position, outcome }
    }

    pub fn coverage(&mut self, position: usize) -> Covered {
        let started = Instant::now();
        let task = format!("coverage of assertion {}", position + 1);
        self.with_checker(&task, move |checker| checker.coverage(position)).unwrap_or_else(
            |stopped| Covered::abandoned(position, stopped.reason().into(), started.elapsed()),
        )
    }

    pub fn print(&mut self, position: usize) -> Printed {
        Printed { position, value: self.evaluate(move |checker| checker.print(position)) }
    }

    pub fn evaluate(
        &mut self,
        job: impl FnOnce(&mut Checker) -> Result<String, Failure> + Send + 'static,
    ) -> Result<String, Failure> {
        let value = self.with_checker("evaluating", job);
        value.unwrap_or_else(|stopped| Err(Failure::Unknown(stopped.reason().into())))
    }

    /// Runs `job`, under the limits of one check, on the script that was loaded last. That script
    /// must have no errors.
    pub fn with_checker<T: Send + 'static>(
        &mut self,
        task: &str,
        job: impl FnOnce(&mut Checker) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        let (script, options) = (self.script.clone(), self.options.clone());
        let result = self.run(Some(task), self.options.timeout, move |checker| {
            if checker.is_none() {
                *checker = Checker::new(&script?, options);
            }
            if checker.as_mut()?.shed() {
                allocator::release();
            }
            checker.as_mut().map(job)
        });
        result?.ok_or(Stopped::Crashed)
    }

    /// Whether all further work would be refused.
    pub fn is_halted(&self) -> bool {
        self.halted.is_some() || self.is_interrupted()
    }

    /// The exit for results of this status.
    pub fn exit(&self, status: Status) -> Exit {
        match self.halted {
            _ if self.is_interrupted() => Exit::Interrupted,
            Some(Stopped::Crashed) => Exit::Crashed,
            _ => Exit::Finished(status),
        }
    }

    fn is_interrupted(&self) -> bool {
        self.options.cancelled.load(Relaxed)
    }

    fn run<T: Send + 'static>(
        &mut self,
        task: Option<&str>,
        timeout: Option<Duration>,
        job: impl FnOnce(&mut Option<Checker>) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        if self.is_halted() {
            return Err(if self.is_interrupted() {
                Stopped::Interrupted
            } else {
                Stopped::Skipped
            });
        }
        let (sender, receiver) = mpsc::channel();
        self.submit(Box::new(move |checker| drop(sender.send(job(checker)))));

        let started = Instant::now();
        let deadline = timeout.map(|timeout| timeout.saturating_add(TIMEOUT_GRACE));
        let mut interrupted = None;
        let result = loop {
            match receiver.recv_timeout(POLL) {
                Ok(value) => break Ok(value),
                Err(RecvTimeoutError::Disconnected) => break Err(Stopped::Crashed),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.is_interrupted() {
                if interrupted.get_or_insert_with(Instant::now).elapsed() >= INTERRUPT_GRACE {
                    break Err(Stopped::Interrupted);
                }
            } else if deadline.is_some_and(|deadline| started.elapsed() >= deadline) {
                break Err(Stopped::Time);
            } else if task.is_some() && self.is_far_over_memory() {
                break Err(Stopped::Memory);
            } else if let Some(task) = task {
                self.status.show(task, started.elapsed());
            }
        };
        self.status.clear();
        if let Err(stopped) = result {
            self.worker = None;
            // A check that is late stops at its next poll, so others can go ahead meanwhile.
            self.halted = Some(stopped).filter(|&stopped| stopped != Stopped::Time);
        }
        result
    }

    /// A job that cannot be started is dropped, which its caller takes for a crash.
    fn submit(&mut self, job: Job) {
        let worker = self.worker.get_or_insert_with(|| {
            let (sender, jobs) = mpsc::channel::<Job>();
            let _ =
                thread::Builder::new().name("checker".into()).stack_size(STACK_BYTES).spawn(|| {
                    let mut checker = None;
                    jobs.into_iter().for_each(|job| job(&mut checker));
                });
            sender
        });
        let _ = worker.send(job);
    }

    fn is_far_over_memory(&self) -> bool {
        let used = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
        self.memory_ceiling.is_some_and(|ceiling| used() > ceiling)
    }
}

/// A check stops itself at the limit. The margin lets it do so, and say what was growing.
fn memory_ceiling(chosen: Option<u64>, default: Option<u64>) -> Option<u64> {
    let chosen = chosen.map(|max| max.saturating_add((max / 3).max(100 << 20)));
    // The default leaves only a fifth of what there is, and the kernel must not step in first.
    chosen.or(default.map(|max| max + max / 8))
}

impl Stopped {
    pub fn reason(self) -> &'static str {
        match self {
            Stopped::Interrupted => "interrupted",
            Stopped::Time => "the time limit was reached",
            Stopped::Memory => "the memory limit was reached",
            Stopped::Crashed => "cspcheck stopped on an internal error; please report it",
            Stopped::Skipped => "skipped, because earlier work did not stop cleanly",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_no_flag_work_is_left_before_the_memory_is_gone() {
        let available = 200 << 20;
        let default = available / 5 * 4;
        let ceiling = memory_ceiling(None, Some(default)).unwrap();
        assert!(default < ceiling && ceiling < available);
    }
}
