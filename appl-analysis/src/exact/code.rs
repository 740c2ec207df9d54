//! A function's structured statements as a flat list of instructions.

use appl_ir::{Expr, Function, Label, Span, Stmt, StmtKind};

static RETURN_NOTHING: StmtKind = StmtKind::Return(Vec::new());

/// An instruction's successors come before it in the list, except for the body of a loop.
pub(super) struct Code<'p> {
    pub instructions: Vec<Instruction<'p>>,
    pub entry: usize,
}

/// A statement other than `Block`, `Break` and `Continue`. A `Loop` stands for the loop's head.
pub(super) struct Instruction<'p> {
    pub kind: &'p StmtKind,
    pub span: Span,
    pub next: usize,
    /// The second branch of an `If`; otherwise the same as `next`.
    pub otherwise: usize,
}

/// Where `Break` and `Continue` lead for one label.
struct Scope {
    label: Label,
    start: usize,
    end: usize,
}

impl<'p> Code<'p> {
    pub fn new(function: &'p Function) -> Self {
        let mut code = Self { instructions: Vec::new(), entry: 0 };
        let end = code.push(&RETURN_NOTHING, function.span, 0, 0);
        code.entry = code.lower(&function.body, end, &mut Vec::new());
        code
    }

    /// Whether the instruction at `at` is a call whose results are returned as they are.
    pub fn is_tail_call(&self, mut at: usize) -> bool {
        let StmtKind::Call { results, .. } = self.instructions[at].kind else { return false };
        let mut holders = results.clone();
        loop {
            at = self.instructions[at].next;
            match self.instructions[at].kind {
                StmtKind::Assign(var, Expr::Var(source)) if !holders.contains(var) => {
                    match holders.iter_mut().find(|holder| *holder == source) {
                        Some(holder) => *holder = *var,
                        None => return false,
                    }
                }
                StmtKind::Return(values) => {
                    return values.iter().cloned().eq(holders.into_iter().map(Expr::Var));
                }
                _ => return false,
            }
        }
    }

    /// Adds `block`, which goes on to `next`, and returns where it starts.
    fn lower(&mut self, block: &'p [Stmt], mut next: usize, scopes: &mut Vec<Scope>) -> usize {
        for Stmt { kind, span } in block.iter().rev() {
            let scope = |label: &Label| {
                scopes.iter().rfind(|scope| scope.label == *label).expect("labels are in scope")
            };
            next = match kind {
                StmtKind::Break(label) => scope(label).end,
                StmtKind::Continue(label) => scope(label).start,
                StmtKind::If(_, first, second) => {
                    let first = self.lower(first, next, scopes);
                    let second = self.lower(second, next, scopes);
                    self.push(kind, *span, first, second)
                }
                StmtKind::Block(label, body) => {
                    self.lower_in(Scope { label: *label, start: next, end: next }, body, scopes)
                }
                StmtKind::Loop(label, body) => {
                    let head = self.push(kind, *span, 0, 0);
                    let body = self.lower_in(
                        Scope { label: *label, start: head, end: next },
                        body,
                        scopes,
                    );
                    self.instructions[head].next = body;
                    self.instructions[head].otherwise = body;
                    head
                }
                _ => self.push(kind, *span, next, next),
            };
        }
        next
    }

    fn lower_in(&mut self, scope: Scope, body: &'p [Stmt], scopes: &mut Vec<Scope>) -> usize {
        let after_body = scope.start;
        scopes.push(scope);
        let start = self.lower(body, after_body, scopes);
        scopes.pop();
        start
    }

    fn push(&mut self, kind: &'p StmtKind, span: Span, next: usize, otherwise: usize) -> usize {
        self.instructions.push(Instruction { kind, span, next, otherwise });
        self.instructions.len() - 1
    }
}
