//! Limits on the search for formulas that are no polynomials, and on claims about them.

/// The operations on terms and facts that the formulas of one program may take.
pub(crate) const FORMULA_WORK: usize = 12_000_000;
/// The operations that one attempt to prove or refute a claim may take.
pub(crate) const FORMULA_CLAIM_WORK: usize = 8_000_000;
/// The most facts that are kept while variables are eliminated. Dropping one only weakens a region.
pub(crate) const MAX_ELIMINATION_FACTS: usize = 120;
/// A polynomial with more terms is not factored, since greatest common divisors would take long.
pub(crate) const MAX_FACTORED_TERMS: usize = 80;
/// A harmonic number or a power with a constant argument up to this one is written out.
pub(crate) const MAX_EXPANDED_ARGUMENT: i64 = 128;
/// The most cells that a region is cut into to find the sign of a claim.
pub(crate) const MAX_SIGN_CELLS: usize = 600;
/// The same for a side condition, of which there are many.
pub(crate) const MAX_SIDE_CONDITION_CELLS: usize = 6;
/// How many inductions may be nested in the proof of a sign. Each removes one power or one degree.
pub(crate) const MAX_INDUCTIONS: usize = 10;
/// A variable that takes more constant values than this at one point of a program becomes a symbol there.
pub(crate) const MAX_UNROLLED_VALUES: usize = 24;
/// The most locations of a system.
pub(crate) const MAX_FORMULA_LOCATIONS: usize = 400;
/// Both limits on a second attempt, which unrolls a program whose only parameters are reals.
pub(crate) const MAX_UNROLLED_LOCATIONS: usize = 3000;
/// A sample with at most so many values is a toss between them.
pub(crate) const MAX_TOSSED_RANGE: usize = 6;
/// Where this many paths run side by side, the next join becomes a location.
pub(crate) const MAX_JOINED_PATHS: usize = 12;
/// The most forks and statements on one path, which bounds the depth of the stack.
pub(crate) const MAX_STEP_DEPTH: usize = 150;
/// The most cells into which the guards ahead may cut one location.
pub(crate) const MAX_FORMULA_CELLS: usize = 400;
/// How often in a row a loop's constants may be split into cases that are solved apart.
pub(crate) const MAX_CONSTANT_SPLITS: usize = 6;
/// The most unknown coefficients in one guess at a formula.
pub(crate) const MAX_GUESSED_TERMS: usize = 500;
/// The most regions of a pre-condition, or cases of a claim, that are treated one by one.
pub(crate) const MAX_FORMULA_CASES: usize = 32;
/// How often a potential is fitted again, after a point was found at which it fails.
pub(crate) const MAX_FITTING_ROUNDS: usize = 5;
/// The most values of a probability at which a program is analysed, to prove a tail for a range of them.
pub(crate) const MAX_LIFTED_VALUES: usize = 16;
/// The most tosses of one run that may become likelier across such a range. More would need too many values.
pub(crate) const MAX_LIFTED_TOSSES: i64 = 64;
/// The highest power of a base that stands in for a higher one, as a limit.
pub(crate) const MAX_LIMIT_EXPONENT: i64 = 24;
/// The farthest that the argument of a harmonic number is moved, since each step adds a fraction.
pub(crate) const MAX_HARMONIC_SHIFT: i64 = 32;
/// A range with a constant number of values up to this one is summed term by term.
pub(crate) const MAX_LISTED_TERMS: i64 = 16;
/// The most times that a part of the summand is summed by parts.
pub(crate) const MAX_SUMMATIONS_BY_PARTS: usize = 80;
/// A form with at most this many values is tried at each, where a formula is not zero as written.
pub(crate) const MAX_VALUES_TRIED_FOR_ZERO: usize = 17;
/// The most values of a form in several variables at which a sign is sought one by one.
pub(crate) const MAX_VALUES_TRIED_FOR_SIGN: usize = 4;
/// A harmonic number with more terms than this is enclosed by its asymptotic series.
pub(crate) const MAX_HARMONIC_TERMS: i64 = 1024;
/// A value whose size is beyond 2 to this power is only said to be that large.
pub(crate) const MAX_ENCLOSED_BITS: u32 = 4096;
/// The largest numerator and denominator of a root that is tried.
pub(crate) const LARGEST_ROOT_PART: i64 = 12;
/// A substitution whose result has so many terms is given up where the work runs out.
pub(crate) const LONG_SUM_TERMS: usize = 200;
/// An exact formula is first held against a claim on one part in this many of the work, since other ways may be quicker.
pub(crate) const QUICK_CLAIM_SHARE: usize = 16;
/// The most unknowns of the matrix whose determinant is taken.
pub(crate) const MAX_MATRIX_SIZE: usize = 80;
/// The most unknowns of the linear program that fits a potential. It has two for each point.
pub(crate) const MAX_FITTING_UNKNOWNS: usize = 2000;
/// The most linear forms whose harmonic numbers, powers or logarithms are tried.
pub(crate) const MAX_MEASURES: usize = 4;
/// The most terms of a guess over its common denominator. Larger ones take too long to move through a step.
pub(crate) const MAX_GUESS_SIZE: usize = 2500;
/// By how much the degree of a guess may pass that of the costs.
pub(crate) const MAX_EXTRA_DEGREE: usize = 3;
/// The highest degree of a guess.
pub(crate) const MAX_GUESSED_DEGREE: usize = 16;
/// A cell is treated value by value where a form has at most so many, since formulas that differ may agree on all.
pub(crate) const MAX_SLICED_VALUES: usize = 4;
/// The same for a remainder.
pub(crate) const MAX_SLICED_REMAINDERS: usize = 16;
/// Once a bound of an invariant has changed this often, it is sought without the other bounds that keep
/// changing.
pub(crate) const WIDEN_FROM_CHANGE: usize = 3;
/// A bound of an invariant that changes this often is dropped.
pub(crate) const MAX_INVARIANT_CHANGES: usize = 8;
/// Invariants relate pairs of variables only at a location with at most this many variables.
pub(crate) const MAX_PAIRED_VARIABLES: usize = 6;
/// How many formulas in the parameters a real may be at one point, as a probability that alternates is.
pub(crate) const MAX_REAL_VARIANTS: usize = 3;
/// The most terms of a value, which repeated squaring would otherwise multiply without end.
pub(crate) const MAX_VALUE_TERMS: usize = 200;
