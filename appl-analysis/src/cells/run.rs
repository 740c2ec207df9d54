//! Runs the code from a state to the next ones, on all values of a cell at once.

use std::ops::Range;
use std::rc::Rc;

use appl_ir::{CompareOp, Distribution, Expr, Guard, StmtKind, VarId};

use super::code::Code;
use super::draws;
use super::space::Space;
use super::step::{PieceRuns, Sensitivity, StateId, Step, StepNode};
use super::value::{DRAW, Value, is_narrow};
use crate::limits::{MAX_PIECE_HALVINGS, MAX_STEP_SIZE};
use crate::math::{FloatRange, Form, Piece, ROUNDING, Source};

/// A test cuts no piece whose distribution function is further than this from a straight line.
const MOST_UNEVENNESS: f64 = 0.25;

pub(super) struct Runner {
    pub code: Rc<Code>,
    pub space: Space,
    /// The work so far, or `usize::MAX` once a step was too large to finish.
    pub work: usize,
    variables: Vec<Value>,
    /// The values that assignments have replaced, to be put back for another branch.
    replaced: Vec<(VarId, Value)>,
    arguments: Vec<Value>,
    step: Step,
    /// Of the piece that is being run: how far its density is from even, what its branches have depended on
    /// so far, and the first test that cuts it.
    unevenness: f64,
    sensitivity: Sensitivity,
    cut_by: Option<usize>,
    has_open_test: bool,
    /// Whether the state at hand has no cell.
    is_one_point: bool,
}

/// A run on its way.
#[derive(Clone, Copy)]
struct RunSoFar {
    cost: Value,
    /// Whether the draw is still spread over its whole piece, since no branch so far depended on it.
    is_unbiased: bool,
}

impl Runner {
    pub fn new(code: Rc<Code>, space: Space) -> Self {
        let variables = code.variables.iter().map(|(_, start)| Value::within(*start)).collect();
        Self {
            code,
            space,
            work: 0,
            variables,
            replaced: Vec::new(),
            arguments: Vec::new(),
            step: Step::default(),
            unevenness: f64::INFINITY,
            sensitivity: Sensitivity::default(),
            cut_by: None,
            has_open_test: false,
            is_one_point: false,
        }
    }

    /// The step from `state`. It is built in the memory of `spare`.
    pub fn step(&mut self, state: StateId, spare: Step) -> Step {
        let (code, at) = (self.code.clone(), self.space.node(state));
        self.step = spare;
        self.forget_from(0, 0, 0);
        self.is_one_point = self.space.ranges(state).all(is_narrow);
        let own = code.nodes[at].live.iter().zip(&self.space.stops[at].variables);
        for ((var, (_, symbol)), range) in own.zip(self.space.ranges(state)) {
            self.variables[var.0] = Value::symbol(*symbol, range);
        }
        if let StmtKind::Sample { distribution, .. } = &code.nodes[at].kind {
            self.draw(
                &code,
                at,
                &distribution.map(|parameter| Value::of(parameter, &self.variables)),
            );
        } else {
            self.sensitivity = Sensitivity::default();
            let outcome = self.branch(
                &code,
                at,
                RunSoFar { cost: Value::number(0.0), is_unbiased: false },
                true,
            );
            self.step.parts.push(PieceRuns {
                mass: Form::constant(1.0),
                mean: Form::ZERO,
                outcome,
                pieces: 0..0,
                is_bounded: true,
                is_cut: false,
                sensitivity: self.sensitivity,
            });
        }
        self.spend(2 * self.step.size());
        std::mem::take(&mut self.step)
    }

    pub fn spend(&mut self, work: usize) {
        self.work = self.work.saturating_add(work);
    }

    fn forget_from(&mut self, parts: usize, outcomes: usize, overlaps: usize) {
        self.step.parts.truncate(parts);
        self.step.outcomes.truncate(outcomes);
        self.step.overlaps.truncate(overlaps);
    }

