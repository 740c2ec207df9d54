//! The engine that converges. It lists states as the exact engine does, but a variable with too
//! many values lies in a cell, a draw in a piece, and unlikely runs are cut off.
//!
//! For each state it proves a plane above and a plane below the rest of the run's moments. Each round
//! then cuts the cells that caused the most width. `docs/soundness.md` has the argument.

mod blame;
mod chain;
mod code;
mod cycles;
mod draws;
mod drift;
mod event;
mod fit;
mod grid;
mod hoist;
mod linear;
mod lower;
mod merge;
mod moments;
mod planes;
mod rounds;
mod run;
mod space;
mod step;
mod tails;
mod value;

pub(crate) use self::event::unit_of;
pub(crate) use self::moments::{KnownMoments, MomentRefiner};
pub(crate) use self::tails::TailRefiner;
