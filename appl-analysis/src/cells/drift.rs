//! A crude bound on a high moment, for a loop that runs until one variable has drifted past a limit.
//!
//! The templates find none if the variable changes by factors, or by steps that are no polynomials.
//! Let y be its distance from the limit, or the logarithm of their ratio. If each round multiplies
//! the mean of e^(s·y) by at most ρ < 1, then long runs are as rare as the powers of ρ are small.

use appl_ir::{
    ArithOp, CompareOp, Cost, Elementary, Expr, Function, Guard, Program, Rational, StmtKind, Type,
    UnaryOp, VarId,
};

use super::code::{Code, flattened};
use super::linear::Linear;
use super::lower::{self, SPARE, real};
use super::moments::{KnownMoments, MomentRefiner};
use crate::limits::{DRIFT_RATES, DRIFT_ROUNDS};
use crate::math::{Digraph, FloatRange, Range};
use crate::model::{FlowGraph, Routine, SKIP, statements};
use crate::request::{Assumption, Options};

impl KnownMoments {
    /// Adds a bound on an even moment above `order`, if every cycle of the program passes such a test.
    pub fn add_by_drift(
        &mut self,
        program: &Program,
        arguments: &[Rational],
        options: &Options,
        order: usize,
    ) {
        // A recursion is slow to copy, and the runs that it cuts off would have no bound here either.
        if is_recursive(program) {
            return;
        }
        let mut graph = flattened(program, arguments);
        lower::into_branches(&mut graph.routines[0]);
        let (graph, order) = (graph.sliced(0), order + 4 - order % 2);
        let mut loops = (0..graph.routines[0].nodes.len())
            .filter_map(|test| DriftingLoop::at(&graph, test, options));
        if let Some((most, found)) = loops.find_map(|mut own| Some((own.high_moment(order)?, own)))
        {
            self.raw.resize(self.raw.len().max(order + 1), Range::default());
            self.raw[order] = Range::between(Rational::ZERO, most);
            (self.shrinking, self.assumptions) =
                (found.is_by_factors.then_some(found.var), found.assumptions);
        }
    }
}

/// A loop that goes on only while `var` is on one side of `limit`.
struct DriftingLoop<'a, 'p> {
    graph: &'a FlowGraph<'p>,
    options: &'a Options,
    /// The node that compares `var` with `limit`, and the node that follows it inside the loop.
    test: usize,
    inside: usize,
    var: VarId,
    limit: Rational,
    /// 1 if it goes on above the limit, and −1 if below.
    side: i64,
    is_by_factors: bool,
    assumptions: Vec<Assumption>,
}

impl<'a, 'p> DriftingLoop<'a, 'p> {
    fn at(graph: &'a FlowGraph<'p>, test: usize, options: &'a Options) -> Option<Self> {
        let (routine, node) = (&graph.routines[0], &graph.routines[0].nodes[test]);
        let StmtKind::If(Guard::Test(Expr::Compare(op, left, right)), ..) = &node.kind else {
            return None;
        };
        let Linear { constant, terms } = Linear::difference(left, right);
        let [(factor, Expr::Var(var))] = &terms[..] else { return None };
        let holds_above = match op {
            CompareOp::Gt | CompareOp::Ge => factor.is_positive(),
            CompareOp::Lt | CompareOp::Le => !factor.is_positive(),
            CompareOp::Eq | CompareOp::Ne => return None,
        };
        let mut edges = routine.digraph();
        let returns = [0, 1].map(|way| edges.reached_from([node.next[way]])[test]);
        edges.0[test].clear();
        let has_other_cycle =
            edges.components(0..edges.0.len()).members.iter().any(|own| edges.has_cycle(own));
        if returns[0] == returns[1] || has_other_cycle {
            return None;
        }
        let limit = -constant / factor;
        let is_scaled = |kind: &StmtKind| match kind {
            StmtKind::Assign(own, value) => own == var && factor_of(value, *var).is_some(),
            _ => false,
        };
        Some(Self {
            graph,
            options,
            test,
            inside: node.next[usize::from(returns[1])],
            var: *var,
            is_by_factors: limit.is_positive()
                && routine.nodes.iter().any(|node| is_scaled(&node.kind)),
            limit,
            side: if holds_above == returns[0] { 1 } else { -1 },
            assumptions: Vec::new(),
        })
    }

