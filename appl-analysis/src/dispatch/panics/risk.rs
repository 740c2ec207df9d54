//! The probability of a panic, and the panics that are errors unless the user allows them.

use std::collections::BTreeSet;

use appl_ir::{Expr, Fault, Program, Rational, Rounding, Span, StmtKind, Type, Variable, decimal};

use super::Panics;
use crate::dispatch::engines::{self, ends_agree};
use crate::limits::MAX_TRIAL_ARGUMENTS;
use crate::math::Range;
use crate::model::faults::ending;
use crate::model::{PanicSite, all_statements, only};
use crate::request::{Abridgement, AnalysisError, Method, Options, at_arguments};
use crate::states;

/// A panic is reported if its probability is proven to be above one in this many.
const NEGLIGIBLE_ODDS: i64 = 1_000_000_000_000;
/// A counter takes so long to pass a limit of this size that no long analysis is spent on showing the
/// overflow. A number that doubles gets there within a brief analysis.
const DISTANT_LIMIT: i64 = 1 << 30;

const ADVICE: &str = "to prove bounds with each run's cost up to its panic, claim `panics <= ..` or call `.allow_panics()`";

impl PanicSite {
    /// Whether a panic here is an error at any probability above 0, provided that no adversary can avoid
    /// it.
    fn is_strict(self) -> bool {
        !self.is_overflow() && !matches!(self.fault, Fault::Assertion | Fault::Index | Fault::Clamp)
    }
}

impl Panics {
    /// The program whose cost is 1 if a run fails at one of the chosen sites, and else 0.
    pub fn indicator(&self, is_chosen: impl Fn(PanicSite) -> bool) -> Program {
        let program = ending::without_cost(&only(&self.checked, is_chosen));
        ending::of_runs(&program, Some(Rational::ONE))
    }

    /// The [indicator](Self::indicator) of all sites, if there are any.
    pub fn any(&self) -> Option<Program> {
        (!self.open.is_empty()).then(|| self.indicator(|_| true))
    }

    /// Encloses the probability that a run from `arguments` panics or overflows.
    pub fn probability(&self, arguments: &[Rational], options: &Options) -> Range {
        let of = |is_chosen: &dyn Fn(PanicSite) -> bool| self.chance(is_chosen, arguments, options);
        let (mut whole, is_tight) = of(&|_| true);
        let has = |is_overflow| self.open.iter().any(|site| site.is_overflow() == is_overflow);
        if !is_tight && has(true) && has(false) {
            // A run that panics in ideal numbers fails there or overflows before.
            let ideal = of(&|site| !site.is_overflow()).0;
            let either = ideal.plus(&of(&PanicSite::is_overflow).0);
            whole.narrow(&Range { low: ideal.low, high: either.high });
        }
        whole
    }

    /// The probability of failing at a chosen site, and whether its ends agree.
    fn chance(
        &self,
        is_chosen: &dyn Fn(PanicSite) -> bool,
        arguments: &[Rational],
        options: &Options,
    ) -> (Range, bool) {
        if !self.open.iter().any(|site| is_chosen(*site)) {
            return (Range::point(Rational::ZERO), true);
        }
        let mut chance = Range::between(Rational::ZERO, Rational::ONE);
        let options = Options { order: 1, abridgement: Abridgement::None, ..options.clone() };
        match engines::prove_at(&self.indicator(is_chosen), arguments, &options) {
            Ok(all) => {
                all.iter().for_each(|facts| chance.narrow(&facts.raw[0]));
                (chance, all.iter().any(|facts| ends_agree(facts, engines::TIGHT_PARTS)))
            }
            Err(_) => (chance, false),
        }
    }

    /// Reports a panic whose probability from `arguments` is proven not to be negligible.
    pub fn report_likely_at(
        &self,
        arguments: &[Rational],
        options: &Options,
    ) -> Result<(), AnalysisError> {
        let likely =
            (!options.allow_panics).then(|| self.likely_site(arguments, options)).flatten();
        likely.map_or(Ok(()), |(site, chance)| Err(site.error(&chance, "")))
    }

