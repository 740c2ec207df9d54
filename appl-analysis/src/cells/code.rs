//! The program as refinement runs it: one routine, and the nodes before which states are kept.

use appl_ir::{
    ArithOp, CompareOp, Distribution, Expr, Fault, Guard, Program, Rational, StmtKind, Type,
    UnaryOp, VarId, Variable,
};

use super::event::Countdown;
use super::lower::SPARE;
use super::{hoist, lower, merge};
use crate::limits::{MAX_PATHS_BETWEEN_STATES, MAX_UNROLLED_NODES};
use crate::math::{Digraph, FloatRange, Law};
use crate::model::{
    Detail, FlowGraph, Node, Numbers, Routine, constant, estimate, for_each_expr, replaced,
};

pub(super) struct Code {
    /// A run starts at the first. Their expressions have a variable in place of each constant.
    pub nodes: Vec<Node<'static>>,
    /// For each node, whether a state is kept before it.
    pub is_stop: Vec<bool>,
    /// For each node that draws, its distribution, with `None` for each parameter that is not constant.
    pub laws: Vec<Option<Distribution<Option<Rational>>>>,
    /// For each variable, whether its values are whole, and the range in which it starts.
    pub variables: Vec<(bool, FloatRange)>,
    /// If the cost is whether an event happens, what decides that.
    pub countdown: Option<Countdown>,
    /// Whether no tick is negative.
    pub ticks_rise: bool,
    pub has_adversary: bool,
    /// Whether a number comes from untracked code. No cell can make that more certain.
    pub has_unknown_numbers: bool,
    /// Whether a bounded operand may have an unbounded result, as 0 has under `ln`.
    pub has_poles: bool,
    /// A variable that may come ever closer to 0. Runs escape there, as they do toward an infinity.
    pub shrinking: Option<VarId>,
}

impl Code {
    /// With an `event`, the cost is 1 if the program's cost stands in that relation to a threshold.
    pub fn new(program: &Program, arguments: &[Rational], event: Option<CompareOp>) -> Self {
        let (mut graph, mut ticks_rise) =
            (flattened(program, arguments), ticks_rise(program, arguments));
        let countdown = event.map(|relation| {
            if merge::defer_ticks(&mut graph.routines[0]) {
                (graph, ticks_rise) = (graph.sliced(0), false);
            }
            graph.routines[0].variables.push(&SPARE);
            Countdown::insert(&mut graph.routines[0], relation, ticks_rise)
        });
        let mut code = Self::of_graph(graph);
        if let Some(Countdown { var, unit, .. }) = &countdown {
            code.variables[var.0].0 = unit.is_some();
        }
        Self { ticks_rise: ticks_rise || event.is_some(), countdown, ..code }
    }

    /// For the moments of a graph that is [`flattened`], whose ticks may have either sign.
    pub fn of_graph(mut graph: FlowGraph) -> Self {
        lower::into_branches(&mut graph.routines[0]);
        loop {
            graph = graph.sliced(0);
            let routine = &mut graph.routines[0];
            let draws = Vec::from_iter(
                routine
                    .digraph()
                    .depth_first([0])
                    .postorder
                    .into_iter()
                    .filter(|&at| is_draw(&routine.nodes[at])),
            );
            if !draws.into_iter().any(|draw| hoist::over_draw(routine, draw)) {
                break;
            }
        }
        Self::of_routine(&graph.routines[0])
    }

    fn of_routine(routine: &Routine) -> Self {
        let any_value = |variable: &&Variable| match variable.ty {
            Type::Int(int) => (true, FloatRange::of(&int.min()).hull(FloatRange::of(&int.max()))),
            Type::Bool => (true, FloatRange::between(0.0, 1.0)),
            Type::Real => (false, FloatRange::ALL),
        };
        let mut variables = Vec::from_iter(routine.variables.iter().map(any_value));
        let (mut nodes, mut laws, mut has_poles) = (Vec::new(), Vec::new(), false);
        for node in &routine.nodes {
            let mut kind = node.kind.clone();
            laws.push(if let StmtKind::Sample { distribution, .. } = &kind {
                Some(distribution.map(constant))
            } else {
                None
            });
            for_each_expr(&mut kind, &mut |expr| match expr {
                Expr::Const(value, ty) => {
                    variables.push((*ty != Type::Real, FloatRange::of(value)));
                    *expr = Expr::Var(VarId(variables.len() - 1));
                }
                Expr::Arith { op: ArithOp::Div, right, .. } if matches!(**right, Expr::Var(var) if var.0 >= routine.variables.len()) =>
                    {}
                Expr::Arith {
                    op: ArithOp::Div | ArithOp::Pow | ArithOp::Powf,
                    ty: Type::Real,
                    ..
                }
                | Expr::Unary(UnaryOp::Elementary(_), ..) => has_poles = true,
                _ => {}
            });
            if let StmtKind::Unknown(var) = kind {
                variables.push(variables[var.0]);
                kind = StmtKind::Assign(var, Expr::Var(VarId(variables.len() - 1)));
            }
            nodes.push(Node {
                live: node.live.clone(),
                ..Node::new(kind, node.next.clone(), node.span)
            });
        }
        let has_adversary = routine.has_adversary;
        let has_unknown_numbers =
            routine.nodes.iter().any(|node| matches!(node.kind, StmtKind::Unknown(_)));
        Self {
            nodes,
            is_stop: stops(routine),
            laws,
            variables,
            countdown: None,
            ticks_rise: false,
            has_adversary,
            has_unknown_numbers,
            has_poles,
            shrinking: None,
        }
    }

