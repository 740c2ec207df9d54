//! Prints symbolic bounds.

use std::fmt;

use appl_ir::{Expr, Moment, Rational};

use super::{RegionProof, SymbolicBounds, heading, parameter_names, printed, with_gap};
use crate::math::{LpSolver, Polynomial, root};
use crate::templates::{Oracle, Proof, Prover, Side};

impl fmt::Display for SymbolicBounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (entry, names) = (self.program.entry(), parameter_names(&self.program));
        let prover = Prover::new(LpSolver::new(self.options.max_lp_size, Default::default()));
        write!(f, "{}({})", entry.name, names.join(", "))?;
        if entry.requires != Expr::bool(true) {
            write!(f, " for {}", entry.show(&entry.requires))?;
        }
        let mut reasons = Vec::new();
        let formulas = self.needed_formulas().filter(|own| own.has_any());
        let exact =
            formulas.map(|own| own.printed(&Moment::up_to(self.order()))).unwrap_or_default();
        for (region, moments) in &exact {
            if !region.is_empty() {
                write!(f, "\nwhere {region}:")?;
            }
            moments.iter().try_for_each(|(moment, text)| {
                write!(f, "\n  {:<12} = {text}", moment.to_string())
            })?;
        }
        let gaps = self.needed_formulas().map(|own| own.gaps());
        let pieces = self.needed_pieces(self.order());
        let is_covered = |piece: &RegionProof, order| {
            formulas.is_some_and(|own| own.covers(&piece.heading, order))
        };
        if matches!(pieces[..], [only] if exact.len() > 1 || !(exact.is_empty() || is_covered(only, 1)))
        {
            f.write_str("\notherwise:")?;
        }
        for piece in &pieces {
            if pieces.len() > 1 {
                let lead = if exact.is_empty() { "" } else { "otherwise, " };
                write!(f, "\n{lead}{}", heading(&piece.heading, &names))?;
            }
            let proof = match &piece.proof {
                Ok(proof) => proof,
                Err(check) => {
                    write!(f, "\n  no bound: {} ({})", check.complaint(), check.span)?;
                    continue;
                }
            };
            for moment in Moment::up_to(self.order()) {
                if matches!(moment, Moment::Raw(order) | Moment::Central(order) if is_covered(piece, order))
                {
                    continue;
                }
                for (place, form) in forms(proof, moment, &names, &prover).iter().enumerate() {
                    write!(
                        f,
                        "\n  {:<12} {form}",
                        if place == 0 { moment.to_string() } else { String::new() }
                    )?;
                }
            }
            for reason in
                proof.raw.iter().flat_map(|ends| Side::BOTH.map(|side| ends.reason(side))).flatten()
            {
                reasons.extend((!reasons.contains(&reason)).then_some(reason));
            }
        }
        let gap = gaps.iter().flatten().next().copied();
        reasons
            .iter()
            .try_for_each(|reason| write!(f, "\nnot proven: {}", with_gap(reason, gap)))?;
        self.endings
            .iter()
            .filter(|_| self.options.allow_panics)
            .try_for_each(|ending| write!(f, "\nnote: {ending}"))?;
        self.assumptions.iter().try_for_each(|trusted| write!(f, "\nassumed: {trusted}"))
    }
}

impl SymbolicBounds {
    /// The templates' pieces on which the exact formulas lack a moment up to `order`.
    fn needed_pieces(&self, order: usize) -> Vec<&RegionProof> {
        let mut pieces = self.distinct_pieces();
        if let Some(formulas) = self.needed_formulas().filter(|own| own.has_any()) {
            pieces.retain(|piece| !formulas.covers(&piece.heading, order));
        }
        pieces
    }

    /// All pieces, or just one if its exact moments are those of the others too, as 20·x is where x = 0.
    fn distinct_pieces(&self) -> Vec<&RegionProof> {
        let covers = |wide: &RegionProof, narrow: &RegionProof| {
            let (Ok(wide), Ok(narrow)) = (&wide.proof, &narrow.proof) else { return false };
            wide.raw.iter().zip(&narrow.raw).all(|(wide, own)| {
                let difference = wide.exact().zip(own.exact()).map(|(wide, own)| wide - own);
                difference.is_some_and(|difference| {
                    narrow.regions.iter().all(|(_, region)| region.reduce(&difference).is_zero())
                })
            })
        };
        let widest =
            self.pieces.iter().find(|wide| self.pieces.iter().all(|narrow| covers(wide, narrow)));
        widest.map_or_else(|| printed(&self.pieces).collect(), |widest| vec![widest])
    }
}