    pub fn report_strict_at(
        &self,
        arguments: &[Rational],
        options: &Options,
    ) -> Result<(), AnalysisError> {
        self.report_strict(options, |program, options| {
            engines::prove_at(program, arguments, options).map(drop)
        })
    }

    /// Reports a strict site that no adversary can avoid, however unlikely it is. `analyse` takes
    /// each check as an assumption, and fails where one cannot hold.
    pub fn report_strict(
        &self,
        options: &Options,
        analyse: impl FnOnce(&Program, &Options) -> Result<(), AnalysisError>,
    ) -> Result<(), AnalysisError> {
        if options.allow_panics || !self.open.iter().any(|site| site.is_strict()) {
            return Ok(());
        }
        let is_panic = |span| self.open.iter().any(|site| site.span == span);
        match analyse(
            &only(&self.checked, PanicSite::is_strict),
            &Options { order: 1, ..options.clone() },
        ) {
            Err(AnalysisError::Invalid { message, span, .. }) => Err(AnalysisError::Invalid {
                message: self.with_callee(message, span),
                span,
                help: is_panic(span).then_some(ADVICE),
            }),
            _ => Ok(()),
        }
    }

    /// Names the function in a message about a pre-condition, if the line calls only one that has any.
    fn with_callee(&self, message: String, span: Span) -> String {
        let callees = all_statements(&self.written).filter_map(|stmt| match stmt.kind {
            StmtKind::Call { callee, .. } if stmt.span == span => {
                Some(&self.written.functions()[callee.0])
            }
            _ => None,
        });
        match callees.filter(|callee| callee.requires != Expr::bool(true)).collect::<Vec<_>>()[..] {
            [only] => message.replace(
                &Fault::Requires.to_string(),
                &format!("a call of `{}` outside its pre-condition", only.name),
            ),
            _ => message,
        }
    }

    /// The likeliest site and a lower end of the probability of any, if that is not negligible.
    fn likely_site(
        &self,
        arguments: &[Rational],
        options: &Options,
    ) -> Option<(PanicSite, Rational)> {
        let near = all_statements(&self.checked).filter_map(|stmt| match &stmt.kind {
            StmtKind::Check(condition, Fault::Overflow) if has_distant_limit(condition) => None,
            StmtKind::Check(_, Fault::NotFinite) => None,
            _ => PanicSite::of(stmt),
        });
        let near: BTreeSet<PanicSite> =
            if self.is_doomed { self.open.clone() } else { near.collect() };
        let least = |is_chosen: &dyn Fn(PanicSite) -> bool| {
            let is_likely = |chance: &Rational| *chance > Rational::new(1, NEGLIGIBLE_ODDS);
            let is_seen = self.seen.iter().any(|site| is_chosen(*site));
            let listed = is_seen
                .then(|| states::least_mean(&self.indicator(is_chosen), arguments, options))
                .flatten();
            let is_near = |site| is_chosen(site) && near.contains(&site);
            match listed {
                Some((chance, is_complete)) if is_complete || is_likely(&chance) => Some(chance),
                _ => self.chance(&is_near, arguments, options).0.low,
            }
            .filter(is_likely)
        };
        let total = least(&|_| true)?;
        let mut suspects = self.seen.iter().chain(near.difference(&self.seen)).copied();
        let first = suspects.clone().next()?;
        let is_alone = self.seen.union(&near).count() == 1;
        let likely = suspects.find(|&suspect| is_alone || least(&|site| site == suspect).is_some());
        Some((likely.unwrap_or(first), total))
    }

