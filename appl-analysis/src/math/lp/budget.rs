//! Limits on work. They count arithmetic, so a result does not depend on the machine's speed.

use std::cell::Cell;

use super::program::Unsolved;
use crate::limits::{
    Clock, FREE_OPERATIONS, NANOSECONDS_PER_FACT, NANOSECONDS_PER_OPERATION,
    OPERATIONS_PER_UNKNOWN, OPTIONAL_SHARE,
};

/// The arithmetic that an analysis has left.
pub(crate) struct Account {
    whole: usize,
    left: Cell<usize>,
    /// What is left for optional work, which has as much again in all.
    optional: Cell<usize>,
    pub(super) clock: Clock,
}

/// The arithmetic that one task may still take. What it took is charged when it is dropped.
pub(super) struct TaskBudget<'a> {
    account: &'a Account,
    allowed: usize,
    spent: usize,
}

impl Account {
    pub(super) fn new(max_size: usize, clock: Clock) -> Self {
        let whole = max_size.saturating_mul(OPERATIONS_PER_UNKNOWN);
        Self { whole, left: Cell::new(whole), optional: Cell::new(whole), clock }
    }

    /// Whether the user's time limit has passed, or the other engine has made this work needless.
    pub fn is_late(&self) -> bool {
        self.clock.is_late()
    }

    /// Charges the clock for work on this many facts, which no budget limits. Returns whether time is left.
    pub fn has_time_for(&self, facts: usize) -> bool {
        self.clock.charge(NANOSECONDS_PER_FACT * (facts + 1).pow(2));
        !self.is_late()
    }

    /// Pays for a task in advance, if there is enough left.
    pub fn pay(&self, operations: usize) -> bool {
        self.budget().spend(operations).is_ok()
    }

    /// Does work that the analysis can do without, on an allowance of its own.
    pub fn optionally<T>(&self, work: impl FnOnce() -> T) -> T {
        let allowance = self.left.get().min(self.optional.get()).min(self.whole / OPTIONAL_SHARE);
        let left = self.left.replace(allowance);
        let result = work();
        let spent = allowance - self.left.replace(left);
        self.optional.set(self.optional.get().saturating_sub(spent));
        result
    }

    pub(super) fn budget(&self) -> TaskBudget<'_> {
        self.at_most(usize::MAX)
    }

    /// For the last step of a task, which would waste the others if it ran out.
    pub(super) fn to_finish(&self) -> TaskBudget<'_> {
        TaskBudget {
            account: self,
            allowed: self.left.get().max(self.whole / OPTIONAL_SHARE),
            spent: 0,
        }
    }

    pub(super) fn at_most(&self, allowed: usize) -> TaskBudget<'_> {
        let allowed = allowed.min(self.left.get().saturating_add(FREE_OPERATIONS));
        TaskBudget { account: self, allowed, spent: 0 }
    }
}

impl TaskBudget<'_> {
    pub fn spend(&mut self, operations: usize) -> Result<(), Unsolved> {
        let spent = self.spent.saturating_add(operations);
        if spent > self.allowed || self.account.is_late() {
            return Err(Unsolved::TooLarge);
        }
        self.spent = spent;
        self.account.clock.charge(operations.saturating_mul(NANOSECONDS_PER_OPERATION));
        Ok(())
    }
}

impl Drop for TaskBudget<'_> {
    fn drop(&mut self) {
        let left = &self.account.left;
        left.set(left.get().saturating_sub(self.spent.saturating_sub(FREE_OPERATIONS)));
    }
}
