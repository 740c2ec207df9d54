//! `assert_bounds!`: turns a call and its claims into the data that the facade decides.

mod claim;
mod term;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprCall, ExprClosure, Ident, Pat, PathArguments, Result, Token};

use self::term::Terms;

const USAGE: &str = "expected a call of a `#[probabilistic]` function and then claims, as in \
    `assert_bounds!(walk(10.0), mean <= 24)` or `assert_bounds!(|d| walk(d), mean >= 2 * d)`";

/// `input` is the facade's path, a semicolon, and what the user wrote.
pub fn expand(input: TokenStream) -> TokenStream {
    let parse = |input: ParseStream| {
        let facade: TokenTree = input.parse()?;
        input.parse::<Token![;]>()?;
        assertion(
            &facade,
            Punctuated::<Expr, Token![,]>::parse_terminated(input)?.into_iter().collect(),
        )
    };
    parse.parse2(input).unwrap_or_else(Error::into_compile_error)
}

fn assertion(facade: &TokenTree, parts: Vec<Expr>) -> Result<TokenStream> {
    let Some((subject, rest)) = parts.split_first() else {
        return Err(Error::new(proc_macro2::Span::call_site(), USAGE));
    };
    let closure = if let Expr::Closure(closure) = bare(subject) { Some(closure) } else { None };
    let Expr::Call(call) = bare(closure.map_or(subject, |closure| &closure.body)) else {
        return Err(Error::new_spanned(subject, USAGE));
    };
    let parameters = closure.map(parameters).transpose()?.unwrap_or_default();
    let private = quote!(#facade::__private);
    let terms =
        Terms { private: &private, parameters: parameters.iter().map(|(name, _)| name).collect() };

    let (mut options, mut claims) = (quote!(.order(1)), Vec::new());
    for part in rest {
        match bare(part) {
            Expr::Assign(option) => options.extend(claim::option(option)?),
            _ => claims.push(claim::expand(part, &terms)?),
        }
    }
    if claims.is_empty() {
        return Err(Error::new_spanned(subject, "add a claim after this, such as `mean <= 24`"));
    }

    // `with` takes a `Vec` for a slice, so a call that lends one is read from the program instead.
    let lends = call.args.iter().any(|argument| matches!(bare(argument), Expr::Reference(_)));
    if !lends && closure.is_none_or(|closure| closure.inputs.is_empty()) {
        let (with, arguments) = (item_of(call, "with")?, call.args.iter());
        return Ok(quote! {
            #private::assert_on_invocation(#facade::analyze(#with(#(#arguments),*)) #options, &[#(#claims),*])
        });
    }
    let (program, text) = (item_of(call, "program")?, source(subject));
    let arguments =
        call.args.iter().map(|argument| terms.argument(argument)).collect::<Result<Vec<_>>>()?;
    let parameters = parameters.iter().map(|(name, ty)| {
        let name = name.to_string();
        match ty.and_then(|ty| terms.ir_type(ty)) {
            Some(ty) => quote!((#name, ::core::option::Option::Some(#ty))),
            None => quote!((#name, ::core::option::Option::None)),
        }
    });
    Ok(quote! {
        #private::assert_on_program(
            #facade::analyze(#program()) #options,
            #text,
            &[#(#parameters),*],
            ::std::vec![#(#arguments),*],
            &[#(#claims),*],
        )
    })
}

/// The path of the callee's `item`: `m::f::<8>` becomes `m::f::item::<8>`.
fn item_of(call: &ExprCall, item: &str) -> Result<TokenStream> {
    let Expr::Path(callee) = bare(&call.func) else {
        return Err(Error::new_spanned(
            &call.func,
            "expected the name of a `#[probabilistic]` function",
        ));
    };
    let mut callee = callee.clone();
    let last = callee.path.segments.last_mut();
    let generics = last.map(|last| std::mem::replace(&mut last.arguments, PathArguments::None));
    if callee.path.segments.len() > 1
        && callee.path.segments.last().is_some_and(|last| last.ident == "with")
    {
        callee.path.segments =
            callee.path.segments.iter().take(callee.path.segments.len() - 1).cloned().collect();
    }
    let item = Ident::new(item, callee.span());
    Ok(quote_spanned!(callee.span()=> #callee::#item #generics))
}

/// The names that a closure binds, with their types where written.
fn parameters(closure: &ExprClosure) -> Result<Vec<(Ident, Option<&syn::Type>)>> {
    fn bind<'a>(
        pattern: &'a Pat,
        ty: Option<&'a syn::Type>,
    ) -> Result<Vec<(Ident, Option<&'a syn::Type>)>> {
        match pattern {
            Pat::Ident(name) => Ok(vec![(name.ident.clone(), ty)]),
            Pat::Type(typed) => bind(&typed.pat, Some(&typed.ty)),
            Pat::Wild(_) => Ok(Vec::new()),
            Pat::Tuple(tuple) => {
                let parts = tuple.elems.iter().map(|part| bind(part, None));
                Ok(parts.collect::<Result<Vec<_>>>()?.concat())
            }
            _ => Err(Error::new_spanned(pattern, "expected a name, or a tuple of names")),
        }
    }
    let bound = closure.inputs.iter().map(|input| bind(input, None));
    let bound = bound.collect::<Result<Vec<_>>>()?.concat();
    match (1..bound.len()).find(|&at| bound[..at].iter().any(|(name, _)| *name == bound[at].0)) {
        Some(at) => Err(Error::new_spanned(&bound[at].0, "this name is bound twice")),
        None => Ok(bound),
    }
}

/// `expr` without the parentheses and braces around it.
fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare(&inner.expr),
        Expr::Group(inner) => bare(&inner.expr),
        Expr::Block(inner) => match inner.block.stmts.as_slice() {
            [syn::Stmt::Expr(only, None)] => bare(only),
            _ => expr,
        },
        _ => expr,
    }
}

/// `expr` as it is quoted in a failure.
fn source(expr: &Expr) -> String {
    let text = expr.to_token_stream().to_string().replace('\n', " ").replace(" :: ", "::");
    match expr {
        Expr::Closure(closure) => {
            let inputs = closure.inputs.to_token_stream().to_string().replace(" :", ":");
            format!("|{inputs}| {}", source(&closure.body))
        }
        _ => text,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_mistake_says_what_to_write() {
        for (input, advice) in [
            ("", "expected a call"),
            ("walk, mean <= 1", "expected a call"),
            ("walk(1.0)", "add a claim"),
            ("walk(1.0), median <= 1", "expected `mean`, `variance`"),
            ("walk(1.0), mean != 1", "a claim is a quantity"),
            ("walk(1.0), mean = 1", "written with `==`"),
            ("walk(1.0), tail <= 1", "`tail` takes one argument"),
            ("walk(1.0), mean <= 1 && mean >= 0", "with a comma"),
            ("|d| walk(d), mean <= d ^ 2", "write `.pow(k)`"),
            ("|d| walk(d), mean <= d.sqrt()", "on the closure's parameters, only"),
            ("|d, d| walk(d), mean <= d", "bound twice"),
        ] {
            let output = super::expand(format!("appl; {input}").parse().unwrap()).to_string();
            assert!(
                output.contains("compile_error") && output.contains(advice),
                "{input}: {output}"
            );
        }
    }
}
