//! A function as `#[probabilistic]` sees it: a syntax tree with names resolved, but no types.
//!
//! The macro emits these as constants. A *slot* is an index into the types that rustc inferred
//! (`Description::new`), a *site* an index into [`Source::sites`], a *local* an index into
//! [`Source::locals`]. References and dereferences leave no node.

// Generated code imports all of this module, so a user's own `Some` cannot get in the way.
pub use std::option::Option::{None, Some};

use crate::Span;
pub use crate::{ArithOp, CompareOp};

type Child = &'static Node;
type Children = &'static [Node];

/// One function.
#[derive(Debug)]
pub struct Source {
    /// Its name.
    pub name: &'static str,
    /// Its source text.
    pub text: &'static str,
    /// The lines that it refers to, that of its signature first.
    pub sites: &'static [Span],
    /// Its variables.
    pub locals: &'static [Local],
    /// Its parameters.
    pub parameters: &'static [Parameter],
    /// The slot of its result.
    pub result: usize,
    /// Its pre-conditions.
    pub requires: Children,
    /// Its body.
    pub body: Node,
    /// How deep its expressions nest.
    pub depth: usize,
}

/// A variable.
#[derive(Debug)]
pub struct Local {
    /// Its name.
    pub name: &'static str,
    /// Its slot.
    pub slot: Option<usize>,
    /// Whether it is declared `mut`.
    pub mutable: bool,
    /// Whether untracked code assigns it or borrows it mutably.
    pub escapes: bool,
    /// Where else untracked code is handed it.
    pub exposures: &'static [Exposure],
}

/// A method or a macro that is handed a `mut` variable.
#[derive(Debug)]
pub struct Exposure {
    /// A slot that is `bool` if the borrow checker rules out a change.
    pub guard: usize,
    /// Whether it is known to leave a slice's length alone.
    pub keeps_length: bool,
}

/// A parameter.
#[derive(Debug)]
pub struct Parameter {
    /// What to call it.
    pub name: &'static str,
    /// The slot of its type, with `()` for each part that is not tracked.
    pub slot: usize,
    /// Its pattern.
    pub pattern: Pattern,
}

