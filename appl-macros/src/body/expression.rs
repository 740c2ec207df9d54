//! The dispatch over expressions, and those with no rule of their own.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{Attribute, Expr, ExprPath, Lit, Member, RangeLimits, UnOp};

use super::{MAX_DEPTH, Mode, Refutability, Walk, untracked};
use crate::source::declaration_of;
use crate::tokens::{bare, bare_mut, mentions, optional, replace, start_of};

impl Walk<'_> {
    /// Rewrites `expr` and returns its node.
    pub(super) fn expr(&mut self, expr: &mut Expr) -> TokenStream {
        if self.depth == MAX_DEPTH {
            let message = format!(
                "this is nested more than {MAX_DEPTH} levels deep; \
                 move a part of it into another `#[probabilistic]` function"
            );
            return Self::reject(expr, &syn::Error::new(start_of(expr), message));
        }
        self.check_attributes(attributes_of(expr));
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        let node = self.dispatch(expr);
        self.depth -= 1;
        node
    }

    fn dispatch(&mut self, expr: &mut Expr) -> TokenStream {
        if let Some(number) = number_literal(expr) {
            return quote!(Node::Literal(#number));
        }
        match expr {
            Expr::Assign(assign) => self.assignment(assign),
            Expr::Binary(_) => self.binary(expr),
            Expr::Block(block) => self.block_expression(block, Self::expr),
            Expr::Break(_) | Expr::Continue(_) | Expr::Return(_) | Expr::Try(_) => self.jump(expr),
            Expr::Call(_) => self.call(expr),
            Expr::Cast(cast) => self.cast(cast),
            Expr::ForLoop(for_loop) => self.for_loop(for_loop),
            Expr::If(branch) => self.if_else(branch, Self::expr),
            Expr::Loop(repeat) => self.endless_loop(repeat),
            Expr::Macro(_) => self.macro_call(expr),
            Expr::Match(choice) => self.match_arms(choice, Self::expr),
            Expr::MethodCall(_) => self.method_call(expr),
            Expr::Paren(inner) => self.expr(&mut inner.expr),
            Expr::Path(_) => self.name(expr),
            Expr::Unary(_) => self.unary(expr),
            Expr::While(repeat) => self.while_loop(repeat),
            _ => self.data(expr),
        }
    }

    /// Apart from `dispatch`, whose frame is on the stack once for each level of nesting.
    fn data(&mut self, expr: &mut Expr) -> TokenStream {
        match expr {
            Expr::Array(array) => {
                let elements = self.each(&mut array.elems);
                quote!(Node::Array(&[#(#elements),*]))
            }
            Expr::Async(block) => {
                self.in_mode(Mode::Closure, |walk| walk.block(&mut block.block, Self::expr));
                untracked(&[])
            }
            Expr::Await(wait) => untracked(&[self.expr(&mut wait.base)]),
            Expr::Closure(closure) => {
                self.in_mode(Mode::Closure, |walk| walk.scoped(|walk| walk.closure(closure)));
                untracked(&[])
            }
            Expr::Const(_) | Expr::Infer(_) => untracked(&[]),
            Expr::Field(field) => match (self.expr(&mut field.base), &field.member) {
                (base, Member::Unnamed(member)) => {
                    let index = member.index as usize;
                    quote!(Node::Field(&#base, #index))
                }
                (base, Member::Named(_)) => untracked(&[base]),
            },
            Expr::Group(group) => {
                // rustc drops the invisible brackets around a `macro_rules!` fragment that we return.
                let (node, inner) = (self.expr(&mut group.expr), &group.expr);
                if matches!(**inner, Expr::Binary(_) | Expr::Cast(_) | Expr::Unary(_)) {
                    let code = quote!(#inner);
                    replace(expr, &code);
                }
                node
            }
            Expr::Index(index) if matches!(bare(&index.index), Expr::Range(_)) => {
                let (base, range) = (self.typed(&mut index.expr), self.expr(&mut index.index));
                quote!(Node::Slice(&#base, &#range))
            }
            Expr::Index(index) => untracked(&self.each([&mut *index.expr, &mut *index.index])),
            Expr::Lit(syn::ExprLit { lit: Lit::Bool(value), .. }) => quote!(Node::Bool(#value)),
            Expr::Lit(_) => untracked(&[]),
            Expr::Range(range) => {
                let start = optional(range.start.as_mut().map(|start| self.expr(start)));
                let end = optional(range.end.as_mut().map(|end| self.expr(end)));
                let inclusive = matches!(range.limits, RangeLimits::Closed(_));
                quote!(Node::Range { start: #start, end: #end, inclusive: #inclusive })
            }
            Expr::RawAddr(address) => {
                self.escape_place(&address.expr);
                untracked(&[self.expr(&mut address.expr)])
            }
            Expr::Reference(reference) => {
                if reference.mutability.is_some() {
                    self.escape_place(&reference.expr);
                }
                let node = self.expr(&mut reference.expr);
                quote!(Node::Borrow(&#node))
            }
            Expr::Repeat(repeat) => untracked(&[self.expr(&mut repeat.expr)]),
            Expr::Struct(record) => {
                let mut parts = Vec::new();
                for field in &mut record.fields {
                    self.check_attributes(&field.attrs);
                    parts.push(self.expr(&mut field.expr));
                }
                parts.extend(record.rest.as_mut().map(|rest| self.expr(rest)));
                untracked(&parts)
            }
            Expr::Tuple(tuple) => {
                let parts = self.each(&mut tuple.elems);
                quote!(Node::Tuple(&[#(#parts),*]))
            }
            Expr::Unsafe(block) => {
                self.untracked_code(|walk| drop(walk.block(&mut block.block, Self::expr)))
            }
            _ => {
                let message = "`#[probabilistic]` does not support this kind of expression here";
                Self::reject(expr, &syn::Error::new_spanned(&*expr, message))
            }
        }
    }

    pub(super) fn each<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e mut Expr>,
    ) -> Vec<TokenStream> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    /// Walks code that runs in place and that the analysis does not look into.
    pub(super) fn untracked_code(&mut self, walk: impl FnOnce(&mut Self)) -> TokenStream {
        if !self.is_tracked() {
            walk(self);
            return untracked(&[]);
        }
        self.may_return = false;
        self.in_mode(Mode::Opaque, walk);
        if self.may_return { quote!(Node::MayReturn) } else { untracked(&[]) }
    }

    fn closure(&mut self, closure: &mut syn::ExprClosure) {
        for input in &mut closure.inputs {
            let bound = self.pattern(input, Refutability::Irrefutable, None).locals;
            self.reveal(&bound);
        }
        self.expr(&mut closure.body);
    }

    fn cast(&mut self, cast: &mut syn::ExprCast) -> TokenStream {
        // Rust types such an operand by the cast's target, which a slot around it would prevent.
        if is_typed_by_cast(&cast.expr) {
            let operand = self.expr(&mut cast.expr);
            return quote!(Node::CastLiteral(&#operand));
        }
        let operand = self.typed(&mut cast.expr);
        quote!(Node::Cast(&#operand))
    }

    fn name(&mut self, expr: &Expr) -> TokenStream {
        let Expr::Path(path) = expr else { return untracked(&[]) };
        // A name that nothing declares is a misspelt variable, and one error for it is enough.
        let is_item = |name| self.lookup(name).is_none() && declaration_of(name).is_some();
        if path.path.get_ident().is_none_or(is_item) {
            self.require_plain(expr);
        }
        self.path(path)
    }

    pub(super) fn path(&mut self, path: &ExprPath) -> TokenStream {
        let variable = path.path.get_ident().filter(|_| path.qself.is_none());
        if let Some(local) = variable.and_then(|name| self.lookup(name)) {
            return quote!(Node::Local(#local));
        }
        let name = path.path.segments.last().map(|last| last.ident.unraw().to_string());
        let is_constant = name.is_some_and(|name| is_constant_name(&name));
        // A program is linked without the type arguments of a run.
        if is_constant && !mentions(path, self.type_parameters) {
            self.constant(&quote!(#path))
        } else {
            untracked(&[])
        }
    }

    /// The node of an expression that is the same in every run.
    pub(super) fn constant(&mut self, value: &TokenStream) -> TokenStream {
        if !self.is_tracked() {
            return untracked(&[]);
        }
        let (index, list) = (self.constants, crate::tokens::hidden("constants"));
        self.constants += 1;
        self.item_code.extend(quote!(#list.push(__appl::Operand(&#value).constant());));
        quote!(Node::Constant(#index))
    }

    /// Conditional compilation would make the native code differ from its tree.
    pub(super) fn check_attributes(&mut self, attributes: &[Attribute]) {
        let is_conditional = |attribute: &&Attribute| {
            let cfg = [syn::Ident::new("cfg", Span::call_site())];
            attribute.path().is_ident("cfg")
                || attribute.path().is_ident("cfg_attr") && mentions(attribute, &cfg)
        };
        if let Some(attribute) = attributes.iter().find(is_conditional) {
            let message = "`#[cfg]` would hide code from the analysis; \
                           write `if cfg!(..) { .. }`, or move the code into a plain function";
            self.error(attribute, message);
        }
    }
}

/// Whether a name is written as constants are.
pub(super) fn is_constant_name(name: &str) -> bool {
    name.chars().any(char::is_uppercase) && !name.chars().any(char::is_lowercase)
}

/// The decimal text of a literal number, with its sign. That of a float has a point or an exponent.
pub(super) fn number_literal(expr: &Expr) -> Option<String> {
    let unsigned = |expr: &Expr| match expr {
        Expr::Lit(syn::ExprLit { lit, .. }) => match lit {
            Lit::Int(int) if int.suffix().starts_with('f') => {
                Some(format!("{}.0", int.base10_digits()))
            }
            Lit::Int(int) => Some(int.base10_digits().to_owned()),
            Lit::Float(float) => Some(float.base10_digits().to_owned()),
            Lit::Byte(byte) => Some(byte.value().to_string()),
            _ => None,
        },
        _ => None,
    };
    match expr {
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
            let digits = unsigned(bare(&unary.expr))?;
            Some(digits.strip_prefix('-').map_or_else(|| format!("-{digits}"), str::to_owned))
        }
        _ => unsigned(expr),
    }
}

pub(super) fn is_integer_literal(expr: &Expr) -> bool {
    number_literal(bare(expr)).is_some_and(|text| !text.contains(['.', 'e', 'E']))
}

/// Whether the expression is a literal without a suffix, or only passes one on.
fn is_typed_by_cast(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(syn::ExprLit { lit: lit @ (Lit::Int(_) | Lit::Float(_)), .. }) => {
            lit.suffix().is_empty()
        }
        Expr::Unary(unary) => !matches!(unary.op, UnOp::Deref(_)) && is_typed_by_cast(&unary.expr),
        Expr::Block(block) => matches!(
            block.block.stmts.last(),
            Some(syn::Stmt::Expr(tail, None)) if is_typed_by_cast(tail)
        ),
        _ => false,
    }
}

/// Takes `expr` out of its parentheses, which rustc would call needless around an argument.
pub(super) fn unwrapped(expr: &mut Expr) -> Expr {
    std::mem::replace(bare_mut(expr), Expr::PLACEHOLDER)
}

pub(super) fn attributes_of(expr: &Expr) -> &[Attribute] {
    macro_rules! of {
        ($($Kind:ident)*) => {
            match expr {
                $(Expr::$Kind(inner) => &inner.attrs,)*
                _ => &[],
            }
        };
    }
    of!(Array Assign Async Await Binary Block Break Call Cast Closure Const Continue Field ForLoop
        Group If Index Let Lit Loop Macro Match MethodCall Paren Path Range RawAddr Reference Repeat
        Return Struct Try Tuple Unary Unsafe While)
}
