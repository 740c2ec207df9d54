//! The order in which analyses are tried on an assertion's claims: the cheap ones first.

use std::collections::BTreeSet;
use std::time::Instant;

use appl_analysis::{Abridgement, Assumption, Claim, Method, Options, Outcome, Verdict};
use appl_ir::CompareOp;

use super::advice::{with_early_causes, with_likely_causes};
use super::subject::Linked;
use crate::analyze::{in_view, prove_at};
use crate::{Bounds, Error, Subject};

/// The order at which claims about tails are tried again.
const SECOND_ORDER: usize = 4;

/// The attempts at the claims of one assertion.
pub(super) struct Decider<'a> {
    subject: &'a Linked,
    /// What any attempt has taken on trust.
    trusted: &'a mut BTreeSet<Assumption>,
    start: Instant,
    /// The narrowest bounds so far on the cost at hand, at concrete arguments.
    narrowest: Option<Bounds>,
    /// Whether a long proof was given up, in the hope that refinement makes it needless.
    is_abridged: bool,
}

impl<'a> Decider<'a> {
    pub fn new(subject: &'a Linked, trusted: &'a mut BTreeSet<Assumption>) -> Self {
        Self { subject, trusted, start: Instant::now(), narrowest: None, is_abridged: false }
    }

    /// Decides claims that are all about the cost that `options` name.
    pub fn verdicts(
        &mut self,
        claims: &[Claim],
        mut options: Options,
    ) -> Result<Vec<Verdict>, Error> {
        options.order =
            claims.iter().map(|claim| claim.quantity.order()).fold(options.order, usize::max);
        options.decides_claims = true;
        self.narrowest = None;
        // Refinement never proves an equation, so the templates must not be cut short for one.
        let may_abridge = options.method == Method::Auto
            && self.subject.scope.0.is_empty()
            && claims.iter().all(|claim| claim.relation != CompareOp::Eq);
        let mut verdicts = self.at_both_orders(claims, &options, may_abridge)?;
        retry_open(claims, &mut verdicts, |open| self.refined(open))?;
        if std::mem::take(&mut self.is_abridged)
            && verdicts.iter().any(is_open)
            && let Ok(in_full) =
                self.at_both_orders(claims, &Options { precision: None, ..options }, false)
        {
            take_decided(&mut verdicts, in_full);
        }
        Ok(verdicts)
    }

    fn at_both_orders(
        &mut self,
        claims: &[Claim],
        options: &Options,
        may_abridge: bool,
    ) -> Result<Vec<Verdict>, Error> {
        let abridged = |abridgement, order| {
            let abridgement = if may_abridge { abridgement } else { Abridgement::None };
            Options { abridgement, order, ..options.clone() }
        };
        let mut verdicts =
            self.analysed(claims, &abridged(Abridgement::SecondProof, options.order))?;
        let open_tails =
            (0..claims.len()).filter(|&at| claims[at].quantity.is_tail() && is_open(&verdicts[at]));
        let open_tails = Vec::from_iter(open_tails);
        if options.order >= SECOND_ORDER || options.precision.is_some() || open_tails.is_empty() {
            return Ok(verdicts);
        }
        let second = self.analysed(claims, &abridged(Abridgement::BothProofs, SECOND_ORDER));
        for at in open_tails {
            match &second {
                Ok(second) => verdicts[at] = second[at].clone(),
                Err(_) if may_abridge => self.is_abridged = true,
                Err(error) => {
                    verdicts[at].reasons.push(format!("at order {SECOND_ORDER}: {error}"))
                }
            }
        }
        Ok(verdicts)
    }

    fn analysed(&mut self, claims: &[Claim], options: &Options) -> Result<Vec<Verdict>, Error> {
        let Linked { program, scope, arguments } = self.subject;
        if !scope.0.is_empty() {
            let bounds = program.prove(options)?;
            self.trusted.extend(bounds.assumptions().iter().cloned());
            return Ok(with_likely_causes(
                claims.iter().map(|claim| bounds.decide(claim)).collect(),
                program,
            ));
        }
        let bounds = prove_at(program, arguments, options)?;
        let mut verdicts = self.decided_by(&bounds, claims);
        if bounds.is_hasty()
            && verdicts.iter().any(is_open)
            && let Ok(thorough) =
                prove_at(program, arguments, &Options { is_thorough: true, ..options.clone() })
        {
            take_decided(&mut verdicts, self.decided_by(&thorough, claims));
        }
        // A second analysis may have gone without the exact engine, and then knows less.
        let width = |own: &Bounds| own.mean().upper() - own.mean().lower();
        let earlier = self.narrowest.take().filter(|earlier| width(earlier) < width(&bounds));
        self.narrowest = earlier.or(Some(bounds));
        Ok(with_likely_causes(verdicts, program))
    }

    fn decided_by(&mut self, bounds: &Bounds, claims: &[Claim]) -> Vec<Verdict> {
        self.trusted.extend(bounds.assumptions().iter().cloned());
        self.is_abridged |= bounds.is_abridged();
        claims.iter().map(|claim| bounds.decide(claim, &[])).collect()
    }

    /// Refines the narrowest bounds so far. For all arguments, it gives no verdicts.
    fn refined(&mut self, claims: &[Claim]) -> Result<Vec<Verdict>, Error> {
        let Some(bounds) = self.narrowest.take() else { return Ok(Vec::new()) };
        let program = &self.subject.program;
        let (verdicts, assumptions) = with_early_causes(program, || {
            in_view(program, || bounds.decide_by_refining(claims, self.start))
        })?;
        self.trusted.extend(assumptions);
        Ok(with_likely_causes(verdicts, program))
    }
}

fn is_open(verdict: &Verdict) -> bool {
    verdict.outcome == Outcome::NotProven
}

/// Replaces the verdicts that are open with what `decide` says of their claims.
fn retry_open(
    claims: &[Claim],
    verdicts: &mut [Verdict],
    decide: impl FnOnce(&[Claim]) -> Result<Vec<Verdict>, Error>,
) -> Result<(), Error> {
    let open = claims.iter().cloned().zip(verdicts).filter(|(_, verdict)| is_open(verdict));
    let (claims, open): (Vec<_>, Vec<_>) = open.unzip();
    open.into_iter().zip(decide(&claims)?).for_each(|(verdict, new)| *verdict = new);
    Ok(())
}

/// Takes over those of `others` that decide their claim.
fn take_decided(verdicts: &mut [Verdict], others: Vec<Verdict>) {
    let pairs = verdicts.iter_mut().zip(others);
    pairs.filter(|(_, other)| !is_open(other)).for_each(|(verdict, other)| *verdict = other);
}