    /// Adds a part for each piece. The point at which a test cuts the draw moves with the state, so
    /// the pieces that it passes through are joined, and it then stays inside one.
    fn draw(&mut self, code: &Code, at: usize, distribution: &Distribution<Value>) {
        let (site, axis) = self.space.stops[at].draw.as_mut().expect("each draw has a site");
        let (known, work) = site.pieces(distribution, &self.space.axes[*axis]);
        self.spend(work);
        let (source, pieces) = &*known;
        let mut first = 0;
        while first < pieces.len() {
            let before =
                (self.step.parts.len(), self.step.outcomes.len(), self.step.overlaps.len());
            let places = |last: usize| {
                pieces[first].0.zip(pieces[last].0).map_or(0..0, |(from, to)| from..to + 1)
            };
            if let Source::Integers(count) = source
                && self.is_one_point
            {
                self.halved(code, at, distribution, *count, pieces[first].1, places(first));
                first += 1;
                continue;
            }
            let cut_by = self.part(code, at, distribution, source, pieces[first].1, places(first));
            let mut last = first;
            while let Some((place, piece)) = pieces.get(last + 1).filter(|_| cut_by.is_some())
                && source.unevenness(piece.range.hull(pieces[first].1.range)) < MOST_UNEVENNESS
                && self.part(
                    code,
                    at,
                    distribution,
                    source,
                    *piece,
                    place.map_or(0..0, |at| at..at + 1),
                ) == cut_by
            {
                last += 1;
            }
            if cut_by.is_some() {
                self.forget_from(before.0, before.1, before.2);
                let joined = Piece::joined(pieces[first..=last].iter().map(|own| own.1));
                self.part(code, at, distribution, source, joined, places(last));
            }
            first = last + 1;
        }
    }

    /// Adds parts for a piece of `count` integers. From a single state a test turns between two of
    /// them, which halving finds.
    fn halved(
        &mut self,
        code: &Code,
        at: usize,
        distribution: &Distribution<Value>,
        count: f64,
        piece: Piece,
        pieces: Range<usize>,
    ) {
        let (mut open, mut halvings) = (vec![piece], 0);
        while let Some(piece) = open.pop() {
            let before =
                (self.step.parts.len(), self.step.outcomes.len(), self.step.overlaps.len());
            self.part(code, at, distribution, &Source::Integers(count), piece, pieces.clone());
            if self.has_open_test && !piece.range.is_point() && halvings < MAX_PIECE_HALVINGS {
                self.forget_from(before.0, before.1, before.2);
                let FloatRange { low, high } = piece.range;
                let middle = low.midpoint(high).floor() + 1.0;
                open.extend([
                    Piece::of_integers(middle, high + 1.0, count),
                    Piece::of_integers(low, middle, count),
                ]);
                halvings += 1;
            }
        }
    }

    /// Adds the part for one piece, and returns the first test that cuts it.
    fn part(
        &mut self,
        code: &Code,
        at: usize,
        distribution: &Distribution<Value>,
        source: &Source,
        piece: Piece,
        pieces: Range<usize>,
    ) -> Option<usize> {
        let drawn =
            Value { reads_draw: !piece.range.is_point(), ..Value::symbol(Some(DRAW), piece.range) };
        let (middle, radius) = (drawn.form.middle, drawn.form.slopes[DRAW]);
        let (mut mean, node) = (Form::ZERO, &code.nodes[at]);
        (self.sensitivity, self.cut_by, self.has_open_test, self.unevenness) =
            (Sensitivity::default(), None, false, f64::INFINITY);
        if radius > 0.0 {
            mean =
                Form::within((piece.mean - FloatRange::point(middle)) / FloatRange::point(radius));
            self.unevenness =
                source.unevenness(piece.range) + ROUNDING * (1.0 + middle.abs() / radius);
        }
        let mark = self.replaced.len();
        let value = draws::value(distribution, source, &drawn);
        self.assign(code, node.kind.written()[0], value);
        let outcome = self.branch(
            code,
            node.next[0],
            RunSoFar { cost: Value::number(0.0), is_unbiased: true },
            false,
        );
        self.restore(mark);
        let pieces = if is_narrow(piece.range) { 0..0 } else { pieces };
        self.step.parts.push(PieceRuns {
            mass: Form::within(piece.mass),
            mean,
            outcome,
            pieces,
            is_bounded: piece.range.is_bounded(),
            is_cut: self.cut_by.is_some(),
            sensitivity: self.sensitivity,
        });
        self.spend(4);
        self.cut_by
    }

