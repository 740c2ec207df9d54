//! A function applied to arguments: the value of `f::with(..)`.

use std::fmt;
use std::sync::Arc;

use appl_ir::{Program, Rational, Span};
use rand::Rng;

use crate::batch::Batch;
use crate::run::catch_failure;
use crate::{Cause, Limits, Run, RunError};

/// A `#[probabilistic]` function applied to arguments, as `f::with(..)` returns it.
///
/// `A` holds the arguments and `T` is the function's result. `Display` prints the call.
pub struct Invocation<A, T> {
    call: Call,
    /// Shared, so that an invocation can be cloned whatever its arguments are.
    stored: Arc<A>,
    on_batch: fn(&A, &mut Batch),
    on_any_generator: fn(&A, &mut dyn Rng, &mut Run) -> T,
}

/// The part of an [`Invocation`] that does not depend on its types.
#[derive(Clone, Debug)]
pub struct Call {
    name: &'static str,
    span: &'static Span,
    link: fn() -> Program,
    printed: Vec<String>,
    numbers: Result<Vec<Rational>, RunError>,
}

impl<A, T> Invocation<A, T> {
    /// Runs the function once on `rng`, and returns its result and its cost.
    ///
    /// # Panics
    ///
    /// Where [`try_run`](Self::try_run) returns an error.
    #[track_caller]
    pub fn run<R: Rng + ?Sized>(&self, rng: &mut R) -> (T, f64) {
        match self.try_run(rng) {
            Ok(outcome) => outcome,
            Err(error) => panic!("`{self}` failed: {error}"),
        }
    }

    /// Runs the function once on `rng`, and returns its result and its cost.
    ///
    /// # Errors
    ///
    /// An overflow, a failed `requires` or `assume!`, a bad parameter of a distribution, a panic,
    /// more than 100 million loop rounds and calls, or a recursion that takes over 1 MiB of the
    /// caller's stack. `simulate` has room for far deeper ones.
    pub fn try_run<R: Rng + ?Sized>(&self, mut rng: &mut R) -> Result<(T, f64), RunError> {
        self.call.numbers.as_ref().map_err(RunError::clone)?;
        let body = |run: &mut Run| (self.on_any_generator)(&self.stored, &mut rng, run);
        let span = self.call.span;
        catch_failure(span, || Run::new(Limits::default()).lend().measure(span, body))
    }

    /// The Appl program of the function and all that it calls.
    pub fn program(&self) -> Program {
        (self.call.link)()
    }
}

#[doc(hidden)]
impl<A, T> Invocation<A, T> {
    pub fn new(
        call: Call,
        stored: A,
        on_batch: fn(&A, &mut Batch),
        on_any_generator: fn(&A, &mut dyn Rng, &mut Run) -> T,
    ) -> Self {
        Self { call, stored: Arc::new(stored), on_batch, on_any_generator }
    }

    /// One number for each parameter of the program's entry function.
    pub fn arguments(&self) -> Result<Vec<Rational>, RunError> {
        self.call.numbers.clone()
    }

    /// The cost of one run, as a simulation makes it.
    pub fn cost(&self, seed: u64, run: &mut Run) -> Result<f64, RunError> {
        let (mut costs, last) = ([0.0], &u64::MAX.into());
        self.fill(&mut Batch { seed, costs: &mut costs, run, index: 0, last })?;
        Ok(costs[0])
    }

    pub(crate) fn fill(&self, batch: &mut Batch) -> Result<(), RunError> {
        self.call.numbers.as_ref().map_err(RunError::clone)?;
        catch_failure(self.call.span, || (self.on_batch)(&self.stored, batch))
    }
}

impl Call {
    /// A call of the function `name`, as yet without arguments.
    pub fn new(name: &'static str, span: &'static Span, link: fn() -> Program) -> Self {
        Self { name, span, link, printed: Vec::new(), numbers: Ok(Vec::new()) }
    }

    /// Adds the printed form of an argument.
    pub fn print(&mut self, argument: String) {
        self.printed.push(argument);
    }

    /// Adds a slice of this length.
    pub fn slice(&mut self, length: usize) {
        self.print(format!("[_; {length}]"));
        self.track("", Ok(length.into()));
    }

    /// Adds the value of the tracked parameter `name`, or the `f64` that has none.
    pub fn track(&mut self, name: &str, number: Result<Rational, f64>) {
        match (&mut self.numbers, number) {
            (Ok(numbers), Ok(number)) => numbers.push(number),
            (Ok(_), Err(value)) => {
                let message = format!("the argument `{name}` is {value}, but must be finite");
                self.numbers = Err(RunError::new(Cause::BadArgument(message), *self.span));
            }
            (Err(_), _) => {}
        }
    }
}

impl<A, T> Clone for Invocation<A, T> {
    fn clone(&self) -> Self {
        Self { call: self.call.clone(), stored: self.stored.clone(), ..*self }
    }
}

impl<A, T> fmt::Display for Invocation<A, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.call.name, self.call.printed.join(", "))
    }
}

impl<A, T> fmt::Debug for Invocation<A, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
