//! Calls of functions.
//!
//! A free function of the user's must be `#[probabilistic]`. The rest are plain Rust: closures,
//! constructors, associated functions and the standard library.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Expr, ExprCall, Path, PathArguments};

use super::{Copy, Mode, Walk, untracked};
use crate::source::{Declaration, declaration_of};
use crate::tokens::{bare, bare_mut, entry_point, generated_at, hidden, variable_place};

const NUMBER_TYPES: [&str; 13] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize", "f64"];

/// Functions of the standard library that are usually called by these shorter paths.
const STANDARD: &str = "drop size_of size_of_val align_of mem::swap mem::take mem::replace \
    mem::size_of mem::drop cmp::min cmp::max thread::sleep hint::black_box iter::repeat \
    iter::once iter::zip array::from_fn";

pub(crate) fn is_primitive_type(name: &str) -> bool {
    NUMBER_TYPES.contains(&name) || ["f32", "bool", "char", "str"].contains(&name)
}

/// Whether a call by this path is taken for that of a `#[probabilistic]` function.
pub(crate) fn is_free_function(names: &[String]) -> bool {
    let is_type_or_constant = |name: &String| {
        let is_snake_case = name.contains('_') && name.contains(char::is_lowercase);
        name.starts_with(char::is_uppercase) && !is_snake_case
    };
    let is_standard = names.len() > 1 && ["std", "core", "alloc"].contains(&names[0].as_str())
        || STANDARD.split(' ').any(|listed| listed == names.join("::"));
    let is_of_primitive = names.iter().rev().nth(1).is_some_and(|name| is_primitive_type(name));
    !is_standard && !is_of_primitive && !names.iter().rev().take(2).any(is_type_or_constant)
}