    fn assign(&mut self, code: &Code, var: VarId, value: Value) {
        let value = if code.variables[var.0].0 { value.whole() } else { value };
        self.replaced.push((var, std::mem::replace(&mut self.variables[var.0], value)));
    }

    fn restore(&mut self, mark: usize) {
        self.replaced.drain(mark..).rev().for_each(|(var, value)| self.variables[var.0] = value);
    }

    /// Adds the tree of the runs from the node `at`, and leaves the variables as they were.
    fn branch(&mut self, code: &Code, at: usize, path: RunSoFar, is_first: bool) -> usize {
        let mark = self.replaced.len();
        let outcome = self.follow(code, at, path, is_first);
        self.restore(mark);
        self.step.outcomes.push(outcome);
        self.step.outcomes.len() - 1
    }

    fn follow(
        &mut self,
        code: &Code,
        mut at: usize,
        mut path: RunSoFar,
        mut is_first: bool,
    ) -> StepNode {
        loop {
            let node = &code.nodes[at];
            self.spend(1);
            if self.step.size() > MAX_STEP_SIZE {
                return self.give_up();
            }
            if code.is_stop[at] && !std::mem::take(&mut is_first) {
                return self.arrive(code, at, path.cost);
            }
            is_first = false;
            let mut taken = 0;
            match &node.kind {
                StmtKind::Assign(var, value) => {
                    self.assign(code, *var, Value::of(value, &self.variables))
                }
                StmtKind::Tick(amount, _) => {
                    path.cost = path.cost.plus(&Value::of(amount, &self.variables))
                }
                StmtKind::Return(_) if path.cost.range.is_bounded() => {
                    return StepNode::Ends(path.cost);
                }
                StmtKind::Return(_) | StmtKind::Call { .. } => return self.escape(&path.cost),
                StmtKind::Assume(_) | StmtKind::Check(..) => return StepNode::Impossible,
                StmtKind::If(Guard::Test(Expr::Compare(op, left, right)), ..) => {
                    let sides = [left, right].map(|side| Value::of(side, &self.variables));
                    match sides[0].compare(*op, &sides[1]) {
                        Some(holds) => taken = usize::from(!holds),
                        None => return self.test(code, at, path, *op, [left, right], sides),
                    }
                }
                StmtKind::If(Guard::Prob { probability, .. }, ..) => {
                    let share = Value::of(probability, &self.variables);
                    let Some(share) = share.narrowed(FloatRange::between(0.0, 1.0)) else {
                        return StepNode::Impossible;
                    };
                    if share.range != FloatRange::ZERO && share.range != FloatRange::ONE {
                        path.is_unbiased &= !share.reads_draw;
                        return StepNode::Coin(
                            share.form,
                            [0, 1].map(|side| self.branch(code, node.next[side], path, false)),
                        );
                    }
                    taken = usize::from(share.range == FloatRange::ZERO);
                }
                StmtKind::If(..) => {
                    path.is_unbiased = false;
                    return StepNode::Choice(
                        [0, 1].map(|side| self.branch(code, node.next[side], path, false)),
                    );
                }
                _ => {}
            }
            at = node.next[taken];
        }
    }

    fn give_up(&mut self) -> StepNode {
        self.work = usize::MAX;
        StepNode::Escapes
    }

    fn escape(&mut self, cost: &Value) -> StepNode {
        self.sensitivity.add(&cost.form);
        StepNode::Escapes
    }

