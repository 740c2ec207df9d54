//! Shares the work of listing ranges that differ only in their upper end.
//!
//! In `wait = sample!(100..=3 * wait)` each of n states has up to n successors. A state may
//! instead hold the sample still open. It has two successors, the greatest value and the range
//! without it, and all n states share one chain of them.

use std::collections::HashSet;

use appl_ir::Rational;

use super::draws::{Draw, Part, Value};
use super::path::{Path, State, live_values};
use crate::exact::law::{self, Law};
use crate::exact::polynomial::Polynomial;
use crate::exact::slice::Routine;

/// Ranges shorter than this are simply listed.
const MIN_SHARED_VALUES: usize = 32;

/// The open states that have been asked for, without their upper ends.
#[derive(Default)]
pub(super) struct Sharing(HashSet<State>);

impl Sharing {
    /// The open state in which the path can end, if one like it has come up before, and the
    /// part of the path's cost that does not move into that state.
    pub fn open_state(
        &mut self,
        path: &Path,
        routines: &[Routine],
        room: usize,
    ) -> Option<(State, Value)> {
        let values = live_values(&path.frames, routines);
        let draw = values.iter().find_map(|value| match value {
            Value::Open(open) => open.draws().pop(),
            Value::Known(_) => None,
        })?;
        let Draw::Random(law @ Law::Range { .. }) = &path.draws[draw] else { return None };
        if !(MIN_SHARED_VALUES..room).contains(&law::count(law)?) {
            return None;
        }
        let terms = path.cost.polynomial().terms().to_vec();
        let (moved, kept) = terms.into_iter().partition(|(monomial, _)| monomial.contains(&draw));
        let values = values.iter().map(|value| value.polynomial());
        let open = values.chain([Polynomial::new(moved).into()]).map(|open| {
            open.draws().iter().all(|&other| other == draw).then(|| open.renumbered(&[draw]))
        });
        let range = law::range(law);
        let mut state = State {
            open: open.collect::<Option<_>>()?,
            places: path.frames.iter().map(|frame| frame.place).collect(),
            values: vec![range.low],
        };
        if self.0.insert(state.clone()) {
            return None;
        }
        state.values.push(range.high);
        Some((state, Value::new(Polynomial::new(kept))))
    }
}

/// The two paths from an open state. Both have already reached their last instruction.
pub(super) fn split(state: &State, routines: &[Routine]) -> Option<[Path; 2]> {
    let (cost, values) = state.open.split_last()?;
    let [Some(low), Some(high)] = &state.values[..] else { return None };
    let range = |inclusive| Law::Range { start: low.clone(), end: high.clone(), inclusive };
    let mut path = Path::at(&state.places, values.iter().cloned().map(Value::new), routines);
    path.draws.push(Draw::Random(range(true)));
    path.cost = Value::new(cost.clone());
    let share = Rational::ONE / Rational::from(law::count(&range(true))?);
    Some([
        path.restricted(0, &share, Part::Exactly(high.clone())),
        path.restricted(0, &(Rational::ONE - &share), Part::Narrowed(range(false))),
    ])
}
