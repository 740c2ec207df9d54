//! Macros that are not ours.
//!
//! A few of the standard library's are understood. Any other runs as written, and rustc is made to
//! prove that it leaves the analysis right: that it does not leave the function or a loop, change
//! a tracked number, or declare a variable over one of the user's.

mod scan;

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Macro, Pat, StmtMacro, Token};

use super::forms::{Lowered, form_name};
use super::lookup::standard_check;
use super::{Copy, Mode, Walk, untracked};
use crate::tokens::{generated_at, hidden};
use scan::{Scan, declarable, has_effects, mentioned};

const PANICS: [&str; 4] = ["panic", "unreachable", "todo", "unimplemented"];
/// Macros that evaluate each of their arguments once, in order.
const EAGER: [&str; 8] =
    ["print", "println", "eprint", "eprintln", "format", "write", "writeln", "vec"];
const ASSERTIONS: [&str; 3] = ["assert", "assert_eq", "assert_ne"];
/// Other macros that only read their arguments.
const READERS: [&str; 10] = [
    "dbg",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "format_args",
    "trace",
    "debug",
    "info",
    "warn",
    "error",
];

type Arguments = Punctuated<Expr, Token![,]>;

/// The macro's name, if it is written as one of the standard library's may be.
fn standard_name(call: &Macro) -> Option<String> {
    let segments = &call.path.segments;
    let is_standard = segments.len() == 1 || ["std", "core"].iter().any(|c| segments[0].ident == c);
    segments.last().filter(|_| is_standard).map(|last| last.ident.to_string())
}

pub(super) fn is_panic(call: &Macro) -> bool {
    standard_name(call).is_some_and(|name| PANICS.contains(&name.as_str()))
}

/// Whether the walk gives the macro a meaning.
pub(super) fn is_understood(call: &Macro) -> bool {
    form_name(call).is_some()
        || standard_name(call).is_some_and(|name| match name.as_str() {
            "cfg" | "matches" | "assert" | "vec" => true,
            "assert_eq" | "assert_ne" | "dbg" => has_effects(call),
            name => PANICS.contains(&name) || EAGER.contains(&name) && has_effects(call),
        })
}

