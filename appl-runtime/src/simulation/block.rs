//! One thread's share of a simulation.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use rand::SeedableRng;

use super::{Job, MAX_BLOCKS};
use crate::batch::Batch;
use crate::statistics::{CentralSums, Frequencies};
use crate::{Claims, Generator, Run, RunError};

/// Costs are summed this many at a time, which keeps that work out of the loop over runs.
const BATCH: u64 = 512;
/// The gap between the seeds of successive runs: odd, so that no seed repeats, and far from every
/// small number, so that simulations with nearby seeds share no runs.
const SEED_STRIDE: u64 = 0xD1B5_4A32_D192_ED03;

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
pub(super) type Runner<'a> = &'a (dyn Fn(&mut Batch) -> Result<(), RunError> + Sync);

/// The generator of the run with this seed. Its state is four outputs of wyrand, which takes one
/// multiplication for each; `seed_from_u64` would cost as much as a short run.
#[inline(always)]
fn generator(seed: u64) -> Generator {
    let word = |count: u64| {
        let counter = seed.wrapping_add(count.wrapping_mul(0xA076_1D64_78BD_642F));
        let product = u128::from(counter) * u128::from(counter ^ 0xE703_7ED1_A0B4_28DB);
        ((product >> 64) as u64 ^ product as u64).to_le_bytes()
    };
    let mut state = [0; 32];
    state.copy_from_slice([word(1), word(2), word(3), word(4)].as_flattened());
    Generator::from_seed(state)
}

impl Job<'_> {
    fn seed_of(&self, index: u64) -> u64 {
        self.settings.seed.wrapping_add(index.wrapping_mul(SEED_STRIDE))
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
    generators: Vec<Generator>,
}

impl<'a> Worker<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        let (run, frequencies) = (Run::new(job.limits), Frequencies::new());
        Self { job, run, frequencies, costs: Vec::new(), generators: Vec::new() }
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
        let Self { job, run, costs, generators, .. } = self;
        // Seeding in a loop of its own keeps each run from waiting for its multiplications.
        generators.clear();
        generators.extend(runs.clone().map(|index| generator(job.seed_of(index))));
        costs.resize(generators.len(), 0.0);
        let mut batch =
            Batch { generators, costs, run, index: runs.start, last: &job.first_failure };
        (job.runner)(&mut batch).map_err(|error| Failure {
            error,
            index: batch.index,
            seed: job.seed_of(batch.index),
        })
    }
}
