//! A status line for long work, on a terminal only.

use cspcheck_driver::{Progress, ProgressListener};
use cspcheck_report::{counted, printable, thousands};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Quicker work would only make the line flicker.
const DELAY: Duration = Duration::from_millis(400);

pub struct StatusLine {
    enabled: bool,
    latest: Arc<Mutex<Option<Progress>>>,
    bar: Option<ProgressBar>,
}

impl StatusLine {
    pub fn new() -> Self {
        StatusLine { enabled: io::stderr().is_terminal(), latest: Arc::default(), bar: None }
    }

    pub fn disable(&mut self) {
        self.enabled = false;
    }

    pub fn listener(&self) -> Option<ProgressListener> {
        let latest = Arc::clone(&self.latest);
        let listener = move |progress: &Progress| *lock(&latest) = Some(*progress);
        self.enabled.then(|| Arc::new(listener) as ProgressListener)
    }

    pub fn show(&mut self, task: &str, elapsed: Duration) {
        if !self.enabled || elapsed < DELAY {
            return;
        }
        let figures = lock(&self.latest).map(|progress| {
            let (states, depth) = (progress.statistics.states, progress.statistics.depth);
            let rate = thousands((states as f64 / progress.elapsed.as_secs_f64()) as u64);
            let (states, memory) = (counted(states, "state"), HumanBytes(progress.memory_bytes));
            format!(", {states}, {rate}/s, depth {depth}, {memory}")
        });
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        let (seconds, figures) = (elapsed.as_secs(), figures.unwrap_or_default());
        bar.set_message(format!("{seconds} s{figures}  {}", printable(task)));
        bar.tick();
    }

    pub fn clear(&mut self) {
        *lock(&self.latest) = None;
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

fn lock(latest: &Mutex<Option<Progress>>) -> MutexGuard<'_, Option<Progress>> {
    latest.lock().unwrap_or_else(PoisonError::into_inner)
}
