//! Which variable or label a name means, and what untracked code may do to a variable.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, Lifetime};

use super::{Copy, Mode, Slot, Walk};
use crate::tokens::{generated_at, identifiers, variable_of, written_name};

/// The variables and labels of a function.
pub(super) struct Scopes {
    locals: Vec<Local>,
    visible: Vec<usize>,
    /// The variables that get no guards, by their [identity](Local::identity).
    unguarded: BTreeSet<String>,
    /// The loops and labelled blocks around the code at hand, innermost last.
    targets: Vec<JumpTarget>,
    labels: usize,
}

struct Local {
    name: Ident,
    mutable: bool,
    /// Whether it is declared without a value, so that even without `mut` it can be assigned.
    deferred: bool,
    slot: Slot,
    is_borrowed_by_closure: bool,
    /// The slots of the parts that are assigned after that.
    assigned_after_capture: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct JumpTarget {
    name: Option<Ident>,
    is_loop: bool,
    pub label: usize,
    pub is_opaque: bool,
}

/// Which types a guard keeps from changing.
#[derive(Clone, Copy)]
pub(super) enum Hold {
    Number,
    Followed,
    Exclusive,
}

impl Scopes {
    pub fn new(unguarded: BTreeSet<String>) -> Self {
        let (locals, visible, targets) = Default::default();
        Self { locals, visible, unguarded, targets, labels: 0 }
    }
}

impl Local {
    /// What is the same for this variable in both copies of the body.
    fn identity(&self) -> String {
        format!("{} {:?}", written_name(&self.name), self.name.span())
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
        let (name, slot) = (name.clone(), self.slots.fresh());
        let local = Local {
            name,
            mutable,
            deferred: false,
            slot,
            is_borrowed_by_closure: false,
            assigned_after_capture: Vec::new(),
        };
        self.scopes.locals.push(local);
        self.scopes.locals.len() - 1
    }

    /// Makes variables visible, and returns the statements that show the probe their types.
    pub fn reveal(&mut self, locals: &[usize]) -> TokenStream {
        self.scopes.visible.extend(locals);
        let probed =
            locals.iter().filter(|_| self.is_probe()).map(|&local| &self.scopes.locals[local]);
        probed.map(|Local { name, slot, .. }| quote!(#slot.sees(&#name);)).collect()
    }

    /// Statements for the probe that compile only if no item hides a variable that `code` names.
    pub(super) fn require_unhidden(&self, code: &impl ToTokens) -> TokenStream {
        let locals: BTreeSet<_> =
            identifiers(code).iter().filter_map(|name| self.lookup(name)).collect();
        let locals = locals.into_iter().map(|local| &self.scopes.locals[local]);
        locals
            .map(|Local { name, slot, .. }| quote!({ #slot.sees(&#name); let #name @ _ = (); }))
            .collect()
    }

    pub(super) fn count_of_locals(&self) -> usize {
        self.scopes.locals.len()
    }

    pub(super) fn slot_of(&self, local: usize) -> Slot {
        self.scopes.locals[local].slot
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
        self.lookup(variable_of(place)?)
    }

    pub(super) fn is_mutable(&self, local: usize) -> bool {
        self.scopes.locals[local].mutable
    }

    pub(super) fn is_receiver(&self, local: usize) -> bool {
        written_name(self.name_of(local)) == "self"
    }

    /// Whether `code` may assign the variable.
    pub(super) fn is_assigned_in(&self, local: usize, code: &impl ToTokens) -> bool {
        self.is_mutable(local) && identifiers(code).contains(self.name_of(local))
    }

    /// Leaves out the variable's guards, because code that is not followed may rightly change it.
    pub(super) fn unguard(&mut self, local: usize) {
        self.scopes.unguarded.insert(self.scopes.locals[local].identity());
    }

    /// Notes that `place` is borrowed mutably.
    pub(super) fn note_borrow(&mut self, place: &Expr) {
        if let Some(local) = self.root_of(place).filter(|&local| self.is_mutable(local)) {
            self.unguard(local);
        }
    }

    pub(super) fn note_borrowed_by_closure(&mut self, local: usize) {
        self.scopes.locals[local].is_borrowed_by_closure = true;
    }

    /// Walks a place that is assigned.
    pub(super) fn assigned_place(&mut self, place: &mut Expr) -> TokenStream {
        if self.mode == Mode::Opaque || !self.closures.is_empty() {
            self.note_borrow(place);
        }
        let root =
            self.root_of(place).filter(|&local| self.scopes.locals[local].is_borrowed_by_closure);
        let (slot, node) = self.slotted(place);
        root.into_iter()
            .for_each(|local| self.scopes.locals[local].assigned_after_capture.push(slot.0));
        node
    }

    /// A guard to keep alive across untracked code that mentions `place`, a part of `local`. It
    /// borrows the place, so rustc rejects any change. The slot is `bool` where it does so.
    pub(super) fn guard(
        &mut self,
        local: usize,
        place: &TokenStream,
        hold: Hold,
    ) -> Option<(Slot, TokenStream)> {
        let is_unguarded = self.scopes.unguarded.contains(&self.scopes.locals[local].identity());
        if self.setting.is_const || is_unguarded {
            return None;
        }
        let (slot, span) = (self.slots.fresh(), generated_at(place.span()));
        let kind = match hold {
            Hold::Number => "number",
            Hold::Followed => "followed",
            Hold::Exclusive => "exclusive",
        };
        let (test, hold) = (
            format_ident!("is_{kind}_held", span = span),
            format_ident!("hold_{kind}", span = span),
        );
        let code = match self.copy {
            Copy::Probe => quote_spanned!(span=> #slot.is(__appl::Operand(&#place).#test())),
            Copy::Native => quote_spanned!(span=> __appl::Operand(&#place).#hold()),
        };
        Some((slot, code))
    }

    /// The variables that get no guards.
    pub fn unguarded(&self) -> BTreeSet<String> {
        self.scopes.unguarded.clone()
    }

    /// An `appl_link::syntax::Local` for each variable.
    pub fn locals(&self) -> Vec<TokenStream> {
        let describe = |local: &Local| {
            let (name, slot, mutable) =
                (written_name(&local.name), local.slot.0, local.mutable || local.deferred);
            let (is_unguarded, assigned) =
                (self.scopes.unguarded.contains(&local.identity()), &local.assigned_after_capture);
            quote!(Local { name: #name, slot: #slot, mutable: #mutable, is_unguarded: #is_unguarded, assigned_after_capture: &[#(#assigned),*] })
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
        let target = JumpTarget { name, is_loop, label, is_opaque: self.mode == Mode::Opaque };
        self.scopes.targets.push(target);
        let result = walk(self);
        self.scopes.targets.pop();
        (label, result)
    }

    /// The loop or block that a `break` or a `continue` leaves.
    pub(super) fn jump_target(&self, name: Option<&Lifetime>) -> Option<JumpTarget> {
        let mut targets = self.scopes.targets.iter();
        let target = match name {
            None => targets.rfind(|target| target.is_loop),
            Some(name) => resolve(
                &name.ident,
                targets.filter_map(|target| Some((target.name.as_ref()?, target))),
            ),
        };
        target.cloned()
    }
}
