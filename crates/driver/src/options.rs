//! How to check.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The limits apply to each check separately, compilation included.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// All cores by default.
    pub threads: Option<usize>,
    pub timeout: Option<Duration>,
    pub max_states: Option<u64>,
    /// In bytes, for the whole process. By default, most of what the machine and its cgroup allow.
    pub max_memory: Option<u64>,
    pub no_reduce: bool,
    pub termination: Termination,
    /// Set this from any thread to stop checking.
    pub cancelled: Arc<AtomicBool>,
    pub progress: Option<ProgressListener>,
    /// For our own tests, and no part of the stable API.
    #[doc(hidden)]
    pub tuning: crate::Tuning,
}

/// Called a few times a second during a long check, from any thread.
pub type ProgressListener = Arc<dyn Fn(&Progress) + Send + Sync>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Termination {
    /// The environment can refuse ✓, and a terminated process is deadlocked.
    #[default]
    Fdr,
    /// As in Roscoe's books: ✓ cannot be refused, and termination is no deadlock.
    Signal,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    pub statistics: crate::Statistics,
    pub memory_bytes: u64,
    pub elapsed: Duration,
}
