//! The range of a polynomial with interval coefficients over an interval.
//!
//! On an interval, a polynomial is a weighted mean of its Bernstein coefficients, and the first and
//! last of them are its values at the ends. Halving the interval closes the gap between the two.

use appl_ir::Rational;

use crate::facts::{Enclosure, End};

/// How often an interval is halved in search of a maximum inside it.
const MAX_HALVINGS: usize = 12;

/// Encloses Σ `coefficients[j]`·x^j for all x in `domain`, never more loosely than term by term.
pub(super) fn range(coefficients: &[Enclosure], domain: &Enclosure) -> Enclosure {
    let negated: Vec<_> = coefficients.iter().map(Enclosure::opposite).collect();
    Enclosure {
        lower: maximum(&negated, domain).map(|end| -end),
        upper: maximum(coefficients, domain),
    }
}

/// The coefficients of p(−x), or the moments of −X, given those of p(x) or X.
pub(super) fn reflected(sequence: &[Enclosure]) -> Vec<Enclosure> {
    let reflect = |(j, entry): (usize, &Enclosure)| match j % 2 {
        0 => entry.clone(),
        _ => entry.opposite(),
    };
    sequence.iter().enumerate().map(reflect).collect()
}

/// The number of ways to choose `k` of `n`.
pub(super) fn choose(n: usize, k: usize) -> Rational {
    Rational::from((0..k).fold(1_u128, |ways, i| ways * (n - i) as u128 / (i as u128 + 1)))
}

fn maximum(coefficients: &[Enclosure], domain: &Enclosure) -> End {
    let (from, to) = (domain.lower.clone()?, domain.upper.clone()?);
    if !from.is_negative() {
        return maximum_on_positives(coefficients, from, to);
    }
    let left = maximum_on_positives(&reflected(coefficients), (-&to).max(Rational::ZERO), -from)?;
    if !to.is_positive() {
        return Ok(left);
    }
    Ok(left.max(maximum_on_positives(coefficients, Rational::ZERO, to)?))
}

/// Where x ≥ 0, the polynomial is greatest with each coefficient at its upper end.
fn maximum_on_positives(coefficients: &[Enclosure], from: Rational, to: Rational) -> End {
    if to.is_zero() {
        return coefficients[0].upper.clone();
    }
    let uppers: Vec<_> = coefficients.iter().map(|c| c.upper.clone()).collect::<Result<_, _>>()?;
    if from == to {
        return Ok(uppers.iter().rev().fold(Rational::ZERO, |sum, upper| sum * &from + upper));
    }
    let greatest = |piece: &[Rational]| piece.iter().max().cloned().unwrap_or_default();
    let mut pieces = vec![bernstein(uppers, &from, &to)];
    for _ in 0..MAX_HALVINGS {
        pieces.sort_by_cached_key(|piece| greatest(piece));
        let Some(piece) = pieces.pop_if(|piece| {
            let top = Some(greatest(piece));
            top.as_ref() != piece.first() && top.as_ref() != piece.last()
        }) else {
            break;
        };
        pieces.extend(halves(piece));
    }
    Ok(greatest(&pieces.concat()))
}

fn bernstein(mut coefficients: Vec<Rational>, from: &Rational, to: &Rational) -> Vec<Rational> {
    let degree = coefficients.len() - 1;
    for done in 0..degree {
        for j in (done..degree).rev() {
            let carried = &coefficients[j + 1] * from;
            coefficients[j] += carried;
        }
    }
    for (j, coefficient) in coefficients.iter_mut().enumerate() {
        *coefficient *= (to - from).pow(j as u32) / choose(degree, j);
    }
    (0..=degree).map(|i| (0..=i).map(|j| choose(i, j) * &coefficients[j]).sum()).collect()
}

/// De Casteljau's subdivision at the midpoint. The second half comes out mirrored, which does not
/// change its range.
fn halves(mut piece: Vec<Rational>) -> [Vec<Rational>; 2] {
    let (mut left, mut right) = (Vec::new(), Vec::new());
    while let (Some(first), Some(last)) = (piece.first(), piece.last()) {
        left.push(first.clone());
        right.push(last.clone());
        piece = piece.windows(2).map(|pair| (&pair[0] + &pair[1]) / Rational::from(2)).collect();
    }
    [left, right]
}