    /// Tries a program for all arguments at a few small ones. It is an error if all of those panic
    /// at a site that is not strict. Otherwise returns the sites at which some of them overflow.
    pub fn report_for_all(&self, options: &Options) -> Result<BTreeSet<PanicSite>, AnalysisError> {
        let lenient = only(&self.checked, |site| !site.is_strict());
        let conditions = all_statements(&lenient).filter_map(|stmt| match &stmt.kind {
            StmtKind::Check(condition, _) if !has_distant_limit(condition) => Some(condition),
            _ => None,
        });
        let conditions: Vec<_> = conditions.collect();
        if conditions.is_empty() {
            return Ok(BTreeSet::new());
        }
        let brief = Options { method: Method::Exact, max_states: 1 << 15, ..options.clone() };
        let (mut overflowing, mut failures) = (BTreeSet::new(), Vec::new());
        for arguments in samples(&self.written, &conditions) {
            let found =
                states::failures(&ending::without_cost(&self.checked), &arguments, &brief).found;
            let mut seen = self.open.clone();
            seen.retain(|site| !site.is_strict() && found.contains(&(site.span, site.fault)));
            let likely = seen.iter().filter_map(|&suspect| {
                let indicator = self.indicator(|site| site == suspect);
                let (chance, _) = states::least_mean(&indicator, &arguments, &brief)?;
                (chance > Rational::new(1, NEGLIGIBLE_ODDS)).then_some((suspect, chance))
            });
            let likely: Vec<_> = likely.collect();
            overflowing
                .extend(likely.iter().map(|(site, _)| *site).filter(|site| site.is_overflow()));
            let place = at_arguments(&self.written, &arguments);
            failures.push(likely.first().map(|(site, chance)| site.error(chance, &place)));
        }
        match failures.into_iter().collect::<Option<Vec<_>>>().and_then(|mut all| all.pop()) {
            Some(error) if !options.allow_panics => Err(error),
            _ => Ok(overflowing),
        }
    }
}

impl PanicSite {
    fn error(self, chance: &Rational, place: &str) -> AnalysisError {
        let runs = if chance.is_one() {
            "every run fails".to_owned()
        } else {
            format!("runs fail with probability {} or more", decimal(chance, 3, Rounding::Down))
        };
        let message = format!("{runs}{place}: {}", self.fault);
        AnalysisError::Invalid { message, span: self.span, help: Some(ADVICE) }
    }
}

fn has_distant_limit(expr: &Expr) -> bool {
    matches!(expr, Expr::Const(value, _) if value.abs() > Rational::from(DISTANT_LIMIT))
        || expr.operands().any(has_distant_limit)
}

/// Small arguments that meet the pre-condition, and some around the constants of the `conditions`.
fn samples(program: &Program, conditions: &[&Expr]) -> Vec<Vec<Rational>> {
    let entry = program.entry();
    let mut numbers: Vec<Rational> = [0, 1, 2, 3].map(Rational::from).into();
    let mut parts = [conditions, &[&entry.requires]].concat();
    while let Some(part) = parts.pop() {
        if let Expr::Const(number, _) = part
            && !has_distant_limit(part)
        {
            numbers.extend([number.clone(), number + Rational::ONE]);
        }
        parts.extend(part.operands());
    }
    numbers.push(Rational::new(1, 2));
    numbers.sort_by_key(Rational::abs);
    numbers.dedup();
    // All parameters at one number, then each in turn at another.
    let count = entry.parameters;
    let level = numbers.iter().map(|number| vec![number.clone(); count]);
    let pairs = numbers.iter().flat_map(|base| numbers.iter().map(move |own| (base, own)));
    let raised = pairs.filter(|(base, own)| base != own && count > 1).flat_map(|(base, own)| {
        (0..count)
            .map(move |at| (0..count).map(|i| if i == at { own } else { base }.clone()).collect())
    });
    let fitted = level.chain(raised).map(|arguments: Vec<Rational>| {
        let typed = arguments.into_iter().zip(&entry.variables);
        let fit = |(number, parameter): (Rational, &Variable)| match parameter.ty {
            Type::Bool => (!number.is_zero()).into(),
            Type::Int(int) => int.saturate(&number.ceil()),
            Type::Real => number,
        };
        typed.map(fit).collect::<Vec<_>>()
    });
    let mut samples = Vec::new();
    for arguments in fitted.take(MAX_TRIAL_ARGUMENTS * MAX_TRIAL_ARGUMENTS) {
        let is_valid = entry.requires.holds(&|var| arguments[var.0].clone()) == Ok(true);
        if is_valid && samples.len() < MAX_TRIAL_ARGUMENTS && !samples.contains(&arguments) {
            samples.push(arguments);
        }
    }
    samples
}
