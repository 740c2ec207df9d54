//! A quick estimate of what each variable may hold at each point: a range, and for a float how far
//! a run's value may be from the ideal one.
//!
//! It is an abstract interpretation. The first rounds of a loop are followed one by one, and the
//! rest together. A function has one estimate for all its calls. It rules out most panics, and
//! finds the tests that rounding may turn.

mod accuracy;
mod draws;
mod expression;
mod operators;
mod state;
mod variation;

use std::collections::{BTreeSet, HashMap, HashSet};

use appl_ir::{
    Expr, Fault, Function, Guard, Label, Program, Rational, Span, Stmt, StmtKind, Type, VarId,
};

use self::accuracy::Estimated;
pub(crate) use self::accuracy::{RoundingRisk, VAST_BITS};
use self::draws::Sites;
pub(crate) use self::state::Numbers;
use self::state::{Environment, join};
use super::rewrite::statements;
use crate::limits::{
    ESTIMATE_WORK_PER_STATEMENT, EXACT_JOINS, MAX_ESTIMATE_WORK, SINGLE_ROUNDS,
    WORK_FOR_SINGLE_ROUNDS,
};

/// An expression at its line.
pub(crate) type Placed = (Span, Expr);

/// What the estimate cannot rule out.
#[derive(Default)]
pub(crate) struct Findings {
    /// The conditions of the checks that may fail.
    pub failing: HashSet<Placed>,
    /// The comparisons, casts and the like that rounding may turn.
    pub risks: HashMap<Placed, RoundingRisk>,
}

/// The findings for runs from `arguments`, or from any, unless they take too much work.
pub(crate) fn estimate(
    program: &Program,
    arguments: Option<&[Rational]>,
    numbers: Numbers,
) -> Option<Findings> {
    let functions = program.functions();
    let size: usize = functions.iter().map(|function| statements(&function.body).len()).sum();
    let mut estimator = Estimator {
        functions,
        numbers,
        sites: Sites::of(functions),
        summaries: functions.iter().map(Summary::of).collect(),
        stale: BTreeSet::from([0]),
        function: 0,
        span: Span::default(),
        jumps: HashMap::new(),
        findings: None,
        work: 0,
        most_work: MAX_ESTIMATE_WORK + ESTIMATE_WORK_PER_STATEMENT * size,
    };
    let entry = program.entry();
    let parameters = entry.variables[..entry.parameters].iter().enumerate();
    let start = parameters.map(|(at, parameter)| match arguments {
        Some(arguments) => Estimated::constant(&arguments[at], parameter.ty, numbers),
        None => Estimated::any(parameter.ty),
    });
    estimator.summaries[0].arguments = Some(start.collect());

    // Each function's last pass saw its final arguments, and the final results of its callees.
    let mut all: Vec<Findings> = functions.iter().map(|_| Findings::default()).collect();
    while let Some(id) = estimator.stale.pop_last() {
        all[id] = estimator.function(id);
        if estimator.work > estimator.most_work {
            return None;
        }
    }
    all.into_iter().reduce(|mut all, own| {
        all.failing.extend(own.failing);
        own.risks.into_iter().for_each(|(place, risk)| all.note_risk(place, risk));
        all
    })
}

impl Findings {
    fn note_risk(&mut self, place: Placed, risk: RoundingRisk) {
        self.risks.entry(place).and_modify(|own| *own = own.join(risk)).or_insert(risk);
    }
}

/// What a function is called with and what it returns, as far as that has been seen.
struct Summary {
    arguments: Option<Vec<Estimated>>,
    results: Option<Vec<Estimated>>,
    changes: usize,
    callers: BTreeSet<usize>,
}

impl Summary {
    fn of(function: &Function) -> Self {
        let results = function.results.is_empty().then(Vec::new);
        Self { arguments: None, results, changes: 0, callers: BTreeSet::new() }
    }
}

