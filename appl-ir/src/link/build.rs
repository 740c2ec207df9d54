//! The function under construction: its variables, and the statements so far.

use std::collections::{HashMap, HashSet};

use super::control::JumpTarget;
use super::shape::Shape;
use super::value::Value;
use super::{Description, Signature, fold};
use crate::{Expr, Function, FunctionId, Label, Span, Stmt, StmtKind, Type, VarId, Variable};

pub(super) struct Builder<'a> {
    pub description: &'a Description,
    pub signature: &'a Signature,
    pub callees: Vec<(FunctionId, &'a Signature)>,
    /// A temporary has no name yet.
    pub variables: Vec<Variable>,
    /// The variables that hold each local that is followed.
    pub storage: HashMap<usize, Value>,
    pub targets: HashMap<usize, JumpTarget>,
    pub block: Vec<Stmt>,
    pub span: Span,
    labels: u32,
}

impl<'a> Builder<'a> {
    pub fn new(
        description: &'a Description,
        signature: &'a Signature,
        callees: Vec<(FunctionId, &'a Signature)>,
    ) -> Self {
        let (variables, storage, targets, block, labels) = Default::default();
        let span = description.source.sites[0];
        Self { description, signature, callees, variables, storage, targets, block, span, labels }
    }

    pub fn function(mut self) -> Function {
        let (source, signature) = (self.description.source, self.signature);
        let arguments: Vec<_> =
            signature.parameters.iter().map(|shape| self.allocate(shape)).collect();
        let parameters = self.variables.len();
        for (parameter, argument) in source.parameters.iter().zip(arguments) {
            self.bind_parameter(parameter, argument);
        }
        let requires = source.requires.iter().map(|condition| self.pure_part(condition));
        let requires = requires.fold(Expr::bool(true), fold::and);
        self.leave_with(&source.body);
        Function {
            name: source.name.to_owned(),
            variables: self.variables,
            parameters,
            results: signature.result.types(),
            requires,
            body: self.block,
            span: source.sites[0],
            source: source.text,
        }
    }

    pub fn shape(&self, slot: usize) -> &'a Shape {
        &self.description.shapes[slot]
    }

    pub fn emit(&mut self, kind: StmtKind) {
        self.block.push(Stmt { kind, span: self.span });
    }

    /// The statements that `build` emits, kept apart.
    pub fn nested<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> (Vec<Stmt>, T) {
        let outer = std::mem::take(&mut self.block);
        let result = build(self);
        (std::mem::replace(&mut self.block, outer), result)
    }

    pub fn statements(&mut self, build: impl FnOnce(&mut Self)) -> Vec<Stmt> {
        self.nested(build).0
    }

    pub fn at<T>(&mut self, site: usize, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.span, self.description.source.sites[site]);
        let result = build(self);
        self.span = outer;
        result
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn temporary(&mut self, ty: Type) -> VarId {
        self.variables.push(Variable { name: String::new(), ty });
        VarId(self.variables.len() - 1)
    }

    pub fn is_temporary(&self, var: VarId) -> bool {
        self.variables[var.0].name.is_empty()
    }

    /// Temporaries for a value of this shape.
    pub fn allocate(&mut self, shape: &Shape) -> Value {
        Value::of_shape(shape, &mut |ty| Expr::Var(self.temporary(ty)))
    }

    pub fn type_of(&self, expr: &Expr) -> Type {
        expr.type_in(&self.variables)
    }

    pub fn shape_of(&self, value: &Value) -> Shape {
        match value {
            Value::Scalar(expr) => Shape::Scalar(self.type_of(expr)),
            Value::Unknown(ty) => Shape::Scalar(*ty),
            Value::Tuple(fields) => Shape::Tuple(fields.iter().map(|f| self.shape_of(f)).collect()),
            _ => Shape::Untracked,
        }
    }

