//! Method calls. The macro picks out the names that may have a meaning in the IR; the linker,
//! which knows the receiver's type, decides.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, ExprMethodCall};

use super::expression::is_integer_literal;
use super::lookup::{keeps_length, numeric_receiver, require_standard};
use super::operators::check_first;
use super::{Copy, Walk, untracked};
use crate::tokens::{bare, generated_at, hidden, is_place, is_repeatable, replace, start_of, wrap};

/// Methods of numbers, by their number of arguments.
const NUMERIC: [&str; 3] = [
    "abs unsigned_abs signum floor ceil trunc is_positive is_negative",
    "min max cmp pow powi abs_diff div_ceil div_euclid rem_euclid is_multiple_of midpoint \
     saturating_add saturating_sub saturating_mul saturating_pow wrapping_add wrapping_sub \
     wrapping_mul checked_add checked_sub checked_mul checked_div",
    "clamp",
];

/// Methods of slices, ranges, iterators and options.
const STRUCTURAL: &str = "len is_empty split_at split_at_mut split_first split_first_mut \
    split_last split_last_mut first first_mut last last_mut get get_mut iter iter_mut into_iter \
    windows chunks chunks_mut chunks_exact to_vec as_slice as_mut_slice rev step_by enumerate zip \
    take skip copied cloned map filter filter_map take_while skip_while contains unwrap expect \
    unwrap_or is_some is_none is_ok is_err into clone";

pub(super) fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

impl Walk<'_> {
    pub(super) fn method_call(&mut self, expr: &mut Expr) -> TokenStream {
        let Expr::MethodCall(call) = expr else { return untracked(&[]) };
        let name = call.method.to_string();
        let receiver = Some(bare(&call.receiver)).filter(|receiver| is_repeatable(receiver));
        let receiver = receiver.map(|receiver| quote!(#receiver));
        let root = self.root_of(&call.receiver).filter(|&root| self.is_at_risk(root));
        let assignments = self.assignments(root);
        let is_numeric = NUMERIC.get(call.args.len()).is_some_and(|names| lists(names, &name));
        let is_followed = self.is_tracked() && (is_numeric || lists(STRUCTURAL, &name));
        let node = if !is_followed {
            untracked(&self.each(operands(call)))
        } else if is_numeric {
            self.numeric_method(expr, &name)
        } else {
            let subject = self.typed(&mut call.receiver);
            let walk = if name == "zip" { Self::typed } else { Self::expr };
            let arguments: Vec<_> =
                call.args.iter_mut().map(|argument| walk(self, argument)).collect();
            quote!(Node::Method(#name, &#subject, &[#(#arguments),*]))
        };
        if let (Copy::Probe, Expr::MethodCall(call)) = (self.copy, &mut *expr)
            && (is_followed || root.is_some())
        {
            require_standard(call);
        }
        // The method may take `&mut self`.
        if let (Some(root), Some(place)) = (root, receiver) {
            let is_known_to_write = name.ends_with("_assign") || name == "clone_from";
            if is_known_to_write || self.assignments(Some(root)) != assignments {
                self.escape(root);
            }
            let guard = self.guard(root, &place, keeps_length(&name));
            let span = generated_at(start_of(expr));
            *expr = Expr::Verbatim(quote_spanned!(span=> __appl::after((#guard,), #expr)));
        }
        node
    }

    fn numeric_method(&mut self, expr: &mut Expr, name: &str) -> TokenStream {
        let Expr::MethodCall(call) = expr else { return untracked(&[]) };
        let span = call.method.span();
        let tests: Vec<_> = operands(call).map(|operand| self.nan_test(operand)).collect();
        let (was_place, was_repeatable) = (is_place(&call.receiver), is_repeatable(&call.receiver));
        let root = self.root_of(&call.receiver);
        let assignments = self.assignments(root);
        let (subject, arguments) = (self.expr(&mut call.receiver), self.each(&mut call.args));
        let may_be_float = !call.args.iter().any(is_integer_literal);
        let checks = self.exclude_nan(operands(call).zip(tests).filter(|_| may_be_float), span);
        let (receiver, value) = (&call.receiver, hidden("receiver"));
        let (ty, probe) = self.slot_for(numeric_receiver(name, &value));
        if self.copy == Copy::Probe {
            let code = quote!((*match &(#receiver) { #value => { #probe; #value } }));
            wrap(&mut call.receiver, code);
        }
        if matches!(name, "abs" | "pow" | "powi") {
            let is_read_early = self.assignments(root) != assignments;
            let binding = match (was_place && !is_read_early, was_repeatable) {
                (true, true) => Receiver::InPlace,
                (true, false) => Receiver::ByReference,
                (false, _) => Receiver::ByValue,
            };
            let checked = self.overflow_checked(call, binding);
            replace(expr, &checked);
        }
        check_first(expr, &checks);
        quote!(Node::NumericMethod(#name, #ty, &#subject, &[#(#arguments),*]))
    }

    /// `abs` and `pow` wrap in a release build.
    fn overflow_checked(&mut self, call: &ExprMethodCall, binding: Receiver) -> TokenStream {
        let (receiver, method, turbofish) = (&call.receiver, &call.method, &call.turbofish);
        let (value, exponent, site) =
            (hidden("receiver"), hidden("exponent"), self.site(method.span()));
        let (bound, place) = match binding {
            Receiver::InPlace => (quote!(()), quote!(#receiver)),
            Receiver::ByReference => (quote!(&#receiver), quote!((*#value))),
            Receiver::ByValue => (quote!(#receiver), quote!(#value)),
        };
        let arguments = call.args.iter();
        let (check, exponent) = match call.args.len() {
            0 => (quote!(Operand(&#place).absolute(#site)), None),
            _ => (quote!(Operands(&#place, &#exponent).power(#site)), Some(exponent)),
        };
        let passed = quote_spanned!(call.paren_token.span=> (#exponent));
        quote!(match (#bound, #(#arguments)*) {
            (#value, #exponent) => { __appl::#check; #place.#method #turbofish #passed }
        })
    }
}

/// How a checked call holds its receiver without moving what the user's call would not.
enum Receiver {
    InPlace,
    ByReference,
    ByValue,
}

fn operands(call: &mut ExprMethodCall) -> impl Iterator<Item = &mut Expr> {
    std::iter::once(&mut *call.receiver).chain(&mut call.args)
}
