//! Proven bounds on the cost at concrete arguments.

mod band;
mod decide;
pub(crate) mod formulas;
mod interval;
mod moments;
mod narrow;
mod polynomial;
mod shape;
mod tails;
#[cfg(test)]
mod tests;

use std::fmt;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use appl_ir::{Moment, Notes, Rational};

use self::band::Band;
pub(crate) use self::formulas::{Goals, moment_of};
pub use self::interval::Interval;
use self::moments::Moments;
pub(crate) use self::narrow::{Refinable, is_within};
pub use self::tails::{Inequality, TailBound};
use crate::math::Range;
use crate::request::{
    AnalysisError, Assumption, CostDistribution, Derivation, ExponentialTail, Facts, Options,
    Reasons, Unproven,
};

const CONTRADICTION: &str = "what the analysis takes on trust is false in some runs, since it leads to a contradiction; this check or another fails";

/// What is proven about the cost of a function at concrete arguments, for every adversary.
///
/// `Display` prints the moments, why any end is missing, and what the proof trusts.
#[derive(Clone, Debug)]
pub struct Bounds {
    moments: Moments,
    /// Why the ends of each raw moment are missing, from the first on.
    reasons: Vec<Reasons>,
    exponential: Vec<ExponentialTail>,
    distribution: Option<Arc<dyn CostDistribution>>,
    band: Band,
    /// A number of which the cost is a multiple, as each quantile then is.
    pub(crate) unit: Option<Rational>,
    /// What refinement would work on, if it may, and with which options.
    pub(crate) subject: Option<Arc<Refinable>>,
    pub(crate) options: Options,
    /// Why refinement left the bounds wider than was asked.
    pub(crate) shortfalls: Vec<String>,
    /// The one inequality that tails may use, if the user chose one.
    only: Option<Inequality>,
    assumptions: Vec<Assumption>,
    /// What was not followed, where that may be why the bounds are wide.
    unknowns: Vec<String>,
    derivation: Derivation,
    /// The probability of a panic, which is found when it is first asked for.
    panics: Arc<LazyLock<Range, Box<dyn FnOnce() -> Range + Send + UnwindSafe>>>,
    /// Where a run may end by a panic.
    endings: Vec<Assumption>,
    /// Whether the user has allowed panics, and so is shown their probability.
    shows_panics: bool,
    is_by_enumeration: bool,
    is_hasty: bool,
    is_abridged: bool,
}

impl Bounds {
    /// All that follows from the engines' facts together. Facts that contradict each other are an error.
    pub(crate) fn from_facts(facts: Vec<Facts>, order: usize) -> Result<Self, AnalysisError> {
        for (own, span) in facts.iter().filter_map(|own| Some((own, own.suspect?))) {
            // Only a false assumption lets checked bounds contradict each other.
            Moments::from_facts(std::slice::from_ref(own), order)
                .map_err(|_| AnalysisError::invalid(CONTRADICTION, span))?;
        }
        let moments = Moments::from_facts(&facts, order)?;
        // The engine that ran last knows best why an end is missing.
        let reasons = facts.iter().map(|f| f.reasons.clone()).rfind(|own| !own.is_empty());
        let mut assumptions: Vec<_> = facts.iter().flat_map(|f| f.assumptions.clone()).collect();
        assumptions.sort();
        assumptions.dedup();
        Ok(Self {
            moments,
            reasons: reasons.unwrap_or_default(),
            derivation: Derivation::joined(facts.iter().map(|f| f.derivation.clone()).collect()),
            is_by_enumeration: facts.iter().any(|facts| facts.is_by_enumeration),
            is_hasty: facts.iter().any(|facts| facts.is_hasty),
            is_abridged: facts.iter().any(|facts| facts.is_abridged),
            panics: Arc::new(LazyLock::new(Box::new(Range::default))),
            endings: Vec::new(),
            shows_panics: false,
            distribution: facts.iter().find_map(|f| f.distribution.clone()),
            exponential: facts.into_iter().flat_map(|f| f.exponential).collect(),
            band: Band::default(),
            unit: None,
            subject: None,
            options: Options::default(),
            shortfalls: Vec::new(),
            only: None,
            assumptions,
            unknowns: Vec::new(),
        })
    }

