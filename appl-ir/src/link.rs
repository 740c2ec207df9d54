//! Linking: from the syntax trees of a function and its callees, with rustc's types, to a [`Program`].
//!
//! The invariant of every file below: each native run is a run of the IR for some choice of its
//! unknowns. Whatever is not understood becomes an unknown, never a guess.

mod binding;
mod build;
mod cleanup;
mod condition;
mod control;
mod expression;
mod fold;
mod methods;
mod numeric;
mod pattern;
mod sample;
mod sequence;
mod shape;
mod unknowns;
mod value;

use std::any::{TypeId, type_name};
use std::collections::HashMap;
use std::marker::PhantomData;

use crate::syntax::Source;
use crate::{FunctionId, Program, Rational};
use build::Builder;
use shape::Shape;

/// Unoptimised, lowering takes some 10 KiB of stack for each level. Deeper trees get their own thread.
const SHALLOW: usize = 32;
const DEEP_STACK_BYTES: usize = 32 << 20;

type Identity = (TypeId, &'static str);

/// A `#[probabilistic]` function at particular generic arguments.
pub trait Describe {
    /// The function as a value. Each has an implementation of its own, since one generic helper on
    /// every edge of a long chain of calls would pass rustc's recursion limit.
    fn instance(slot: Slot<Self>) -> Instance;
}

/// A function's syntax tree, with what rustc knows about it.
#[derive(Debug)]
pub struct Description {
    source: &'static Source,
    shapes: Vec<Shape>,
    constants: Vec<Constant>,
    callees: Vec<Instance>,
}

impl Description {
    /// `types` has the name of each slot's type.
    pub fn new(
        source: &'static Source,
        types: &[&'static str],
        constants: Vec<Constant>,
        callees: &[Instance],
    ) -> Self {
        let shapes = types.iter().map(|name| Shape::of(name)).collect();
        Self { source, shapes, constants, callees: callees.to_vec() }
    }
}

/// The value of a `const`.
#[derive(Debug)]
pub struct Constant {
    /// The name of its type.
    pub type_name: &'static str,
    /// The value of a finite number, or the length of a slice.
    pub number: Option<Rational>,
}

/// A [`Describe`] as a value.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    identity: Identity,
    describe: fn() -> Description,
}

impl Instance {
    /// `Function` is the type beside the function, and `name` that of its `Describe`, which has the
    /// generic arguments.
    pub fn new<Function: 'static>(name: &'static str, describe: fn() -> Description) -> Self {
        Self { identity: (TypeId::of::<Function>(), name), describe }
    }
}

/// Carries a type out of code that is compiled but never run.
#[derive(Debug)]
pub struct Slot<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized> Clone for Slot<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Slot<T> {}

impl<T: ?Sized> Slot<T> {
    /// A slot whose type is left to inference.
    pub const NEW: Self = Self(PhantomData);

    /// Ties the slot to the type of a place.
    pub fn sees(self, place: &T) -> &T {
        place
    }

    /// Ties the slot to the type of a value.
    pub fn is(self, value: T) -> T
    where
        T: Sized,
    {
        value
    }

    /// The name of the slot's type.
    pub fn name(self) -> &'static str {
        type_name::<T>()
    }
}

/// The program of `Entry` and all that it calls.
pub fn link<Entry: Describe + ?Sized>() -> Program {
    link_from(Entry::instance(Slot::NEW))
}

fn link_from(entry: Instance) -> Program {
    let mut ids = HashMap::from([(entry.identity, FunctionId::ENTRY)]);
    let mut descriptions = vec![(entry.describe)()];
    let mut next = 0;
    while let Some(caller) = descriptions.get(next) {
        for callee in caller.callees.clone() {
            ids.entry(callee.identity).or_insert_with(|| {
                descriptions.push((callee.describe)());
                FunctionId(descriptions.len() - 1)
            });
        }
        next += 1;
    }
    let lower = || lower_all(&descriptions, &ids);
    if descriptions.iter().all(|description| description.source.depth <= SHALLOW) {
        return lower();
    }
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(DEEP_STACK_BYTES).spawn_scoped(scope, lower) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => lower(),
        }
    })
}

fn lower_all(descriptions: &[Description], ids: &HashMap<Identity, FunctionId>) -> Program {
    let signatures: Vec<_> = descriptions.iter().map(Signature::of).collect();
    let functions = descriptions.iter().zip(&signatures).map(|(description, signature)| {
        let callees = description.callees.iter().map(|callee| ids[&callee.identity]);
        let callees = callees.map(|id| (id, &signatures[id.0])).collect();
        cleanup::tidy(Builder::new(description, signature, callees).function())
    });
    let widths = signatures[0].parameters.iter().map(|shape| shape.types().len());
    Program::new(functions.collect()).with_parameter_widths(widths)
}

/// What is tracked of a function's parameters and result.
struct Signature {
    parameters: Vec<Shape>,
    result: Shape,
}

impl Signature {
    fn of(description: &Description) -> Self {
        let Description { source, shapes, .. } = description;
        let parameters = source.parameters.iter().map(|parameter| shapes[parameter.slot].clone());
        Self { parameters: parameters.collect(), result: shapes[source.result].without_vectors() }
    }
}
