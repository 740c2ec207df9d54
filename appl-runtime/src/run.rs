//! The state of a native run, and how it ends early.
//!
//! A failure unwinds to the start of the run. That keeps the user's `return`, `?` and result type
//! as they are written, and costs nothing until it happens.

use std::any::Any;
use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use appl_ir::Span;
use rand::SeedableRng;

use crate::native::finite;
use crate::{Cause, Claims, RunError};

/// The generator of plain calls and of simulations.
pub type Generator = rand::rngs::Xoshiro256PlusPlus;

/// How far a run may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The number of loop rounds and calls.
    pub steps: u64,
    /// The bytes of stack that calls may take. The thread needs some more, for untracked code.
    pub stack_bytes: usize,
}

impl Limits {
    #[inline(always)]
    fn signed_steps(&self) -> i64 {
        i64::try_from(self.steps).unwrap_or(i64::MAX)
    }
}

impl Default for Limits {
    /// Fits a thread of Rust's default size, 2 MiB.
    fn default() -> Self {
        Self { steps: 100_000_000, stack_bytes: 1 << 20 }
    }
}

/// What native code carries beside the generator. One value serves many runs in turn.
#[derive(Debug)]
pub struct Run {
    cost: f64,
    /// Signed, so that counting and testing are one instruction.
    steps_left: i64,
    stack_floor: usize,
    limits: Limits,
    pub(crate) claims: Option<Box<Claims>>,
}

thread_local! {
    /// The last function that ticked in a plain call on this thread.
    static HIDDEN_COST: Cell<Option<(&'static str, &'static Span)>> = const { Cell::new(None) };
    static NEXT_SEED: Cell<u64> = Cell::new(RandomState::new().hash_one(0));
}

impl Run {
    /// State for runs within `limits`.
    #[inline]
    pub fn new(limits: Limits) -> Self {
        Self { cost: 0.0, steps_left: limits.signed_steps(), stack_floor: 0, limits, claims: None }
    }

    /// Records the outcomes of `actual = ..` from now on. `seed` drives the record's own generator.
    pub fn record_claims(&mut self, seed: u64) {
        self.claims = Some(Box::new(Claims::new(seed)));
    }

    /// Ends the recording and returns it.
    pub fn take_claims(&mut self) -> Option<Claims> {
        self.claims.take().map(|claims| *claims)
    }

    /// The same state, with the record of claims moved into it.
    #[inline(always)]
    pub(crate) fn lend(&mut self) -> Self {
        let stack_floor = stack_position().saturating_sub(self.limits.stack_bytes);
        HIDDEN_COST.set(None);
        Self { claims: self.claims.take(), stack_floor, ..*self }
    }

    /// Runs `body`, the function at `span`, and returns its result and its cost. A failure unwinds.
    #[inline(always)]
    pub(crate) fn measure<T>(
        &mut self,
        span: &Span,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (T, f64) {
        self.cost = 0.0;
        self.steps_left = self.limits.signed_steps();
        let result = body(self);
        if let Some((function, span)) = HIDDEN_COST.get() {
            fail(Cause::HiddenCost(function), span);
        }
        (result, finite(self.cost, span))
    }

    /// Counts a round of a loop.
    #[inline(always)]
    pub fn step(&mut self, span: &Span) {
        self.steps_left -= 1;
        if self.steps_left < 0 {
            fail(Cause::StepLimit(self.limits.steps), span);
        }
    }

    /// Counts a call.
    #[inline(always)]
    pub fn enter(&mut self, span: &Span) {
        if stack_position() < self.stack_floor {
            fail(Cause::StackLimit(self.limits.stack_bytes), span);
        }
        self.step(span);
    }
}

/// `tick!(amount)`
#[inline(always)]
pub fn tick(amount: f64, run: &mut Run, span: &Span) {
    if !amount.is_finite() {
        fail(Cause::NotFinite, span);
    }
    run.cost += amount;
}

/// Ends the run.
#[cold]
#[inline(never)]
pub fn fail(cause: Cause, span: &Span) -> ! {
    let error = RunError::new(cause, *span);
    if cfg!(panic = "unwind") {
        // Unlike `panic!`, this prints nothing.
        resume_unwind(Box::new(error))
    }
    panic!("{error}")
}

/// The result of `runs` of the function at `span`, or the failure that ended them.
pub(crate) fn catch_failure<T>(span: &Span, runs: impl FnOnce() -> T) -> Result<T, RunError> {
    catch_unwind(AssertUnwindSafe(runs)).map_err(|payload| error_of(payload, span))
}

/// An ordinary call of the function `name`: a fresh generator, no limits, and a panic on failure.
#[inline]
#[track_caller]
pub fn plain_call<T>(
    name: &'static str,
    span: &'static Span,
    body: impl FnOnce(&mut Generator, &mut Run) -> T,
) -> T {
    let mut generator = Generator::seed_from_u64(NEXT_SEED.get());
    NEXT_SEED.set(rand::Rng::next_u64(&mut generator));
    let mut run = Run::new(Limits { steps: u64::MAX, stack_bytes: usize::MAX });
    let result = catch_unwind(AssertUnwindSafe(|| body(&mut generator, &mut run)));
    if run.cost != 0.0 {
        HIDDEN_COST.set(Some((name, span)));
    }
    match result.map_err(<Box<dyn Any + Send>>::downcast::<RunError>) {
        Ok(result) => result,
        Err(Ok(error)) => panic!("`{name}` failed: {error}"),
        Err(Err(panic)) => resume_unwind(panic),
    }
}

/// Stacks grow downward on every platform that Rust supports.
#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

#[cold]
fn error_of(payload: Box<dyn Any + Send>, span: &Span) -> RunError {
    match payload.downcast::<RunError>() {
        Ok(error) => *error,
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
            RunError::new(Cause::Panic(text.unwrap_or("no message").to_owned()), *span)
        }
    }
}
