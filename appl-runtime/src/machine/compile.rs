//! The IR as a flat list of instructions, so that a step is quick and a configuration small.

use std::collections::HashMap;

use appl_ir::{
    ArithOp, CompareOp, Distribution, Expr, Function, FunctionId, Guard, Label, Overflow, Program,
    Span, Stmt, StmtKind, Type, UnaryOp, VarId,
};

use super::Question;
use super::cell::Cell;
use crate::Cause;

#[derive(Debug, Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// Where each instruction comes from.
    pub origins: Vec<Origin>,
    pub functions: Vec<Entry>,
    pub constants: Vec<Cell>,
}

#[derive(Debug)]
pub(super) struct Origin {
    pub function: FunctionId,
    pub span: Span,
    /// Whether a step of the paper's semantics starts here.
    pub starts_step: bool,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub first_instruction: usize,
    /// The size of a frame.
    pub cells: usize,
}

/// A constant, or a cell of the current frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub index: u32,
    pub is_in_frame: bool,
}

/// A result's place comes first. A branch goes on if its test is true, and else jumps.
#[derive(Debug)]
#[repr(u8)]
pub(super) enum Instruction {
    Copy(Place, Place),
    Unary(Place, UnaryOp, Type, Place),
    RealArith(Place, ArithOp, Place, Place),
    IntegerArith(Place, ArithOp, Type, Overflow, Place, Place),
    Cast(Place, Type, Type, Place),
    Sample(Place, Type, Box<Distribution<(Place, Type)>>),
    Unknown(Place, Type),
    Tick(Place),
    Compare(CompareOp, Type, Place, Place, usize),
    Coin(Place, usize),
    Ask(Question, usize),
    Jump(usize),
    /// A jump back to the head of a loop.
    Repeat(usize),
    Call {
        callee: FunctionId,
        arguments: Box<[Place]>,
        results: Box<[Place]>,
    },
    Return(Box<[Place]>),
    Fail(Cause),
}

impl Code {
    pub fn of(program: &Program) -> Self {
        let mut code = Self::default();
        for (index, function) in program.functions().iter().enumerate() {
            let first_instruction = code.instructions.len();
            let mut compiler = Compiler {
                code: &mut code,
                id: FunctionId(index),
                function,
                span: function.span,
                starts_step: true,
                free_cell: function.variables.len(),
                cells: function.variables.len(),
                labels: HashMap::new(),
            };
            compiler.check(&function.requires, Cause::Requires);
            compiler.block(&function.body);
            (compiler.span, compiler.starts_step) = (function.span, false);
            compiler.emit(Instruction::Return(Box::default()));
            let cells = compiler.cells;
            code.functions.push(Entry { first_instruction, cells });
        }
        code
    }
}

struct Compiler<'a> {
    code: &'a mut Code,
    id: FunctionId,
    function: &'a Function,
    span: Span,
    starts_step: bool,
    /// The next cell for an intermediate value of the current statement.
    free_cell: usize,
    cells: usize,
    /// For each label, its first instruction and the jumps that leave it.
    labels: HashMap<Label, (usize, Vec<usize>)>,
}

/// The target of a jump, until `Compiler::land` knows it.
const LATER: usize = usize::MAX;