/// Makes `known` cover `new` too, and says whether it had to grow.
fn absorb(known: &mut Option<Vec<Estimated>>, new: Vec<Estimated>, changes: &mut usize) -> bool {
    let grow = |(old, new): (&Estimated, &Estimated)| {
        if *changes < EXACT_JOINS { old.join(new) } else { old.widened(new) }
    };
    let joined = known.as_ref().map(|known| known.iter().zip(&new).map(grow).collect());
    let joined = joined.or(Some(new));
    let has_grown = joined != *known;
    *changes += usize::from(has_grown);
    *known = joined;
    has_grown
}

/// The states in which runs leave a loop or a block, and in which they start its next round.
#[derive(Default)]
struct Jumps {
    out: Option<Environment>,
    again: Option<Environment>,
}

struct Estimator<'p> {
    functions: &'p [Function],
    numbers: Numbers,
    sites: Sites,
    summaries: Vec<Summary>,
    /// The functions to look at again.
    stale: BTreeSet<usize>,
    function: usize,
    span: Span,
    jumps: HashMap<Label, Jumps>,
    /// None while a loop's state is only a guess, of which nothing is kept.
    findings: Option<Findings>,
    work: usize,
    most_work: usize,
}

impl Estimator<'_> {
    fn function(&mut self, id: usize) -> Findings {
        let function = &self.functions[id];
        (self.function, self.findings) = (id, None);
        let mut start = Environment::default();
        for (at, value) in self.summaries[id].arguments.iter().flatten().enumerate() {
            start.set(VarId(at), self.stored(value.clone(), function.variables[at].ty));
            start.relate(VarId(at), None);
        }
        let mut state = self.assuming(&function.requires, true, start);
        self.findings = Some(Findings::default());

        // Dropping each variable after its last use keeps the states of a long function small.
        let mut last_use = vec![0; function.variables.len()];
        for (at, outer) in function.body.iter().enumerate() {
            for stmt in statements(std::slice::from_ref(outer)) {
                let exprs = stmt.kind.exprs().into_iter();
                exprs.for_each(|expr| expr.for_each_var(&mut |var| last_use[var.0] = at));
            }
        }
        for (at, stmt) in function.body.iter().enumerate() {
            state = state.and_then(|state| self.statement(stmt, state));
            state.iter_mut().for_each(|state| state.retain(|var| last_use[var.0] > at));
        }
        self.findings.take().unwrap_or_default()
    }

    /// The state at the end of `body`, if a run may get there.
    fn block(&mut self, body: &[Stmt], state: Option<Environment>) -> Option<Environment> {
        body.iter().try_fold(state?, |state, stmt| self.statement(stmt, state))
    }

    fn statement(&mut self, stmt: &Stmt, mut state: Environment) -> Option<Environment> {
        self.work += 1;
        self.span = stmt.span;
        let variables = &self.functions[self.function].variables;
        let assign = |this: &Self, state: &mut Environment, var: VarId, value| {
            state.set(var, this.stored(value, variables[var.0].ty));
            // A call's results may share draws that the caller never sees.
            let is_call = matches!(stmt.kind, StmtKind::Call { .. });
            if this.numbers == Numbers::Rounded && variables[var.0].ty == Type::Real {
                state.relate(var, (!is_call).then(|| stmt.kind.exprs()).as_deref());
            }
        };
        match &stmt.kind {
            _ if self.work > self.most_work => return None,
            StmtKind::Assign(var, value) => {
                let value = self.value(value, &state);
                assign(self, &mut state, *var, value);
            }
            StmtKind::Sample { var, distribution, .. } => {
                let draw = self.sites.latest(stmt);
                state.age(draw);
                let parameters = distribution.map(|parameter| self.value(parameter, &state));
                assign(self, &mut state, *var, operators::sample(&parameters, draw, self.numbers));
            }
            StmtKind::Unknown(var) => {
                assign(self, &mut state, *var, Estimated::any(variables[var.0].ty))
            }
            StmtKind::Tick(amount, _) => _ = self.value(amount, &state),
            // A run checks an assumption on its own floats, and a proof trusts it of the ideal ones.
            StmtKind::Assume(condition) => return self.assuming(condition, true, state),
            StmtKind::Check(condition, fault) => return self.check(condition, *fault, state),
            StmtKind::If(guard, then, otherwise) => {
                let [yes, no] = self.branches(guard, state);
                return join(self.block(then, yes), self.block(otherwise, no));
            }
            StmtKind::Loop(label, body) => return self.repeat(*label, body, state),
            StmtKind::Block(label, body) => {
                let Jumps { out, again } = self.round(*label, body, state);
                return join(out, again);
            }
            StmtKind::Break(label) | StmtKind::Continue(label) => {
                let Jumps { out, again } = self.jumps.entry(*label).or_default();
                let target = if matches!(stmt.kind, StmtKind::Break(_)) { out } else { again };
                *target = join(target.take(), Some(state));
                return None;
            }
            StmtKind::Call { callee, arguments, results } => {
                state.age(self.sites.in_call[callee.0]);
                let arguments = self.values(arguments, &state);
                let summary = &mut self.summaries[callee.0];
                summary.callers.insert(self.function);
                if absorb(&mut summary.arguments, arguments, &mut summary.changes) {
                    self.stale.insert(callee.0);
                }
                for (var, value) in results.iter().zip(summary.results.clone()?) {
                    assign(self, &mut state, *var, value);
                }
            }
            StmtKind::Return(values) => {
                let values = self.values(values, &state);
                let summary = &mut self.summaries[self.function];
                if absorb(&mut summary.results, values, &mut summary.changes) {
                    self.stale.extend(&summary.callers);
                }
                return None;
            }
        }
        Some(state)
    }

    fn values(&mut self, values: &[Expr], state: &Environment) -> Vec<Estimated> {
        values.iter().map(|value| self.value(value, state)).collect()
    }

    fn check(&mut self, condition: &Expr, fault: Fault, state: Environment) -> Option<Environment> {
        let is_overflow = fault.is_overflow();
        if is_overflow && self.numbers != Numbers::Typed {
            return Some(state);
        }
        if self.value(condition, &state).range.contains(&Rational::ZERO)
            && self.assuming(condition, false, state.clone()).is_some()
            && let Some(findings) = &mut self.findings
        {
            findings.failing.insert((self.span, condition.clone()));
        }
        self.assuming(condition, true, state)
    }

    /// The states in which each branch is taken.
    fn branches(&mut self, guard: &Guard, state: Environment) -> [Option<Environment>; 2] {
        self.work += state.len() / 8;
        match guard {
            Guard::Test(test) => {
                self.value(test, &state);
                [self.assuming(test, true, state.clone()), self.assuming(test, false, state)]
            }
            Guard::Prob { probability, .. } => {
                self.value(probability, &state);
                [Some(state.clone()), Some(state)]
            }
            Guard::Nondet | Guard::Unknown => [Some(state.clone()), Some(state)],
        }
    }

    /// Runs `body` once. Its end counts as the start of another round.
    fn round(&mut self, label: Label, body: &[Stmt], state: Environment) -> Jumps {
        let outer = self.jumps.remove(&label);
        let end = self.block(body, Some(state));
        let Jumps { out, again } = self.jumps.remove(&label).unwrap_or_default();
        self.jumps.extend(outer.map(|outer| (label, outer)));
        Jumps { out, again: join(again, end) }
    }

    fn repeat(
        &mut self,
        label: Label,
        body: &[Stmt],
        mut start: Environment,
    ) -> Option<Environment> {
        let mut exit = None;
        for _ in 0..SINGLE_ROUNDS {
            if self.findings.is_none() || self.work > WORK_FOR_SINGLE_ROUNDS {
                break;
            }
            let Jumps { out, again } = self.round(label, body, start.clone());
            exit = join(exit, out);
            match again {
                Some(next) if start.join(&next) != start => start = next,
                _ => return exit,
            }
        }

        // Widening overshoots, so what the search for a stable state finds is not kept.
        let (findings, jumps) = (self.findings.take(), std::mem::take(&mut self.jumps));
        let mut head = start.clone();
        let last = loop {
            let Some(next) = self.round(label, body, head.clone()).again else { break None };
            let widened = head.widened(&next);
            if widened == head {
                break Some(next);
            }
            head = widened;
        };
        (self.findings, self.jumps) = (findings, jumps);
        join(exit, self.round(label, body, join(Some(start), last)?).out)
    }
}
