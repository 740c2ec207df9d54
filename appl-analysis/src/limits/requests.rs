//! Limits on what is tried for one request, and on deciding its claims.

/// A program with an outline is first listed with one part in this many of `max_states`, since the outline
/// may be exact and much quicker.
pub(crate) const BRIEF_LISTING_SHARE: usize = 32;
/// If the outline is not exact, the program is listed again with one part in this many.
pub(crate) const LONG_LISTING_SHARE: usize = 2;
/// Where the templates' ends are close, the exact engine gets one part in this many of its work to tighten them.
pub(crate) const TIGHTENING_SHARE: usize = 32;
/// The nominal nanoseconds that the templates get even if the exact engine is done sooner. They
/// may add an exponential tail, or an exact value.
pub(crate) const LEAST_RACE_WORK: u64 = 50_000_000;
/// The most sets of arguments at which a program for all arguments is tried for panics.
pub(crate) const MAX_TRIAL_ARGUMENTS: usize = 24;
/// The most pieces of a formula.
pub(crate) const MAX_PIECES: usize = 16;
/// The most locations in the models of all pieces together.
pub(crate) const MAX_PIECES_LOCATIONS: usize = 600;
/// The most cells that a region is cut into to prove a claim on it.
pub(crate) const MAX_CLAIM_CELLS: usize = 300;
/// The most points at which a claim that is not proven is tried for a counterexample.
pub(crate) const MAX_SUSPECTS: usize = 8;
/// How often an interval is halved in search of a polynomial's maximum inside it.
pub(crate) const MAX_HALVINGS: usize = 12;
/// The most steps in the search for a quantile.
pub(crate) const MAX_BISECTIONS: usize = 64;
/// The stack of a second thread. Expressions and paths are followed by recursion, and the usual stack is small.
pub(crate) const STACK_BYTES: usize = 32 << 20;
/// How many thresholds one round of refinement tries in search of a quantile.
pub(crate) const QUANTILE_PROBES: usize = 3;
/// Narrowing a quantile for the message about a failed claim gets one part in this many of the usual work.
pub(crate) const MESSAGE_SHARE: usize = 8;
