//! What may stop an engine from outside: the user's time limit, and a rival that has finished.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Tells an engine when to stop. The default never does.
///
/// An engine reports its work in *nominal nanoseconds*: counts of operations, each weighted by about
/// what it takes in an optimised build. They are the same on every machine, so they may decide a result.
#[derive(Clone, Debug, Default)]
pub struct Clock {
    /// When the time is up, and the limit that set it.
    deadline: Option<(Instant, Duration)>,
    meter: Option<Arc<Meter>>,
}

#[derive(Debug)]
struct Meter {
    work: AtomicU64,
    cap: AtomicU64,
}

impl Clock {
    /// The same clock, which also stops after `limit` from now.
    pub(crate) fn limited(&self, limit: Option<Duration>) -> Self {
        let own = limit.and_then(|limit| Some((Instant::now().checked_add(limit)?, limit)));
        Self { deadline: self.deadline.into_iter().chain(own).min(), meter: self.meter.clone() }
    }

    /// The same deadline, with a count of work that starts at zero and has no cap.
    pub(crate) fn metered(&self) -> Self {
        let meter = Meter { work: AtomicU64::new(0), cap: AtomicU64::new(u64::MAX) };
        Self { meter: Some(Arc::new(meter)), ..*self }
    }

    /// The same deadline, with a cap on the work from here on. In a race, the rival keeps setting the cap.
    pub(crate) fn capped(&self, most: u64) -> Self {
        if self.is_metered() {
            return self.clone();
        }
        let clock = self.metered();
        clock.cap(most);
        clock
    }

    /// The same deadline, for work that is neither counted nor capped.
    pub(crate) fn unmetered(&self) -> Self {
        Self { meter: None, ..*self }
    }

    pub(crate) fn is_metered(&self) -> bool {
        self.meter.is_some()
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.deadline
            .map_or(Duration::MAX, |(end, _)| end.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn charge(&self, nanoseconds: usize) {
        if let Some(meter) = &self.meter {
            meter.work.fetch_add(nanoseconds as u64, Relaxed);
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.meter.as_ref().map_or(0, |meter| meter.work.load(Relaxed))
    }

    /// Stops the engine once its work is above `most`. Another thread may call this.
    pub(crate) fn cap(&self, most: u64) {
        if let Some(meter) = &self.meter {
            meter.cap.store(most, Relaxed);
        }
    }

    pub(crate) fn is_over_cap(&self) -> bool {
        self.meter.as_ref().is_some_and(|meter| self.work() > meter.cap.load(Relaxed))
    }

    /// Whether the engine is to stop. Once that is so, it stays so.
    pub(crate) fn is_late(&self) -> bool {
        self.is_over_cap() || self.deadline.is_some_and(|(end, _)| Instant::now() >= end)
    }

    /// The user's time limit, for the message of an engine that was stopped. The message of an engine that
    /// its rival stopped is never shown.
    pub(crate) fn limit(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |(_, limit)| limit)
    }
}
