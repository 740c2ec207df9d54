use proptest::prelude::*;

use super::Rational;

fn rational() -> impl Strategy<Value = Rational> {
    let part = || prop_oneof![-12i64..12, any::<i64>(), Just(i64::MIN), Just(i64::MAX)];
    (part(), part()).prop_map(|(numerator, denominator)| {
        Rational::new(numerator, if denominator == 0 { 1 } else { denominator })
    })
}

proptest! {
    #[test]
    fn machine_arithmetic_agrees_with_big_numbers(a in rational(), b in rational()) {
        let (x, y) = (a.big().into_owned(), b.big().into_owned());
        prop_assert_eq!(&a + &b, Rational::from_big(&x + &y));
        prop_assert_eq!(&a - &b, Rational::from_big(&x - &y));
        prop_assert_eq!(&a * &b, Rational::from_big(&x * &y));
        prop_assert_eq!(a.cmp(&b), x.cmp(&y));
        prop_assert_eq!(a.floor(), Rational::from_big(x.floor().into()));
        if !b.is_zero() {
            prop_assert_eq!(&a / &b, Rational::from_big(&x / &y));
        }
    }

    #[test]
    fn directed_rounding_brackets_the_number(a in rational()) {
        let (down, up) = (a.to_f64_down(), a.to_f64_up());
        prop_assert!(Rational::from_f64_exact(down).unwrap() <= a);
        prop_assert!(Rational::from_f64_exact(up).unwrap() >= a);
        prop_assert!(up <= down.next_up());
    }
}

#[test]
fn decimals_are_read_as_written() {
    assert_eq!(Rational::from_f64_decimal(0.1), Some(Rational::new(1, 10)));
    assert_eq!(Rational::from_decimal("-0.25e1"), Some(Rational::new(-5, 2)));
    assert_eq!(Rational::from_decimal("2."), Some(Rational::from(2)));
    assert_eq!(Rational::from_f64_decimal(f64::NAN), None);
    assert_eq!(Rational::from_f64_decimal(f64::INFINITY), None);
}

#[test]
fn numbers_beyond_f64_round_outward() {
    let huge = Rational::from(10).pow(400);
    assert_eq!((huge.to_f64_down(), huge.to_f64_up()), (f64::MAX, f64::INFINITY));
    let tiny = Rational::ONE / huge;
    assert_eq!((tiny.to_f64_down(), tiny.to_f64_up()), (0.0, 5e-324));
}
