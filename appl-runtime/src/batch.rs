//! Many runs in one call, so that the loop over them is compiled together with the function.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use appl_ir::Span;

use crate::{Generator, Run};

/// Consecutive runs of a simulation.
#[derive(Debug)]
pub struct Batch<'a> {
    /// One for each run.
    pub(crate) generators: &'a [Generator],
    pub(crate) costs: &'a mut [f64],
    pub(crate) run: &'a mut Run,
    /// The number of the run at hand, which after a failure is the one that failed.
    pub(crate) index: u64,
    /// Runs with a greater number are left out. Other threads may lower it.
    pub(crate) last: &'a AtomicU64,
}

/// Makes the runs of a batch by `body`, the function at `span`. A failure unwinds.
///
/// `body` gets local copies of the generator and the state, which can stay in registers.
#[inline(always)]
pub fn run_batch<T>(batch: &mut Batch, span: &Span, body: impl Fn(&mut Generator, &mut Run) -> T) {
    let mut run = batch.run.lend();
    for (cost, generator) in batch.costs.iter_mut().zip(batch.generators) {
        if batch.last.load(Relaxed) < batch.index {
            break;
        }
        *cost = run.measure(span, |run| drop(body(&mut generator.clone(), run))).1;
        batch.index += 1;
    }
    *batch.run = run;
}
