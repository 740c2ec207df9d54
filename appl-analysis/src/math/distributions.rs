//! The distributions of `sample!`: all that the engines know of each.

mod cumulative;
pub(crate) mod law;
mod moments;
mod parts;
mod pieces;
mod validity;

pub(crate) use self::cumulative::{bulk, cut_at, enclosed_moments};
pub(crate) use self::law::Law;
pub(crate) use self::moments::raw_moments;
pub(crate) use self::parts::Cut;
pub(crate) use self::pieces::{Piece, Source};
pub(crate) use self::validity::{
    check_parameters, requirements, requirements_in_ring, rising_parameters,
};
