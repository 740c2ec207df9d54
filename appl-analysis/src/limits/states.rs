//! Limits on the exact engine. Most are in proportion to the option `max_states`.

/// The work allowed for each state. A unit is about one step of a program.
pub(crate) const WORK_PER_STATE: usize = 96;
/// About how long a unit takes.
pub(crate) const NANOSECONDS_PER_WORK: usize = 25;
/// The transitions and matrix entries that may be held for each state.
pub(crate) const ENTRIES_PER_STATE: usize = 4;
/// A stored state counts as one of those entries for every this many bytes that it takes.
pub(crate) const BYTES_PER_ENTRY: usize = 64;
/// The default method solves in exact numbers within one part in this many of its limits, and else in floats.
pub(crate) const PRECISE_SHARE: usize = 4;
/// A unit of work pays for this many products of intervals of floats.
pub(crate) const FLOAT_PRODUCTS_PER_WORK: usize = 2;
/// The same for the entries of a matrix that value iteration reads.
pub(crate) const ITERATED_ENTRIES_PER_WORK: usize = 32;
/// A smaller cycle is always solved by elimination.
pub(crate) const MIN_ITERATED_UNKNOWNS: usize = 64;
/// Value iteration comes before elimination if so many sweeps show that runs leave the cycle.
pub(crate) const FEW_SWEEPS: usize = 128;
/// Those sweeps shrink the error by a factor of about e, so all digits take about this many times as long.
pub(crate) const SWEEPS_PER_FIRST_SWEEP: usize = 36;
/// The work that is charged for one irrational moment.
pub(crate) const WORK_PER_ENCLOSURE: usize = 1000;
/// Exploration stops when more than one state in this many holds larger numbers than every state before it,
/// since the states then seem to have no end.
pub(crate) const STATES_PER_RECORD: usize = 32;
/// The same where the default method only tries the engine.
pub(crate) const STATES_PER_RECORD_ON_TRIAL: usize = 1024;
/// After this many states without a record, only one state in `CALM_PERIOD` is the largest left.
pub(crate) const CALM_STATES: usize = 4096;
pub(crate) const CALM_PERIOD: usize = 256;
/// A system of this many nodes outgrows the cache, and is solved in the order of memory where it can be.
pub(crate) const MIN_NODES_IN_ORDER: usize = 1 << 14;
/// A cycle of this many unknowns is first eliminated in floats, to see whether the budget allows exact numbers.
pub(crate) const MIN_REHEARSED_UNKNOWNS: usize = 512;
/// The most nodes that a routine gains by copies of its callees.
pub(crate) const MAX_LISTED_GROWTH: usize = 4000;
/// An untracked integer with more values than this counts as not narrowed at all.
pub(crate) const MAX_UNTRACKED_VALUES: usize = 1 << 20;
/// A comparison of several draws lists one of them at once if it has at most this many values.
pub(crate) const FEW_VALUES: usize = 64;
/// A product of open draws with more terms is listed, not multiplied out.
pub(crate) const MAX_EXPANDED_TERMS: usize = 64;
/// A uniform sample whose floor has at most this many values is split at each.
pub(crate) const FEW_CELLS: usize = 3;
/// The same for a sample whose parts have irrational probabilities.
pub(crate) const FEW_IRRATIONAL_CELLS: usize = 64;
/// A quotient with at most this many values is split at each, which leaves both halves known.
pub(crate) const FEW_QUOTIENTS: usize = 512;
/// A word with at most this many values is listed, which follows both halves however they are used.
pub(crate) const LISTED_WORDS: usize = 1 << 16;
/// A range with fewer values is listed, and not shared among states.
pub(crate) const MIN_SHARED_VALUES: usize = 32;
/// A range with this many values still joins a chain that longer ones have begun.
pub(crate) const MIN_JOINING_VALUES: usize = 4;
/// A path with this many draws and coins ends at the next one, so that a long function does not have
/// exponentially many paths.
pub(crate) const MAX_CHANCES: usize = 8;
/// The most rounds of a loop that one path unrolls: one for each bit of the widest word.
pub(crate) const MAX_HEADS_PASSED: usize = 130;
/// A nonlinear cost with at most this many outcomes is listed, which keeps its distribution known.
pub(crate) const MAX_LISTED_COSTS: usize = 256;
/// The bits of exact numbers that all terms together may have, so that small systems stay exact longer.
pub(crate) const EXACT_BITS_IN_ALL: usize = 1 << 19;
/// Numbers stay exact up to this length, however large the system is.
pub(crate) const MIN_EXACT_BITS: usize = 128;
/// The multiplications allowed for each state when the cost's distribution is tabulated.
pub(crate) const TABLE_WORK_PER_STATE: usize = 640;
/// With less work than this for each term, tabulating is not even begun.
pub(crate) const MIN_WORK_PER_TERM: usize = 2048;
/// A table cuts the widest continuous sample into at least this many cells.
pub(crate) const CONTINUOUS_CELLS: i64 = 1 << 10;
/// It cuts the widest uniform sample into at most this many.
pub(crate) const MAX_TABLE_CELLS: i64 = 1 << 16;
/// There is no table if the common unit of the costs is a longer fraction than this.
pub(crate) const MAX_UNIT_BITS: usize = 128;
/// The longest table with a slot for every value.
pub(crate) const MAX_TABLE_SLOTS: usize = 1 << 22;
/// A cycle is followed until it has used one part in this many of the remaining work.
pub(crate) const PARTS_PER_CYCLE: usize = 4;
/// The rounds that narrow the support. Each carries what is known one transition further through a cycle.
pub(crate) const SUPPORT_ROUNDS: usize = 2;
/// How much work passes between two looks at the clock.
pub(crate) const WORK_PER_CLOCK_READING: usize = 1 << 11;
/// To name the variable that has too many values, at most this many of the first states are read.
pub(crate) const SAMPLED_STATES: usize = 4096;
/// The work of making or sorting one entry of a histogram, in multiplications.
pub(crate) const WORK_PER_ENTRY: usize = 16;
/// The work of passing one mass on, in multiplications.
pub(crate) const WORK_PER_PUSH: usize = 64;
