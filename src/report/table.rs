//! The tables that the text and HTML reports share.

use std::fmt;

use appl_ir::{Moment, Rounding, decimal};

use crate::{Comparison, Sweep};

/// The levels of the quantiles that reports show.
pub(crate) const QUANTILE_LEVELS: [f64; 3] = [0.5, 0.9, 0.99];

/// Rows of cells, the first being the heading. `Display` aligns the columns.
pub(crate) struct Table(pub Vec<Vec<String>>);

impl Table {
    pub fn of_comparison(comparison: &Comparison) -> Self {
        let (bounds, statistics) = (comparison.bounds(), comparison.statistics());
        let mut rows = vec![["", "proven", "simulated", "agree"].map(String::from).to_vec()];
        for (moment, interval) in bounds.named_moments() {
            let agrees = verdict(comparison.moment_agrees(moment));
            rows.push(vec![
                moment.to_string(),
                interval.to_string(),
                statistics.describe(moment),
                agrees,
            ]);
        }
        for level in QUANTILE_LEVELS {
            let proven = bounds.quantile(level);
            let error = statistics.standard_errors().quantile(level);
            rows.push(vec![
                format!("quantile({level})"),
                format!("≤ {}", decimal(proven, 5, Rounding::Up)),
                format!(
                    "{} ± {}",
                    decimal(statistics.quantile(level), 5, Rounding::Nearest),
                    decimal(error, 2, Rounding::Nearest)
                ),
                verdict(comparison.quantile_agrees(level)),
            ]);
        }
        Self(rows)
    }

    pub fn of_sweep(sweep: &Sweep) -> Self {
        let moments = &sweep.moments();
        let mut heading = vec![sweep.parameter().to_owned()];
        heading.extend(moments.iter().flat_map(|m| [format!("proven {m}"), "simulated".into()]));
        heading.push("agree".into());
        let rows = sweep.points().iter().map(|(value, comparison)| {
            let cells = |&moment: &Moment| {
                let proven = comparison.bounds().moment(moment);
                [proven.to_string(), comparison.statistics().describe(moment)]
            };
            let mut row = vec![decimal(value, 7, Rounding::Nearest)];
            row.extend(moments.iter().flat_map(cells));
            row.push(verdict(comparison.agrees()));
            row
        });
        Self([heading].into_iter().chain(rows).collect())
    }
}

/// What the last column says where proof and simulation are at odds.
pub(super) const DISAGREES: &str = "NO";

fn verdict(agrees: bool) -> String {
    if agrees { "yes" } else { DISAGREES }.into()
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let line = |row: &Vec<String>| {
            let padded = |(column, cell)| format!("{cell:<0$}", width(column).unwrap_or(0) + 3);
            row.iter().enumerate().map(padded).collect::<String>().trim_end().to_owned()
        };
        f.write_str(&self.0.iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}