/// An expression or a statement.
#[derive(Debug)]
pub enum Node {
    /// A node at a site.
    At(usize, Child),
    /// A node with the type of a slot.
    Typed(usize, Child),
    /// Plain Rust, which first evaluates these.
    Untracked(Children),
    /// A number, in decimal.
    Literal(&'static str),
    /// `true` or `false`.
    Bool(bool),
    /// One of the description's constants.
    Constant(usize),
    /// A variable.
    Local(usize),
    /// `(a, b)`
    Tuple(Children),
    /// `a.0`
    Field(Child, usize),
    /// `[a, b]`
    Array(Children),
    /// `vec![a; b]`
    Repeat(Child, Child),
    /// `a..b` and its kin.
    Range {
        /// The lower end.
        start: Option<Child>,
        /// The upper end.
        end: Option<Child>,
        /// Whether it is written with `..=`.
        inclusive: bool,
    },
    /// `a[range]`
    Slice(Child, Child),
    /// `a as T` or `T::from(a)`, or a number taken as a real.
    Cast(Child),
    /// `T::try_from(a)`, with the slot of `T`.
    TryCast(Child, usize),
    /// `1 as T`, whose operand takes its type from `T`.
    CastLiteral(Child),
    /// `-a`, with a slot that is the operand's type if that is a number.
    Negate(usize, Child),
    /// `!a`
    Not(Child),
    /// `&value` or `&mut value`.
    Borrow(Child),
    /// `a + b`, with a slot that is the pair of the operands' types if they are numbers.
    Binary(ArithOp, usize, Child, Child),
    /// `a + b` over the reals.
    RealBinary(ArithOp, Child, Child),
    /// `a.min(b)` over the reals.
    RealMethod(&'static str, Child, Children),
    /// `cmp::min(a, b)`
    Extremum(ArithOp, Child, Child),
    /// `a < b`
    Compare(CompareOp, Child, Child),
    /// `a && b`
    And(Child, Child),
    /// `a || b`
    Or(Child, Child),
    /// `a.min(b)`, with a slot that is the receiver's type if that is a number.
    NumericMethod(&'static str, usize, Child, Children),
    /// A method that slices, ranges, iterators or options have.
    Method(&'static str, Child, Children),
    /// A call of one of the description's callees.
    Call(usize, Children),
    /// `a = b`
    Assign(&'static Target, Child),
    /// `a += b`, with a slot as for `Binary`.
    Update(ArithOp, usize, &'static Target, Child),
    /// `let pattern = a;`
    Let(&'static Pattern, Option<Child>),
    /// `let pattern = a else { b };`, where the first child is a `Matches`.
    LetElse(Child, Child),
    /// `let pattern = a` as a condition.
    Matches(Child, &'static Pattern),
    /// Statements, and the value after them.
    Block(Children, Option<Child>),
    /// `'label: { a }`
    Labelled(usize, Child),
    /// `if a { b } else { c }`
    If(Child, Child, Option<Child>),
    /// `match a { arms }`
    Match(Child, &'static [Arm]),
    /// `'label: loop { a }`
    Loop(usize, Child),
    /// `'label: while a { b }`
    While(usize, Child, Child),
    /// `'label: for pattern in items { body }`
    For {
        /// The loop's label.
        label: usize,
        /// What each item is bound to.
        pattern: &'static Pattern,
        /// What is iterated.
        items: Child,
        /// The body.
        body: Child,
    },
    /// `break 'label a`
    Break(usize, Option<Child>),
    /// `continue 'label`
    Continue(usize),
    /// `return a`
    Return(Option<Child>),
    /// `a?`
    Try(Child),
    /// Plain Rust with a `return` or a `?` in it.
    MayReturn,
    /// `panic!` and its kin.
    Panic,
    /// `tick!(a)`
    Tick(Child),
    /// `assume!(a)` or `assert!(a)`.
    Assume(Child),
    /// `prob!(a)` or `prob!(a, actual = b)`.
    Prob(Child, Option<Child>),
    /// `nondet!()`
    Nondet,
    /// `sample!(family(parameters))`, and its `actual` if it has one.
    Sample(Family, Children, Option<Child>),
}

/// A distribution without its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the `Distribution` of its name")]
pub enum Family {
    Range,
    RangeInclusive,
    Uniform,
    Normal,
    Exponential,
    Gamma,
    Beta,
    LogNormal,
    Bernoulli,
    Binomial,
    Geometric,
    Poisson,
    Hypergeometric,
    Categorical,
}

/// An arm of a `match`.
#[derive(Debug)]
pub struct Arm {
    /// Its site.
    pub site: usize,
    /// Its pattern.
    pub pattern: Pattern,
    /// Its `if`.
    pub guard: Option<Child>,
    /// Its value.
    pub body: Node,
}

/// A pattern.
#[derive(Debug)]
pub enum Pattern {
    /// `_`
    Any,
    /// `..`
    Rest,
    /// `local @ pattern`
    Bind(usize, &'static Pattern),
    /// A literal or a constant.
    Equal(Child),
    /// `a..=b` and its kin.
    Range {
        /// The lower end.
        start: Option<Child>,
        /// The upper end.
        end: Option<Child>,
        /// Whether it is written with `..=`.
        inclusive: bool,
    },
    /// `a | b`
    Or(&'static [Pattern]),
    /// `(a, b)`
    Tuple(&'static [Pattern]),
    /// `[a, b]`
    Slice(&'static [Pattern]),
    /// A struct or a variant, by the last name of its path.
    Variant(&'static str, &'static [Pattern]),
}

/// The left side of an assignment.
#[derive(Debug)]
pub enum Target {
    /// A variable, or the part of it at these tuple fields.
    Local(usize, &'static [usize]),
    /// `(a, b)`
    Tuple(&'static [Target]),
    /// Any other destructuring.
    Parts(&'static [Target]),
    /// Any other place.
    Untracked(Child),
}

impl Node {
    /// The node inside any sites.
    pub(crate) fn bare(&self) -> &Self {
        if let Self::At(_, inner) = self { inner.bare() } else { self }
    }
}
