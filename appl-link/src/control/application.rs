//! A call whose operands are evaluated.

use crate::facts::Origin;
use crate::shape::Shape;
use crate::value::Value;

#[derive(Clone)]
pub(crate) struct Application {
    pub name: &'static str,
    /// The receiver, if there is one, and then the arguments.
    pub values: Vec<Value>,
    pub shapes: Vec<Shape>,
    pub result: Shape,
    /// Unlike its shape, this tells a `usize` from a `u64`. None where the call is not written out.
    pub result_type: Option<std::any::TypeId>,
    pub origin: Origin,
    /// None where the call is not written out, as in `map(f)`.
    pub site: Option<usize>,
    /// Whether its last argument is written as a draw of a whole word, which nothing else sees.
    pub ends_in_a_word: bool,
    /// For each operand, whether a run fails if it is NaN. It may be empty.
    pub is_checked_for_nan: Vec<bool>,
}

impl Application {
    /// A call that the library makes, of which only the values are known.
    pub fn implied(origin: Origin, values: Vec<Value>, result: Shape) -> Self {
        let shapes = vec![Shape::ANY; values.len()];
        Self {
            name: "a closure",
            values,
            shapes,
            result,
            result_type: None,
            origin,
            site: None,
            ends_in_a_word: false,
            is_checked_for_nan: Vec::new(),
        }
    }

    pub fn value(&self, at: usize) -> Value {
        self.values.get(at).cloned().unwrap_or(Value::Untracked)
    }

    pub fn shape(&self, at: usize) -> Shape {
        self.shapes.get(at).cloned().unwrap_or(Shape::ANY)
    }
}
