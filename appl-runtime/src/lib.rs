//! The runtime of `appl-lang`. Use it through that crate.
