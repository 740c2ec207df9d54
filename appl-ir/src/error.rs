//! The one error type that users see.

use std::fmt;

use crate::Span;

/// Why an analysis or a simulation gave no result. A bound that is merely not proven is not an error.
///
/// `Debug` prints the same message as `Display`, so `unwrap` and `?` in `main` stay readable.
#[derive(Clone, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Option<Span>,
    seed: Option<u64>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program or its arguments are at fault: a failed pre-condition, an overflow, a
    /// probability outside \[0, 1\].
    Invalid,
    /// The work would pass a limit. The message names the option that raises it.
    Limit,
    /// The options ask for something that cannot be done.
    Unsupported,
    /// A fault in this library.
    Internal,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line at fault, if there is one.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// For a failed run of a simulation, the seed with which `.seed(seed).runs(1)` replays it.
    pub fn seed(&self) -> Option<u64> {
        self.0.seed
    }
}

#[doc(hidden)]
impl Error {
    /// An error whose `message` already quotes the `span`.
    pub fn new(kind: ErrorKind, message: impl Into<String>, span: Option<Span>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), span, seed: None }))
    }

    pub fn with_note(mut self, note: &str) -> Self {
        self.0.message += &format!("\n   = {note}");
        self
    }

    pub fn with_seed(mut self, seed: u64) -> Self {
        self.0.seed = Some(seed);
        self.with_note(&format!("replay this run with `.seed({seed}).runs(1)`"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
