//! Writes the comparison with the paper into `docs/benchmarks.md`: `cargo bench --bench paper`.

#[path = "../tests/programs/mod.rs"]
mod programs;
#[path = "../tests/tables/mod.rs"]
mod tables;

use std::error::Error;
use std::fmt::Write;

use appl::Interval;
use appl::prelude::*;
use programs::known::walk;
use tables::Row;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/benchmarks.md");
const BEGIN: &str = "<!-- begin: written by `cargo bench --bench paper` -->";
const END: &str = "<!-- end -->";
const RUNS: u64 = 200_000;

fn main() -> Result<(), Box<dyn Error>> {
    let parts = [
        running_example()?,
        means(&tables::published())?,
        higher_moments(&tables::kura_moments())?,
    ];
    let tables = parts.join("\n");
    print!("{tables}");
    let page = std::fs::read_to_string(PAGE)?;
    let (before, rest) = page.split_once(BEGIN).ok_or("the page has no place for the tables")?;
    let (_, after) = rest.split_once(END).ok_or("the page's tables have no end")?;
    Ok(std::fs::write(PAGE, format!("{before}{BEGIN}\n\n{tables}\n{END}{after}"))?)
}

fn running_example() -> Result<String, Box<dyn Error>> {
    let mut text = String::from(
        "### The running example\n\nThe paper bounds the variance of `walk(d)` by 22·d + 28.\n\n\
         | d | Variance | Simulated | central(4) | Simulated | Kurtosis |\n|---|---|---|---|---|---|\n",
    );
    for distance in [10.0, 1000.0] {
        let bounds = analyze(walk::with(distance)).method(Method::Templates).order(4).run()?;
        let runs = simulate(walk::with(distance)).runs(RUNS).order(4).run()?;
        let (variance, fourth, kurtosis) =
            (bounds.variance(), bounds.central(4), bounds.kurtosis());
        writeln!(
            text,
            "| {distance} | {variance} | {:.0} | {fourth} | {:.2e} | {kurtosis} |",
            runs.variance(),
            runs.central(4)
        )?;
    }
    Ok(text)
}

fn means(rows: &[Row]) -> Result<String, std::fmt::Error> {
    let mut text = String::from(
        "### Mean and variance\n\n\
         | Model | Arguments | Source | Paper's mean | Proven mean | Simulated mean | Proven variance | Upper end ÷ simulated |\n\
         |---|---|---|---|---|---|---|---|\n",
    );
    let (mut ratios, mut finite, mut tighter) = (Vec::new(), 0, 0);
    for row in rows {
        let (mean, variance, simulated) =
            (row.bounds(1).mean(), row.bounds(2).variance(), row.simulation(RUNS));
        let (lower, upper) =
            (row.number("lower_at"), row.number("upper_at").unwrap_or(f64::INFINITY));
        let paper = lower.map_or(format!("≤ {upper}"), |lower| format!("[{lower}, {upper}]"));
        let gains = |paper: f64, gain: f64| gain > 1e-4 * paper.abs();
        tighter += usize::from(
            gains(upper, upper - mean.upper())
                || lower.is_some_and(|lower| gains(lower, mean.lower() - lower)),
        );
        finite += usize::from(variance.upper().is_finite());
        let ratio =
            (!row.has_adversary()).then(|| tables::overestimate(&variance, simulated.variance()));
        ratios.extend(ratio);
        let ratio = ratio.map_or("adversary".to_owned(), |ratio| format!("{ratio:.2}"));
        let source = if row.text("provenance").starts_with("Absynth") {
            "Absynth"
        } else {
            row.text("provenance")
        };
        let (name, at, simulated) = (row.name, row.text("at").replace(',', ", "), simulated.mean());
        writeln!(
            text,
            "| `{name}` | {at} | {source} | {paper} | {mean} | {simulated:.2} | {variance} | {ratio} |"
        )?;
    }
    let (all, compared, median) = (rows.len(), ratios.len(), tables::median(ratios));
    writeln!(
        text,
        "\nOf {all} models, {tighter} have an end of the mean tighter than the paper's, and {finite} a finite variance.\n\
         Over the {compared} without an adversary, the median of proven ÷ simulated variance is {median:.2}."
    )?;
    Ok(text)
}

fn higher_moments(rows: &[Row]) -> Result<String, std::fmt::Error> {
    let mut text = String::from(
        "### Upper ends of higher moments\n\nEach cell is the proven end, and after it the paper's.\n\n\
         | Model | raw(2) | raw(3) | raw(4) | variance | central(4) |\n|---|---|---|---|---|---|\n",
    );
    for row in rows {
        let cell = |(column, proven): (&str, Interval)| {
            format!("{:.0} ({})", proven.upper().ceil(), row.text(column))
        };
        writeln!(
            text,
            "| `{}` | {} |",
            row.name,
            tables::higher_moments(&row.bounds(4)).map(cell).join(" | ")
        )?;
    }
    Ok(text)
}
