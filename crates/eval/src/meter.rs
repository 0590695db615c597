//! Counts steps against the budget, the caller's fuel and the allowance for speculation.

use crate::{Budget, Limit};

/// Steps between two looks at the budget.
const POLL: u64 = 4096;

pub struct Meter {
    pub budget: Budget,
    steps: u64,
    /// No limit can be reached before this step.
    next_check: u64,
    fuel_ends: Option<u64>,
    speculation_ends: Option<u64>,
}

impl Meter {
    pub fn new(budget: Budget) -> Self {
        Meter { budget, steps: 0, next_check: 0, fuel_ends: None, speculation_ends: None }
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
        self.next_check = self.end().unwrap_or(u64::MAX).min(self.steps + POLL);
    }

    /// Counts work, and says whether [`Self::check`] is due.
    #[inline]
    pub fn count(&mut self, steps: u64) -> bool {
        self.steps += steps;
        self.steps >= self.next_check
    }

    pub fn check(&mut self) -> Result<(), Limit> {
        if self.end().is_some_and(|end| self.steps > end) {
            return Err(Limit::Fuel);
        }
        self.budget.check()?;
        self.next_check = self.end().unwrap_or(u64::MAX).min(self.steps + POLL);
        Ok(())
    }

    /// Refuses at once work that could not be finished.
    pub fn afford(&mut self, steps: u64, bytes: u64) -> Result<(), Limit> {
        let exceeds = |end: Option<u64>| end.filter(|&end| self.steps.saturating_add(steps) > end);
        if exceeds(self.speculation_ends).is_some() {
            return Err(Limit::Fuel);
        }
        if let Some(end) = exceeds(self.fuel_ends) {
            self.steps = self.steps.max(end + 1);
            return Err(Limit::Fuel);
        }
        if bytes > 1 << 20 { self.budget.reserve(bytes) } else { Ok(()) }
    }

    fn end(&self) -> Option<u64> {
        self.fuel_ends.into_iter().chain(self.speculation_ends).min()
    }

    pub fn set_fuel(&mut self, steps: Option<u64>) -> Option<u64> {
        let left = self.fuel_ends.map(|end| end.saturating_sub(self.steps));
        self.fuel_ends = steps.map(|steps| self.steps.saturating_add(steps));
        self.next_check = self.next_check.min(self.end().unwrap_or(u64::MAX));
        left
    }

    /// Narrows the allowance for speculation, and returns what it was.
    pub fn begin_speculation(&mut self, steps: u64) -> Option<u64> {
        let outer = self.speculation_ends;
        let end = outer.unwrap_or(u64::MAX).min(self.steps + steps);
        self.speculation_ends = Some(end);
        self.next_check = self.next_check.min(end);
        outer
    }

    /// Restores the allowance, and says whether any of it and of the fuel is left.
    pub fn end_speculation(&mut self, outer: Option<u64>) -> bool {
        self.speculation_ends = outer;
        self.end().is_none_or(|end| self.steps <= end)
    }
}
