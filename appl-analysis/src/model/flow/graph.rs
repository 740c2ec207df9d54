//! A program as routines of nodes, each with one statement.

use appl_ir::{Expr, Guard, Label, Span, Stmt, StmtKind, VarId, Variable};

use crate::math::Digraph;

/// The control-flow graphs of a program, without what cannot affect its cost or its end.
/// A run starts in the first routine.
#[derive(Clone)]
pub(crate) struct FlowGraph<'p> {
    pub routines: Vec<Routine<'p>>,
    pub detail: Detail,
}

/// How a graph is arranged. All have the program's runs, and each suits another proof.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Detail {
    /// For listing states.
    AsWritten,
    /// For templates. A routine starts with its pre-condition, small callees are inlined, and a
    /// `while` loop's test is also made once before its head.
    Coarse,
    /// A loop's head comes after its test, tests cut draws into parts, and loops are split by phases
    /// and by remainders.
    Fine,
}

/// A function, sliced for the results that its callers use. A run enters it at node 0.
#[derive(Clone)]
pub(crate) struct Routine<'p> {
    pub nodes: Vec<Node<'p>>,
    /// The variables of the function and of those inlined into it, parameters first.
    pub variables: Vec<&'p Variable>,
    pub parameters: usize,
    /// How many results its callers use.
    pub results: usize,
    /// Whether the adversary has a say in it or in what it calls.
    pub has_adversary: bool,
}

/// One statement and what follows it.
#[derive(Clone)]
pub(crate) struct Node<'p> {
    /// Its blocks are empty: a `Loop` is a loop's head, and a `Block` does nothing. A `Call` names a routine.
    pub kind: StmtKind,
    /// Two nodes after an `If`, none after a `Return`, else one.
    pub next: Vec<usize>,
    pub span: Span,
    /// The statement of the program that begins at the node, if one does.
    pub stmt: Option<&'p Stmt>,
    /// The variables whose values matter before it, ascending.
    pub live: Vec<VarId>,
    /// Whether a cycle closes here.
    pub is_head: bool,
    /// Whether several edges lead here.
    pub is_join: bool,
}

/// What a node does that only leads on.
pub(crate) const SKIP: StmtKind = StmtKind::Block(Label(0), Vec::new());

impl FlowGraph<'_> {
    pub(super) fn call_graph(&self) -> Digraph {
        let callees = |routine: &Routine| routine.nodes.iter().filter_map(Node::callee).collect();
        Digraph(self.routines.iter().map(callees).collect())
    }
}

impl<'p> Routine<'p> {
    pub fn digraph(&self) -> Digraph {
        Digraph(self.nodes.iter().map(|node| node.next.clone()).collect())
    }

    pub fn add(&mut self, kind: StmtKind, next: Vec<usize>, span: Span) -> usize {
        self.nodes.push(Node::new(kind, next, span));
        self.nodes.len() - 1
    }

    /// Makes the node `at` do these assignments one after the other, and then go to `next`.
    pub fn assign_at(&mut self, at: usize, assignments: Vec<(VarId, Expr)>, next: usize) {
        let span = self.nodes[at].span;
        let add = |next, (var, value)| self.add(StmtKind::Assign(var, value), vec![next], span);
        let first = assignments.into_iter().rev().fold(next, add);
        if first != next {
            self.nodes[first].stmt = self.nodes[at].stmt;
        }
        (self.nodes[at].kind, self.nodes[at].next) = (SKIP, vec![first]);
    }

    /// Whether the node `at` is a call whose results are returned as they are.
    pub fn is_tail_call(&self, mut at: usize) -> bool {
        let StmtKind::Call { results, .. } = &self.nodes[at].kind else { return false };
        let mut holders = results.clone();
        loop {
            at = self.nodes[at].next[0];
            match &self.nodes[at].kind {
                StmtKind::Assign(var, Expr::Var(source)) if !holders.contains(var) => {
                    let Some(holder) = holders.iter_mut().find(|holder| *holder == source) else {
                        return false;
                    };
                    *holder = *var;
                }
                StmtKind::Return(values) => {
                    return values.iter().cloned().eq(holders.into_iter().map(Expr::Var));
                }
                _ => return false,
            }
        }
    }
}

impl Node<'_> {
    pub fn new(kind: StmtKind, next: Vec<usize>, span: Span) -> Self {
        Self { kind, next, span, stmt: None, live: Vec::new(), is_head: false, is_join: false }
    }

    pub fn is_live(&self, var: VarId) -> bool {
        self.live.binary_search(&var).is_ok()
    }

    /// Whether the adversary picks its value or its branch.
    pub fn is_choice(&self) -> bool {
        matches!(self.kind, StmtKind::Unknown(_) | StmtKind::If(Guard::Nondet | Guard::Unknown, ..))
    }

    pub fn callee(&self) -> Option<usize> {
        if let StmtKind::Call { callee, .. } = self.kind { Some(callee.0) } else { None }
    }
}
