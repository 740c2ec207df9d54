//! Linked programs and their functions.

use std::ops::Range;
use std::sync::Arc;

use crate::{Expr, Span, Stmt, Type};

/// A function marked `#[probabilistic]` together with all that it calls. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Program {
    functions: Arc<[Function]>,
    written_parameters: Arc<[Range<usize>]>,
}

impl Program {
    /// The program that starts at the first of `functions`.
    #[doc(hidden)]
    pub fn new(functions: Vec<Function>) -> Self {
        assert!(!functions.is_empty(), "a program has an entry function");
        let written_parameters = (0..functions[0].parameters).map(|at| at..at + 1).collect();
        Self { functions: functions.into(), written_parameters }
    }

    /// The program in which each written parameter has so many variables.
    pub(crate) fn with_parameter_widths(self, widths: impl Iterator<Item = usize>) -> Self {
        let ranges = widths.scan(0, |end, width| {
            *end += width;
            Some(*end - width..*end)
        });
        Self { written_parameters: ranges.collect(), ..self }
    }

    /// The same program after `change` to each function.
    #[doc(hidden)]
    pub fn rewritten(&self, change: impl FnMut(&mut Function)) -> Self {
        let mut functions = self.functions.to_vec();
        functions.iter_mut().for_each(change);
        Self { functions: functions.into(), ..self.clone() }
    }

    /// For each parameter of the entry function as written in Rust, the variables that stand for
    /// it: none if it is untracked, several for a tuple.
    #[doc(hidden)]
    pub fn written_parameters(&self) -> &[Range<usize>] {
        &self.written_parameters
    }

    /// All functions, indexed by [`FunctionId`].
    #[doc(hidden)]
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// The function at which a run starts.
    #[doc(hidden)]
    pub fn entry(&self) -> &Function {
        &self.functions[FunctionId::ENTRY.0]
    }
}

/// The position of a function in its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

impl FunctionId {
    /// The function at which a run starts.
    pub const ENTRY: Self = Self(0);
}

/// A function. Every variable is assigned before it is read, and a function with results
/// ends in `Return` on every path.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Its name in the source.
    pub name: String,
    /// Its variables, indexed by [`VarId`], parameters first.
    pub variables: Vec<Variable>,
    /// How many of the variables are parameters.
    pub parameters: usize,
    /// The types of its results.
    pub results: Vec<Type>,
    /// The pre-condition, over the parameters.
    pub requires: Expr,
    /// Its statements.
    pub body: Vec<Stmt>,
    /// Where its signature is.
    pub span: Span,
    /// Its source text, for reports.
    pub source: &'static str,
}

/// The position of a variable in its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub usize);

/// A parameter, a local or a temporary.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// The name to print, unique in its function: `x`, or `keys.len()` for a slice.
    pub name: String,
    /// Its type.
    pub ty: Type,
}
