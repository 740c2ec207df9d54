//! Statements: structured control flow, randomness and cost.

use crate::{Distribution, Expr, FunctionId, Span, VarId};

/// A statement and where it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    /// What it does.
    pub kind: StmtKind,
    /// Where it was written.
    pub span: Span,
}

/// What a statement does.
#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    /// `var := value`
    Assign(VarId, Expr),
    /// `var ~ distribution`
    Sample {
        /// The variable that receives the sample.
        var: VarId,
        /// The distribution.
        distribution: Distribution,
        /// Whether a run takes the value from `actual = ..`, so that the distribution is a claim.
        claimed: bool,
    },
    /// A value from untracked code: the adversary picks any value of the variable's type.
    Unknown(VarId),
    /// Adds a real expression to the cost.
    Tick(Expr),
    /// A condition that a proof trusts and a run checks. A panic is `Assume(false)`.
    Assume(Expr),
    /// Takes the first branch if the guard comes out true, else the second.
    If(Guard, Vec<Stmt>, Vec<Stmt>),
    /// Repeats its body until a `Break` or a `Return` leaves it.
    Loop(Label, Vec<Stmt>),
    /// Runs its body once; a `Break` leaves it early.
    Block(Label, Vec<Stmt>),
    /// Leaves the enclosing loop or block with this label.
    Break(Label),
    /// Starts the next round of the enclosing loop with this label.
    Continue(Label),
    /// Calls a function by value.
    Call {
        /// The function called.
        callee: FunctionId,
        /// One expression for each of its parameters.
        arguments: Vec<Expr>,
        /// One distinct variable for each of its results.
        results: Vec<VarId>,
    },
    /// Leaves the function with one value for each of its results.
    Return(Vec<Expr>),
}

/// How an `If` chooses.
#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    /// By an expression of type `bool`.
    Test(Expr),
    /// By a coin.
    Prob {
        /// The real probability of the first branch.
        probability: Expr,
        /// Whether a run takes the outcome from `actual = ..`, so that the probability is a claim.
        claimed: bool,
    },
    /// By the adversary; a run tosses a fair coin.
    Nondet,
    /// By untracked code, which a proof treats as the adversary.
    Unknown,
}

/// Names a loop or a block within one function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);
