//! The expressions of `assert_bounds!`, which get their types only once the program is linked.

use appl_ir::{ArithOp, Expr, Number, Rational, Type, UnaryOp, VarId};

/// An untyped expression over a closure's parameters.
#[derive(Clone, Debug)]
pub enum Term {
    /// A number, or the `f64` that is none.
    Number(Result<Rational, f64>),
    /// A parameter of the closure; of a slice, its length.
    Parameter(&'static str),
    /// An operator with one operand.
    Unary(UnaryOp, Box<Term>),
    /// An operator with two operands.
    Arith(ArithOp, Box<Term>, Box<Term>),
    /// `as`
    Cast(Box<Term>, Type),
}

impl Term {
    /// A literal's digits, taken as written.
    pub fn literal(digits: &str) -> Self {
        Self::Number(Rational::from_decimal(digits).ok_or(f64::INFINITY))
    }

    /// The value of a Rust expression.
    pub fn number(value: impl Number) -> Self {
        Self::Number(value.exact_value().ok_or(value.float_value()))
    }

    /// The parameters whose type is the term's own.
    pub(super) fn parameters_of_its_type(&self) -> Vec<&'static str> {
        match self {
            Self::Number(_) | Self::Cast(..) => Vec::new(),
            Self::Parameter(name) => vec![name],
            Self::Unary(_, left) => left.parameters_of_its_type(),
            Self::Arith(op, left, _) if takes_a_count(*op) => left.parameters_of_its_type(),
            Self::Arith(_, left, right) => {
                [left.parameters_of_its_type(), right.parameters_of_its_type()].concat()
            }
        }
    }
}

/// Whether the right operand is an integer, whatever the left one is.
fn takes_a_count(op: ArithOp) -> bool {
    matches!(op, ArithOp::Pow | ArithOp::Shl | ArithOp::Shr)
}

/// The closure's tracked parameters, in the order of their [`VarId`]s.
#[derive(Default)]
pub(super) struct Scope(pub Vec<(&'static str, Type)>);

impl Scope {
    /// `term` with all its arithmetic done in `ty`, and its constant parts computed.
    pub fn expr(&self, term: &Term, ty: Type) -> Result<Expr, String> {
        let converted = |from, value: Expr| {
            if from == ty { value } else { Expr::Cast { from, to: ty, value: value.into() } }
        };
        let expr = match term {
            Term::Number(Ok(value)) if ty == Type::Real || value.is_integer() => {
                Expr::Const(value.clone(), ty)
            }
            Term::Number(Ok(value)) => return Err(format!("{} is not an integer", value.to_f64())),
            Term::Number(Err(value)) => return Err(format!("{value} is not a finite number")),
            Term::Parameter(name) => {
                let (var, from) = self.variable(name)?;
                converted(from, Expr::Var(var))
            }
            Term::Unary(op, value) => Expr::Unary(*op, ty, self.expr(value, ty)?.into()),
            Term::Arith(op, left, right) => {
                let right_type = if takes_a_count(*op) { self.own_type(right)? } else { ty };
                if takes_a_count(*op) && right_type == Type::Real {
                    return Err("an exponent must be an integer".into());
                }
                let (left, right) = (self.expr(left, ty)?, self.expr(right, right_type)?);
                match op {
                    ArithOp::Shl | ArithOp::Shr if ty == Type::Real => {
                        let two = Expr::Const(Rational::from(2), ty);
                        let factor = Expr::arith(ArithOp::Pow, ty, two, right);
                        let op = if *op == ArithOp::Shl { ArithOp::Mul } else { ArithOp::Div };
                        Expr::arith(op, ty, left, factor)
                    }
                    _ => Expr::arith(*op, ty, left, right),
                }
            }
            Term::Cast(value, to) => {
                let from = self.own_type(value)?;
                converted(*to, Expr::Cast { from, to: *to, value: self.expr(value, from)?.into() })
            }
        };
        let mut is_constant = true;
        expr.for_each_var(&mut |_| is_constant = false);
        if !is_constant {
            return Ok(expr);
        }
        let value = expr.eval(&|_| Rational::ZERO).map_err(|error| error.to_string())?;
        Ok(Expr::Const(value, ty))
    }

    /// The type that Rust would give `term`, an integer if nothing decides it.
    fn own_type(&self, term: &Term) -> Result<Type, String> {
        Ok(self.decided_type(term)?.unwrap_or(Type::Int(appl_ir::IntType::I64)))
    }

    fn decided_type(&self, term: &Term) -> Result<Option<Type>, String> {
        Ok(match term {
            Term::Number(value) => {
                (!value.as_ref().is_ok_and(Rational::is_integer)).then_some(Type::Real)
            }
            Term::Parameter(name) => Some(self.variable(name)?.1),
            Term::Cast(_, to) => Some(*to),
            Term::Unary(_, value) => self.decided_type(value)?,
            Term::Arith(op, left, _) if takes_a_count(*op) => self.decided_type(left)?,
            Term::Arith(_, left, right) => self.decided_type(left)?.or(self.decided_type(right)?),
        })
    }

    fn variable(&self, name: &str) -> Result<(VarId, Type), String> {
        let index = self.0.iter().position(|(known, _)| *known == name).ok_or_else(|| {
            format!(
                "`{name}` is not a number that the analysis knows the type of; \
                 pass it to a tracked parameter, or give it a type, as in `|{name}: u32|`"
            )
        })?;
        Ok((VarId(index), self.0[index].1))
    }
}

/// A fixed argument in the closure form. `(&Fixed(&value)).terms()` resolves to [`TrackedValue`]
/// if the analysis tracks the value's type, and to [`UntrackedValue`] otherwise.
pub struct Fixed<'a, T: ?Sized>(pub &'a T);

/// See [`Fixed`].
pub trait TrackedValue {
    /// The number that stands for the value.
    fn terms(&self) -> Vec<Term>;
}

/// See [`Fixed`].
pub trait UntrackedValue {
    /// No numbers.
    fn terms(&self) -> Vec<Term> {
        Vec::new()
    }
}

impl<T: ?Sized> UntrackedValue for &Fixed<'_, T> {}

impl<T: Tracked + ?Sized> TrackedValue for Fixed<'_, T> {
    fn terms(&self) -> Vec<Term> {
        vec![self.0.term()]
    }
}

/// A type that one variable of the IR stands for.
pub trait Tracked {
    /// The value of that variable.
    fn term(&self) -> Term;
}

macro_rules! tracked {
    ($([$($generics:tt)*] $Type:ty: |$value:ident| $number:expr;)*) => {$(
        impl<$($generics)*> Tracked for $Type {
            fn term(&self) -> Term {
                let $value = self;
                Term::number($number)
            }
        }
    )*};
    ($($Number:ty)*) => { tracked! { $([] $Number: |number| number;)* } };
}

tracked!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f64);
tracked! {
    [] bool: |value| u8::from(*value);
    [T] [T]: |slice| slice.len();
    [T] &[T]: |slice| slice.len();
    [T] Vec<T>: |slice| slice.len();
    [T, const N: usize] [T; N]: |slice| slice.len();
}
