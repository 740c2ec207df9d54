//! Programs in the syntax of the paper.
//!
//! What the paper's Appl lacks is spelt in its manner: `loop … od`, `block … end`, `break`, `return`,
//! `assume`, `*` for the adversary's choice, and `?` for a value from untracked code.

mod expr;

use std::collections::HashSet;
use std::fmt::{self, Write};

use crate::{
    Cost, Expr, Fault, Function, FunctionId, Guard, Label, Program, Stmt, StmtKind, VarId,
};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.annotated(&mut |_, _| None).trim_end())
    }
}

impl Program {
    /// The program's text, with the lines that `annotation` returns before each statement.
    #[doc(hidden)]
    pub fn annotated(
        &self,
        annotation: &mut dyn FnMut(FunctionId, &Stmt) -> Option<String>,
    ) -> String {
        let mut text = String::new();
        for (index, function) in self.functions().iter().enumerate() {
            if index > 0 {
                text.push('\n');
            }
            let annotation = &mut |statement: &Stmt| annotation(FunctionId(index), statement);
            let mut named = HashSet::new();
            find_named_labels(&function.body, None, &mut named);
            Printer { program: self, function, annotation, named, text: &mut text, depth: 0 }
                .function();
        }
        text
    }
}

struct Printer<'a> {
    program: &'a Program,
    function: &'a Function,
    annotation: &'a mut dyn FnMut(&Stmt) -> Option<String>,
    /// The labels that a jump must name.
    named: HashSet<Label>,
    text: &'a mut String,
    depth: usize,
}

impl Printer<'_> {
    fn line(&mut self, line: impl fmt::Display) {
        let _infallible = writeln!(self.text, "{:1$}{line}", "", 2 * self.depth);
    }

    fn function(&mut self) {
        let function = self.function;
        if function.requires != crate::Expr::bool(true) {
            self.line(format_args!("# pre-condition: {}", function.show(&function.requires)));
        }
        let parameters = self.names(&(0..function.parameters).map(VarId).collect::<Vec<_>>());
        self.line(format_args!("func {}({parameters}) begin", function.name));
        self.block(&function.body);
        self.line("end");
    }

    fn block(&mut self, statements: &[Stmt]) {
        let statements: Vec<_> = statements.iter().filter(|own| is_shown(own)).collect();
        self.depth += 1;
        if statements.is_empty() {
            self.line("skip");
        }
        for (index, statement) in statements.iter().enumerate() {
            self.annotate(statement);
            self.statement(statement, if index + 1 < statements.len() { ";" } else { "" });
        }
        self.depth -= 1;
    }

    fn annotate(&mut self, statement: &Stmt) {
        let annotation = (self.annotation)(statement).unwrap_or_default();
        annotation.lines().for_each(|line| self.line(line));
    }

    fn statement(&mut self, statement: &Stmt, separator: &str) {
        let last_line = match &statement.kind {
            StmtKind::If(guard, then, otherwise) => {
                self.line(format_args!("if {} then", self.guard(guard)));
                self.block(then);
                if otherwise.iter().any(is_shown) {
                    self.line("else");
                    self.block(otherwise);
                }
                "fi".to_owned()
            }
            StmtKind::Loop(label, body) => {
                let name = self.label(*label, "", ": ");
                if let Some((guard, round)) = as_while(*label, body) {
                    self.annotate(&body[0]);
                    self.line(format_args!("{name}while {} do", self.guard(guard)));
                    self.block(round);
                } else {
                    self.line(format_args!("{name}loop"));
                    self.block(body);
                }
                "od".to_owned()
            }
            StmtKind::Block(label, body) => {
                self.line(format_args!("{}block", self.label(*label, "", ": ")));
                self.block(body);
                "end".to_owned()
            }
            simple => self.simple(simple),
        };
        self.line(format_args!("{last_line}{separator}"));
    }

    fn simple(&self, kind: &StmtKind) -> String {
        let function = self.function;
        match kind {
            StmtKind::Assign(var, value) => {
                format!("{} := {}", self.names(&[*var]), function.show(value))
            }
            StmtKind::Sample { var, distribution, claimed } => {
                let claim = if *claimed { "claimed " } else { "" };
                format!(
                    "{} ~ {claim}{}",
                    self.names(&[*var]),
                    function.show_distribution(distribution)
                )
            }
            StmtKind::Unknown(var) => format!("{} := ?", self.names(&[*var])),
            StmtKind::Tick(amount, Cost::Named(name)) => {
                format!("tick({name}: {})", function.show(amount))
            }
            StmtKind::Tick(amount, _) => format!("tick({})", function.show(amount)),
            StmtKind::Assume(condition) => format!("assume({})", function.show(condition)),
            StmtKind::Check(condition, _) if *condition == Expr::bool(false) => "panic".to_owned(),
            StmtKind::Check(condition, _) => format!("assert({})", function.show(condition)),
            StmtKind::Break(label) => format!("break{}", self.label(*label, " ", "")),
            StmtKind::Continue(label) => format!("continue{}", self.label(*label, " ", "")),
            StmtKind::Call { callee, arguments, results } => {
                let becomes = if results.is_empty() { "" } else { " := " };
                let name = &self.program.functions()[callee.0].name;
                format!(
                    "{}{becomes}call {name}({})",
                    self.names(results),
                    function.show_all(arguments)
                )
            }
            StmtKind::Return(values) => {
                format!("return {}", function.show_all(values)).trim_end().to_owned()
            }
            StmtKind::If(..) | StmtKind::Loop(..) | StmtKind::Block(..) => String::new(),
        }
    }

    fn guard(&self, guard: &Guard) -> String {
        match guard {
            Guard::Test(condition) => self.function.show(condition),
            Guard::Prob { probability, claimed } => {
                let claim = if *claimed { "claimed " } else { "" };
                format!("{claim}prob({})", self.function.show(probability))
            }
            Guard::Nondet => "*".to_owned(),
            Guard::Unknown => "?".to_owned(),
        }
    }

    fn label(&self, label: Label, before: &str, after: &str) -> String {
        if self.named.contains(&label) {
            format!("{before}L{}{after}", label.0)
        } else {
            String::new()
        }
    }

    fn names(&self, variables: &[VarId]) -> String {
        let names = variables.iter().map(|var| self.function.variables[var.0].name.as_str());
        names.collect::<Vec<_>>().join(", ")
    }
}

