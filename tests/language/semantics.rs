//! Deterministic code means in the IR, and in a native run, what it means in plain Rust.

#![allow(unused, clippy::all, reason = "the cases are odd on purpose")]

use std::cmp::{Ordering, max};

use appl::Rational;
use appl::prelude::*;
use appl_runtime::Machine;

use crate::check::rng;

const VALUES: [i64; 11] = [-130, -7, -2, -1, 0, 1, 2, 3, 8, 100, 255];

/// Compiles each body with and without the attribute, and compares them at all pairs of `VALUES`.
/// The machine must manage without an adversary, so nothing in the body may be left untracked.
macro_rules! as_in_rust {
    ($(fn $name:ident($a:ident, $b:ident) { $($body:tt)* })*) => {$(
        #[test]
        fn $name() {
            fn plain(mut $a: i64, mut $b: i64) -> i64 { $($body)* }
            #[probabilistic]
            fn lowered(mut $a: i64, mut $b: i64) -> i64 { $($body)* }
            compare_at_all_values(plain, lowered, &lowered::program());
        }
    )*};
}

fn compare_at_all_values(
    plain: fn(i64, i64) -> i64,
    native: fn(i64, i64) -> i64,
    program: &appl::Program,
) {
    let mut machine = Machine::new(program);
    for (a, b) in VALUES.into_iter().flat_map(|a| VALUES.map(|b| (a, b))) {
        let expected = plain(a, b);
        assert_eq!(native(a, b), expected, "natively at ({a}, {b})");
        let results = machine.run(&[a.into(), b.into()], &mut rng(0)).map(|end| end.results);
        assert_eq!(results, Ok(vec![Rational::from(expected)]), "at ({a}, {b}):\n{program}");
    }
}

const LIMIT: i64 = 8;
const HALF: f64 = 0.5;
type Count = u16;
struct Policy;
impl Policy {
    const TRIES: u8 = 3;
}

