//! The procedural macros of `appl-lang`. Use them through that crate.
