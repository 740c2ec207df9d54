//! Code that the analysis does not look into. The IR must cover whatever it does.

#![allow(unused, clippy::all, reason = "the cases are odd on purpose")]

use std::ops::AddAssign;
use std::time::Duration;

use appl::prelude::*;
use appl_runtime::Cause;

use crate::check::{body, cause, costs, is_covered, rng};

fn bump(x: &mut i64) {
    *x += 1;
}

macro_rules! note {
    ($($value:expr),*) => { $(let _ = $value.to_string();)* };
}

macro_rules! set {
    ($variable:ident) => {
        $variable = 2
    };
}

macro_rules! declare {
    ($variable:ident) => {
        let $variable = 3u8;
    };
}

/// Each body ends with this cost, which a lowering that missed the change could not have.
macro_rules! covered {
    ($(fn $name:ident() -> $cost:literal { $($body:tt)* })*) => {$(
        #[test]
        fn $name() {
            #[probabilistic]
            fn changed() { $($body)* }
            is_covered(changed::with(), $cost);
        }
    )*};
}

covered! {
    fn mutable_borrow() -> 1 { let mut x = 0; opaque!(bump(&mut x)); tick!(x); }
    fn borrow_kept_for_later() -> 5 { let mut x = 0; let r = &mut x; tick!(1); *r = 4; tick!(x); }
    fn borrow_of_a_field() -> 1 { let mut pair = (0, 0); opaque!(bump(&mut pair.1)); tick!(pair.1); }
    fn ref_mut() -> 3 { let mut x = 0; let ref mut r = x; *r = 3; tick!(x); }
    fn ref_mut_in_a_match() -> 3 { let mut p = (0, 0); match p { (ref mut r, _) => *r = 3 } tick!(p.0); }
    fn assignment_in_opaque() -> 2 { let mut x = 0; opaque!(x = 2); tick!(x); }
    fn first_assignment_in_opaque() -> 2 { let x; opaque!(x = 2); tick!(x); }
    fn first_assignment_in_a_macro() -> 2 { let x: u8; set!(x); tick!(x); }
    fn variable_of_a_macro() -> 3 { declare!(y); tick!(y); }
    fn capturing_closure() -> 2 { let mut x = 0; let mut add = || x += 1; add(); add(); tick!(x); }
    fn assignment_in_a_macro() -> 4 { let mut x = 0; let _ = format!("{}", { x = 4; 0 }); tick!(x); }
    fn local_macro() -> 1 { let mut x = 0; macro_rules! up { () => { x += 1 }; } up!(); tick!(x); }
    fn destructuring_assignment() -> 6 { let mut x = 0; [x, _] = [6, 7]; tick!(x); }
    fn method_that_assigns() -> 2 { let mut x: u8 = 1; x.add_assign(1); tick!(x); }
    fn method_on_a_tuple() -> 3 { let mut p = (0, 0); p.clone_from(&(3, 4)); tick!(p.0); }
    fn method_that_shortens_a_slice() -> 2 { let mut s: &[u8] = &[1, 2, 3]; s.split_off_first(); tick!(s.len()); }
    fn the_same_in_a_macro() -> 2 {
        let mut s: &[u8] = &[1, 2, 3];
        let _ = format!("{:?}", s.split_off_first());
        tick!(s.len());
    }
    fn writing_to_a_slice() -> 1 {
        use std::io::Write;
        let mut buffer = [0; 3];
        let mut s: &mut [u8] = &mut buffer;
        write!(s, "ab").unwrap();
        tick!(s.len());
    }
    fn growing_vec() -> 3 { let mut v = [1, 2].to_vec(); v.push(3); tick!(v.len()); }
    fn shared_cell() -> 2 { let c = std::cell::Cell::new(1); let r = &c; c.set(2); tick!(r.get()); }
    fn users_method_on_an_integer() -> 7 {
        trait Odd { fn abs(self) -> u8; fn floor(self) -> u8; }
        impl Odd for u8 { fn abs(self) -> u8 { 3 } fn floor(self) -> u8 { 4 } }
        let x: u8 = 1;
        tick!(x.abs() + x.floor());
    }
    fn users_operator() -> 9 {
        struct Nine;
        impl AddAssign<Nine> for u16 { fn add_assign(&mut self, _: Nine) { *self = 9; } }
        let mut x: u16 = 0;
        x += Nine;
        tick!(x);
    }
    fn single_precision() -> 1 { let x = 16_777_216f32; if x + 1.0 == x { tick!(1); } }
    fn filtered_range() -> 4 { for i in (0..5).filter(|i| i % 2 == 1) { tick!(i); } }
    fn skipping_after_a_filter() -> 2 { for (k, _) in (0..6).filter(|i| i % 2 == 1).enumerate().skip(2) { tick!(k); } }
    fn iterator_of_unknown_length() -> 3 { for _ in "abc".chars() { tick!(1); } }
    fn infinite_constant() -> 1 { let best = f64::INFINITY; if 5.0 < best { tick!(1); } }
    fn conditional_compilation() -> 1 { if cfg!(test) { tick!(1); } }
}

