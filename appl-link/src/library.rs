//! What the rows of the library's table mean. Each meaning gives none where it does not apply to
//! the values at hand, having emitted nothing, and the call is then an unknown.

mod adaptors;
mod bisection;
mod bits;
mod choices;
mod consumers;
mod data;
mod draws;
mod irrational;
mod items;
mod laws;
mod numbers;
mod order;
mod rearranging;
mod searches;
mod sequences;
mod sets;
mod slices;
mod time;
mod vectors;
mod wrappers;

use appl_library::{Meaning, Row};

use crate::build::Builder;
use crate::control::Application;
use crate::value::Value;

pub(crate) use order::Order;

impl Builder<'_, '_> {
    pub(crate) fn library_call(&mut self, row: &Row, call: &Application) -> Value {
        let value = match row.meaning {
            Meaning::Number(meaning) => self.number(meaning, call),
            Meaning::Bits(meaning) => self.bits(meaning, call),
            Meaning::Time(meaning) => self.time(meaning, call),
            Meaning::Wrapper(meaning) => self.wrapper(meaning, call),
            Meaning::Slice(meaning) => self.slice(meaning, row, call),
            Meaning::Rearrange(meaning) => self.rearrange(meaning, row, call),
            Meaning::Vector(meaning) => self.vector(meaning, call),
            Meaning::Set(meaning) => self.set(meaning, call),
            Meaning::Adaptor(meaning) => self.adaptor(meaning, call),
            Meaning::Consumer(meaning) => self.consumer(meaning, call),
            Meaning::Draw(meaning) => self.draw(meaning, row, call),
            Meaning::Law(meaning) => self.law(meaning, call),
            Meaning::Data(meaning) => self.data(meaning, call),
        };
        value.unwrap_or_else(|| {
            self.explain(format!("`{}` is not followed on these values", call.name));
            self.unknown_call(call)
        })
    }
}
