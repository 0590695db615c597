//! How far a check has got, readable from any thread.

use std::sync::Mutex;

#[derive(Default)]
pub struct Meter(Mutex<Option<Counts>>);

/// As of the last completed level, so that they do not depend on the threads.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub states: u64,
    pub transitions: u64,
    pub depth: u64,
}

impl Meter {
    /// `None` until a search begins.
    pub fn read(&self) -> Option<Counts> {
        *self.0.lock().ok()?
    }

    pub(crate) fn record(&self, counts: Counts) {
        if let Ok(mut latest) = self.0.lock() {
            *latest = Some(counts);
        }
    }
}
