//! Gives each real that a followed test depends on a *twin*, which holds the float of a run.
//!
//! The test reads the twins. Ticks, probabilities and all else go on reading the ideal values, so
//! three ticks of 0.1 still cost 0.3.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use appl_ir::{
    ArithOp, Expr, Fault, Function, FunctionId, Precision, Program, Span, Stmt, StmtKind, Type,
    UnaryOp, VarId, Variable,
};

use super::ties::Ties;
use crate::model::estimate::Placed;
use crate::model::rewrite::{
    all_statements, at, for_each_expr, for_each_statement, new_variable, replace_in, statements,
};

/// The program with each expression in `treatments` rewritten.
pub(super) fn with_twins(program: &Program, treatments: &Treatments) -> Program {
    let mut functions = program.functions().to_vec();
    // The entry's parameters are fixed, so its recursive calls go to a copy.
    let calls_entry =
        |stmt: &Stmt| matches!(stmt.kind, StmtKind::Call { callee: FunctionId::ENTRY, .. });
    if all_statements(program).any(calls_entry) {
        let copy = FunctionId(functions.len());
        functions.push(functions[0].clone());
        for function in &mut functions {
            for_each_statement(&mut function.body, &mut |stmt| {
                if let StmtKind::Call { callee: callee @ FunctionId::ENTRY, .. } = &mut stmt.kind {
                    *callee = copy;
                }
            });
        }
    }
    let needs = needs(&functions, treatments);
    let parameters: Vec<_> = functions.iter().map(|function| function.parameters).collect();
    for (id, function) in functions.iter_mut().enumerate() {
        let Function { body, variables, .. } = function;
        let mut twin_of = |var: &VarId| {
            let name = format!("float({})", variables[var.0].name);
            (*var, new_variable(variables, &name, Type::Real))
        };
        let twins: BTreeMap<_, _> = needs[id].variables.iter().map(&mut twin_of).collect();
        let mut rewriter = Rewriter { variables, twins: &twins, treatments, ties: Ties::default() };
        replace_in(body, &mut |stmt| rewriter.statement(stmt, &needs[id], &needs, &parameters));

        function.results.extend(needs[id].results.iter().map(|_| Type::Real));
        let passed = twins.range(..VarId(function.parameters));
        if id == FunctionId::ENTRY.0 {
            let start = passed.map(|(var, twin)| StmtKind::Assign(*twin, nearest(Expr::Var(*var))));
            function.body.splice(..0, at(function.span, start));
        } else {
            make_parameters(function, &passed.map(|(_, twin)| *twin).collect::<Vec<_>>());
        }
    }
    Program::new(functions).with_notes(program.notes().clone())
}

/// The variables and the results of one function that need twins.
#[derive(Clone, Default, PartialEq)]
struct Needs {
    variables: BTreeSet<VarId>,
    results: BTreeSet<usize>,
}

fn needs(functions: &[Function], treatments: &Treatments) -> Vec<Needs> {
    let mut all = vec![Needs::default(); functions.len()];
    loop {
        let before = all.clone();
        for (id, function) in functions.iter().enumerate() {
            for stmt in statements(&function.body).into_iter().rev() {
                let mut read = followed(stmt, treatments);
                match &stmt.kind {
                    StmtKind::Assign(var, value) if all[id].variables.contains(var) => {
                        read.push(value)
                    }
                    StmtKind::Return(values) => {
                        read.extend(all[id].results.iter().map(|&at| &values[at]))
                    }
                    StmtKind::Call { callee, arguments, results } => {
                        let used = (0..results.len())
                            .filter(|&at| all[id].variables.contains(&results[at]));
                        let used: Vec<_> = used.collect();
                        all[callee.0].results.extend(used);
                        let passed = all[callee.0].variables.iter();
                        read.extend(passed.filter_map(|var| arguments.get(var.0)));
                    }
                    _ => {}
                }
                read.into_iter()
                    .for_each(|expr| reals_in(expr, &function.variables, &mut all[id].variables));
            }
        }
        if all == before {
            return all;
        }
    }
}

/// The operands of the expressions in `stmt` that are followed.
fn followed<'s>(stmt: &'s Stmt, treatments: &Treatments) -> Vec<&'s Expr> {
    let (mut parts, mut found) = (stmt.kind.exprs(), Vec::new());
    while let Some(part) = parts.pop().filter(|_| !is_trusted(&stmt.kind)) {
        if treatment(treatments, stmt.span, part) == Some(Treatment::Follow) {
            found.extend(part.operands());
        }
        parts.extend(part.operands());
    }
    found
}

fn treatment(treatments: &Treatments, span: Span, expr: &Expr) -> Option<Treatment> {
    expr.operands().next()?;
    treatments.get(&(span, expr.clone())).copied()
}

/// The real variables that a real is computed from, other than through integers.
fn reals_in(expr: &Expr, variables: &[Variable], found: &mut BTreeSet<VarId>) {
    match expr {
        _ if expr.type_in(variables) != Type::Real => {}
        Expr::Var(var) => _ = found.insert(*var),
        _ => expr.operands().for_each(|operand| reals_in(operand, variables, found)),
    }
}

fn rounded(precision: Precision, value: Expr) -> Expr {
    match value {
        Expr::Const(number, ty) => Expr::Const(precision.round(number), ty),
        _ if precision == Precision::Full => value,
        _ => Expr::Unary(UnaryOp::Round(precision), Type::Real, value.into()),
    }
}

fn nearest(value: Expr) -> Expr {
    rounded(Precision::Double, value)
}

