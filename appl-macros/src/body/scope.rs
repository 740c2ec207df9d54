//! Which variable or label a name means, and what untracked code may do to a variable.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, Lifetime};

use super::{Copy, Walk};
use crate::tokens::{generated_at, variable_place};

/// The variables and labels of a function.
pub(super) struct Scopes {
    locals: Vec<Local>,
    visible: Vec<usize>,
    known_untracked: Vec<usize>,
    /// The loops and labelled blocks around the code at hand, innermost last.
    targets: Vec<JumpTarget>,
    labels: usize,
}

struct Local {
    name: Ident,
    mutable: bool,
    /// Whether it is declared without a value, so that even without `mut` it can be assigned.
    deferred: bool,
    /// None if it is declared in untracked code.
    slot: Option<usize>,
    assignments: usize,
    /// Whether untracked code visibly changes it or borrows it mutably.
    escapes: bool,
    exposures: Vec<TokenStream>,
}

struct JumpTarget {
    name: Option<Ident>,
    is_loop: bool,
    /// None if it is in untracked code.
    label: Option<usize>,
}

impl Scopes {
    pub fn new(known_untracked: Vec<usize>) -> Self {
        let (locals, visible, targets) = Default::default();
        Self { locals, visible, known_untracked, targets, labels: 0 }
    }
}

/// The innermost of the `candidates` that `name` means.
fn resolve<'a, T>(name: &Ident, candidates: impl Iterator<Item = (&'a Ident, T)>) -> Option<T> {
    let text = name.unraw();
    let mut alike: Vec<_> = candidates.filter(|(other, _)| other.unraw() == text).collect();
    let same = alike.iter().rposition(|(other, _)| is_same_name(other, name));
    let index = same.or(alike.len().checked_sub(1))?;
    Some(alike.swap_remove(index).1)
}

/// `macro_rules!` can put two variables of one spelling side by side. Only the `Debug` form of a
/// span shows which expansion a name is from.
pub(super) fn is_same_name(one: &Ident, other: &Ident) -> bool {
    let expansion = |ident: &Ident| {
        let span = format!("{:?}", ident.span());
        span.split(' ').next().filter(|word| word.starts_with('#')).map(str::to_owned)
    };
    one.unraw() == other.unraw() && expansion(one) == expansion(other)
}