impl Walk<'_> {
    pub(super) fn call(&mut self, expr: &mut Expr) -> TokenStream {
        let Expr::Call(call) = expr else { return untracked(&[]) };
        if self.is_probabilistic_call(call) {
            return self.probabilistic_call(call);
        }
        if let Some(node) = self.is_tracked().then(|| self.standard_call(call)).flatten() {
            return node;
        }
        self.require_plain(&call.func);
        let is_computed = !matches!(bare(&call.func), Expr::Path(_));
        let callee = is_computed.then_some(&mut *call.func);
        let parts = self.each(callee.into_iter().chain(&mut call.args));
        untracked(&parts)
    }

    pub(super) fn is_probabilistic_call(&self, call: &ExprCall) -> bool {
        self.mode == Mode::Tracked && self.free_function(&call.func).is_some()
    }

    /// The path, if it is written as a free function outside the standard library.
    fn free_function<'e>(&self, expr: &'e Expr) -> Option<&'e Path> {
        let Expr::Path(syn::ExprPath { qself: None, path, .. }) = bare(expr) else { return None };
        let is_other = |name| self.lookup(name).is_some() || is_imported_extremum(name);
        (!path.get_ident().is_some_and(is_other) && is_free_function(&names_of(path)))
            .then_some(path)
    }

    fn probabilistic_call(&mut self, call: &mut ExprCall) -> TokenStream {
        let Some(path) = self.free_function(&call.func) else { return untracked(&[]) };
        let (item, generics, span) = split_generics(path);
        let entry = entry_point(call.args.len(), generated_at(span));
        // An import of a name that is also a crate's or a type's, such as `f128`, is ambiguous.
        let is_known = |name| {
            name == self.function
                || declaration_of(name).is_none_or(|how| how == Declaration::Probabilistic)
        };
        let callee = if item.get_ident().is_some_and(is_known) {
            quote!(#item::#entry #generics)
        } else {
            // A plain function has no type of its name, so the outer alias shows, and explains.
            let alias = Ident::new("__Callee", generated_at(span));
            quote!(({
                #[allow(dead_code)]
                type #alias = __appl::PlainFunction;
                { use #item as #alias; #alias::#entry #generics }
            }))
        };
        let arguments = self.each(&mut call.args);
        let (slot, variable) = self.slot();
        let (rng, run) = (hidden("rng"), hidden("run"));
        let instance = match self.copy {
            Copy::Probe => quote!(#variable),
            Copy::Native => quote!(__appl::Slot::NEW),
        };
        *call.func = Expr::Verbatim(callee);
        call.args.extend([instance, quote!(&mut *#rng), quote!(&mut *#run)].map(Expr::Verbatim));
        self.callees.push(slot);
        let index = self.callees.len() - 1;
        self.at(span, &quote!(Node::Call(#index, &[#(#arguments),*])))
    }

    /// Makes it a compile error if `function`, which untracked code calls or takes as a value, is
    /// `#[probabilistic]`. A glob import works alike on that function's enum, on the stand-in
    /// for a plain function, and on a module that shares the function's name.
    pub(super) fn require_plain(&mut self, function: &Expr) {
        // The real outcome may come from a model of the world; a run checks that it does not tick.
        let Some(path) = self.free_function(function).filter(|_| !self.is_actual) else { return };
        if path.get_ident().is_some_and(|name| self.handed_to_macros.contains(name)) {
            return;
        }
        let (item, _, span) = split_generics(path);
        let check = quote_spanned!(generated_at(span)=> __appl::not_probabilistic(__ApplKind));
        self.item_code.extend(quote!({
            enum __Callee {}
            const __ApplKind: __appl::PlainFunction = __appl::PlainFunction;
            { use #item as __Callee; { use __Callee::*; #check; } }
        }));
    }

    /// The few functions of the standard library that have a meaning in the IR.
    fn standard_call(&mut self, call: &mut ExprCall) -> Option<TokenStream> {
        let Expr::Path(function) = bare(&call.func) else { return None };
        let names = names_of(&function.path);
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        match (&names[..], call.args.len()) {
            ([ty, "from"], 1) if NUMBER_TYPES.contains(ty) => {
                let value = self.typed(&mut call.args[0]);
                Some(quote!(Node::Cast(&#value)))
            }
            ([name], 2)
                if function.path.get_ident().is_some_and(|name| {
                    self.lookup(name).is_none() && is_imported_extremum(name)
                }) =>
            {
                let (name, standard) = (name.to_string(), &function.path);
                *call.func = Expr::Verbatim(
                    quote!(__appl::same_function(#function, ::core::cmp::#standard)),
                );
                Some(self.extremum(&name, call))
            }
            ([ty, "try_from"], 1) if NUMBER_TYPES.contains(ty) => {
                let target = function.path.segments[0].ident.clone();
                let (value, (slot, variable)) = (self.typed(&mut call.args[0]), self.slot());
                self.item_code.extend(quote!(let _: __appl::Slot<#target> = #variable;));
                Some(quote!(Node::TryCast(&#value, #slot)))
            }
            ([ty, name @ ("min" | "max")], 2) if NUMBER_TYPES.contains(ty) => {
                Some(self.extremum(name, call))
            }
            (
                ["std" | "core", "cmp", name @ ("min" | "max")] | ["cmp", name @ ("min" | "max")],
                2,
            ) => Some(self.extremum(name, call)),
            (["std" | "core", "mem", "swap"] | ["mem", "swap"], 2) => self.swap(call),
            _ => None,
        }
    }

    fn extremum(&mut self, name: &str, call: &mut ExprCall) -> TokenStream {
        pin_to_standard_library(call, "cmp");
        let (left, right) = (self.typed(&mut call.args[0]), self.expr(&mut call.args[1]));
        let op = if name == "min" { quote!(Min) } else { quote!(Max) };
        quote!(Node::Extremum(ArithOp::#op, &#left, &#right))
    }

    /// `mem::swap(&mut a, &mut b)` on two variables is `(a, b) = (b, a)`.
    fn swap(&mut self, call: &mut ExprCall) -> Option<TokenStream> {
        let mut places = Vec::new();
        for argument in &mut call.args {
            let Expr::Reference(reference) = bare_mut(argument) else { return None };
            self.lookup(variable_place(&reference.expr)?.0)?;
            places.push(&mut *reference.expr);
        }
        let values = self.each(places.iter_mut().rev().map(|place| &mut **place));
        let targets: Vec<_> = places.into_iter().map(|place| self.target(place)).collect();
        pin_to_standard_library(call, "mem");
        Some(quote!(Node::Assign(&Target::Tuple(&[#(#targets),*]), &Node::Tuple(&[#(#values),*]))))
    }
}

/// Makes `module::f` a compile error unless it is the standard library's: two functions have one
/// type only if they are the same.
fn pin_to_standard_library(call: &mut ExprCall, module: &str) {
    let Expr::Path(function) = bare(&call.func) else { return };
    let segments = &function.path.segments;
    if segments[0].ident == module {
        *call.func = Expr::Verbatim(quote!(__appl::same_function(#function, ::core::#segments)));
    }
}

/// Whether a bare name is taken for `cmp::min` or `cmp::max`.
fn is_imported_extremum(name: &Ident) -> bool {
    (name == "min" || name == "max") && declaration_of(name) == Some(Declaration::Imported)
}

fn names_of(path: &Path) -> Vec<String> {
    path.segments.iter().map(|segment| segment.ident.unraw().to_string()).collect()
}

/// The path without its last turbofish, that turbofish, and the span of the last name.
fn split_generics(path: &Path) -> (Path, PathArguments, proc_macro2::Span) {
    let mut item = path.clone();
    let last = item.segments.last_mut().expect("a path has a segment");
    let (generics, span) = (std::mem::take(&mut last.arguments), last.ident.span());
    (item, generics, span)
}