    pub fn is_whole(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Var(var) => self.variables[var.0].0,
            Expr::Unary(_, ty, _)
            | Expr::Arith { ty, .. }
            | Expr::Cast { to: ty, .. }
            | Expr::Const(_, ty) => *ty != Type::Real,
            _ => true,
        }
    }

    /// The law of the draw at a node, if its parameters are constant.
    pub fn constant_law(&self, at: usize) -> Option<Law> {
        self.laws[at].as_ref()?.try_map(|parameter| parameter.clone().ok_or(())).ok()
    }
}

/// The runs from `arguments` as the graph's first routine, with as few variables as can be seen to do.
pub(super) fn flattened<'p>(program: &'p Program, arguments: &[Rational]) -> FlowGraph<'p> {
    let mut graph = FlowGraph::new(program, Detail::AsWritten).unrolled(MAX_UNROLLED_NODES);
    lower::bind(&mut graph.routines[0], arguments);
    graph = graph.sliced(0);
    lower::fold_constants(&mut graph.routines[0]);
    loop {
        graph = graph.sliced(0);
        if !merge::into_differences(&mut graph.routines[0]) {
            return graph;
        }
    }
}

fn is_draw(node: &Node) -> bool {
    matches!(node.kind, StmtKind::Sample { .. })
}

fn ticks_rise(program: &Program, arguments: &[Rational]) -> bool {
    let checked = replaced(program, |stmt, _| match stmt.kind {
        StmtKind::Tick(amount, _) => vec![StmtKind::Check(
            Expr::Compare(CompareOp::Ge, amount.into(), lower::real(0).into()),
            Fault::Assertion,
        )],
        other => vec![other],
    });
    estimate(&checked, Some(arguments), Numbers::Ideal)
        .is_some_and(|findings| findings.failing.is_empty())
}

/// States are kept before each draw, on each cycle, and where paths would multiply. A cycle is cut
/// before a coin if it has one, so that the tests after a coin or a draw see where it fell.
fn stops(routine: &Routine) -> Vec<bool> {
    let mut is_stop = Vec::from_iter(routine.nodes.iter().map(is_draw));
    let mut order = vec![0; is_stop.len()];
    routine
        .digraph()
        .depth_first([0])
        .postorder
        .into_iter()
        .enumerate()
        .for_each(|(time, at)| order[at] = time);
    let is_random = |at: usize| {
        matches!(
            routine.nodes[at].kind,
            StmtKind::If(Guard::Prob { .. } | Guard::Nondet | Guard::Unknown, ..)
        )
    };
    let components = loop {
        let onward =
            |node: &Node| node.next.iter().copied().filter(|&next| !is_stop[next]).collect();
        let between = Digraph(routine.nodes.iter().map(onward).collect());
        let components = between.components(0..is_stop.len()).members;
        let cycles = components.iter().filter(|members| between.has_cycle(members));
        let firsts = Vec::from_iter(cycles.filter_map(|members| {
            members.iter().copied().max_by_key(|&at| (is_random(at), order[at]))
        }));
        if firsts.is_empty() {
            break components;
        }
        firsts.into_iter().for_each(|at| is_stop[at] = true);
    };
    let mut paths = vec![1_usize; is_stop.len()];
    for at in components.into_iter().flatten() {
        let onward =
            routine.nodes[at].next.iter().map(|&next| if is_stop[next] { 1 } else { paths[next] });
        paths[at] = onward.sum::<usize>().max(1);
        is_stop[at] |= routine.nodes[at].is_join && paths[at] > MAX_PATHS_BETWEEN_STATES;
    }
    is_stop
}
