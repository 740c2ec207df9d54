//! Generic parameters.
//!
//! The analysis does not look into values of a generic type, so `f::program()` should need no type
//! arguments. But the probe needs some types to be compiled at. Where every bound is one of the
//! standard library's, stand-ins serve; otherwise the caller's types are used.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, GenericParam, PathArguments, Type, TypeParamBound, WherePredicate};

use super::input::Input;
use crate::tokens::{hidden, identifiers, mentions};

/// The traits that `StandIn` implements.
const OF_DATA: &str =
    "Sized Send Sync Unpin Clone Copy Debug Display Default Hash PartialEq Eq PartialOrd Ord";
/// The traits of those that function pointers and iterators implement.
const OF_ALL: &str = "Sized Send Sync Unpin Clone Debug";

pub(super) struct Generics {
    written: syn::Generics,
    /// With a name for each `impl Trait` among the parameters' types.
    pub named: syn::Generics,
    /// The parameters' types, with those names.
    pub parameter_types: Vec<Type>,
    pub type_parameters: Vec<Ident>,
    /// [`Self::named`] with the bounds that the parameters' types imply, for items without them.
    standalone: syn::Generics,
    /// A stand-in for each type parameter, if all have one.
    stand_ins: Option<Vec<Type>>,
    marker: Ident,
}

impl Generics {
    pub fn of(input: &Input) -> Self {
        let written = input.function.sig.generics.clone();
        let mut namer = NameImplTraits(written.clone());
        let mut parameter_types: Vec<_> = input.parameters.iter().map(|p| p.ty.clone()).collect();
        parameter_types.iter_mut().for_each(|ty| namer.visit_type_mut(ty));
        let named = namer.0;
        let type_parameters = named.type_params().map(|ty| ty.ident.clone()).collect();
        let (stand_ins, marker) = (stand_ins(&named), input.marker());
        let mut implied = ImpliedBounds(named.clone());
        parameter_types.iter().for_each(|ty| implied.visit_type(ty));
        let standalone = implied.0;
        Self { written, named, parameter_types, type_parameters, standalone, stand_ins, marker }
    }