as_in_rust! {
    fn division_rounds_toward_zero(a, b) { if b == 0 { a >> 1 } else { 1000 * (a / b) + a % b } }
    fn bits(a, b) { (a & b) + 3 * (a | b) + 7 * (a ^ !b) + (a << (b & 7)) + ((a as u8) << 3u8) as i64 }
    fn booleans(a, b) { let (p, q) = (a < b, a > 0); (p & q) as i64 + 2 * (p ^ q) as i64 + 4 * i64::from(p == q || !p) }
    fn casts(a, b) {
        a as u8 as i64 + b as i8 as i64 + (a as f64 * 1.5) as i8 as i64 + (b as u128 >> 120) as i64
            + 3_000_000_000 as i64 + 2.9 as i64 + !0 as u8 as i64 + (7 as f64 / 2.0) as i64
    }
    fn conversions(a, b) { let wide: i64 = (a as u8).into(); wide + i64::from(b as i8) + f64::from(b as u8) as i64 }
    fn extremes(a, b) { a.min(b) + 3 * a.max(b) + 5 * a.clamp(-3, 9) + std::cmp::min(a, 2) + i64::max(b, 1) + max(a, 4) }
    fn magnitudes(a, b) { a.abs() + b.signum() + a.abs_diff(b) as i64 + (a as i8).unsigned_abs() as i64 + a.pow(3) }
    fn saturation(a, b) {
        let (x, y) = (a as u8, b as u8);
        x.saturating_add(y) as i64 + x.saturating_sub(y) as i64 + x.saturating_mul(y) as i64
            + x.wrapping_mul(y) as i64 + (a as i8).wrapping_sub(b as i8) as i64
            + (a as i32).saturating_pow(b as u32) as i64 + (u64::MAX.saturating_add(x as u64) % 7) as i64
    }
    fn other_divisions(a, b) {
        let (x, y) = (a as u8, b as u8);
        let multiple = x.is_multiple_of(y) as i64 + x.midpoint(y) as i64;
        if y == 0 { return multiple; }
        multiple + a.rem_euclid(b) + 300 * a.div_euclid(b) + x.div_ceil(y) as i64
    }
    fn checked(a, b) {
        let (x, y) = (a as u8, b as u8);
        let Some(rest) = x.checked_sub(y) else { return x.checked_mul(y).unwrap_or(u8::MAX) as i64 };
        rest as i64 + (a as i8).checked_add(b as i8).is_some() as i64
    }
    fn an_option_keeps_its_operands(a, b) { (a as u8).checked_sub(b as u8).unwrap_or({ a += 1; 9 }) as i64 + a }
    fn fallible_conversions(a, b) {
        let Ok(byte) = u8::try_from(a) else { return i64::from(i8::try_from(b).unwrap_or(5)) };
        byte as i64 + usize::try_from(b).is_err() as i64
    }
    fn vectors(a, b) {
        let (mut zeros, two) = (vec![0; a as u8 as usize + 1], vec![a, b]);
        zeros[0] = 1;
        (zeros.len() + two.len()) as i64
    }
    fn floats(a, b) {
        let x = a as f64 / 4.0 - HALF;
        (x.floor() + 3.0 * x.ceil() + 5.0 * x.trunc() + x.abs().max(b as f64) + x.powi(2) + x % 2.0) as i64
    }
    fn constants(a, b) {
        const LIMIT: i64 = 3;
        let inner = { const LIMIT: i64 = self::LIMIT * 2; LIMIT };
        let tries: Count = Policy::TRIES as Count;
        a.min(LIMIT) + inner + tries as i64 + i64::from(u8::MAX) + (std::f64::consts::PI * 10.0) as i64
    }
    fn inference_reaches_back(a, b) { let mut x = 200; let y: u8 = x; x = x.wrapping_add(100); x as i64 + y as i64 }

    fn operands_are_read_in_order(a, b) { (a + { a += 1; a }) * { a *= 2; 3 } + (b < { b += 1; b }) as i64 + a }
    fn update_reads_its_target_last(a, b) { a += { a = 5; b }; a }
    fn receiver_is_read_first(a, b) { let (x, y, z) = (b, { b += 1; b }, b); let c = a; c.min({ a -= 9; a }) + x + 2 * y + z }
    fn short_circuits(a, b) {
        if a > 0 && { b += 1; b > 2 } || { b *= 2; b < 0 } { a += 1; a *= 2; a -= b; } else { b += 3; b *= 2; b -= a; }
        let both = !(a > 1 || { a += 7; false });
        a + 100 * b + both as i64
    }
    fn shadowing(a, b) { let a = a + 1; { let a = a * 2; b += a; } let b = b as u8; a + b as i64 }
    fn late_initialisation(a, b) { let c; if a > b { c = 1 } else { c = 2 } c }
    fn tuples(a, b) {
        let mut pair = (a, (b, 1));
        pair.1.0 += pair.0;
        pair = (pair.1.0, (pair.0, 2));
        (a, b) = (b, a + b);
        std::mem::swap(&mut a, &mut b);
        let (first, ..) = pair;
        first + 3 * pair.1.0 + 5 * a + 7 * b + ((a, b) != (0, 0)) as i64
    }
    fn shared_references(a, b) { let (r, s) = (&a, &b); let &c = s; r + s * 2 + *r + c }

    fn matching(a, b) {
        match a { i64::MIN..0 if b > 0 => 1, 0 | 1 => 2, LIMIT => 3, n @ 2..=100 if n > b => n, ..-5 => 4, n => -n }
    }
    fn matching_tuples(a, b) { match (a, b > 0) { (0, _) => 1, (n, true) => n, (1.., false) => 2, _ => 3 } }
    fn matching_orderings(a, b) { match a.cmp(&b) { Ordering::Less => 1, Ordering::Equal => 2, Ordering::Greater => 3 } }
    fn or_patterns_bind(a, b) { match (a, b) { (0, n) | (n, 0) => n, (n, _) | (_, n) if n > 2 => n, _ => -1 } }
    fn guards_run_once_a_case(a, b) { let mut n = 0; match a { 0..=3 | 2..=8 if { n += 1; false } => {} _ => {} } n }
    fn guards_leave_the_scrutinee(a, b) { match (a, b) { _ if { a += 1; false } => 0, (n, _) => n + 1000 * a } }
    fn let_conditions(a, b) {
        if let 1..=8 = a && let c @ 0.. = b && let c = c as u8 && c > 1 { return c as i64; }
        matches!(a, -2 | 0 if b > 0) as i64 + 2 * (0..=3).contains(&b) as i64
    }

    fn labels(a, b) {
        let mut n = 0;
        let found = 'outer: loop {
            let mut k = 0;
            while k < 5 {
                k += 1;
                n += 1;
                if k == b { continue; }
                if n > 20 { break 'outer n; }
                if k == a { continue 'outer; }
            }
        };
        'block: { if a < 0 { break 'block found; } n + 1 }
    }
    fn ranges(a, b) {
        let mut n = 0i64;
        for i in a..b { if i == 2 { continue; } n = (3 * n + i) % 1009; }
        for i in a..=b { if i == 50 { break; } n = (3 * n + i) % 1009; }
        for i in (a..b).rev() { n = (3 * n + i) % 1009; }
        for i in (a..=b).rev() { if i == 1 { continue; } n = (3 * n + i) % 1009; }
        for i in a.. { if i > b { break; } n += 1; }
        n
    }
    fn steps(a, b) {
        let (mut n, k) = (0i64, b.rem_euclid(5) as usize + 1);
        for i in (a..b).step_by(3) { n = (3 * n + i) % 1009; }
        for i in (a..=b).step_by(k) { n = (3 * n + i) % 1009; }
        for i in (a..b).rev().step_by(k) { n = (3 * n + i) % 1009; }
        for i in (a as i32..b as i32).step_by(k).rev() { n = (3 * n + i as i64) % 1009; }
        for i in (a as i16..=b as i16).step_by(4).rev().rev() { n = (3 * n + i as i64) % 1009; }
        n
    }
    fn ranges_reach_the_ends_of_their_type(a, b) {
        let mut n = 0;
        for i in a as u8..=b as u8 { n += i as i64; }
        for i in (i8::MIN..=a as i8).rev() { n += i as i64; }
        for i in (a as i8..=i8::MAX).step_by(200) { n += i as i64; }
        for _ in u64::MAX - 2..=u64::MAX { n += 1; }
        n
    }
    fn the_body_cannot_steer_a_range(a, b) { let mut n = 0; for mut i in 0..a { a -= 1; i += 5; n += i; } n + a }
    fn adaptors(a, b) {
        let (mut n, a, b) = (0, a as u8 as usize, b as u8 as usize);
        for (k, i) in (b..a).rev().enumerate() { n = (3 * n + k * i) % 1009; }
        for (k, i) in (0..a).enumerate().skip(2).take(b) { n = (3 * n + k + i) % 1009; }
        for (i, j) in (0..a).zip(&[0; 5]) { n += i; }
        n as i64
    }
}

/// The machine, which has only lengths, computes what native code computes on real slices.
#[test]
fn lengths_of_slices() {
    #[probabilistic]
    fn measure(mut items: &[u8], cut: usize) {
        tick!(items.len());
        for _ in items {
            tick!(1);
        }
        for (index, _) in items.iter().enumerate().rev() {
            tick!(index);
        }
        for pair in items.windows(2) {
            tick!(pair.len());
        }
        for _ in items.chunks(3) {
            tick!(10);
        }
        if cut <= items.len() {
            let (left, right) = items.split_at(cut);
            tick!(left.len() * right.len() + items[cut..].len() + 2 * items[..cut].len());
            for _ in left.iter().zip(right) {
                tick!(100);
            }
        }
        match items {
            [] => tick!(1),
            [_] => tick!(2),
            [_, middle @ .., _] => tick!(middle.len()),
        }
        while let Some((_, rest)) = items.split_first() {
            items = rest;
            tick!(items.is_empty() as u8);
        }
    }
    for (length, cut) in (0..8).flat_map(|length| (0..8).map(move |cut| (length, cut))) {
        assert_eq!(crate::check::agree(&measure::with(vec![0; length], cut)).len(), 40);
    }
}