/// All that is proven of one moment, to follow its name.
pub(super) fn in_one_line(bounds: &SymbolicBounds, moment: Moment) -> String {
    let names = parameter_names(&bounds.program);
    let oracle = &Prover::new(LpSolver::new(bounds.options.max_lp_size, Default::default()));
    let formulas = bounds.needed_formulas();
    let exact = formulas.map(|own| own.printed(&[moment])).unwrap_or_default();
    let exact = exact.iter().filter_map(|(region, own)| {
        let place = if region.is_empty() { String::new() } else { format!(" where {region}") };
        Some(format!("= {}{place}", own.first()?.1))
    });
    let (Moment::Raw(order) | Moment::Central(order)) = moment else { return String::new() };
    let distinct = bounds.needed_pieces(order);
    let pieces = distinct.iter().filter_map(|piece| {
        let forms = forms(piece.proof.as_ref().ok()?, moment, &names, oracle).join(" and ");
        let place = if bounds.distinct_pieces().len() > 1 {
            format!(" where {}", piece.heading.facts(&names).join(" and "))
        } else {
            String::new()
        };
        Some(forms + &place)
    });
    exact.chain(pieces).collect::<Vec<_>>().join("; ")
}

/// The bounds on one moment, each to follow its name.
fn forms(proof: &Proof, moment: Moment, names: &[String], oracle: &dyn Oracle) -> Vec<String> {
    let is_nonnegative =
        |goal: &Polynomial| proof.regions.iter().all(|(_, region)| oracle.proves(goal, region));
    let shown = |end: Option<&Polynomial>| end.map(|end| end.display(names));
    let mut forms = match moment {
        Moment::Raw(order @ 1..) if order <= proof.raw.len() => {
            let [upper, lower] = Side::BOTH.map(|side| shown(proof.raw[order - 1].end(side)));
            let sharper = proof
                .sharper_mean
                .iter()
                .filter(|_| order == 1)
                .map(|(side, end)| one_end(*side, &end.display(names)));
            interval(lower, upper).into_iter().chain(sharper).collect()
        }
        Moment::Central(order @ 2..) if order <= proof.raw.len() => {
            let [upper, lower] =
                Side::BOTH.map(|side| proof.central_from_raw(order, side, &is_nonnegative));
            let is_exact = upper.is_some() && upper == lower;
            // A form is shown only if it says something at typical arguments.
            let at = |bound: &Polynomial| bound.at(&proof.typical);
            let lower = lower.filter(|lower| is_exact || order % 2 == 1 || at(lower).is_positive());
            let is_tighter = |side: Side, raw: &Option<Polynomial>| {
                let Some(own) =
                    proof.central_from_norms(order, side, &proof.typical).as_ref().map(at)
                else {
                    return false;
                };
                (side == Side::Upper || own.is_positive())
                    && raw.as_ref().is_none_or(|raw| (at(raw) - own) * side.sign() > Rational::ZERO)
            };
            let [near, far] = [(Side::Upper, &upper), (Side::Lower, &lower)].map(|(side, raw)| {
                by_norms(proof, order, side, names).filter(|_| !is_exact && is_tighter(side, raw))
            });
            interval(far, near)
                .into_iter()
                .chain(interval(shown(lower.as_ref()), shown(upper.as_ref())))
                .collect()
        }
        _ => return Vec::new(),
    };
    if Vec::is_empty(&forms) {
        forms.push("not proven".to_owned());
    }
    forms
}

fn interval(lower: Option<String>, upper: Option<String>) -> Option<String> {
    match (lower, upper) {
        (Some(lower), Some(upper)) if lower == upper => Some(if lower.contains('≈') {
            format!("≈ {}", lower.replace('≈', ""))
        } else {
            format!("= {lower}")
        }),
        (Some(lower), Some(upper)) => Some(format!("in [{lower}, {upper}]")),
        (lower, upper) => upper
            .map(|upper| one_end(Side::Upper, &upper))
            .or(lower.map(|lower| one_end(Side::Lower, &lower))),
    }
}

fn one_end(side: Side, end: &str) -> String {
    format!("{} {end}", if side == Side::Upper { '≤' } else { '≥' })
}

/// As in `(√(6·d + 12) + 2)²`. The lower end is of the part of a difference that is positive, written `(…)₊`.
fn by_norms(proof: &Proof, order: usize, side: Side, names: &[String]) -> Option<String> {
    let (own, rest) = proof.norms(order, side)?;
    if rest.is_zero() {
        return Some(own.display(names));
    }
    let power = Polynomial::var(0).pow(order).display(&[String::new()]);
    let norm = |moment: &Polynomial| {
        let whole = moment
            .as_number()
            .map(|number| root(&number.max(Rational::ZERO), order))
            .filter(|(below, above)| below == above);
        let radical = if order == 2 { "√".to_owned() } else { format!("{power}√") };
        whole.map_or_else(
            || format!("{radical}({})", moment.display(names)),
            |(root, _)| Polynomial::<Rational>::number(root).display(names),
        )
    };
    Some(match side {
        Side::Upper => format!("({} + {}){power}", norm(&own), norm(&rest)),
        Side::Lower => format!("({} − {})₊{power}", norm(&own), norm(&rest)),
    })
}