    /// By Minkowski's inequality, the cost's norm is at most the sum of its rounds' norms. The test is
    /// reached for the (n + 2)-th time with probability at most K·ρⁿ, where K is the mean of e^(s·y) at first.
    fn high_moment(&mut self, order: usize) -> Option<Rational> {
        let root =
            |value: FloatRange| value.powf(FloatRange::ONE / FloatRange::point(order as f64));
        let mut least_rounds = None::<f64>;
        for halvings in DRIFT_RATES.step_by(2) {
            let rate =
                Rational::from(self.side) * Rational::from_f64_exact(2.0_f64.powi(-halvings))?;
            let rounds = self.most(self.one_round(&rate), 1, 1.0).and_then(|fall| {
                let first = self.most(self.first_weight(&rate), 1, f64::INFINITY)?;
                Some((FloatRange::ONE + root(first) / (FloatRange::ONE - root(fall))).high)
            });
            match rounds.filter(|rounds| *rounds < least_rounds.unwrap_or(f64::INFINITY)) {
                None if least_rounds.is_some() => break,
                better => least_rounds = better,
            }
        }
        let rounds = FloatRange::point(least_rounds?);
        let [before, each] =
            [false, true].map(|is_round| self.most(self.paying(is_round), order, f64::INFINITY));
        let norm = root(before?) + rounds * root(each?);
        Rational::from_f64_exact(norm.power(order as u32).high)
    }

    /// An upper end of a raw moment of a routine's cost, if one below `aim` is soon found.
    fn most(&mut self, routine: Routine<'p>, order: usize, aim: f64) -> Option<FloatRange> {
        let mut graph = self.graph.clone();
        graph.routines[0] = routine;
        // The logarithm is ours, so no draw near a pole of it may be left out.
        let code = Code { has_poles: false, ..Code::of_graph(graph.sliced(0)) };
        let mut refiner =
            MomentRefiner::of_code(code, self.options, order, KnownMoments::default());
        for _ in 0..DRIFT_ROUNDS {
            let facts = refiner.next().ok()?;
            let moment = FloatRange::around_range(&facts.raw[order - 1]);
            // An end that is only just below the aim is worth another round.
            if moment.high.is_finite() && moment.high + moment.width() < aim {
                self.assumptions.extend(facts.assumptions);
                return Some(FloatRange::point(moment.high.max(0.0)));
            }
            if moment.low >= aim {
                break;
            }
        }
        None
    }

