//! The limits on one check, which every phase polls.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Reading the resident size is a system call, so it is done at most this often.
const MEMORY_POLL: Duration = Duration::from_millis(5);

/// Clones share one clock.
#[derive(Clone, Debug)]
pub struct Budget(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    started: Instant,
    timeout: Option<Duration>,
    max_states: Option<u64>,
    max_memory: Option<u64>,
    cancelled: Arc<AtomicBool>,
    /// In microseconds since `started`.
    next_memory_poll: AtomicU64,
}

/// Why work stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time(Duration),
    States(u64),
    Memory(u64),
    Cancelled,
    /// Speculative work used up its allowance. Whoever set the allowance handles this.
    Fuel,
}

impl Budget {
    pub fn new(
        timeout: Option<Duration>,
        max_states: Option<u64>,
        max_memory: Option<u64>,
        cancelled: Arc<AtomicBool>,
    ) -> Self {
        Budget(Arc::new(Shared {
            started: Instant::now(),
            timeout,
            max_states,
            max_memory,
            cancelled,
            next_memory_poll: AtomicU64::new(0),
        }))
    }

    pub fn unlimited() -> Self {
        Self::new(None, None, None, Arc::default())
    }

    /// Costs a read of the clock: call it every thousand or so cheap steps.
    pub fn check(&self) -> Result<(), Limit> {
        let shared = &*self.0;
        if shared.cancelled.load(Relaxed) {
            return Err(Limit::Cancelled);
        }
        let elapsed = shared.started.elapsed();
        if let Some(timeout) = shared.timeout.filter(|&timeout| elapsed >= timeout) {
            return Err(Limit::Time(timeout));
        }
        if elapsed.as_micros() as u64 >= shared.next_memory_poll.load(Relaxed) {
            self.reserve(0)?;
            shared.next_memory_poll.store((elapsed + MEMORY_POLL).as_micros() as u64, Relaxed);
        }
        Ok(())
    }

    /// Asks before a large allocation whether `bytes` more would fit.
    pub fn reserve(&self, bytes: u64) -> Result<(), Limit> {
        match self.0.max_memory {
            Some(max) if Self::resident_bytes().saturating_add(bytes) > max => {
                Err(Limit::Memory(max))
            }
            _ => Ok(()),
        }
    }

    pub fn check_states(&self, states: u64) -> Result<(), Limit> {
        match self.0.max_states {
            Some(max) if states > max => Err(Limit::States(max)),
            _ => Ok(()),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.0.started.elapsed()
    }

    /// The memory that the whole process holds.
    pub fn resident_bytes() -> u64 {
        memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
    }
}
