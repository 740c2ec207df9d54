//! Holds a claim against the formulas, for all arguments.

use appl_ir::{CompareOp, Moment, Rational, Type};

use super::bound::MeanBound;
use super::checker::Piece;
use super::points::{REACHES, SHARES, points};
use super::solution::{Formulas, moment_of};
use super::stated::translated;
use super::system::{Measure, Variables, cases};
use crate::limits::{FORMULA_CLAIM_WORK, MAX_SIGN_CELLS, QUICK_CLAIM_SHARE};
use crate::math::formula::{Formula, Region, work};
use crate::math::{Conjunction, Polynomial, Range, Ring, Var};
use crate::request::{Claim, Quantity, check_arguments};

/// What the formulas say of a claim.
pub(crate) enum Finding {
    Proven,
    /// It fails at these arguments. The range holds the probability or the quantity that shows it.
    False(Vec<Rational>, Option<Range>),
    /// Why it is neither, if the formulas can tell, and arguments at which it may fail.
    Open(Option<String>, Vec<Vec<Rational>>),
}

/// Bounds that another engine has proven on a region, as polynomials in the parameters by position.
pub(crate) struct Known {
    pub region: Conjunction,
    /// The lower and the upper ends of the moment that a claim is about.
    pub ends: [Vec<Polynomial>; 2],
}

/// That a formula is nonnegative, or positive if `strict`, or zero.
#[derive(Clone)]
struct SignGoal {
    excess: Formula,
    relation: CompareOp,
}

impl SignGoal {
    fn new(value: &Formula, relation: CompareOp, bound: &Formula) -> Self {
        match relation {
            CompareOp::Le => Self { excess: bound - value, relation: CompareOp::Ge },
            CompareOp::Lt => Self { excess: bound - value, relation: CompareOp::Gt },
            _ => Self { excess: value - bound, relation },
        }
    }

    fn is_met(&self, region: &Region, cells: usize) -> Result<(), Option<Vec<Rational>>> {
        match self.relation {
            CompareOp::Ge | CompareOp::Gt => {
                region.proves_in_cells(&self.excess, self.relation == CompareOp::Gt, cells)
            }
            CompareOp::Eq if region.vanishes(&self.excess) => Ok(()),
            _ => Err(None),
        }
    }

    fn fails_at(&self, point: &[Rational]) -> bool {
        self.excess.at(point).is_some_and(|Range { low, high }| match self.relation {
            CompareOp::Eq if low.is_some_and(|low| low.is_positive()) => true,
            CompareOp::Gt => high.is_some_and(|high| !high.is_positive()),
            CompareOp::Ge | CompareOp::Eq => high.is_some_and(|high| high.is_negative()),
            _ => false,
        })
    }
}

/// One claim in the course of its decision.
struct Trial<'t> {
    formulas: &'t Formulas,
    claim: &'t Claim,
    variables: Variables,
    known: &'t [Known],
    reason: Option<String>,
    suspects: Vec<Vec<Rational>>,
}

/// A claim's part is proven, or not, or else the claim is false.
type Judged = Result<bool, Finding>;

impl Formulas {
    /// Where the formulas have a gap, `known` is used, which must cover all arguments or be empty.
    pub fn decide(&self, claim: &Claim, known: &[Known]) -> Finding {
        let mut trial = Trial {
            formulas: self,
            claim,
            variables: self.variables.clone(),
            known,
            reason: None,
            suspects: Vec::new(),
        };
        let mut is_proven = true;
        for piece in &self.pieces {
            let stated = work::allowing(FORMULA_CLAIM_WORK, &self.clock, || {
                cases(&mut trial.variables, &piece.region, |at| translated(at, claim))
            });
            for (region, stated) in stated {
                let piece = Piece { region, ..piece.clone() };
                match stated.map(|[bound, argument]| trial.judge(&piece, &bound, &argument)) {
                    Ok(Ok(holds)) => is_proven &= holds,
                    Ok(Err(failure)) => return failure,
                    Err(fault) => {
                        let place = Some(self.heading(&piece))
                            .filter(|own| !own.is_empty())
                            .map(|own| format!(" where {own}"));
                        trial.reason = Some(format!(
                            "the claim has no formula{}: {fault}; `requires = ..` among the claims leaves arguments out",
                            place.unwrap_or_default()
                        ));
                        is_proven = false;
                    }
                }
            }
        }
        if is_proven { Finding::Proven } else { Finding::Open(trial.reason, trial.suspects) }
    }
}