    /// `value` as rustc types it. What is known must agree with that, or it is dropped.
    pub fn conform(&mut self, value: Value, shape: &Shape) -> Value {
        match (shape, value) {
            (Shape::Scalar(ty), Value::Scalar(expr)) if self.type_of(&expr) == *ty => {
                Value::Scalar(expr)
            }
            (Shape::Scalar(ty), _) => Value::Unknown(*ty),
            (Shape::Slice | Shape::Vector, value) => {
                Value::Slice(value.length().unwrap_or_else(|| self.unknown(fold::USIZE)))
            }
            (Shape::Array(length), _) => Value::Array(*length),
            (Shape::Tuple(shapes), value) => {
                let fields = shapes.iter().enumerate();
                Value::Tuple(
                    fields.map(|(at, shape)| self.conform(value.field(at), shape)).collect(),
                )
            }
            (
                _,
                passing @ (Value::Range { .. }
                | Value::Sequence(_)
                | Value::Optional(..)
                | Value::Ordering(..)),
            ) => passing,
            _ => Value::Untracked,
        }
    }

    /// A new variable with any value of the type.
    pub fn unknown(&mut self, ty: Type) -> Expr {
        let var = self.temporary(ty);
        self.emit(StmtKind::Unknown(var));
        Expr::Var(var)
    }

    /// The expression of a value whose type is `ty`.
    pub fn scalar(&mut self, value: Value, ty: Type) -> Expr {
        match value {
            Value::Scalar(expr) if self.type_of(&expr) == ty => expr,
            _ => self.unknown(ty),
        }
    }

    /// One expression for each of the shape's variables.
    pub fn flatten(&mut self, value: Value, shape: &Shape) -> Vec<Expr> {
        match shape {
            Shape::Scalar(ty) => vec![self.scalar(value, *ty)],
            Shape::Slice | Shape::Vector => Vec::from_iter(self.conform(value, shape).length()),
            Shape::Tuple(shapes) => {
                let fields = shapes.iter().enumerate();
                fields.flat_map(|(at, shape)| self.flatten(value.field(at), shape)).collect()
            }
            Shape::Untracked | Shape::Array(_) | Shape::Range(_) => Vec::new(),
        }
    }

    /// Evaluates `expr` now, into a temporary that takes its place.
    pub fn keep(&mut self, expr: &mut Expr) {
        let var = self.temporary(self.type_of(expr));
        let value = std::mem::replace(expr, Expr::Var(var));
        self.emit(StmtKind::Assign(var, value));
    }

    /// Evaluates now those parts of `values` that read a variable in `changed`.
    pub fn protect(&mut self, values: &mut [Value], changed: &HashSet<VarId>) {
        for value in values {
            match value {
                Value::Tuple(fields) => self.protect(fields, changed),
                // The payload may have no value while the condition is false.
                Value::Optional(is_some, payload) => {
                    let payload = std::slice::from_mut(&mut **payload);
                    let copies = self.statements(|this| this.protect(payload, changed));
                    for var in copies.iter().flat_map(|copy| assigned(std::slice::from_ref(copy))) {
                        self.emit(StmtKind::Assign(var, fold::number(0, self.variables[var.0].ty)));
                    }
                    self.branch(self.test(is_some.clone()), copies, Vec::new());
                    self.keep_if_changed([is_some], changed);
                }
                _ => self.keep_if_changed(value.exprs_mut(), changed),
            }
        }
    }

    fn keep_if_changed<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e mut Expr>,
        changed: &HashSet<VarId>,
    ) {
        exprs.into_iter().filter(|expr| reads_any(expr, changed)).for_each(|expr| self.keep(expr));
    }

    /// Runs `build`, whose statements must not alter the values that were computed `earlier`.
    pub fn after<T>(&mut self, earlier: &mut [Value], build: impl FnOnce(&mut Self) -> T) -> T {
        let (statements, result) = self.nested(build);
        if !statements.is_empty() && !earlier.is_empty() {
            self.protect(earlier, &assigned(&statements));
        }
        self.block.extend(statements);
        result
    }
}

pub(super) fn reads_any(expr: &Expr, variables: &HashSet<VarId>) -> bool {
    let mut reads = false;
    expr.for_each_var(&mut |var| reads |= variables.contains(&var));
    reads
}

/// The variables that the statements may change.
pub(super) fn assigned(statements: &[Stmt]) -> HashSet<VarId> {
    let mut variables = HashSet::new();
    super::cleanup::visit(statements, &mut |statement| match &statement.kind {
        StmtKind::Assign(var, _) | StmtKind::Unknown(var) | StmtKind::Sample { var, .. } => {
            variables.insert(*var);
        }
        StmtKind::Call { results, .. } => variables.extend(results),
        _ => {}
    });
    variables
}
