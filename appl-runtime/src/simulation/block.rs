//! One thread's share of a simulation.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::{Job, MAX_BLOCKS};
use crate::batch::{Batch, seed_of_run};
use crate::statistics::{CentralSums, Frequencies};
use crate::{Claims, Run, RunError};

/// Costs are summed this many at a time, which keeps that work out of the loop over runs.
const BATCH: u64 = 512;

/// The sums of consecutive runs.
pub(super) struct Block {
    pub first_run: u64,
    pub sums: CentralSums,
    pub claims: Option<Claims>,
}

/// A run that failed.
pub(super) struct Failure {
    pub error: RunError,
    pub index: u64,
    pub seed: u64,
}

/// An invocation with its types erased.
pub(super) type Runner<'a> = &'a (dyn Fn(&mut Batch, &mut Run) -> Result<(), RunError> + Sync);

impl Job<'_> {
    fn seed_of(&self, index: u64) -> u64 {
        seed_of_run(self.settings.seed, index)
    }

    fn next_block(&self) -> Option<Range<u64>> {
        let runs = self.settings.runs;
        let length = runs.div_ceil(MAX_BLOCKS);
        let first = self.next_run.fetch_add(length, Relaxed);
        (first < runs.min(self.first_failure.load(Relaxed)))
            .then(|| first..runs.min(first + length))
    }
}

pub(super) struct Worker<'a> {
    job: &'a Job<'a>,
    run: Run,
    frequencies: Frequencies,
    costs: Vec<f64>,
}

impl<'a> Worker<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let (run, frequencies) = (Run::new(job.limits), Frequencies::new());
        Self { job, run, frequencies, costs: Vec::new() }
    }

    /// Takes blocks until none is left. What it returns is meaningless if another worker failed.
    pub fn work(mut self) -> Result<(Vec<Block>, Frequencies), Failure> {
        let mut blocks = Vec::new();
        while let Some(runs) = self.job.next_block() {
            blocks.push(self.block(runs).inspect_err(|failure| {
                self.job.first_failure.fetch_min(failure.index, Relaxed);
            })?);
        }
        Ok((blocks, self.frequencies))
    }

    fn block(&mut self, runs: Range<u64>) -> Result<Block, Failure> {
        let (job, order) = (self.job, self.job.settings.order);
        if job.settings.check_claims {
            self.run.record_claims(!job.seed_of(runs.start));
        }
        let mut sums = CentralSums::new(order);
        let batches = runs.clone().step_by(BATCH as usize);
        for first in batches.take_while(|&first| first < job.first_failure.load(Relaxed)) {
            let count = BATCH.min(runs.end - first);
            self.fill(first..first + count)?;
            self.frequencies.add(&self.costs);
            sums.merge(&CentralSums::of(&self.costs, order));
            job.runs_done.fetch_add(count, Relaxed);
        }
        Ok(Block { first_run: runs.start, sums, claims: self.run.take_claims() })
    }

    /// Fills `costs` by these runs, or stops early if an earlier run has failed.
    fn fill(&mut self, runs: Range<u64>) -> Result<(), Failure> {
        let Self { job, run, costs, .. } = self;
        costs.resize((runs.end - runs.start) as usize, 0.0);
        let (seed, last) = (job.settings.seed, &job.first_failure);
        let mut batch = Batch { seed, costs, index: runs.start, last };
        (job.runner)(&mut batch, run).map_err(|error| Failure {
            error,
            index: batch.index,
            seed: job.seed_of(batch.index),
        })
    }
}
