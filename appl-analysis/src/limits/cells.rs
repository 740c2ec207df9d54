//! Limits on refinement. Passing one ends it, and what was proven until then stands.

/// The work of refining one quantity, for each of `max_states`. A unit is about one statement.
pub(crate) const CELL_WORK_PER_STATE: usize = 600;
/// One round may hold this many states for each of `max_states`.
pub(crate) const CELLS_PER_STATE: usize = 3;
/// The most rounds. Each at least doubles the detail somewhere, so few requests need half as many.
pub(crate) const MAX_ROUNDS: usize = 120;
/// A round may add this much work to that of the one before, even if that more than doubles it.
pub(crate) const FREE_GROWTH: f64 = 50_000.0;
/// After one part in this many of the work, refinement ends as soon as finer cells stop narrowing the
/// bounds.
pub(crate) const PATIENCE_SHARE: usize = 16;
/// The most nodes after all calls are replaced by copies. Runs that recurse deeper are cut off.
pub(crate) const MAX_UNROLLED_NODES: usize = 3_000;
/// A state is kept where more paths than this would part before they reach the next.
pub(crate) const MAX_PATHS_BETWEEN_STATES: usize = 48;
/// A draw with at most this many values is a tree of coins, and needs no state before it.
pub(crate) const MAX_TOSSED_VALUES: usize = 16;
/// How many exact values a variable may have at first. Further ones fall into cells.
pub(crate) const FIRST_POINTS: usize = 16;
/// How many ranges beyond its last cut a variable may have. Further ones are unbounded.
pub(crate) const MAX_OUTER_CELLS: usize = 400;
/// The most parts into which one round cuts a cell or a piece.
pub(crate) const MAX_PARTS: usize = 8;
/// No piece of a draw is cut further once it is this unlikely.
pub(crate) const FAR_MASS: f64 = 1e-100;
/// The most values on either side of its mode for which a counting law has probabilities of its own.
pub(crate) const MAX_TABULATED_COUNTS: usize = 200_000;
/// The most steps toward planes that can be proven on a cycle. Each gains about a digit.
pub(crate) const MAX_CYCLE_STEPS: usize = 24;
/// The search for them ends once this many steps have moved the planes more than an earlier one did.
pub(crate) const MAX_SETBACKS: usize = 3;
/// Mending single planes may take as much work as this many steps of all.
pub(crate) const MENDING_STEPS: usize = 4;
/// The most sweeps of one approximate solution of a cycle.
pub(crate) const MAX_SWEEPS: usize = 4_000;
/// How often a piece of integers is halved in search of where a test turns. That finds one in any range.
pub(crate) const MAX_PIECE_HALVINGS: usize = 56;
/// The work of enclosing the probability of one piece of a density, which takes long numbers.
pub(crate) const WORK_PER_PIECE: usize = 2_000;
/// A program that reads an untracked number gets one part in this many of the work, since no cell can
/// narrow such a number.
pub(crate) const UNKNOWNS_SHARE: usize = 60;

/// Showing that a method such as `ln` seldom leaves its domain gets one part in this many of the
/// work. That comes before all else, so it has to be brief.
pub(crate) const NOT_FINITE_SHARE: usize = 32;

/// The rates that are tried for a loop's drift are 1 halved so many times. The steps of the loop's
/// variable may then be of any size from about 10⁻³ to 10¹¹.
pub(crate) const DRIFT_RATES: std::ops::Range<i32> = -8..42;
/// The most rounds of refinement for each rate. Each covers one pass through the loop, so it is small.
pub(crate) const DRIFT_ROUNDS: usize = 5;
/// Once one part in this many of the work has not been enough for the moments, exact formulas are sought.
pub(crate) const BEFORE_FORMULAS_SHARE: usize = 32;
/// The most outcomes and overlaps of one step, which are all held at once.
pub(crate) const MAX_STEP_SIZE: usize = 1 << 21;
