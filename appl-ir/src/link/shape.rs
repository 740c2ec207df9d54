//! What is tracked of a Rust type.

use std::any::type_name;
use std::ops::{Range, RangeFrom, RangeInclusive};

use crate::{IntType, Type};

/// A type, as far as the IR can follow its values. A shared reference has the shape of its
/// referent, which cannot change while the reference lives.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape {
    Untracked,
    Scalar(Type),
    Slice,
    /// A `Vec`. Within a function it is a slice as long as nothing resizes it.
    Vector,
    Array(usize),
    Tuple(Vec<Shape>),
    Range(Type),
}

impl Shape {
    pub const BOOL: Self = Self::Scalar(Type::Bool);
    pub const REAL: Self = Self::Scalar(Type::Real);
    pub const USIZE: Self = Self::Scalar(Type::Int(IntType::USIZE));

    /// The shape of the type that `std::any::type_name` calls `name`.
    pub fn of(name: &str) -> Self {
        let inside = |open, close| name.strip_prefix(open)?.strip_suffix(close);
        if let Some(referent) = name.strip_prefix("&mut ") {
            return if referent.starts_with('[') { Self::of(referent) } else { Self::Untracked };
        }
        if let Some(referent) = name.strip_prefix('&') {
            // Behind two references, a slice's methods are not known to be the standard ones.
            let shape = Self::of(referent);
            let is_followed = matches!(shape, Self::Scalar(_)) || !referent.starts_with('&');
            return if is_followed { shape } else { Self::Untracked };
        }
        if let Some(fields) = inside('(', ')') {
            return Self::Tuple(split(fields, ',').into_iter().map(Self::of).collect());
        }
        if let Some(element) = inside('[', ']') {
            return match split(element, ';')[..] {
                [_, length] => length.parse().map_or(Self::Untracked, Self::Array),
                _ => Self::Slice,
            };
        }
        let Some((generic, argument)) =
            name.strip_suffix('>').and_then(|name| name.split_once('<'))
        else {
            return scalar(name).map_or(Self::Untracked, Self::Scalar);
        };
        let is = |example: &str| example.split('<').next() == Some(generic);
        let ranges = [
            type_name::<Range<u8>>(),
            type_name::<RangeInclusive<u8>>(),
            type_name::<RangeFrom<u8>>(),
        ];
        match scalar(argument) {
            _ if is(type_name::<Vec<u8>>()) => Self::Vector,
            Some(ty) if ranges.into_iter().any(is) => Self::Range(ty),
            _ => Self::Untracked,
        }
    }

    /// The types of the variables that hold such a value.
    pub fn types(&self) -> Vec<Type> {
        match self {
            Self::Scalar(ty) => vec![*ty],
            Self::Slice | Self::Vector => vec![Type::Int(IntType::USIZE)],
            Self::Tuple(fields) => fields.iter().flat_map(Self::types).collect(),
            Self::Untracked | Self::Array(_) | Self::Range(_) => Vec::new(),
        }
    }

    pub fn without_vectors(&self) -> Self {
        match self {
            Self::Vector => Self::Untracked,
            Self::Tuple(fields) => Self::Tuple(fields.iter().map(Self::without_vectors).collect()),
            other => other.clone(),
        }
    }

    /// The shape of a tuple's field.
    pub fn field(&self, index: usize) -> &Self {
        match self {
            Self::Tuple(fields) => fields.get(index).unwrap_or(&Self::Untracked),
            _ => &Self::Untracked,
        }
    }
}

fn scalar(name: &str) -> Option<Type> {
    macro_rules! integers {
        ($($Int:ty)*) => {
            [$((type_name::<$Int>(), Type::Int(IntType { signed: <$Int>::MIN != 0, bits: <$Int>::BITS }))),*]
        };
    }
    let integers = integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    let others = [(type_name::<bool>(), Type::Bool), (type_name::<f64>(), Type::Real)];
    integers.into_iter().chain(others).find(|(known, _)| *known == name).map(|(_, ty)| ty)
}

/// The parts of `list` between the separators that are outside all brackets.
fn split(list: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut previous) = (0, ' ');
    let parts = list.split(|character| {
        match character {
            '(' | '[' | '<' => depth += 1,
            '>' if previous == '-' => {}
            ')' | ']' | '>' => depth -= 1,
            _ => {}
        }
        previous = character;
        depth == 0 && character == separator
    });
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape<T: ?Sized>() -> Shape {
        Shape::of(type_name::<T>())
    }

    #[test]
    fn reads_this_compilers_type_names() {
        let byte = Type::Int(IntType { signed: false, bits: 8 });
        assert_eq!(shape::<&&u8>(), Shape::Scalar(byte));
        assert_eq!(shape::<&mut [[u8; 3]]>(), Shape::Slice);
        assert_eq!(shape::<&mut [(u8, [u8; 2]); 3]>(), Shape::Array(3));
        assert_eq!(shape::<&Vec<Vec<u8>>>(), Shape::Vector);
        assert_eq!(shape::<RangeInclusive<u8>>(), Shape::Range(byte));
        assert_eq!(shape::<(f64,)>(), Shape::Tuple(vec![Shape::REAL]));
        assert_eq!(
            shape::<(fn(u8, u8) -> Result<u8, u8>, bool)>(),
            Shape::Tuple(vec![Shape::Untracked, Shape::BOOL])
        );
    }

    #[test]
    fn what_may_change_behind_a_variable_is_untracked() {
        #[allow(non_camel_case_types)]
        struct u8;
        assert_eq!(shape::<u8>(), Shape::Untracked);
        assert_eq!(shape::<&mut i64>(), Shape::Untracked);
        assert_eq!(shape::<&mut &[i64]>(), Shape::Untracked);
        assert_eq!(shape::<&mut Vec<i64>>(), Shape::Untracked);
        assert_eq!(shape::<&std::cell::Cell<i64>>(), Shape::Untracked);
        assert_eq!(shape::<f32>(), Shape::Untracked);
    }
}