impl Walk<'_> {
    pub(super) fn foreign_expression(&mut self, call: &Macro) -> Lowered {
        if is_understood(call) {
            return self.standard_macro(call);
        }
        let guards = self.expose(call);
        let value = match self.copy {
            Copy::Probe if self.mode != Mode::Closure => {
                contained(call, &quote!({ loop {} #call }))
            }
            _ => quote!(#call),
        };
        let guarded = quote!(__appl::after((#(#guards,)*), #value));
        Ok((if guards.is_empty() { value } else { guarded }, untracked(&[])))
    }

    pub(super) fn foreign_statement(&mut self, statement: &StmtMacro) -> TokenStream {
        let call = &statement.mac;
        if !is_reader(call) {
            self.handed_to_macros.extend(declarable(call));
        }
        let (guards, held) = (self.expose(call), hidden("held"));
        match self.copy {
            Copy::Probe => {
                let audit = self.audit(call);
                quote!(#(#guards;)* #audit #statement)
            }
            Copy::Native if guards.is_empty() => quote!(#statement),
            Copy::Native => {
                let span = generated_at(call.path.span());
                quote_spanned!(span=> let #held = (#(#guards,)*); #statement __appl::after(#held, ());)
            }
        }
    }

    /// Checks the functions that the macro is seen to call, and returns guards for the variables
    /// that it is handed.
    fn expose(&mut self, call: &Macro) -> Vec<TokenStream> {
        let scan = Scan::of(call);
        // In a macro with a syntax of its own, what looks like a call may be none.
        if is_reader(call) || self.is_tracked() {
            scan.callees.iter().for_each(|callee| self.require_plain(callee));
        }
        let only_reads = scan.is_complete && is_reader(call);
        let (mut guards, mut guarded) = (Vec::new(), Vec::new());
        for (name, is_field_access) in mentioned(call) {
            let Some(local) = self.lookup(&name).filter(|_| !is_field_access) else { continue };
            if scan.assigned.contains(&name) || self.is_deferred(local) && !only_reads {
                self.escape(local);
            } else if self.is_at_risk(local) && !guarded.contains(&local) {
                let keeps_length = only_reads && !scan.resized.contains(&name);
                guards.push(self.guard(local, &quote!(#name), keeps_length));
                guarded.push(local);
                if keeps_length && self.copy == Copy::Probe {
                    let methods = scan.kept.iter().filter(|(variable, _)| *variable == name);
                    guards.extend(
                        methods.filter_map(|(_, method)| standard_check(method, &quote!(&#name))),
                    );
                }
            }
        }
        guards
    }

    /// A statement for the probe that compiles only if the macro stays within itself and declares
    /// none of the variables that it is handed: a reference to such a one would not live long enough.
    fn audit(&self, call: &Macro) -> TokenStream {
        if self.mode == Mode::Closure {
            return TokenStream::new();
        }
        let mut names: Vec<Ident> = Vec::new();
        for (name, _) in mentioned(call).into_iter().filter(|_| !is_reader(call)) {
            if self.lookup(&name).is_some() && !names.contains(&name) {
                names.push(name);
            }
        }
        let kept = hidden("kept");
        let dead = names.is_empty().then(|| quote!(loop {}));
        let audit = contained(
            call,
            &quote_spanned!(generated_at(call.path.span())=> {
                #dead
                #(let mut #names = __appl::another(&#names);)*
                let #kept;
                { #call; #(#names = __appl::unreachable_value();)* #kept = (#(&#names,)*); }
                __appl::after(#kept, ())
            }),
        );
        quote!(#audit;)
    }

    /// The standard library's macro is named in full, so that it is the one that is understood.
    fn standard_macro(&mut self, call: &Macro) -> Lowered {
        let name = standard_name(call).unwrap_or_default();
        if name == "cfg" {
            let tokens = &call.tokens;
            let code = quote!(::core::cfg!(#tokens));
            return Ok((code.clone(), self.constant(&code)));
        }
        let mode = if self.mode == Mode::Tracked { Mode::Arguments } else { self.mode };
        if name == "matches" {
            let mut choice = call.parse_body_with(as_match)?;
            let node = self.expr(&mut choice);
            return Ok((quote!((#choice)), node));
        }
        let (arguments, node) = self.in_mode(mode, |walk| walk.arguments(&name, call))?;
        let name = call.path.segments.last();
        let span = name.span();
        Ok((quote_spanned!(span=> ::std::#name!(#arguments)), node))
    }

    fn arguments(&mut self, name: &str, call: &Macro) -> Lowered {
        if let Ok(mut repeat) = call.parse_body_with(as_repetition) {
            let nodes = self.each(&mut repeat);
            return Ok((quote!(#(#repeat);*), quote!(Node::Repeat(#(&#nodes),*))));
        }
        let mut arguments = call.parse_body_with(Arguments::parse_terminated)?;
        let written = arguments.first().map(|first| quote!(#first).to_string());
        if let ("write" | "writeln", Some(destination)) = (name, arguments.first()) {
            self.escape_place(destination);
        }
        // A message is evaluated only on the way to a panic.
        let evaluated = match name {
            "assert" => 1,
            "assert_eq" | "assert_ne" => 2,
            _ if PANICS.contains(&name) => 0,
            _ => arguments.len(),
        };
        let mut values: Vec<_> =
            arguments.iter_mut().map(|argument| value_of(name, argument)).collect();
        let message = values.split_off(evaluated.min(values.len()));
        let (nodes, has_message) = (self.each(values), !message.is_empty());
        let message = self.untracked_code(|walk| drop(walk.each(message)));
        let node = match (name, &nodes[..]) {
            ("assert", [condition]) => {
                if !has_message {
                    arguments.push(Expr::Verbatim(quote!("assertion failed: {}", #written)));
                }
                quote!(Node::Assume(&#condition))
            }
            ("vec", elements) => quote!(Node::Array(&[#(#elements),*])),
            ("dbg", [value]) => value.clone(),
            _ if PANICS.contains(&name) => quote!(Node::Panic),
            _ => untracked(&nodes),
        };
        Ok((quote!(#arguments), quote!(Node::Block(&[#message], Some(&#node)))))
    }
}

/// The argument without the `name =` that a formatting macro allows.
fn value_of<'e>(name: &str, argument: &'e mut Expr) -> &'e mut Expr {
    let is_named = matches!(argument, Expr::Assign(_)) && name != "vec" && name != "dbg";
    match (is_named, argument) {
        (true, Expr::Assign(named)) => &mut named.right,
        (_, argument) => argument,
    }
}

fn is_reader(call: &Macro) -> bool {
    let Some(last) = call.path.segments.last() else { return false };
    EAGER.iter().chain(&ASSERTIONS).chain(&READERS).any(|name| last.ident == name)
}

/// `code` in a closure whose result no `return`, `?` or `break` in the macro can have.
fn contained(call: &Macro, code: &TokenStream) -> TokenStream {
    let span = generated_at(call.path.span());
    quote_spanned!(span=> __appl::contain(|| __appl::MacroMustNotLeaveTheFunction::new(#code)))
}

/// The arguments of `matches!`, as the `match` that it stands for.
fn as_match(input: ParseStream<'_>) -> syn::Result<Expr> {
    let (value, _) = (input.parse::<Expr>()?, input.parse::<Token![,]>()?);
    let pattern = Pat::parse_multi_with_leading_vert(input)?;
    let guard = match input.parse::<Option<Token![if]>>()? {
        Some(keyword) => Some(input.parse::<Expr>().map(|guard| quote!(#keyword #guard))?),
        None => None,
    };
    input.parse::<Option<Token![,]>>()?;
    syn::parse2(quote!(match (#value) { #pattern #guard => true, _ => false }))
}

/// The arguments of `vec![element; length]`.
fn as_repetition(input: ParseStream<'_>) -> syn::Result<[Expr; 2]> {
    let (element, _, length) = (input.parse()?, input.parse::<Token![;]>()?, input.parse()?);
    Ok([element, length])
}