    /// The parameters that tell one program of this function from another.
    fn of_instance(&self) -> syn::Generics {
        if self.stand_ins.is_none() {
            return self.standalone.clone();
        }
        let constants = self.named.const_params();
        syn::parse_quote!(<#(#constants),*>)
    }

    /// The type that stands for the function at the generic arguments in scope.
    pub fn instance(&self) -> TokenStream {
        let (marker, arguments) = (&self.marker, arguments(&self.of_instance()));
        if arguments.is_empty() { quote!(#marker) } else { quote!(__ApplInstance<#(#arguments),*>) }
    }

    pub fn declare_instance(&self, visibility: &syn::Visibility) -> TokenStream {
        let (generics, instance, marker) = (self.of_instance(), self.instance(), &self.marker);
        let declared = generics.params.iter().filter_map(|parameter| match parameter {
            GenericParam::Type(syn::TypeParam { ident, .. }) => Some(quote!(#ident: ?Sized)),
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => {
                Some(quote!(const #ident: #ty))
            }
            GenericParam::Lifetime(_) => None,
        });
        let used = generics.type_params().map(|ty| &ty.ident);
        let declaration = (!arguments(&generics).is_empty()).then(|| {
            quote!(#visibility struct __ApplInstance<#(#declared),*>(#(::core::marker::PhantomData<#used>),*);)
        });
        let (parameters, _, where_clause) = generics.split_for_impl();
        let aliases = self.type_parameters.iter().zip(self.stand_ins.iter().flatten());
        let aliases = aliases.map(|(name, stand_in)| quote!(type #name = #stand_in;));
        let (turbofish, slot) = (turbofish(&self.named), hidden("slot"));
        quote! {
            #declaration
            impl #parameters __appl::Describe for #instance #where_clause {
                #[inline]
                #[allow(nonstandard_style, clippy::all)]
                fn instance(#slot: __appl::Slot<Self>) -> __appl::Instance {
                    #(#aliases)*
                    __appl::Instance::new::<#marker>(#slot.name(), #marker::__describe #turbofish)
                }
            }
        }
    }

    pub fn of_program(&self) -> (TokenStream, TokenStream) {
        declared(&self.of_instance())
    }

    pub fn of_describe(&self) -> (TokenStream, TokenStream) {
        declared(&self.standalone)
    }

    /// The native body keeps the user's `impl Trait`, and so the user's turbofish, unless it must name them.
    fn run_generics(&self) -> &syn::Generics {
        if self.stand_ins.is_some() { &self.written } else { &self.named }
    }

    /// The generics, the `where` clause and the user's parameters of the native body.
    pub fn of_run(&self, input: &Input) -> (TokenStream, TokenStream, Vec<TokenStream>) {
        let parameters = input.function.sig.inputs.iter().zip(&self.parameter_types);
        let parameters = parameters.map(|(written, named)| match written {
            syn::FnArg::Typed(syn::PatType { attrs, pat, .. }) if self.stand_ins.is_none() => {
                quote!(#(#attrs)* #pat: #named)
            }
            _ => quote!(#written),
        });
        let (generics, where_clause) = declared(self.run_generics());
        (generics, where_clause, parameters.collect())
    }

    /// The generic arguments of the native body where all of [`Self::named`] are in scope.
    pub fn run_turbofish(&self) -> TokenStream {
        turbofish(self.run_generics())
    }

    /// The generic arguments of the native body where only the user's are in scope.
    pub fn wrapper_turbofish(&self) -> TokenStream {
        let mut arguments = arguments(&self.written);
        arguments.resize(self::arguments(self.run_generics()).len(), quote!(_));
        quote!(::<#(#arguments),*>)
    }

    /// The generic arguments of the user's function.
    pub fn written_turbofish(&self) -> TokenStream {
        turbofish(&self.written)
    }
}

fn declared(generics: &syn::Generics) -> (TokenStream, TokenStream) {
    let (parameters, _, where_clause) = generics.split_for_impl();
    (quote!(#parameters), quote!(#where_clause))
}

/// The names of the type and const parameters.
pub(super) fn names(generics: &syn::Generics) -> Vec<Ident> {
    let name = |parameter: &GenericParam| match parameter {
        GenericParam::Type(ty) => Some(ty.ident.clone()),
        GenericParam::Const(constant) => Some(constant.ident.clone()),
        GenericParam::Lifetime(_) => None,
    };
    generics.params.iter().filter_map(name).collect()
}

fn arguments(generics: &syn::Generics) -> Vec<TokenStream> {
    names(generics).iter().map(|name| quote!(#name)).collect()
}

fn turbofish(generics: &syn::Generics) -> TokenStream {
    let arguments = arguments(generics);
    quote!(::<#(#arguments),*>)
}

struct NameImplTraits(syn::Generics);

impl VisitMut for NameImplTraits {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        if let Type::ImplTrait(anonymous) = ty {
            let (name, bounds) =
                (format_ident!("__Impl{}", self.0.params.len()), &anonymous.bounds);
            self.0.params.push(syn::parse_quote!(#name: #bounds));
            *ty = syn::parse_quote!(#name);
        }
    }
}

/// Adds `T: 'a` for `&'a T` and for `Wrapper<'a, T>`.
struct ImpliedBounds(syn::Generics);

impl Visit<'_> for ImpliedBounds {
    fn visit_type(&mut self, ty: &Type) {
        visit::visit_type(self, ty);
        let outer: Vec<_> = match ty {
            Type::Reference(reference) => reference.lifetime.iter().collect(),
            Type::Path(path) => match path.path.segments.last().map(|last| &last.arguments) {
                Some(PathArguments::AngleBracketed(list)) => {
                    let lifetimes = list.args.iter().filter_map(|argument| match argument {
                        GenericArgument::Lifetime(lifetime) => Some(lifetime),
                        _ => None,
                    });
                    lifetimes.collect()
                }
                _ => return,
            },
            _ => return,
        };
        let (words, declared) = (identifiers(ty), self.0.clone());
        let lifetimes = || declared.lifetimes().map(|declared| &declared.lifetime);
        for outer in outer.into_iter().filter(|outer| lifetimes().any(|known| known == *outer)) {
            let types = declared.type_params().map(|ty| (&ty.ident, ty.ident.to_token_stream()));
            let all = types.chain(lifetimes().map(|inner| (&inner.ident, inner.to_token_stream())));
            for (_, inner) in all.filter(|(name, _)| words.contains(name)) {
                self.0.make_where_clause().predicates.push(syn::parse_quote!(#inner: #outer));
            }
        }
    }
}

fn stand_ins(generics: &syn::Generics) -> Option<Vec<Type>> {
    let mut bounds: Vec<(_, Vec<_>)> =
        generics.type_params().map(|ty| (&ty.ident, ty.bounds.iter().collect())).collect();
    for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        let WherePredicate::Type(predicate) = predicate else { continue };
        let Type::Path(bounded) = &predicate.bounded_ty else { return None };
        let own = bounds.iter_mut().find(|(name, _)| bounded.path.is_ident(*name));
        own.filter(|_| predicate.lifetimes.is_none())?.1.extend(&predicate.bounds);
    }
    let constants: Vec<_> =
        generics.const_params().map(|constant| constant.ident.clone()).collect();
    let usable =
        |stand_in: &Type| !mentions(stand_in, &constants) && !has_projection(stand_in, generics);
    bounds.iter().map(|(_, bounds)| stand_in(bounds).filter(usable)).collect()
}

/// Whether the type has a part such as `I::Item`, which cannot be written on an alias `I`.
fn has_projection(ty: &Type, generics: &syn::Generics) -> bool {
    let words = identifiers(ty);
    words.windows(2).any(|pair| pair[1] == "Item" && names(generics).contains(&pair[0]))
}

fn stand_in(bounds: &[&TypeParamBound]) -> Option<Type> {
    let (mut special, mut plain) = (None, Vec::new());
    for bound in bounds {
        let TypeParamBound::Trait(bound) = bound else { continue };
        let last = bound.path.segments.last().filter(|_| bound.lifetimes.is_none())?;
        let found: Type = match (last.ident.to_string().as_str(), &last.arguments) {
            ("Fn" | "FnMut" | "FnOnce", PathArguments::Parenthesized(call)) => {
                syn::parse_quote!(fn #call)
            }
            (
                "Iterator" | "IntoIterator" | "ExactSizeIterator",
                PathArguments::AngleBracketed(list),
            ) => {
                let GenericArgument::AssocType(item) = list.args.first()? else { return None };
                let item =
                    Some(&item.ty).filter(|_| list.args.len() == 1 && item.ident == "Item")?;
                syn::parse_quote!(::std::vec::IntoIter<#item>)
            }
            (name, PathArguments::None) => {
                plain.push(name.to_owned());
                continue;
            }
            _ => return None,
        };
        if special.replace(found).is_some() {
            return None;
        }
    }
    let allowed = if special.is_some() { OF_ALL } else { OF_DATA };
    let is_met = plain.iter().all(|name| allowed.split(' ').any(|listed| listed == name));
    let mut stand_in = special.unwrap_or_else(|| syn::parse_quote!(__appl::StandIn));
    MakeStatic.visit_type_mut(&mut stand_in);
    is_met.then_some(stand_in)
}

struct MakeStatic;

impl VisitMut for MakeStatic {
    fn visit_lifetime_mut(&mut self, lifetime: &mut syn::Lifetime) {
        if lifetime.ident != "_" {
            *lifetime = syn::Lifetime::new("'static", Span::call_site());
        }
    }
}
