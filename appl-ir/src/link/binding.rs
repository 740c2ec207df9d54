//! Variables: declaring, reading and assigning them.

use super::build::Builder;
use super::fold;
use super::shape::Shape;
use super::value::Value;
use crate::syntax::{Node, Parameter, Pattern, Target};
use crate::{ArithOp, Expr, StmtKind, VarId};

/// Whether a variable may take over the temporary that holds its first value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Adopt {
    Always,
    /// The temporary is a loop's counter, which the body must not change.
    IfImmutable,
    Never,
}

impl<'a> Builder<'a> {
    pub fn shape_of_local(&self, local: usize) -> &'a Shape {
        let slot = self.description.source.locals[local].slot;
        slot.map_or(&Shape::Untracked, |slot| self.shape(slot))
    }

    /// Whether every change to the variable is one that the tree shows.
    fn is_followed(&self, local: usize) -> bool {
        let is_scalar = matches!(self.shape_of_local(local), Shape::Scalar(_));
        let local = &self.description.source.locals[local];
        !local.escapes
            && local.exposures.iter().all(|exposure| {
                *self.shape(exposure.guard) == Shape::BOOL || exposure.keeps_length && !is_scalar
            })
    }

    pub fn read(&mut self, local: usize) -> Value {
        let stored = self.storage.get(&local).cloned();
        stored.unwrap_or_else(|| self.conform(Value::Untracked, self.shape_of_local(local)))
    }

    pub fn bind_parameter(&mut self, parameter: &Parameter, argument: Value) {
        self.bind(&parameter.pattern, argument.clone(), Adopt::Always);
        self.name(&argument, parameter.name);
    }

    /// Gives a local its first value.
    pub fn declare(&mut self, local: usize, value: Value, adopt: Adopt) {
        if !self.is_followed(local) {
            return;
        }
        let (about, shape) = (&self.description.source.locals[local], self.shape_of_local(local));
        let value = self.conform(value, shape);
        let adopts = adopt == Adopt::Always || adopt == Adopt::IfImmutable && !about.mutable;
        // The cases of an or-pattern share their variables.
        let storage = match self.storage.get(&local) {
            Some(storage) if adopt == Adopt::Never => storage.clone(),
            _ => self.storage_for(&value, shape, adopts, &mut Vec::new()),
        };
        self.name(&storage, about.name);
        self.store(&storage, value);
        self.storage.insert(local, storage);
    }

    fn storage_for(
        &mut self,
        value: &Value,
        shape: &Shape,
        adopts: bool,
        taken: &mut Vec<VarId>,
    ) -> Value {
        match value {
            Value::Scalar(Expr::Var(var)) | Value::Slice(Expr::Var(var))
                if adopts && self.is_temporary(*var) && !taken.contains(var) =>
            {
                taken.push(*var);
                value.clone()
            }
            Value::Tuple(fields) => {
                let fields = fields.iter().enumerate();
                let fields = fields
                    .map(|(at, field)| self.storage_for(field, shape.field(at), adopts, taken));
                Value::Tuple(fields.collect())
            }
            _ => self.allocate(shape),
        }
    }

    /// Names the temporaries of `storage` after the Rust place that they stand for.
    pub fn name(&mut self, storage: &Value, name: &str) {
        match storage {
            Value::Scalar(Expr::Var(var)) if self.is_temporary(*var) => {
                name.clone_into(&mut self.variables[var.0].name);
            }
            Value::Slice(length) => {
                self.name(&Value::Scalar(length.clone()), &format!("{name}.len()"))
            }
            Value::Tuple(fields) => {
                for (index, field) in fields.iter().enumerate() {
                    self.name(field, &format!("{name}.{index}"));
                }
            }
            _ => {}
        }
    }

    /// Assigns `value` to the variables of `storage`, all at once.
    pub fn store(&mut self, storage: &Value, value: Value) {
        match storage {
            Value::Scalar(Expr::Var(var)) => match value {
                Value::Scalar(expr) => self.set(*var, Some(expr)),
                _ => self.set(*var, None),
            },
            Value::Slice(Expr::Var(var)) => self.set(*var, value.length()),
            Value::Tuple(fields) => self.each_field(fields, &value, Self::store),
            _ => {}
        }
    }

    /// Hands each field of `value` to `assign`, keeping the later fields from the earlier assignments.
    fn each_field<T>(&mut self, targets: &[T], value: &Value, assign: fn(&mut Self, &T, Value)) {
        let mut fields: Vec<_> = (0..targets.len()).rev().map(|index| value.field(index)).collect();
        for target in targets {
            let field = fields.pop().unwrap_or(Value::Untracked);
            self.after(&mut fields, |this| assign(this, target, field));
        }
    }

    fn set(&mut self, var: VarId, value: Option<Expr>) {
        match value.filter(|value| self.type_of(value) == self.variables[var.0].ty) {
            Some(Expr::Var(same)) if same == var => {}
            Some(value) => self.emit(StmtKind::Assign(var, value)),
            None => self.emit(StmtKind::Unknown(var)),
        }
    }

    /// Evaluates `node` into `storage`. A sample or a call puts its result there directly.
    pub fn evaluate_into(&mut self, storage: &Value, node: &Node, shape: &Shape) {
        let value = self.lower(node, shape);
        if let (Value::Scalar(Expr::Var(var)), Value::Scalar(Expr::Var(result))) = (storage, &value)
            && self.is_temporary(*result)
            && self.variables[var.0].ty == self.variables[result.0].ty
        {
            let target = match self.block.last_mut().map(|last| &mut last.kind) {
                Some(StmtKind::Sample { var, .. }) => Some(var),
                Some(StmtKind::Call { results, .. }) if results.len() == 1 => results.first_mut(),
                _ => None,
            };
            if let Some(target) = target.filter(|target| **target == *result) {
                *target = *var;
                return;
            }
        }
        self.store(storage, value);
    }

    pub fn let_statement(&mut self, pattern: &Pattern, value: Option<&Node>) {
        let shape = self.shape_wanted_by(pattern);
        let value = match value {
            Some(node) => self.lower(node, &shape),
            // No run reads this, but the IR has paths that rustc knows to diverge.
            None => Value::unreachable(&shape),
        };
        self.bind(pattern, value, Adopt::Always);
    }

    fn storage_of(&self, local: usize, fields: &[usize]) -> Value {
        let whole = self.storage.get(&local).cloned().unwrap_or(Value::Untracked);
        fields.iter().fold(whole, |value, &index| value.field(index))
    }

    fn shape_of_target(&self, target: &Target) -> Shape {
        match target {
            Target::Local(local, fields) => fields
                .iter()
                .fold(self.shape_of_local(*local), |shape, &at| shape.field(at))
                .clone(),
            Target::Tuple(parts) => {
                Shape::Tuple(parts.iter().map(|part| self.shape_of_target(part)).collect())
            }
            Target::Parts(_) | Target::Untracked(_) => Shape::Untracked,
        }
    }

    pub fn assignment(&mut self, target: &Target, node: &Node) {
        let shape = self.shape_of_target(target);
        if let Target::Local(local, fields) = target {
            self.evaluate_into(&self.storage_of(*local, fields), node, &shape);
        } else {
            let value = self.lower(node, &shape);
            self.assign(target, value);
        }
    }

    fn assign(&mut self, target: &Target, value: Value) {
        match target {
            Target::Local(local, fields) => self.store(&self.storage_of(*local, fields), value),
            Target::Tuple(parts) => self.each_field(parts, &value, Self::assign),
            Target::Parts(parts) => self.each_field(parts, &Value::Untracked, Self::assign),
            Target::Untracked(place) => self.effects(place),
        }
    }

    /// `target op= node`. Rust evaluates the right side first.
    pub fn update(&mut self, op: ArithOp, types: &Shape, target: &Target, node: &Node) {
        let operand = self.lower(node, types.field(1));
        let current = match target {
            Target::Local(local, fields) => self.storage_of(*local, fields),
            _ => Value::Untracked,
        };
        let value = match (current, types.field(1)) {
            (Value::Scalar(left), Shape::Scalar(ty)) => {
                let right = self.scalar(operand, *ty);
                Value::Scalar(fold::arith(op, self.type_of(&left), left, right))
            }
            _ => Value::Untracked,
        };
        self.assign(target, value);
    }
}
