//! Limits on the exact engine. They count work, so that no result depends on the machine's speed.

use std::cell::Cell;

use appl_ir::Span;

use crate::limits::{
    Clock, ENTRIES_PER_STATE, NANOSECONDS_PER_WORK, WORK_PER_CLOCK_READING, WORK_PER_STATE,
};
use crate::request::AnalysisError;

pub(super) const TOO_MUCH_WORK: &str = "its states take too much work";

#[derive(Clone, Debug)]
pub(super) struct StateBudget {
    /// The `max_states` that work and memory are in proportion to.
    max_states: usize,
    /// The most states, which may be fewer than that.
    pub states: usize,
    work: Cell<usize>,
    entries: Cell<usize>,
    clock: Clock,
}

impl StateBudget {
    pub fn new(max_states: usize, states: usize, clock: Clock) -> Self {
        Self { max_states, states, work: Cell::new(0), entries: Cell::new(0), clock }
    }

    /// The same limits, with no work done and nothing held.
    pub fn anew(&self) -> Self {
        Self::new(self.max_states, self.states, self.clock.clone())
    }

    /// One part in `share` of the limits, less what has been used.
    pub fn part(&self, share: usize) -> Self {
        Self { max_states: self.max_states.div_ceil(share), ..self.clone() }
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), AnalysisError> {
        let before = self.work.get();
        let after = before.saturating_add(work);
        self.work.set(after);
        if after / WORK_PER_STATE > self.max_states {
            return Err(self.exceeded(TOO_MUCH_WORK));
        }
        let readings = after / WORK_PER_CLOCK_READING - before / WORK_PER_CLOCK_READING;
        if readings == 0 && before > 0 {
            return Ok(());
        }
        self.take_time(readings * WORK_PER_CLOCK_READING)
    }

    /// Fails if the engine is to stop. The `work` is charged to the clock, and not to the budget.
    pub fn take_time(&self, work: usize) -> Result<(), AnalysisError> {
        self.clock.charge(work.saturating_mul(NANOSECONDS_PER_WORK));
        if !self.clock.is_late() {
            return Ok(());
        }
        let limit = self.clock.limit();
        let message = format!("the exact engine passed its limit of {limit:?}; raise `time_limit`");
        Err(AnalysisError::Limit { message })
    }

    pub fn work_left(&self) -> usize {
        self.max_states.saturating_mul(WORK_PER_STATE).saturating_sub(self.work.get())
    }

    /// Accounts for memory: transitions, stored values and matrix entries.
    pub fn hold(&self, entries: usize) -> Result<(), AnalysisError> {
        if entries > self.room() {
            return Err(self.exceeded("its states have too many transitions"));
        }
        self.entries.set(self.entries.get() + entries);
        Ok(())
    }

    pub fn release(&self, entries: usize) {
        self.entries.set(self.entries.get() - entries);
    }

    /// How many more entries may be held.
    pub fn room(&self) -> usize {
        self.max_states.saturating_mul(ENTRIES_PER_STATE).saturating_sub(self.entries.get())
    }

    pub fn exceeded(&self, reason: &str) -> AnalysisError {
        let message = format!(
            "the program is too large for the exact engine with `max_states` = {}: {reason}; \
             raise `max_states`, or use `Method::Templates`",
            self.max_states
        );
        AnalysisError::Limit { message }
    }
}

pub(super) fn not_applicable(reason: &str) -> AnalysisError {
    let message = format!("the exact engine does not apply: {reason}; use `Method::Templates`");
    AnalysisError::Unsupported { message }
}

pub(super) fn unsupported(reason: &str, span: Span) -> AnalysisError {
    let message = format!("{}\n  --> {span}\n   | {}", not_applicable(reason), span.text);
    AnalysisError::Unsupported { message }
}
