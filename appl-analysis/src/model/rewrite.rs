//! Walks that change a function's statements in place.

use appl_ir::{
    Expr, Function, FunctionId, Program, Rational, Span, Stmt, StmtKind, Type, VarId, Variable,
};

/// Calls `change` on each statement, after those inside it.
pub(crate) fn for_each_statement(block: &mut [Stmt], change: &mut impl FnMut(&mut Stmt)) {
    for stmt in block {
        stmt.kind.blocks_mut().into_iter().for_each(|inner| for_each_statement(inner, change));
        change(stmt);
    }
}

/// The program with the statements that `replace` gives in place of each one, inner ones first.
/// `replace` also gets the function's variables, and may add to them.
pub(crate) fn replaced(
    program: &Program,
    mut replace: impl FnMut(Stmt, &mut Vec<Variable>) -> Vec<StmtKind>,
) -> Program {
    program.rewritten(|Function { body, variables, .. }| {
        replace_in(body, &mut |stmt| replace(stmt, variables));
    })
}

/// The program whose entry starts by setting its parameters to `arguments`, and the arguments that
/// it still takes. An entry that calls itself keeps them all.
pub(crate) fn with_arguments_inside<'a>(
    program: &Program,
    arguments: &'a [Rational],
) -> (Program, &'a [Rational]) {
    if all_statements(program)
        .any(|stmt| matches!(stmt.kind, StmtKind::Call { callee: FunctionId::ENTRY, .. }))
    {
        return (program.clone(), arguments);
    }
    let mut is_entry = true;
    let bound = program.rewritten(|function| {
        if std::mem::take(&mut is_entry) {
            let values = arguments
                .iter()
                .zip(&function.variables)
                .map(|(value, own)| Expr::Const(value.clone(), own.ty));
            let assignments =
                (0..).map(VarId).zip(values).map(|(var, value)| StmtKind::Assign(var, value));
            function.body.splice(..0, at(function.span, assignments));
            (function.parameters, function.requires) = (0, Expr::bool(true));
        }
    });
    (bound, &[])
}

pub(crate) fn replace_in(block: &mut Vec<Stmt>, replace: &mut impl FnMut(Stmt) -> Vec<StmtKind>) {
    for mut stmt in std::mem::take(block) {
        stmt.kind.blocks_mut().into_iter().for_each(|inner| replace_in(inner, replace));
        block.extend(at(stmt.span, replace(stmt)));
    }
}

/// Statements at one line.
pub(crate) fn at(span: Span, kinds: impl IntoIterator<Item = StmtKind>) -> Vec<Stmt> {
    kinds.into_iter().map(|kind| Stmt { kind, span }).collect()
}

/// A new variable, with a name that starts as `name` does.
pub(crate) fn new_variable(variables: &mut Vec<Variable>, name: &str, ty: Type) -> VarId {
    let is_taken = variables.iter().any(|variable| variable.name == name);
    let name = if is_taken { format!("{name}_{}", variables.len()) } else { name.to_owned() };
    variables.push(Variable { name, ty });
    VarId(variables.len() - 1)
}

/// `expr` with the value that `value_of` gives in place of each variable that has one.
pub(crate) fn substituted(expr: &Expr, value_of: &impl Fn(VarId) -> Option<Expr>) -> Expr {
    let mut expr = expr.clone();
    for_each_part(&mut expr, &mut |part| {
        if let Expr::Var(var) = part
            && let Some(value) = value_of(*var)
        {
            *part = value;
        }
    });
    expr
}

/// Every statement of the program.
pub(crate) fn all_statements(program: &Program) -> impl Iterator<Item = &Stmt> {
    program.functions().iter().flat_map(|function| statements(&function.body))
}

/// Calls `change` on each expression of a statement, and on those inside it first. The statements
/// inside it are left alone.
pub(crate) fn for_each_expr(kind: &mut StmtKind, change: &mut impl FnMut(&mut Expr)) {
    kind.for_each_expr_mut(|expr| for_each_part(expr, change));
}

/// Calls `change` on an expression, after those inside it.
pub(crate) fn for_each_part(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
    expr.operands_mut().for_each(|operand| for_each_part(operand, change));
    change(expr);
}

/// Every statement of `body`, nested ones too, in source order.
pub(crate) fn statements(body: &[Stmt]) -> Vec<&Stmt> {
    let (mut all, mut stack) = (Vec::new(), Vec::from_iter(body.iter().rev()));
    while let Some(stmt) = stack.pop() {
        all.push(stmt);
        match &stmt.kind {
            StmtKind::If(_, then, otherwise) => stack.extend(then.iter().chain(otherwise).rev()),
            StmtKind::Loop(_, body) | StmtKind::Block(_, body) => stack.extend(body.iter().rev()),
            _ => {}
        }
    }
    all
}
