//! Places in the user's source.

use std::fmt;

/// A place in the user's source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Span {
    /// The path of the source file.
    pub file: &'static str,
    /// The line, counted from 1.
    pub line: u32,
    /// The source text of that line, trimmed, for quoting in messages.
    pub text: &'static str,
}

impl Span {
    /// For the macro's expansions, which cannot write the struct out.
    #[doc(hidden)]
    pub const fn new(file: &'static str, line: u32, text: &'static str) -> Self {
        Self { file, line, text }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