impl Compiler<'_> {
    fn emit(&mut self, instruction: Instruction) -> usize {
        let starts_step = std::mem::take(&mut self.starts_step);
        self.code.origins.push(Origin { function: self.id, span: self.span, starts_step });
        self.code.instructions.push(instruction);
        self.code.instructions.len() - 1
    }

    /// Makes `jumps` go to the next instruction.
    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        let here = self.code.instructions.len();
        for jump in jumps {
            if let Instruction::Compare(.., target)
            | Instruction::Coin(_, target)
            | Instruction::Ask(_, target)
            | Instruction::Jump(target) = &mut self.code.instructions[jump]
            {
                *target = here;
            }
        }
    }

    fn block(&mut self, statements: &[Stmt]) {
        for statement in statements {
            (self.span, self.starts_step) = (statement.span, true);
            self.free_cell = self.function.variables.len();
            match &statement.kind {
                StmtKind::If(guard, then, otherwise) => {
                    let mut jumps = self.guard(guard);
                    self.block(then);
                    if !otherwise.is_empty() {
                        let over = self.emit(Instruction::Jump(LATER));
                        self.land(std::mem::replace(&mut jumps, vec![over]));
                        self.block(otherwise);
                    }
                    self.land(jumps);
                }
                StmtKind::Loop(label, body) | StmtKind::Block(label, body) => {
                    let head = self.code.instructions.len();
                    self.labels.insert(*label, (head, Vec::new()));
                    self.block(body);
                    if matches!(statement.kind, StmtKind::Loop(..)) {
                        self.span = statement.span;
                        self.emit(Instruction::Repeat(head));
                    }
                    let exits = self.labels.remove(label).unwrap_or_default().1;
                    self.land(exits);
                }
                simple => self.simple(simple),
            }
        }
    }

    fn simple(&mut self, kind: &StmtKind) {
        let instruction = match kind {
            StmtKind::Assign(var, value) => return self.evaluate_into(variable(*var), value),
            StmtKind::Assume(condition) => return self.check(condition, Cause::Assume),
            StmtKind::Check(condition, fault) => {
                let cause = match fault {
                    appl_ir::Fault::Requires => Cause::Requires,
                    appl_ir::Fault::Overflow => Cause::Overflow,
                    appl_ir::Fault::NotFinite => Cause::NotFinite,
                    other => Cause::Panic(other.to_string()),
                };
                return self.check(condition, cause);
            }
            StmtKind::Sample { var, distribution, .. } => {
                let distribution =
                    distribution.map(|expr| (self.evaluate(expr), self.type_of(expr)));
                Instruction::Sample(
                    variable(*var),
                    self.function.variables[var.0].ty,
                    distribution.into(),
                )
            }
            StmtKind::Unknown(var) => {
                Instruction::Unknown(variable(*var), self.function.variables[var.0].ty)
            }
            StmtKind::Tick(amount, _) => Instruction::Tick(self.evaluate(amount)),
            StmtKind::Break(label) => {
                let jump = self.code.instructions.len();
                self.labels.entry(*label).or_default().1.push(jump);
                Instruction::Jump(LATER)
            }
            StmtKind::Continue(label) => Instruction::Repeat(self.labels[label].0),
            StmtKind::Call { callee, arguments, results } => Instruction::Call {
                callee: *callee,
                arguments: arguments.iter().map(|argument| self.evaluate(argument)).collect(),
                results: results.iter().copied().map(variable).collect(),
            },
            StmtKind::Return(values) => {
                Instruction::Return(values.iter().map(|value| self.evaluate(value)).collect())
            }
            StmtKind::If(..) | StmtKind::Loop(..) | StmtKind::Block(..) => return,
        };
        self.emit(instruction);
    }

    fn check(&mut self, condition: &Expr, cause: Cause) {
        if *condition != Expr::bool(true) {
            let passed = self.jump_if(true, condition);
            self.emit(Instruction::Fail(cause));
            self.land(passed);
        }
    }

    /// Returns the jumps that are taken if the guard is false.
    fn guard(&mut self, guard: &Guard) -> Vec<usize> {
        let branch = match guard {
            Guard::Test(condition) => return self.jump_if(false, condition),
            Guard::Prob { probability, .. } => Instruction::Coin(self.evaluate(probability), LATER),
            Guard::Nondet => Instruction::Ask(Question::Nondet, LATER),
            Guard::Unknown => Instruction::Ask(Question::Condition, LATER),
        };
        vec![self.emit(branch)]
    }

    /// Returns the jumps that are taken if `condition` comes out as `truth`.
    fn jump_if(&mut self, truth: bool, condition: &Expr) -> Vec<usize> {
        match condition {
            Expr::Unary(UnaryOp::Not, _, inner) => self.jump_if(!truth, inner),
            Expr::And(left, right) | Expr::Or(left, right) => {
                let decisive = matches!(condition, Expr::Or(..));
                let decided = self.jump_if(decisive, left);
                let mut jumps = self.jump_if(truth, right);
                if decisive == truth {
                    jumps.extend(decided)
                } else {
                    self.land(decided)
                }
                jumps
            }
            Expr::Compare(op, left, right) => {
                let op = if truth { opposite(*op) } else { *op };
                let (ty, left, right) =
                    (self.type_of(left), self.evaluate(left), self.evaluate(right));
                vec![self.emit(Instruction::Compare(op, ty, left, right, LATER))]
            }
            _ => {
                let is_true =
                    Expr::Compare(CompareOp::Eq, condition.clone().into(), Expr::bool(true).into());
                self.jump_if(truth, &is_true)
            }
        }
    }

    fn evaluate(&mut self, expr: &Expr) -> Place {
        match expr {
            Expr::Var(var) => variable(*var),
            Expr::Const(number, ty) => {
                let cell = Cell::of(number, *ty);
                if cell.is_none() {
                    self.emit(Instruction::Fail(if *ty == Type::Real {
                        Cause::NotFinite
                    } else {
                        Cause::Overflow
                    }));
                }
                self.code.constants.push(cell.unwrap_or_default());
                Place { index: self.code.constants.len() as u32 - 1, is_in_frame: false }
            }
            _ => {
                let place = variable(VarId(self.free_cell));
                self.free_cell += 1;
                self.cells = self.cells.max(self.free_cell);
                self.evaluate_into(place, expr);
                place
            }
        }
    }

    fn evaluate_into(&mut self, to: Place, expr: &Expr) {
        let instruction = match expr {
            Expr::Var(_) | Expr::Const(..) => Instruction::Copy(to, self.evaluate(expr)),
            Expr::Unary(op, ty, value) => Instruction::Unary(to, *op, *ty, self.evaluate(value)),
            Expr::Cast { from, to: ty, value } => {
                Instruction::Cast(to, *from, *ty, self.evaluate(value))
            }
            Expr::Arith { op, ty: Type::Real, left, right, .. } => {
                Instruction::RealArith(to, *op, self.evaluate(left), self.evaluate(right))
            }
            Expr::Arith { op, ty, overflow, left, right } => Instruction::IntegerArith(
                to,
                *op,
                *ty,
                *overflow,
                self.evaluate(left),
                self.evaluate(right),
            ),
            Expr::Compare(..) | Expr::And(..) | Expr::Or(..) => {
                let if_false = self.jump_if(false, expr);
                self.evaluate_into(to, &Expr::bool(true));
                let over = self.emit(Instruction::Jump(LATER));
                self.land(if_false);
                self.evaluate_into(to, &Expr::bool(false));
                return self.land([over]);
            }
        };
        self.emit(instruction);
    }

    fn type_of(&self, expr: &Expr) -> Type {
        expr.type_in(&self.function.variables)
    }
}

fn variable(var: VarId) -> Place {
    Place { index: var.0 as u32, is_in_frame: true }
}

/// The machine's reals are never NaN, so this is the negation.
fn opposite(op: CompareOp) -> CompareOp {
    match op {
        CompareOp::Lt => CompareOp::Ge,
        CompareOp::Le => CompareOp::Gt,
        CompareOp::Eq => CompareOp::Ne,
        CompareOp::Ne => CompareOp::Eq,
        CompareOp::Ge => CompareOp::Lt,
        CompareOp::Gt => CompareOp::Le,
    }
}
