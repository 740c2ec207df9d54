//! Linked programs and their functions.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::{Expr, Span, Stmt, Type};

/// A function marked `#[probabilistic]` together with all that it calls. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Program {
    functions: Arc<[Function]>,
    notes: Arc<Notes>,
    outline: Option<Arc<Program>>,
    cautious: Option<Arc<Program>>,
}

impl Program {
    /// The program that starts at the first of `functions`.
    #[doc(hidden)]
    pub fn new(functions: Vec<Function>) -> Self {
        assert!(!functions.is_empty(), "a program has an entry function");
        Self { functions: functions.into(), notes: Arc::default(), outline: None, cautious: None }
    }

    /// The program with what the linker has to say about it.
    #[doc(hidden)]
    pub fn with_notes(self, notes: Notes) -> Self {
        Self { notes: notes.into(), ..self }
    }

    /// What the linker has to say about it.
    #[doc(hidden)]
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The program with its [outline](Self::outline).
    #[doc(hidden)]
    pub fn with_outline(self, outline: Self) -> Self {
        Self { outline: Some(outline.into()), ..self }
    }

    /// A program with the same parameters and all the same runs, in which what only the exact
    /// engine can follow is unknown. A [rewritten](Self::rewritten) program is its own outline.
    #[doc(hidden)]
    pub fn outline(&self) -> &Self {
        self.outline.as_deref().unwrap_or(self)
    }

    /// Whether its outline is another program.
    #[doc(hidden)]
    pub fn has_outline(&self) -> bool {
        self.outline.is_some()
    }

    /// The program with its [cautious](Self::cautious) form.
    #[doc(hidden)]
    pub fn with_cautious(self, cautious: Self) -> Self {
        Self { cautious: Some(cautious.into()), ..self }
    }

    /// If it has methods such as `ln`, which may give NaN or an infinity, the program in which
    /// their results are unknowns. A [rewritten](Self::rewritten) program has none.
    #[doc(hidden)]
    pub fn cautious(&self) -> Option<&Self> {
        self.cautious.as_deref()
    }

    /// The same program after `change` to each function.
    #[doc(hidden)]
    pub fn rewritten(&self, change: impl FnMut(&mut Function)) -> Self {
        let mut functions = self.functions.to_vec();
        functions.iter_mut().for_each(change);
        Self {
            functions: functions.into(),
            notes: self.notes.clone(),
            outline: None,
            cautious: None,
        }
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

/// What a program's statements do not show.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// What a proof about it takes on trust.
    pub trusted: Vec<Note>,
    /// Why it has unknowns, and what would help.
    pub unfollowed: Vec<Note>,
    /// The names of its costs, with those of ticks that no run reaches.
    pub costs: BTreeSet<&'static str>,
    /// Whether a tick without a name is written in it, even one that no run reaches.
    pub has_unnamed_tick: bool,
    /// Whether it runs code that is not followed, whose panics no statement shows.
    pub has_untracked_code: bool,
    /// The lines whose unknowns come from untracked code, if other unknowns may stand for values
    /// that the program itself computes, such as the elements of a large array.
    pub untracked_lines: Option<BTreeSet<Span>>,
}

impl Notes {
    /// Whether the unknowns of this line come from untracked code. Only then may a proof trust them
    /// to pass a check.
    pub fn is_untracked(&self, line: Span) -> bool {
        self.untracked_lines.as_ref().is_none_or(|lines| lines.contains(&line))
    }

    /// The few unknowns that most likely make a bound useless, each with its place.
    pub fn likely_causes(&self) -> impl Iterator<Item = String> {
        self.unfollowed.iter().take(3).map(|note| format!("{} ({})", note.text, note.span))
    }
}

/// A remark on a place in the source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    /// The place.
    pub span: Span,
    /// The remark.
    pub text: String,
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