#[test]
fn early_exits_are_the_adversarys() {
    #[probabilistic]
    fn parse(text: &str, other: Option<u8>) -> Option<u8> {
        tick!(1);
        let first: u8 = text.parse().ok()?;
        tick!(2);
        let Some(second) = other else { return None };
        tick!(4);
        let sum = opaque!(first.checked_add(second)?);
        tick!(8);
        Some(sum)
    }
    is_covered(parse::with("x", None), 1);
    is_covered(parse::with("1", None), 3);
    is_covered(parse::with("1", Some(255)), 7);
    is_covered(parse::with("1", Some(1)), 15);
}

#[test]
fn reading_a_variable_leaves_it_tracked() {
    #[probabilistic]
    fn chatty(mut items: &mut [u8]) {
        let (mut x, mut log) = (1u64, Vec::new());
        x += 1;
        log.push(format!("{x} {} {}", x, items.len()));
        note!(x, log.len());
        debug_assert!(x > 0);
        let scale = |y: u64| x * y + x.count_ones() as u64;
        let wait = Duration::from_millis(scale(x)) * 2 + Duration::ZERO;
        opaque!(std::hint::black_box((x, wait, items.first())));
        items.swap(0, 1);
        items[0] += x.to_string().len() as u8;
        items = &mut items[1..];
        tick!(x + items.len());
    }
    costs(chatty::with(vec![1, 2, 3]), 4);
}

#[test]
fn a_number_from_untracked_code_has_rustcs_type() {
    struct Config {
        tries: u8,
        delay: Duration,
    }
    #[probabilistic]
    fn waits(config: &Config) {
        let (tries, wait) = (config.tries, opaque!(config.delay.as_millis()));
        assume!(wait <= 5 && config.tries > 0);
        tick!(tries * wait);
    }
    let program = waits::program();
    let types: Vec<_> =
        program.entry().variables.iter().map(|variable| variable.ty.to_string()).collect();
    assert_eq!(types, ["u8", "u128"]);
    assert_eq!(body(&program), "tries := ?; wait := ?; assume(wait <= 5); tick(tries * wait)");
}

#[test]
fn data_that_only_flows_through_leaves_no_trace() {
    #[probabilistic]
    fn count_below(items: &mut [i32]) {
        let (pivot, mut sum) = (items[0], 0);
        for &item in items.iter() {
            sum += item;
            if item < pivot {
                tick!(1);
            }
        }
        if sum > items[1] {
            items.swap(0, 1);
        }
    }
    let expected = "i := 0; while i < items.len() do if ? then tick(1) fi; i := i + 1 od";
    assert_eq!(body(&count_below::program()), expected);
}

#[test]
fn a_cost_hidden_in_a_plain_function_fails_the_run() {
    #[probabilistic]
    fn costly() {
        tick!(1);
    }
    fn hide() {
        costly();
    }
    #[probabilistic]
    fn caller() {
        opaque!(hide());
    }
    assert_eq!(cause(&caller::with()), Cause::HiddenCost("costly"));
}

mod helper {
    pub fn helper() -> u8 {
        2
    }
}

#[test]
fn opaque_calls_a_function_named_as_its_module() {
    use helper::helper;
    #[probabilistic]
    fn caller() {
        tick!(opaque!(helper()));
    }
    is_covered(caller::with(), 2);
}

#[test]
fn actual_outcomes_draw_nothing() {
    #[probabilistic]
    fn world() -> bool {
        prob!(1)
    }
    #[probabilistic]
    fn claims(n: u8) {
        if prob!(0, actual = world()) {
            tick!(sample!(0..3, actual = n));
        }
    }
    let (mut used, mut unused) = (rng(0), rng(0));
    assert_eq!(claims::with(7).run(&mut used).1, 7.0);
    assert_eq!(used, unused);
    assert_eq!(
        body(&claims::program()),
        "if claimed prob(0) then t ~ claimed uniform(0..3); tick(t) fi"
    );
}