impl Trial<'_> {
    fn judge(&mut self, piece: &Piece, bound: &Formula, argument: &Formula) -> Judged {
        let (region, relation) = (&piece.region, self.claim.relation);
        let central = |k| moment_of(piece, Moment::Central(k));
        let standardised = |k, divisor: fn(&Formula) -> Option<Formula>| {
            let variance = central(2).filter(|own| self.working(|| region.proves(own, true)))?;
            central(k)?.over(&divisor(&variance)?)
        };
        let value = match self.claim.quantity {
            Quantity::Mean => moment_of(piece, Moment::Raw(1)),
            Quantity::Raw(k) => moment_of(piece, Moment::Raw(k)),
            Quantity::Variance => central(2),
            Quantity::Central(k) => central(k),
            Quantity::StdDev => central(2).and_then(|own| own.sqrt()),
            Quantity::Kurtosis => standardised(4, |variance| Some(variance.pow(2))),
            Quantity::Skewness => standardised(3, |variance| Some(variance * &variance.sqrt()?)),
            _ => {
                return Ok(self.by_distribution(region, bound, argument)?
                    || self.by_moments(piece, bound, argument));
            }
        };
        let Some(value) = value else {
            return Ok(self.by_known(region, bound) || self.by_potentials(region, bound, true));
        };
        let demand = match central(2).filter(|_| self.claim.quantity == Quantity::StdDev) {
            Some(variance) if self.working(|| region.proves(bound, false)) => {
                SignGoal::new(&variance, relation, &bound.pow(2))
            }
            _ => SignGoal::new(&value, relation, bound),
        };
        let is_quick = self.exactly(region, &demand, Some(&value), QUICK_CLAIM_SHARE)?;
        Ok(is_quick
            || self.by_known(region, bound)
            || (value.vars().len() > 1 && self.by_potentials(region, bound, false))
            || self.exactly(region, &demand, Some(&value), 1)?)
    }

    fn working<T>(&self, task: impl FnOnce() -> T) -> T {
        work::allowing(FORMULA_CLAIM_WORK, &self.formulas.clock, task)
    }

    /// Judges a goal that is equivalent to the claim, so that the claim is false wherever the goal fails.
    /// It may take one part in `share` of the work.
    fn exactly(
        &mut self,
        region: &Region,
        demand: &SignGoal,
        value: Option<&Formula>,
        share: usize,
    ) -> Judged {
        let is_met =
            |cells| self.working(|| work::on_share(share, || demand.is_met(region, cells)));
        if is_met(1).is_ok() {
            return Ok(true);
        }
        let refutation = |point: Vec<Rational>| {
            let arguments = self.arguments(&point)?;
            let point = self.variables.point(&arguments);
            let fails = region.conjunction().holds_at(&point) && demand.fails_at(&point);
            fails.then(|| Finding::False(arguments, value.and_then(|own| own.at(&point))))
        };
        if let Some(failure) = self.working(|| {
            work::on_share(share.min(4), || {
                self.trial_points(region).take_while(|_| !work::is_spent()).find_map(refutation)
            })
        }) {
            return Err(failure);
        }
        let Err(point) = is_met(MAX_SIGN_CELLS) else { return Ok(true) };
        if let Some(failure) = point.and_then(refutation) {
            return Err(failure);
        }
        if share == 1 {
            self.reason.get_or_insert("the formula is exact, but it was neither proven to meet the claim for all arguments nor seen to fail it".into());
        }
        Ok(false)
    }

    /// The arguments of a point, if they fit their types and the pre-condition.
    fn arguments(&self, point: &[Rational]) -> Option<Vec<Rational>> {
        let arguments: Vec<_> =
            self.variables.parameters.iter().map(|&var| point[usize::from(var)].clone()).collect();
        check_arguments(&self.formulas.program, &arguments).is_ok().then_some(arguments)
    }

    fn trial_points<'r>(&'r self, region: &'r Region) -> impl Iterator<Item = Vec<Rational>> + 'r {
        let (entry, parameters) = (self.formulas.program.entry(), &self.variables.parameters);
        let most = move |var: Var| match entry.variables
            [parameters.iter().position(|&own| own == var)?]
        .ty
        {
            Type::Int(int) => Some(int.max()),
            _ => None,
        };
        points(region, parameters.iter().copied().collect(), (&REACHES, &SHARES), most)
    }

    /// By potentials that are fitted to the claim.
    fn by_potentials(&self, region: &Region, limit: &Formula, uses_exact: bool) -> bool {
        let Some((system, exact)) = self.formulas.solved.as_deref() else { return false };
        let relation = self.claim.relation;
        let (is_upper, strict) = (
            matches!(relation, CompareOp::Le | CompareOp::Lt),
            matches!(relation, CompareOp::Lt | CompareOp::Gt),
        );
        let exact = uses_exact.then_some(exact.as_slice());
        let applies = self.claim.quantity == Quantity::Mean
            && self.formulas.signs[0]
            && !matches!(relation, CompareOp::Eq | CompareOp::Ne);
        applies
            && self.working(|| {
                MeanBound { system, exact, region, limit, is_upper, strict }.is_proven()
            })
    }

    /// By the other engine's bounds on each of its regions.
    fn by_known(&mut self, region: &Region, bound: &Formula) -> bool {
        let renamed = |own: &Polynomial| self.variables.renamed(own);
        let relations = if self.claim.relation == CompareOp::Eq {
            vec![CompareOp::Le, CompareOp::Ge]
        } else {
            vec![self.claim.relation]
        };
        let holds = |known: &Known| {
            let Some(region) = region.and_all(&self.variables.renamed_facts(&known.region)) else {
                return true;
            };
            relations.iter().all(|&relation| {
                let mut ends = known.ends
                    [usize::from(matches!(relation, CompareOp::Le | CompareOp::Lt))]
                .iter()
                .filter_map(renamed);
                ends.any(|end| {
                    SignGoal::new(&(&end).into(), relation, bound)
                        .is_met(&region, MAX_SIGN_CELLS)
                        .is_ok()
                })
            })
        };
        let is_proven = !self.known.is_empty() && self.working(|| self.known.iter().all(holds));
        if !is_proven {
            let suspects = self.working(|| {
                let vars = self.variables.parameters.iter().copied().collect();
                let all =
                    points(region, vars, (&[0, 3, 30, 1000, 1_000_000], &SHARES[..1]), |_| None);
                all.filter_map(|point| self.arguments(&point)).collect::<Vec<_>>()
            });
            self.suspects.extend(suspects);
        }
        is_proven
    }

    /// By the formula for the probability itself, which is the mean of another cost.
    fn by_distribution(&mut self, region: &Region, bound: &Formula, argument: &Formula) -> Judged {
        use CompareOp::{Eq, Ge, Gt, Le, Lt};
        let (relation, rest) = (self.claim.relation, |own: &Formula| &Formula::one() - own);
        let is_level = || {
            self.working(|| region.proves(argument, true) && region.proves(&rest(argument), false))
        };
        // Each is a threshold, whether it must be passed, and what is demanded of the probability of that.
        let tests = match self.claim.quantity {
            Quantity::Tail(_) => vec![(argument, false, relation, bound.clone())],
            Quantity::LowerTail(_) => {
                let mirrored = [(Le, Ge), (Lt, Gt), (Ge, Le), (Gt, Lt)]
                    .into_iter()
                    .find(|own| own.0 == relation);
                vec![(argument, true, mirrored.map_or(relation, |own| own.1), rest(bound))]
            }
            // The quantile is at most b exactly if P[cost > b] ≤ 1 − q, and at least b if P[cost ≥ b] > 1 − q.
            Quantity::Quantile(_) if is_level() => {
                let (at_most, at_least) =
                    ((bound, true, Le, rest(argument)), (bound, false, Gt, rest(argument)));
                match relation {
                    Le => vec![at_most],
                    Ge => vec![at_least],
                    Eq => vec![at_most, at_least],
                    Gt => vec![(bound, true, Gt, rest(argument))],
                    _ => vec![(bound, false, Lt, rest(argument))],
                }
            }
            _ => return Ok(false),
        };
        let Formulas { program, domain, signs, clock, .. } = self.formulas;
        let is_quantile = matches!(self.claim.quantity, Quantity::Quantile(_));
        let mut is_proven = true;
        for (threshold, strict, relation, limit) in tests {
            if threshold.mentions(|var| !self.variables.parameters.contains(&var)) {
                return Ok(false);
            }
            let measure =
                Measure::Tail { threshold: threshold.clone(), strict, only_rises: signs[0] };
            let chances = Formulas::measured(program, domain, &measure, 1, clock);
            for piece in &chances.pieces {
                // Each of the two systems has its own numbering of quotients.
                let vars = piece
                    .region
                    .facts()
                    .iter()
                    .flat_map(|own| own.polynomial().vars())
                    .chain(piece.moments.iter().flat_map(Formula::vars));
                if vars.into_iter().any(|var| !self.variables.parameters.contains(&var)) {
                    return Ok(false);
                }
                let Some(region) = region.and_all(piece.region.facts()) else { continue };
                let Some(chance) = piece.moments.get(1) else {
                    is_proven = false;
                    continue;
                };
                let demand = SignGoal::new(chance, relation, &limit);
                let shown = match self.claim.quantity {
                    Quantity::Tail(_) => Some(chance.clone()),
                    Quantity::LowerTail(_) => Some(rest(chance)),
                    _ => None,
                };
                // A quantile may meet its claim though the probability only touches the level.
                is_proven &= match self.exactly(&region, &demand, shown.as_ref(), 1) {
                    Err(Finding::False(arguments, _))
                        if is_quantile && !(strict || self.passes(&demand, &arguments)) =>
                    {
                        false
                    }
                    judged => judged?,
                };
            }
        }
        Ok(is_proven)
    }

    /// Whether the demand fails with room to spare.
    fn passes(&self, demand: &SignGoal, arguments: &[Rational]) -> bool {
        SignGoal { relation: CompareOp::Ge, ..demand.clone() }
            .fails_at(&self.variables.point(arguments))
    }

    /// By the inequalities of Cantelli, Chebyshev and Markov.
    fn by_moments(&mut self, piece: &Piece, bound: &Formula, argument: &Formula) -> bool {
        let (region, relation) = (&piece.region, self.claim.relation);
        let is_proven = matches!(relation, CompareOp::Le | CompareOp::Lt)
            && self.working(|| {
                let has = |goal: &Formula, strict| {
                    work::on_share(3, || {
                        region.proves_in_cells(goal, strict, MAX_SIGN_CELLS / 8).is_ok()
                    })
                };
                let (threshold, chance, sign) = match self.claim.quantity {
                    Quantity::Tail(_) => (argument, bound.clone(), 1),
                    Quantity::LowerTail(_) => (argument, bound.clone(), -1),
                    Quantity::Deviation(_) => (argument, bound.clone(), 0),
                    Quantity::Quantile(_) if relation == CompareOp::Le && has(argument, true) => {
                        (bound, &Formula::one() - argument, 1)
                    }
                    _ => return false,
                };
                let (Some(mean), strict) = (piece.moments.get(1), relation == CompareOp::Lt) else {
                    return false;
                };
                let distance = if sign == 0 {
                    threshold.clone()
                } else {
                    (threshold - mean).scale(&sign.into())
                };
                let markov = |moment: Moment, distance: &Formula, k: usize| {
                    moment_of(piece, moment).is_some_and(|own| {
                        has(distance, true)
                            && has(&(&(&chance * &distance.pow(k as u32)) - &own), strict)
                    })
                };
                let cantelli = moment_of(piece, Moment::Central(2))
                    .filter(|_| sign != 0)
                    .is_some_and(|variance| {
                        has(&distance, true)
                            && has(
                                &(&(&chance * &(&variance + &distance.pow(2))) - &variance),
                                strict,
                            )
                    });
                cantelli
                    || (1..piece.moments.len()).rev().any(|k| {
                        (k % 2 == 0 && markov(Moment::Central(k), &distance, k))
                            || (sign == 1
                                && self.formulas.signs[0]
                                && markov(Moment::Raw(k), threshold, k))
                    })
            });
        is_proven || self.by_known(region, bound)
    }
}