    /// The runs from the start, or from `from` in any state, until they reach the test. There they pay
    /// `last` and end.
    fn until_the_test(
        &self,
        mut routine: Routine<'p>,
        from: Option<usize>,
        last: Expr,
    ) -> Routine<'p> {
        let test = routine.nodes[self.test].clone();
        let end = routine.add(StmtKind::Return(Vec::new()), Vec::new(), test.span);
        (routine.nodes[self.test].kind, routine.nodes[self.test].next) =
            (StmtKind::Tick(last, Cost::Every), vec![end]);
        if let Some(from) = from {
            let mut first =
                if from == self.test { routine.add(test.kind, test.next, test.span) } else { from };
            if self.is_by_factors {
                let size = Expr::Unary(UnaryOp::Abs, Type::Real, Expr::Var(self.var).into());
                first = routine.add(StmtKind::Assign(self.var, size), vec![first], test.span);
            }
            for var in test.live {
                first = routine.add(StmtKind::Unknown(var), vec![first], test.span);
            }
            routine.nodes[0].next = vec![first];
        }
        routine
    }

    /// The cost before the first test, or from one test to the next.
    fn paying(&self, is_round: bool) -> Routine<'p> {
        self.until_the_test(self.graph.routines[0].clone(), is_round.then_some(self.test), real(0))
    }

    fn without_ticks(&self) -> Routine<'p> {
        let mut routine = self.graph.routines[0].clone();
        let ticks = routine.nodes.iter_mut().filter(|node| matches!(node.kind, StmtKind::Tick(..)));
        ticks.for_each(|node| node.kind = SKIP);
        routine
    }

    /// Pays e^(rate·y) at the first test.
    fn first_weight(&self, rate: &Rational) -> Routine<'p> {
        let (routine, own) = (self.without_ticks(), Expr::Var(self.var));
        let distance = match self.is_by_factors {
            true => applied(
                Elementary::Ln,
                Expr::arith(ArithOp::Div, Type::Real, own, real(self.limit.clone())),
            ),
            false => {
                Linear::difference(&own, &real(self.limit.clone())).to_expr(&routine.variables)
            }
        };
        self.until_the_test(routine, None, weight(rate, distance))
    }

    /// Pays the factor by which a round multiplies e^(rate·y), if the run comes back to the test.
    fn one_round(&self, rate: &Rational) -> Routine<'p> {
        let mut routine = self.without_ticks();
        let moved = VarId(routine.variables.len());
        routine.variables.push(&SPARE);
        for at in 0..routine.nodes.len() {
            let node = routine.nodes[at].clone();
            let step = match &node.kind {
                other if !other.written().contains(&self.var) => continue,
                StmtKind::Assign(_, value) if self.is_by_factors => {
                    factor_of(value, self.var).map(|factor| applied(Elementary::Ln, factor))
                }
                StmtKind::Assign(_, value) => Some(
                    Linear::difference(value, &Expr::Var(self.var)).to_expr(&routine.variables),
                ),
                _ => None,
            };
            let sum = |step| {
                StmtKind::Assign(
                    moved,
                    Expr::arith(ArithOp::Add, Type::Real, Expr::Var(moved), step),
                )
            };
            let write = routine.add(node.kind, node.next, node.span);
            (routine.nodes[at].kind, routine.nodes[at].next) =
                (step.map_or(StmtKind::Unknown(moved), sum), vec![write]);
        }
        let start = routine.add(
            StmtKind::Assign(moved, real(0)),
            vec![self.inside],
            routine.nodes[self.test].span,
        );
        self.until_the_test(routine, Some(start), weight(rate, Expr::Var(moved)))
    }
}

fn is_recursive(program: &Program) -> bool {
    let callees = |function: &Function| {
        statements(&function.body)
            .into_iter()
            .filter_map(|stmt| match stmt.kind {
                StmtKind::Call { callee, .. } => Some(callee.0),
                _ => None,
            })
            .collect()
    };
    let calls = Digraph(program.functions().iter().map(callees).collect());
    calls.components([0]).members.iter().any(|own| calls.has_cycle(own))
}

/// If `value` is `var` times other things, their product.
fn factor_of(value: &Expr, var: VarId) -> Option<Expr> {
    let Expr::Arith { op: op @ (ArithOp::Mul | ArithOp::Div), ty: Type::Real, left, right, .. } =
        value
    else {
        return None;
    };
    let without =
        |side: &Expr| if *side == Expr::Var(var) { Some(real(1)) } else { factor_of(side, var) };
    let (rest, other) = match without(left) {
        Some(rest) => (rest, right),
        None => (without(right).filter(|_| *op == ArithOp::Mul)?, left),
    };
    Some(Expr::arith(*op, Type::Real, rest, (**other).clone()))
}

fn applied(function: Elementary, operand: Expr) -> Expr {
    Expr::Unary(UnaryOp::Elementary(function), Type::Real, operand.into())
}

fn weight(rate: &Rational, distance: Expr) -> Expr {
    applied(Elementary::Exp, Expr::arith(ArithOp::Mul, Type::Real, real(rate.clone()), distance))
}