/// The guard and the body of a loop that is a `while`.
fn as_while(label: Label, body: &[Stmt]) -> Option<(&Guard, &[Stmt])> {
    let [Stmt { kind: StmtKind::If(guard, round, otherwise), .. }] = body else { return None };
    matches!(otherwise[..], [Stmt { kind: StmtKind::Break(left), .. }] if left == label)
        .then_some((guard, round))
}

/// Finds the labels of jumps to anything but the `innermost` loop around them.
fn find_named_labels(statements: &[Stmt], innermost: Option<Label>, named: &mut HashSet<Label>) {
    for statement in statements {
        match &statement.kind {
            StmtKind::Break(label) | StmtKind::Continue(label) if innermost != Some(*label) => {
                named.insert(*label);
            }
            StmtKind::If(_, then, otherwise) => {
                find_named_labels(then, innermost, named);
                find_named_labels(otherwise, innermost, named);
            }
            StmtKind::Loop(label, body) => find_named_labels(body, Some(*label), named),
            StmtKind::Block(_, body) => find_named_labels(body, innermost, named),
            _ => {}
        }
    }
}

/// The checks of indices and of arithmetic are left out, as they are in Rust, and so are marks of rounding.
fn is_shown(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Check(_, fault) => {
            !matches!(fault, Fault::Index | Fault::Clamp) && !fault.is_overflow()
        }
        StmtKind::Assign(var, value @ Expr::Unary(..)) => {
            *value.without_rounding() != Expr::Var(*var)
        }
        StmtKind::If(Guard::Test(_) | Guard::Unknown, then, otherwise) => {
            then.iter().chain(otherwise).any(is_shown)
        }
        _ => true,
    }
}