    /// All that follows from these bounds and one round of refinement together.
    pub(crate) fn with(&self, refined: Facts) -> Result<Self, AnalysisError> {
        let Moments { raw, central, support } = self.moments.clone();
        let known = Facts {
            raw: raw[1..].to_vec(),
            central: central[1..].to_vec(),
            support,
            ..Facts::default()
        };
        let mut bounds = self.clone();
        bounds.assumptions.extend(refined.assumptions.iter().cloned());
        bounds.assumptions.sort();
        bounds.assumptions.dedup();
        bounds.moments = Moments::from_facts(&[known, refined], self.order()).map_err(|fault| {
            self.assumptions
                .first()
                .map_or(fault, |trusted| AnalysisError::invalid(CONTRADICTION, trusted.span))
        })?;
        Ok(bounds)
    }

    /// The same bounds, whose proof goes on with `more`.
    pub(crate) fn proven_on_by(self, more: Derivation) -> Self {
        Self { derivation: Derivation::joined(vec![self.derivation.clone(), more]), ..self }
    }

    /// Each raw moment from order 0, and the support.
    pub(crate) fn ranges(&self) -> (&[Range], &Range) {
        (&self.moments.raw, &self.moments.support)
    }

    /// The same bounds, with another range for the mean alone.
    pub(crate) fn with_mean(&self, mean: Range) -> Self {
        let mut bounds = self.clone();
        bounds.moments.raw[1] = mean;
        bounds
    }

    pub(crate) fn narrow_panics(&mut self, probability: &Range) {
        let narrowed = self.panics.meet(probability);
        self.panics = Arc::new(LazyLock::new(Box::new(move || narrowed)));
    }

    /// The same bounds, which when printed name the program's unknowns.
    pub(crate) fn explained(self, notes: &Notes) -> Self {
        Self { unknowns: notes.likely_causes().collect(), ..self }
    }

    /// The same bounds, for runs that may end by a panic whose probability `find` encloses.
    pub(crate) fn with_panics(
        self,
        endings: Vec<Assumption>,
        shows_panics: bool,
        find: impl FnOnce() -> Range + Send + UnwindSafe + 'static,
    ) -> Self {
        Self { panics: Arc::new(LazyLock::new(Box::new(find))), endings, shows_panics, ..self }
    }

    pub(crate) fn is_by_enumeration(&self) -> bool {
        self.is_by_enumeration
    }

    /// Whether an analysis that [is thorough](crate::Options::is_thorough) may decide more.
    #[doc(hidden)]
    pub fn is_hasty(&self) -> bool {
        self.is_hasty
    }

    /// Whether an analysis without an [abridgement](crate::Abridgement) may decide more.
    #[doc(hidden)]
    pub fn is_abridged(&self) -> bool {
        self.is_abridged
    }

    pub(crate) fn has_all_ends(&self) -> bool {
        self.moments.raw.iter().all(|moment| moment.ends().is_some())
    }

    /// The probability that a run panics or overflows. It is analysed when it is first asked for.
    pub fn panics(&self) -> Interval {
        Interval::new((**self.panics).clone(), Reasons::default())
    }

    /// Each line at which a panic may end a run.
    #[doc(hidden)]
    pub fn endings(&self) -> &[Assumption] {
        &self.endings
    }

    /// Why the bounds may be loose: a limit that the exact engine met, and the program's unknowns.
    pub(crate) fn obstacles(&self) -> &[String] {
        &self.unknowns
    }

    /// The same bounds, which when printed say why the exact engine gave no better ones.
    pub(crate) fn hindered_by(mut self, obstacle: &AnalysisError) -> Self {
        self.unknowns.insert(0, obstacle.to_string());
        self
    }

    /// The highest moment that was analysed.
    pub fn order(&self) -> usize {
        self.moments.order()
    }

    /// The expected cost.
    pub fn mean(&self) -> Interval {
        self.raw(1)
    }

    /// The variance of the cost.
    pub fn variance(&self) -> Interval {
        self.central(2)
    }

    /// The square root of the variance.
    pub fn std_dev(&self) -> Interval {
        self.at_order(2, || shape::square_root(&self.moments.central[2]))
    }

    /// E\[cost^k\]. Above the order, neither end is proven.
    pub fn raw(&self, k: usize) -> Interval {
        self.at_order(k, || self.moments.raw[k].clone())
    }

    /// E\[(cost − mean)^k\]. Above the order, neither end is proven.
    pub fn central(&self, k: usize) -> Interval {
        self.at_order(k, || self.moments.central[k].clone())
    }

    /// The third central moment over the cube of the standard deviation. Needs order 3.
    pub fn skewness(&self) -> Interval {
        self.standardised(3, shape::skewness)
    }

