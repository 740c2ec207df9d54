//! A small plotting kit that writes SVG.

use appl_ir::{Rounding, decimal};

use super::html::escape;

const WIDTH: f64 = 480.0;
/// The edges of the plotting area.
const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 262.0;
const LEGEND_TOP: f64 = BOTTOM + 60.0;
const LEGEND_ROW: f64 = 19.0;

/// A plot with two axes and a legend. Points are given in the axes' own units.
pub(crate) struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    marks: String,
    legend: Vec<(Style, String)>,
}

pub(super) struct Axis {
    label: String,
    from: f64,
    to: f64,
    /// Whether coordinates are exponents of ten.
    is_logarithmic: bool,
}

/// How a series is drawn, with its colour.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Line(&'static str),
    Dashed(&'static str),
    Dots(&'static str),
    Area(&'static str),
}

impl Axis {
    /// An axis that covers the finite ones of `values`.
    pub fn covering(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let range = finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (from, to) = range.unwrap_or((0.0, 1.0));
        let margin = if to - from > to.abs() * 1e-14 { 0.0 } else { (to.abs() / 10.0).max(1.0) };
        Self { label: label.into(), from: from - margin, to: to + margin, is_logarithmic: false }
    }

    /// An axis from 10^`from` to 1, on which points are given by their logarithms.
    pub fn logarithmic(label: &str, from: f64) -> Self {
        Self { label: label.into(), from, to: 0.0, is_logarithmic: true }
    }

    /// The same axis, a little longer at both ends.
    pub fn with_margin(self) -> Self {
        let margin = 0.04 * (self.to - self.from);
        Self { from: self.from - margin, to: self.to + margin, ..self }
    }

    fn contains(&self, value: f64) -> bool {
        (self.from..=self.to).contains(&value)
    }

    /// How far along the axis `value` is, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        ((value - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
    }

    /// Round values on the axis, with their labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        let least = ((self.to - self.from) / 7.0).max(f64::from(self.is_logarithmic));
        let decade = 10.0_f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * decade);
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade);
        let values = (0..8).map(|i| ((self.from / step).ceil() + f64::from(i)) * step);
        let label = |value: f64| match self.is_logarithmic {
            true if value < 0.0 => format!("1e{value}"),
            true => "1".into(),
            false => decimal(value, 14, Rounding::Nearest),
        };
        values.filter(|&value| self.contains(value)).map(|value| (value, label(value))).collect()
    }
}

