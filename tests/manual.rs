//! Keeps the manual's list of followed library items the same as the table that the linker reads.

use std::path::Path;

use appl_library::{Owner, Row, TABLE};

const PAGE: &str = "docs/library.md";
const REGENERATE: &str = "APPL_REGENERATE";

const INTRODUCTION: &str = "\
# The library

<!-- `APPL_REGENERATE=1 cargo test --test manual` writes this page from appl-library's table. -->

The analysis follows these functions and methods where their operands are
[followed values](followed.md). Any other runs as written, and is
[untracked code](followed.md#untracked-code). A [panic](panics.md) ends the run.

- Of constants, `sqrt`, `exp`, `ln`, `sin`, `powf` and their kin give the float that a run computes. Of other values,
  only [refinement](precision.md) narrows them, and of an `f32` only `sqrt` is followed. [A result that is NaN or
  infinite](panics.md#nan-and-infinity) is an unknown.
- [Collections](collections.md) says when the contents of a slice are followed. Of `sort_unstable_by`, `binary_search_by` and the
  other methods that are not named there, the analysis knows only that they keep the length.
- A draw is followed while its generator is [independent](generators.md#independent-generators).
- A distribution's constructor returns an `Err` for bad parameters, except that `Uniform`'s panic in `rand` 0.8.
";

#[test]
fn the_list_of_library_items_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(PAGE);
    if std::env::var_os(REGENERATE).is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    let written = std::fs::read_to_string(&path).unwrap_or_default();
    assert!(
        written.lines().eq(page().lines()),
        "{PAGE} is stale; regenerate it with `{REGENERATE}=1 cargo test --test manual`"
    );
}

/// A section for each family of items, with a line for each way to panic.
fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for (heading, rows) in grouped(TABLE, heading) {
        page += &format!("\n## {heading}\n\n| Items | Panics |\n|---|---|\n");
        for (panics, rows) in grouped(rows, |row| row.panics) {
            let names = rows.iter().flat_map(|row| row.names());
            let names: Vec<_> = names.map(|name| format!("`{}`", as_written(name))).collect();
            page += &format!("| {} | {panics} |\n", names.join(", "));
        }
    }
    page
}

/// The rows with each key, in the order in which the keys first appear.
fn grouped(
    rows: impl IntoIterator<Item = &'static Row>,
    key_of: impl Fn(&Row) -> &'static str,
) -> Vec<(&'static str, Vec<&'static Row>)> {
    let mut groups: Vec<(_, Vec<_>)> = Vec::new();
    for row in rows {
        match groups.iter_mut().find(|(key, _)| *key == key_of(row)) {
            Some((_, members)) => members.push(row),
            None => groups.push((key_of(row), vec![row])),
        }
    }
    groups
}

fn heading(row: &Row) -> &'static str {
    match row.owner {
        Owner::Integer => "Integers",
        Owner::Signed => "Signed integers",
        Owner::Unsigned => "Unsigned integers",
        Owner::Float => "`f32` and `f64`",
        Owner::Bool => "`bool`",
        Owner::Duration => "`Duration`",
        Owner::Option => "`Option`",
        Owner::Result => "`Result`",
        Owner::Ordering => "`Ordering`",
        Owner::NonZero => "`NonZero`",
        Owner::Range | Owner::RangeInclusive => "Ranges",
        Owner::Array => "Arrays",
        Owner::Vec => "`Vec`",
        Owner::VecDeque => "`VecDeque`",
        Owner::Set => "`HashSet` and `BTreeSet`",
        Owner::Map => "`HashMap` and `BTreeMap`",
        Owner::SliceRandom => "Draws from slices, of any `rand`",
        Owner::SliceRandomSince10 => "Draws from slices, of `rand` 0.10",
        Owner::Slice => "Slices",
        Owner::Iterator | Owner::IntoIterator => "Iterators",
        Owner::Ord
        | Owner::PartialOrd
        | Owner::Clone
        | Owner::Into
        | Owner::TryInto
        | Owner::ToString => "`Ord`, `Clone` and conversions",
        Owner::Rand => "Generators of any `rand`",
        Owner::Distribution => "`Distribution`",
        Owner::RandBefore10 => "Generators of `rand` 0.8 and 0.9",
        Owner::RandSince9 => "Generators of `rand` 0.9 and 0.10",
        Owner::Fastrand => "`fastrand::Rng`",
        Owner::Free if row.names.starts_with("fastrand") => "Functions of `fastrand`",
        Owner::Free if row.names.starts_with("rand") => "Functions of `rand` and `rand_distr`",
        Owner::Free => "Functions of the standard library",
    }
}

/// A name as a user writes it. The table names a function of `iter` by its private module.
fn as_written(name: &str) -> String {
    match name.split("::").collect::<Vec<_>>()[..] {
        ["core", module, function] if module == function => format!("iter::{function}"),
        [_, owner, function] => format!("{owner}::{function}"),
        _ => name.to_owned(),
    }
}