    /// The fourth central moment over the square of the variance: 3 for a normal distribution.
    /// Needs order 4.
    pub fn kurtosis(&self) -> Interval {
        self.standardised(4, shape::kurtosis)
    }

    /// A range in which the cost lies with probability one.
    pub fn support(&self) -> Interval {
        self.at_order(0, || self.moments.support.clone())
    }

    /// What the proof takes on trust.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The proof, for reading.
    pub fn derivation(&self) -> &str {
        self.derivation.text()
    }

    /// Each moment up to the order under the name that reports give it.
    #[doc(hidden)]
    pub fn named_moments(&self) -> Vec<(Moment, Interval)> {
        let moments = Moment::up_to(self.order());
        moments.into_iter().map(|moment| (moment, self.moment(moment))).collect()
    }

    #[doc(hidden)]
    pub fn moment(&self, moment: Moment) -> Interval {
        match moment {
            Moment::Raw(k) => self.raw(k),
            Moment::Central(k) => self.central(k),
            Moment::Skewness => self.skewness(),
            Moment::Kurtosis => self.kurtosis(),
        }
    }

    /// Why ends of the moments are missing, each reason once.
    #[doc(hidden)]
    pub fn missing_ends(&self) -> Vec<String> {
        let mut reasons: Vec<(Unproven, Vec<String>)> = Vec::new();
        for (moment, interval) in self.named_moments() {
            let ends = match (interval.why_no_lower(), interval.why_no_upper()) {
                (Some(lower), Some(upper)) if lower == upper => vec![("", Some(lower))],
                (lower, upper) => vec![("lower end of ", lower), ("upper end of ", upper)],
            };
            for (end, reason) in ends.into_iter().filter_map(|(end, why)| Some((end, why?))) {
                let name = format!("{end}{moment}");
                match reasons.iter_mut().find(|(known, _)| known == reason) {
                    Some((_, names)) => names.push(name),
                    None => reasons.push((reason.clone(), vec![name])),
                }
            }
        }
        reasons
            .iter()
            .map(|(why, names)| format!("not proven ({}): {why}", names.join(", ")))
            .collect()
    }

    pub(super) fn at_order(&self, order: usize, enclosure: impl FnOnce() -> Range) -> Interval {
        if order <= self.order() {
            let up_to = || self.reasons.iter().take(order).rev();
            let reason = |side: usize| {
                let own = up_to().next().and_then(|reasons| reasons[side].as_ref());
                own.or(up_to().flatten().flatten().next_back()).cloned()
            };
            return Interval::new(enclosure(), [reason(0), reason(1)]);
        }
        let reason = Unproven::general(
            format!(
                "this needs moment {order}, and the analysis stopped at order {}",
                self.order()
            ),
            format!("raise the order with `.order({order})`"),
        );
        Interval::missing(reason)
    }

    fn standardised(&self, order: usize, range: fn(&Moments) -> Range) -> Interval {
        if order > self.order() || !self.has_all_ends() {
            return self.at_order(order, || range(&self.moments));
        }
        if self.moments.central[2].high == Some(Rational::ZERO) {
            return Interval::missing(Unproven::general(
                "the cost is constant, so this is not defined",
                "",
            ));
        }
        let advice = "bound the central moment itself, or try `Method::Exact`";
        let reason = Some(Unproven::general("the variance is not proven to be above zero", advice));
        Interval::new(range(&self.moments), [reason.clone(), reason])
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let moments = self.named_moments();
        let rows = moments.iter().map(|(moment, interval)| format!("{moment:<12} {interval}"));
        let rows =
            rows.chain(self.shows_panics.then(|| format!("{:<12} {}", "panics", self.panics())));
        let endings = self
            .endings
            .iter()
            .filter(|_| self.shows_panics)
            .map(|ending| format!("note: {ending}"));
        let trusted = self.assumptions.iter().map(|trusted| format!("assumed: {trusted}"));
        let missing: Vec<_> = self.missing_ends().into_iter().collect();
        let is_new = |unknown: &&String| !missing.iter().any(|reason| reason.contains(*unknown));
        let unknowns: Vec<_> = self
            .unknowns
            .iter()
            .filter(is_new)
            .map(|unknown| format!("unknown: {unknown}"))
            .collect();
        f.write_str(
            &rows
                .chain(missing)
                .chain(unknowns)
                .chain(self.shortfalls.iter().map(|shortfall| format!("note: {shortfall}")))
                .chain(endings)
                .chain(trusted)
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}
