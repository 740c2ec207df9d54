//! Limits on the search for certificates. Passing one can lose a bound, and never makes one false.

/// Beyond this many, the ranges of unrelated locals leave a polyhedron, since each doubles its vertices.
pub(crate) const MAX_RANGE_FACTS: usize = 8;
/// The context of a loop's head is widened from this update on.
pub(crate) const WIDEN_FROM_UPDATE: usize = 3;
/// From this update on, widening tries no new facts.
pub(crate) const NO_THRESHOLDS_FROM_UPDATE: usize = 14;
/// After this many updates, nothing is known at the head.
pub(crate) const MAX_CONTEXT_UPDATES: usize = 40;
/// A fact with longer coefficients is dropped. It stems from far-apart points, and tells little.
pub(crate) const MAX_COEFFICIENT_BITS: usize = 24;
/// The most rays of a cone. A box in n dimensions has 2^n, so further constraints are left out.
pub(crate) const MAX_RAYS: usize = 80;
/// The most copies of loops that are made for their phases.
pub(crate) const MAX_PHASES: usize = 4;
/// A system with more outcomes gets no further copy.
pub(crate) const MAX_PHASED_OUTCOMES: usize = 96;
/// The highest degree that is tried for the mean, unless a cost's own degree asks for more.
pub(crate) const MAX_MEAN_DEGREE: usize = 4;
/// A degree is tried in the hope of a bound only if it needs no more products than this.
pub(crate) const MAX_HOPEFUL_PRODUCTS: usize = 2500;
/// The same for a degree that is tried in the hope of a tighter bound.
pub(crate) const MAX_SHARPENING_PRODUCTS: usize = 500;
/// The most products of a callee's results, up to one degree, whose moments are sought.
pub(crate) const MAX_RESULT_PRODUCTS: usize = 200;
/// The most cases that share one linear program.
pub(crate) const MAX_JOINT_CASES: usize = 96;
/// About the most products of one weakening, unless its goal has more terms than that.
pub(crate) const MAX_WEAKENING_PRODUCTS: usize = 500;
/// A potential's coefficient is rounded once it is longer than this.
pub(crate) const MAX_POTENTIAL_BITS: usize = 1024;
/// The same in a long model, where the fractions grow with every loop.
pub(crate) const MAX_BITS_IN_LONG_MODEL: usize = 160;
/// A model with more locations than this is long.
pub(crate) const LONG_MODEL_LOCATIONS: usize = 64;
/// A larger model gets no second proof, so that the time stays linear in a program's size.
pub(crate) const MAX_REFINED_LOCATIONS: usize = 64;
/// The second proof gets one part in this many of the size and the work allowed.
pub(crate) const REFINEMENT_SHARE: usize = 4;
/// Where little is left to gain, the second proof stops at this order.
pub(crate) const CHEAP_ORDER: usize = 2;
/// It is then sought only for a model with at most this many outcomes.
pub(crate) const CHEAP_OUTCOMES: usize = 12;
/// A larger model gets no exponential tail, whose one linear program spans the whole model.
pub(crate) const MAX_TAIL_LOCATIONS: usize = 80;
/// About how long the templates take over one statement of a path.
pub(crate) const NANOSECONDS_PER_STEP: usize = 5000;
/// About how long a polyhedron or a question to the oracle takes, for each square of the number of its facts.
pub(crate) const NANOSECONDS_PER_FACT: usize = 500;

/// The nominal nanoseconds after which a proof is given up, if refinement is to follow. Most take far less.
pub(crate) const ABRIDGED_WORK: u64 = 250_000_000;
/// What it costs to build one entry of a linear program, in operations on floats.
pub(crate) const ENTRY_OPERATIONS: usize = 40;