impl Walk<'_> {
    /// Runs `walk`, and then forgets the variables that it declared.
    pub(super) fn scoped<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scopes.visible.len();
        let result = walk(self);
        self.scopes.visible.truncate(outer);
        result
    }

    /// A new variable. It is not visible before [`Self::reveal`].
    pub(super) fn declare(&mut self, name: &Ident, mutable: bool) -> usize {
        let slot = self.is_tracked().then(|| self.slot().0);
        let (name, exposures) = (name.clone(), Vec::new());
        let (deferred, assignments, escapes) = (false, 0, false);
        let local = Local { name, mutable, deferred, slot, assignments, escapes, exposures };
        self.scopes.locals.push(local);
        self.scopes.locals.len() - 1
    }

    /// Makes variables visible, and returns the statements that show the probe their types.
    pub fn reveal(&mut self, locals: &[usize]) -> TokenStream {
        self.scopes.visible.extend(locals);
        let probed = locals.iter().map(|&local| &self.scopes.locals[local]).filter_map(|local| {
            let (name, slot) = (&local.name, super::slot_variable(local.slot?));
            (self.copy == Copy::Probe).then(|| quote!(#slot.sees(&#name);))
        });
        probed.collect()
    }

    /// Notes that these variables are declared without a value.
    pub(super) fn defer(&mut self, locals: &[usize]) {
        locals.iter().for_each(|&local| self.scopes.locals[local].deferred = true);
    }

    pub(super) fn is_deferred(&self, local: usize) -> bool {
        self.scopes.locals[local].deferred
    }

    pub(super) fn lookup(&self, name: &Ident) -> Option<usize> {
        let locals = &self.scopes.locals;
        resolve(name, self.scopes.visible.iter().map(|&local| (&locals[local].name, local)))
    }

    pub(super) fn name_of(&self, local: usize) -> &Ident {
        &self.scopes.locals[local].name
    }

    /// The variable of a place such as `pair.0`.
    pub(super) fn root_of(&self, place: &Expr) -> Option<usize> {
        self.lookup(variable_place(place)?.0)
    }

    /// Whether the variable is one that the analysis may follow and untracked code may change.
    pub(super) fn is_at_risk(&self, local: usize) -> bool {
        self.scopes.locals[local].mutable && self.scopes.locals[local].slot.is_some()
    }

    /// Gives up following a variable, because it may change unseen.
    pub(super) fn escape(&mut self, local: usize) {
        let local = &mut self.scopes.locals[local];
        local.escapes |= local.mutable || local.deferred;
        local.assignments += 1;
    }

    /// Notes that `place` is borrowed mutably.
    pub(super) fn escape_place(&mut self, place: &Expr) {
        if let Some(local) = self.root_of(place) {
            self.escape(local);
        }
    }

    pub(super) fn note_assignment(&mut self, local: usize) {
        self.scopes.locals[local].assignments += 1;
        // A variable without `mut` may still get its first value here.
        self.scopes.locals[local].escapes |= !self.is_tracked();
    }

    /// How often the variable has been assigned or borrowed mutably so far.
    pub(super) fn assignments(&self, local: Option<usize>) -> usize {
        local.map_or(0, |local| self.scopes.locals[local].assignments)
    }

    /// A guard to keep alive across untracked code that mentions `place`, a part of `local`.
    /// If the place is a number the guard borrows it, so rustc rejects any change. Anything else
    /// stays tracked only if the code `keeps_length`.
    pub(super) fn guard(
        &mut self,
        local: usize,
        place: &TokenStream,
        keeps_length: bool,
    ) -> TokenStream {
        let method = if self.copy == Copy::Probe { quote!(is_held) } else { quote!(hold) };
        let span = generated_at(place.span());
        let (guard, code) =
            self.slot_for(quote_spanned!(span=> __appl::Operand(&#place).#method()));
        let exposure = quote!(Exposure { guard: #guard, keeps_length: #keeps_length });
        self.scopes.locals[local].exposures.push(exposure);
        if self.scopes.known_untracked.contains(&local) { quote!(()) } else { code }
    }

    /// The variables that untracked code visibly changes.
    pub fn escaped(&self) -> Vec<usize> {
        (0..self.scopes.locals.len()).filter(|&local| self.scopes.locals[local].escapes).collect()
    }

    /// An `appl_ir::syntax::Local` for each variable.
    pub fn locals(&self) -> Vec<TokenStream> {
        let describe = |local: &Local| {
            let (name, exposures) = (local.name.unraw().to_string(), &local.exposures);
            let Local { mutable, escapes, .. } = local;
            let slot = local.slot.map_or_else(|| quote!(None), |slot| quote!(Some(#slot)));
            quote!(Local { name: #name, slot: #slot, mutable: #mutable, escapes: #escapes,
                exposures: &[#(#exposures),*] })
        };
        self.scopes.locals.iter().map(describe).collect()
    }

    /// Runs `walk` inside a loop or a labelled block, and returns its label too.
    pub(super) fn labelled<T>(
        &mut self,
        name: Option<&syn::Label>,
        is_loop: bool,
        walk: impl FnOnce(&mut Self) -> T,
    ) -> (usize, T) {
        let label = self.scopes.labels;
        self.scopes.labels += 1;
        let name = name.map(|name| name.name.ident.clone());
        let target = JumpTarget { name, is_loop, label: self.is_tracked().then_some(label) };
        self.scopes.targets.push(target);
        let result = walk(self);
        self.scopes.targets.pop();
        (label, result)
    }

    /// The tracked loop or block that a `break` or a `continue` leaves.
    pub(super) fn jump_target(&self, name: Option<&Lifetime>) -> Option<usize> {
        let targets = self.scopes.targets.iter();
        match name {
            None => targets.rev().find(|target| target.is_loop)?.label,
            Some(name) => {
                let named =
                    targets.filter_map(|target| Some((target.name.as_ref()?, target.label)));
                resolve(&name.ident, named)?
            }
        }
    }
}
