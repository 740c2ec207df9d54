//! Limits on the estimate, on inlining and on the transition system. Most cost only precision.

/// The estimate follows this many rounds of a loop one by one, enough for a doubling to leave `u64`.
pub(crate) const SINGLE_ROUNDS: usize = 70;
/// After this much work, the estimate takes all rounds of a loop together.
pub(crate) const WORK_FOR_SINGLE_ROUNDS: usize = 20_000;
/// The estimate gives up after this much work, and then rules nothing out.
pub(crate) const MAX_ESTIMATE_WORK: usize = 400_000;
/// Each statement of the program allows the estimate this much more work.
pub(crate) const ESTIMATE_WORK_PER_STATEMENT: usize = 400;
/// How often a function's arguments or results may grow before their ranges are widened.
pub(crate) const EXACT_JOINS: usize = 3;
/// The most combinations of untracked values that are tried for one that passes a check.
pub(crate) const MAX_PASSING_TRIALS: usize = 256;
/// The most such combinations that the check's new condition keeps.
pub(crate) const MAX_PASSING_WITNESSES: usize = 2;
/// A longer expression is no longer traced back to the untracked values in it.
pub(crate) const MAX_TRACED_OPERATORS: usize = 200;
/// The most nodes of a callee that is copied for the templates.
pub(crate) const MAX_INLINED_CALLEE: usize = 160;
/// The most nodes that one routine gains by such copies, since nested calls multiply them.
pub(crate) const MAX_INLINED_GROWTH: usize = 1200;
/// A variable with at most this many values gets a location for each.
pub(crate) const MAX_SPLIT_VALUES: usize = 8;
/// The most combinations of such values at one node.
pub(crate) const MAX_COMBINATIONS: usize = 32;
/// A product of a higher degree is not multiplied out. It starts a new location, or is unknown.
pub(crate) const MAX_PRODUCT_DEGREE: usize = 6;
/// The same holds for a product with more terms.
pub(crate) const MAX_PRODUCT_TERMS: usize = 400;
/// The most cases of one statement. With more, the templates do not apply.
pub(crate) const MAX_STATEMENT_CASES: usize = 256;
/// When more paths than this run through the same code, they meet in a new location.
pub(crate) const MAX_PARALLEL_PATHS: usize = 16;
/// A path ends in a new location after this many forks.
pub(crate) const MAX_PATH_FORKS: usize = 24;
/// A coin whose sides would combine into more cases ends in new locations.
pub(crate) const MAX_COIN_CASES: usize = 32;
/// The most draws on one path. Each multiplies the number of terms in a potential's image.
pub(crate) const MAX_PATH_DRAWS: usize = 3;
/// A draw with at most this many values may become an outcome for each.
pub(crate) const MAX_ENUMERATED_VALUES: usize = 12;
/// A draw is not cut at a threshold of a higher degree.
pub(crate) const MAX_CUT_DEGREE: usize = 2;
/// The highest irrational moment of a draw that is enclosed. Each takes a local.
pub(crate) const MAX_ENCLOSED_MOMENTS: usize = 8;
/// The most boxes that are halved for the probability of one test of continuous draws.
pub(crate) const MAX_BOX_SPLITS: usize = 1 << 15;
/// The work on all such tests of one analysis, in products of intervals.
pub(crate) const MAX_VOLUME_WORK: usize = 1 << 26;
/// One test may take one part in this many of the work that is left.
pub(crate) const VOLUME_WORK_SHARE: usize = 4;
/// The work on one box of draws, apart from its test.
pub(crate) const WORK_PER_BOX: usize = 16;
/// The work of enclosing the mass of a draw beyond a new point.
pub(crate) const WORK_PER_TAIL_MASS: usize = 200;