struct Rewriter<'a> {
    variables: &'a mut Vec<Variable>,
    twins: &'a BTreeMap<VarId, VarId>,
    treatments: &'a Treatments,
    ties: Ties,
}

impl Rewriter<'_> {
    fn statement(
        &mut self,
        stmt: Stmt,
        own: &Needs,
        all: &[Needs],
        parameters: &[usize],
    ) -> Vec<StmtKind> {
        let Stmt { mut kind, span } = stmt;
        if is_trusted(&kind) {
            return vec![kind];
        }
        let (mut before, mut floats, mut after) = (Vec::new(), Vec::new(), Vec::new());
        match &kind {
            StmtKind::Assign(var, value) if self.twins.contains_key(var) => {
                // Each of the two new values may read the other's old one.
                let held = new_variable(self.variables, "float", Type::Real);
                before.push(StmtKind::Assign(held, self.float(value, span)));
                after.push(StmtKind::Assign(self.twins[var], Expr::Var(held)));
            }
            StmtKind::Sample { var, .. } | StmtKind::Unknown(var)
                if self.twins.contains_key(var) =>
            {
                after.push(StmtKind::Assign(self.twins[var], nearest(Expr::Var(*var))));
            }
            StmtKind::Return(values) => {
                floats.extend(own.results.iter().map(|&at| self.float(&values[at], span)));
            }
            StmtKind::Call { callee, arguments, .. } => {
                let passed = all[callee.0].variables.range(..VarId(parameters[callee.0]));
                floats.extend(passed.map(|var| self.float(&arguments[var.0], span)));
            }
            _ => {}
        }
        kind.for_each_expr_mut(|expr| *expr = self.ideal(expr, span));
        match &mut kind {
            StmtKind::Return(values) => values.extend(floats),
            StmtKind::Call { callee, arguments, results } => {
                arguments.extend(floats);
                for &at in &all[callee.0].results {
                    let twin = self.twins.get(&results[at]).copied();
                    results.push(
                        twin.unwrap_or_else(|| new_variable(self.variables, "float", Type::Real)),
                    );
                }
            }
            _ => {}
        }
        let (choices, kind) = self.ties.decide(kind, span);
        [choices, before, vec![kind], after].concat()
    }

    /// `expr` over the ideal values, but for its parts that have a treatment.
    fn ideal(&mut self, expr: &Expr, span: Span) -> Expr {
        let treatment = treatment(self.treatments, span, expr);
        let mut rewritten = expr.clone();
        for operand in rewritten.operands_mut() {
            let follows = treatment == Some(Treatment::Follow);
            *operand = if follows { self.float(operand, span) } else { self.ideal(operand, span) };
        }
        match treatment {
            Some(Treatment::Tie) => self.ties.either_way(rewritten, self.variables),
            Some(Treatment::Unknown) => self.ties.any_way(rewritten, self.variables),
            _ => rewritten,
        }
    }

    /// The float that a run computes for a real.
    fn float(&mut self, expr: &Expr, span: Span) -> Expr {
        let value = self.unrounded(expr, span);
        match expr {
            _ if expr.type_in(self.variables) != Type::Real => value,
            Expr::Arith { op: ArithOp::Min | ArithOp::Max | ArithOp::Rem, .. } => value,
            Expr::Const(..) | Expr::Arith { .. } | Expr::Cast { .. } => nearest(value),
            _ => value,
        }
    }

    /// As [`Self::float`], before the result of the outermost operator is rounded.
    fn unrounded(&mut self, expr: &Expr, span: Span) -> Expr {
        match expr {
            _ if expr.type_in(self.variables) != Type::Real => self.ideal(expr, span),
            Expr::Var(var) => Expr::Var(self.twins[var]),
            Expr::Unary(UnaryOp::Rounded(precision), _, operand) => {
                rounded(*precision, self.unrounded(operand, span))
            }
            _ => {
                let mut value = expr.clone();
                value.operands_mut().for_each(|operand| *operand = self.float(operand, span));
                value
            }
        }
    }
}

/// Makes these variables the function's last parameters.
fn make_parameters(function: &mut Function, added: &[VarId]) {
    let old = (0..function.variables.len()).map(VarId);
    let locals = old.clone().skip(function.parameters).filter(|var| !added.contains(var));
    let order: Vec<_> =
        old.take(function.parameters).chain(added.iter().copied()).chain(locals).collect();
    let places: BTreeMap<_, _> =
        order.iter().enumerate().map(|(at, var)| (*var, VarId(at))).collect();
    for_each_statement(&mut function.body, &mut |stmt| {
        stmt.kind.written_mut().iter_mut().for_each(|var| *var = places[var]);
        for_each_expr(&mut stmt.kind, &mut |expr| {
            if let Expr::Var(var) = expr {
                *var = places[var];
            }
        });
    });
    function.variables = order.iter().map(|var| function.variables[var.0].clone()).collect();
    function.parameters += added.len();
}

/// What a proof does about an expression that rounding may turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Treatment {
    /// It is evaluated on a run's floats.
    Follow,
    /// It is evaluated on the ideal values, and comes out either way at a tie.
    Tie,
    /// It may have any outcome.
    Unknown,
    /// It is evaluated on the ideal values, which are a run's unless they grow very large.
    Trust,
}

pub(super) type Treatments = HashMap<Placed, Treatment>;

/// Whether the statement's condition is trusted of the ideal values, however a run rounds.
pub(super) fn is_trusted(kind: &StmtKind) -> bool {
    matches!(kind, StmtKind::Assume(_) | StmtKind::Check(_, Fault::Overflow | Fault::NotFinite))
}
