//! Expressions. Lowering one emits its effects and returns its value.

use super::build::Builder;
use super::fold;
use super::shape::Shape;
use super::value::Value;
use crate::syntax::Node;
use crate::{ArithOp, CompareOp, Expr, IntType, Rational, StmtKind, Type, UnaryOp};

impl Builder<'_> {
    /// `want` is the shape that rustc gives the node's consumer. It types literals, casts and the
    /// results of branches; with `Shape::Untracked` those have no value.
    pub fn lower(&mut self, node: &Node, want: &Shape) -> Value {
        match node {
            Node::At(site, inner) => self.at(*site, |this| this.lower(inner, want)),
            Node::Typed(slot, inner) => self.typed(inner, self.shape(*slot)),
            Node::Borrow(inner) => match self.lower(inner, want) {
                // On a reference to one of these, a trait's method may come before the standard one.
                Value::Range { .. } | Value::Sequence(_) | Value::Optional(..) => Value::Untracked,
                value => value,
            },
            Node::Block(statements, value) => {
                statements.iter().for_each(|statement| self.effects(statement));
                value.map_or(Value::Untracked, |value| self.lower(value, want))
            }
            Node::If(condition, then, otherwise) => self.if_else(condition, then, *otherwise, want),
            Node::Match(value, arms) if !super::pattern::is_test(arms) => {
                self.match_arms(value, arms, want)
            }
            Node::Labelled(label, body) => self.labelled(*label, body, want),
            Node::Loop(label, body) => self.repeat(*label, None, body, want),
            Node::While(label, condition, body) => self.repeat(*label, Some(condition), body, want),
            Node::For { label, pattern, items, body } => {
                self.for_loop(*label, pattern, items, body)
            }
            Node::Binary(op, types, left, right) => {
                self.binary(*op, self.shape(*types), left, right)
            }
            _ => self.operation(node, want),
        }
    }

    /// Apart from `lower`, whose frame is on the stack several times for each nested block.
    #[inline(never)]
    fn operation(&mut self, node: &Node, want: &Shape) -> Value {
        match node {
            Node::Untracked(parts) => self.untracked(parts),
            Node::Literal(text) => literal(text, want),
            Node::Bool(value) => Value::Scalar(Expr::bool(*value)),
            Node::Constant(index) => self.constant(*index),
            Node::Local(local) => self.read(*local),
            Node::Tuple(fields) => Value::Tuple(self.operands(*fields, |at| want.field(at))),
            Node::Field(tuple, index) => {
                let mut fields = vec![Shape::Untracked; *index];
                fields.push(want.clone());
                self.lower(tuple, &Shape::Tuple(fields)).field(*index)
            }
            Node::Array(elements) => {
                self.untracked(elements);
                Value::Array(elements.len())
            }
            Node::Range { start, end, inclusive } => self.range(*start, *end, *inclusive, want),
            Node::Repeat(element, length) => {
                self.effects(element);
                let length = self.lower(length, &Shape::USIZE);
                Value::Slice(self.scalar(length, fold::USIZE))
            }
            Node::TryCast(operand, target) => self.try_cast(operand, self.shape(*target)),
            Node::Slice(base, range) => self.subslice(base, range),
            Node::Cast(operand) => {
                let value = self.lower(operand, &Shape::Untracked);
                self.cast(value, want)
            }
            Node::CastLiteral(operand) => {
                let value = self.typed(operand, &type_of_cast_literal(operand, want));
                self.cast(value, want)
            }
            Node::Negate(ty, operand) => self.unary(UnaryOp::Neg, operand, self.shape(*ty)),
            Node::Not(operand) if *want != Shape::BOOL => self.unary(UnaryOp::Not, operand, want),
            Node::RealBinary(op, left, right) => {
                self.binary(*op, &Shape::Tuple(vec![Shape::REAL; 2]), left, right)
            }
            Node::RealMethod("neg", operand, _) => self.unary(UnaryOp::Neg, operand, &Shape::REAL),
            Node::RealMethod(name, receiver, arguments) => {
                self.numeric_method(name, &Shape::REAL, receiver, arguments)
            }
            Node::NumericMethod(name, ty, receiver, arguments) => {
                self.numeric_method(name, self.shape(*ty), receiver, arguments)
            }
            Node::Method(name, receiver, arguments) => self.method(name, receiver, arguments, want),
            Node::Extremum(op, left, right) => self.extremum(*op, left, right),
            Node::Compare(op, left, right) => {
                let [left, right] = self.alike(left, right);
                self.comparison(*op, &left, &right)
                    .map_or(Value::Unknown(Type::Bool), Value::Scalar)
            }
            Node::Not(_)
            | Node::And(..)
            | Node::Or(..)
            | Node::Matches(..)
            | Node::Match(..)
            | Node::Prob(..)
            | Node::Nondet => self.truth_value(node),
            Node::Call(callee, arguments) => self.call(*callee, arguments),
            Node::Sample(family, parameters, actual) => self.sample(*family, parameters, *actual),
            _ => self.statement(node, want),
        }
    }

    pub fn typed(&mut self, node: &Node, shape: &Shape) -> Value {
        let value = self.lower(node, shape);
        self.conform(value, shape)
    }

    pub fn effects(&mut self, node: &Node) {
        self.lower(node, &Shape::Untracked);
    }

    pub fn untracked(&mut self, parts: &[Node]) -> Value {
        parts.iter().for_each(|part| self.effects(part));
        Value::Untracked
    }

    pub fn real(&mut self, node: &Node) -> Expr {
        let value = self.lower(node, &Shape::REAL);
        self.scalar(value, Type::Real)
    }

    /// The values of `nodes`, evaluated from left to right.
    pub fn operands<'n, 's>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
        want: impl Fn(usize) -> &'s Shape,
    ) -> Vec<Value> {
        let mut values = Vec::new();
        for (index, node) in nodes.into_iter().enumerate() {
            let value = self.after(&mut values, |this| this.lower(node, want(index)));
            values.push(value);
        }
        values
    }

    /// Two operands, of which the first brings its type.
    fn alike(&mut self, left: &Node, right: &Node) -> [Value; 2] {
        let mut first = [self.lower(left, &Shape::Untracked)];
        let shape = self.shape_of(&first[0]);
        let second = self.after(&mut first, |this| this.typed(right, &shape));
        let [first] = first;
        [first, second]
    }

    fn constant(&mut self, index: usize) -> Value {
        let constant = &self.description.constants[index];
        let shape = Shape::of(constant.type_name);
        match &constant.number {
            Some(number) => Value::of_shape(&shape, &mut |ty| Expr::Const(number.clone(), ty)),
            None => self.conform(Value::Untracked, &shape),
        }
    }

    pub fn cast(&mut self, value: Value, want: &Shape) -> Value {
        match (self.shape_of(&value), want) {
            (from, to) if from == *to => value,
            (Shape::Scalar(from), Shape::Scalar(to)) => {
                Value::Scalar(fold::cast(from, *to, self.scalar(value, from)))
            }
            _ => Value::Untracked,
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Node, shape: &Shape) -> Value {
        match (self.typed(operand, shape), shape) {
            (Value::Scalar(value), Shape::Scalar(ty)) => Value::Scalar(fold::unary(op, *ty, value)),
            _ => Value::Untracked,
        }
    }

    fn binary(&mut self, op: ArithOp, types: &Shape, left: &Node, right: &Node) -> Value {
        let values = self.operands([left, right], |at| types.field(at));
        let (Shape::Scalar(ty), Shape::Scalar(_)) = (types.field(0), types.field(1)) else {
            return Value::Untracked;
        };
        let mut operands = self.flatten(Value::Tuple(values), types);
        let (right, left) = (operands.remove(1), operands.remove(0));
        Value::Scalar(fold::arith(op, *ty, left, right))
    }

    fn extremum(&mut self, op: ArithOp, left: &Node, right: &Node) -> Value {
        let [left, right] = self.alike(left, right);
        let Shape::Scalar(ty @ (Type::Int(_) | Type::Real)) = self.shape_of(&left) else {
            return Value::Untracked;
        };
        let (left, right) = (self.scalar(left, ty), self.scalar(right, ty));
        Value::Scalar(fold::arith(op, ty, left, right))
    }

    /// None if untracked data decides.
    fn comparison(&self, op: CompareOp, left: &Value, right: &Value) -> Option<Expr> {
        match (left, right, op) {
            (Value::Scalar(left), Value::Scalar(right), _) => {
                Some(fold::compare(op, left.clone(), right.clone()))
            }
            (Value::Tuple(_), _, CompareOp::Ne) => {
                self.comparison(CompareOp::Eq, left, right).map(fold::not)
            }
            // A run looks for a NaN only in a plain number.
            (Value::Tuple(_), ..) if self.shape_of(left).types().contains(&Type::Real) => None,
            (Value::Tuple(lefts), Value::Tuple(rights), CompareOp::Eq) => {
                lefts.iter().zip(rights).try_fold(Expr::bool(true), |all, (left, right)| {
                    Some(fold::and(all, self.comparison(op, left, right)?))
                })
            }
            _ => None,
        }
    }

    fn range(
        &mut self,
        start: Option<&Node>,
        end: Option<&Node>,
        inclusive: bool,
        want: &Shape,
    ) -> Value {
        let (Shape::Range(ty), Some(_)) = (want, start) else {
            start.into_iter().chain(end).for_each(|part| self.effects(part));
            return Value::Untracked;
        };
        let element = Shape::Scalar(*ty);
        let ends = self.operands(start.into_iter().chain(end), |_| &element);
        let mut ends: Vec<_> = ends.into_iter().map(|end| self.scalar(end, *ty)).collect();
        Value::Range { start: ends.remove(0), end: ends.pop(), inclusive }
    }

    fn call(&mut self, callee: usize, arguments: &[Node]) -> Value {
        let (callee, signature) = self.callees[callee];
        let values = self.operands(arguments, |at| &signature.parameters[at]);
        let values = values.into_iter().zip(&signature.parameters);
        let arguments = values.flat_map(|(value, shape)| self.flatten(value, shape)).collect();
        let mut results = Vec::new();
        let value = Value::of_shape(&signature.result, &mut |ty| {
            results.push(self.temporary(ty));
            Expr::Var(results[results.len() - 1])
        });
        self.emit(StmtKind::Call { callee, arguments, results });
        value
    }
}

fn literal(text: &str, want: &Shape) -> Value {
    match (Rational::from_decimal(text), want) {
        (Some(number), Shape::Scalar(Type::Real)) => Value::Scalar(Expr::Const(number, Type::Real)),
        (Some(number), Shape::Scalar(ty @ Type::Int(int))) if number.is_integer() => {
            Value::Scalar(Expr::Const(int.wrap(&number), *ty))
        }
        _ => Value::Untracked,
    }
}

/// In `literal as T`, an integer has the type `T` if it can, and otherwise its default.
fn type_of_cast_literal(operand: &Node, target: &Shape) -> Shape {
    match (operand.bare(), target) {
        (Node::Not(inner) | Node::Negate(_, inner) | Node::Block(_, Some(inner)), _) => {
            type_of_cast_literal(inner, target)
        }
        (Node::Literal(text), _) if text.contains(['.', 'e', 'E']) => Shape::REAL,
        (_, Shape::Scalar(Type::Int(_))) => target.clone(),
        _ => Shape::Scalar(Type::Int(IntType { signed: true, bits: 32 })),
    }
}