impl Style {
    fn paint(self) -> String {
        match self {
            Self::Line(colour) => format!(r#"fill="none" stroke="{colour}" stroke-width="2""#),
            Self::Dashed(colour) => {
                format!(r#"{} stroke-dasharray="6 4""#, Self::Line(colour).paint())
            }
            Self::Dots(colour) => {
                format!(r#"stroke="{colour}" stroke-width="5" stroke-linecap="round""#)
            }
            Self::Area(colour) => {
                format!(r#"fill="{colour}" fill-opacity="0.35" stroke="{colour}" stroke-width="1""#)
            }
        }
    }

    fn path(self, points: &[(f64, f64)]) -> String {
        let step = |(i, (x, y)): (usize, &(f64, f64))| match self {
            Self::Dots(_) => format!("M{x:.1} {y:.1}h0"),
            _ => format!("{}{x:.1} {y:.1}", if i == 0 { 'M' } else { 'L' }),
        };
        let steps: String = points.iter().enumerate().map(step).collect();
        let close = if matches!(self, Self::Area(_)) { "Z" } else { "" };
        format!("<path d=\"{steps}{close}\" {}/>\n", self.paint())
    }
}

impl Chart {
    pub(super) fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, marks: String::new(), legend: Vec::new() }
    }

    /// Draws a series, and lists it in the legend if it has a label. Points off the axes are drawn at the edge.
    pub(super) fn draw(&mut self, style: Style, label: &str, points: &[(f64, f64)]) {
        let points = points.iter().filter(|(x, y)| !x.is_nan() && !y.is_nan());
        let placed: Vec<_> = points.map(|&(x, y)| (self.across(x), self.down(y))).collect();
        if !placed.is_empty() {
            self.marks += &style.path(&placed);
            self.legend.extend((!label.is_empty()).then(|| (style, label.into())));
        }
    }

    /// Draws a vertical line at `x`, or only says in the legend that it is out of view.
    pub(super) fn rule(&mut self, style: Style, label: &str, x: f64) {
        if self.x.contains(x) {
            self.draw(style, label, &[(x, self.y.from), (x, self.y.to)]);
        } else {
            self.legend.push((style, format!("{label} →")));
        }
    }

    pub fn title(&self) -> &str {
        &self.title
    }

    /// The plot as a file of its own.
    pub fn to_file(&self) -> String {
        self.to_svg(&format!(r#" xmlns="http://www.w3.org/2000/svg" width="{}""#, 1.25 * WIDTH))
    }

    /// The plot as an element of a page.
    pub fn to_element(&self) -> String {
        self.to_svg("")
    }

    fn to_svg(&self, attributes: &str) -> String {
        let height = LEGEND_TOP + LEGEND_ROW * (self.legend.len().div_ceil(2) as f64 - 0.3);
        format!(
            "<svg{attributes} viewBox=\"0 0 {WIDTH} {height:.0}\" role=\"img\" font-family=\"system-ui, sans-serif\" \
             font-size=\"13\" fill=\"#333\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}{}{}</svg>\n",
            escape(&self.title),
            self.axes(),
            self.marks,
            self.key(),
        )
    }

    fn axes(&self) -> String {
        let mut grid = String::new();
        let mut labels = String::new();
        let ticks = self.x.ticks();
        let is_crowded = ticks.iter().any(|(_, label)| label.len() * ticks.len() > 50);
        for (value, label) in ticks.into_iter().step_by(if is_crowded { 3 } else { 1 }) {
            let x = self.across(value);
            grid += &format!("M{x:.1} {TOP}V{}", BOTTOM + 4.0);
            labels += &text(x, BOTTOM + 18.0, "middle", &label);
        }
        for (value, label) in self.y.ticks() {
            let y = self.down(value);
            grid += &format!("M{} {y:.1}H{RIGHT}", LEFT - 4.0);
            labels += &text(LEFT - 6.0, y + 4.0, "end", &label);
        }
        labels += &text(LEFT.midpoint(RIGHT), BOTTOM + 36.0, "middle", &self.x.label);
        let upright = text(-TOP.midpoint(BOTTOM), 12.0, "middle", &self.y.label);
        format!(
            "<path d=\"{grid}\" stroke=\"#e6e6e6\"/>\n\
             <path d=\"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}\" fill=\"none\" stroke=\"#888\"/>\n\
             {labels}<g transform=\"rotate(-90)\">{upright}</g>\n"
        )
    }

    fn key(&self) -> String {
        let entry = |(i, (style, label)): (usize, &(Style, String))| {
            let x = 24.0 + (i % 2) as f64 * (WIDTH / 2.0 - 12.0);
            let y = LEGEND_TOP + (i / 2) as f64 * LEGEND_ROW - 4.0;
            let sample = match style {
                Style::Area(_) => {
                    vec![(x, y - 5.0), (x + 18.0, y - 5.0), (x + 18.0, y + 5.0), (x, y + 5.0)]
                }
                _ => vec![(x, y), (x + 9.0, y), (x + 18.0, y)],
            };
            style.path(&sample) + &text(x + 26.0, y + 4.0, "start", label)
        };
        self.legend.iter().enumerate().map(entry).collect()
    }

    fn across(&self, x: f64) -> f64 {
        LEFT + self.x.share(x) * (RIGHT - LEFT)
    }

    fn down(&self, y: f64) -> f64 {
        BOTTOM - self.y.share(y) * (BOTTOM - TOP)
    }
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n", escape(content))
}