    fn arrive(&mut self, code: &Code, at: usize, cost: Value) -> StepNode {
        if !cost.range.is_bounded() {
            return self.escape(&cost);
        }
        self.arguments.clear();
        self.arguments.extend(code.nodes[at].live.iter().map(|var| self.variables[var.0]));
        self.spend(self.arguments.len());
        let entered = self.space.enter(
            at,
            &self.arguments,
            cost,
            &mut self.step.overlaps,
            &mut self.sensitivity,
            MAX_STEP_SIZE,
        );
        entered.map_or_else(|| self.give_up(), StepNode::Goes)
    }

    /// Follows both ways of a comparison that the cell and the piece do not decide.
    fn test(
        &mut self,
        code: &Code,
        at: usize,
        path: RunSoFar,
        op: CompareOp,
        exprs: [&Expr; 2],
        sides: [Value; 2],
    ) -> StepNode {
        let are_whole = exprs.iter().all(|expr| code.is_whole(expr));
        let difference = sides[0].minus(&sides[1]).form;
        self.sensitivity.add(&difference);
        self.has_open_test |= difference.slopes[DRAW].abs() > difference.error;
        // Between whole numbers, the test turns half-way.
        let half = if are_whole { 0.5 } else { 0.0 };
        let below_zero = match op {
            CompareOp::Lt => Some(difference + Form::constant(half)),
            CompareOp::Le => Some(difference - Form::constant(half)),
            CompareOp::Gt => Some(Form::constant(half) - difference),
            CompareOp::Ge => Some(-difference - Form::constant(half)),
            CompareOp::Eq | CompareOp::Ne => None,
        };
        let may_cut =
            path.is_unbiased && self.unevenness < MOST_UNEVENNESS && difference.slopes[DRAW] != 0.0;
        let share = below_zero.filter(|_| may_cut).and_then(|form| {
            self.cut_by.get_or_insert(at);
            self.share_below_zero(form)
        });
        let children = [true, false].map(|holds| {
            let mark = self.replaced.len();
            let signs = [-1, 0, 1].map(|sign| op.holds(&sign, &0) == holds);
            let is_possible = self.narrow(code, exprs[0], signs, &sides[1], are_whole)
                && self.narrow(
                    code,
                    exprs[1],
                    [signs[2], signs[1], signs[0]],
                    &sides[0],
                    are_whole,
                );
            let child = if is_possible {
                self.branch(
                    code,
                    code.nodes[at].next[usize::from(!holds)],
                    RunSoFar { is_unbiased: false, ..path },
                    false,
                )
            } else {
                self.step.outcomes.push(StepNode::Impossible);
                self.step.outcomes.len() - 1
            };
            self.restore(mark);
            child
        });
        share.map_or(StepNode::Either(children), |share| StepNode::Cut(share, children))
    }

    /// The share of the piece on which `form` is negative, if that says anything.
    fn share_below_zero(&self, mut form: Form) -> Option<Form> {
        let slope = std::mem::take(&mut form.slopes[DRAW]).abs();
        let share = Form::constant(0.5) - form.scaled(0.5 / slope);
        let FloatRange { low, high } = share.range();
        Some(share.widened((-low).max(high - 1.0).max(0.0) + self.unevenness))
            .filter(|share| share.error < 0.5)
    }

    /// If `expr` is a variable, keeps only its values that lie below, at or above `other`, as `signs`
    /// allow. Says whether any are left.
    fn narrow(
        &mut self,
        code: &Code,
        expr: &Expr,
        [below, equal, above]: [bool; 3],
        other: &Value,
        are_whole: bool,
    ) -> bool {
        let Expr::Var(var) = expr else { return true };
        let (own, gap) = (self.variables[var.0], FloatRange::point(f64::from(are_whole && !equal)));
        let is_past = |end: f64| !equal && other.range == FloatRange::point(end);
        let allowed = FloatRange::between(
            if below && !is_past(own.range.low) {
                f64::NEG_INFINITY
            } else {
                (other.range + gap).low
            },
            if above && !is_past(own.range.high) {
                f64::INFINITY
            } else {
                (other.range - gap).high
            },
        );
        own.narrowed(allowed).map(|value| self.assign(code, *var, value)).is_some()
    }
}
