//! What one instruction does to a path.

use std::collections::BTreeSet;

use appl_ir::{CompareOp, Distribution, Expr, Guard, Rational, StmtKind, Type, VarId};

use super::draws::{Draws, Interruption, OpenDraw, OpenValue};
use super::path::{CallFrame, MAY_SATURATE, OpenPath, Place, State, live_values};
use crate::limits::{FEW_VALUES, MAX_CHANCES, MAX_HEADS_PASSED};
use crate::math::distributions::law;
use crate::math::{Law, check_parameters};
use crate::model::Node;
use crate::states::routine::ListedRoutine;
use crate::states::totals::Totals;

/// What becomes of a path.
pub(super) enum Step {
    Moved,
    /// The path has taken one side of a coin. This copy has taken the other.
    Forked(OpenPath),
    /// It has to end here, in a state.
    Paused,
    /// It has entered a function, and has to end at the start of it.
    Entered,
    /// It has left its outermost function with these results.
    Returned(Vec<Rational>),
    /// It makes a call, which starts in this state, and goes on according to the results.
    Awaits(State),
}

pub(super) struct Stepper<'a, 'p> {
    pub routines: &'a [ListedRoutine<'p>],
    /// The ranges of the integers that the adversary picks from this state, in the order met.
    pub choices: Vec<(Rational, Rational)>,
    /// The most values that may be enumerated.
    pub room: usize,
}

impl<'a, 'p> Stepper<'a, 'p> {
    pub fn instruction(&self, place: Place) -> &'a Node<'p> {
        &self.routines[place.routine].nodes[place.at]
    }

    pub fn draws<'d>(&self, path: &'d OpenPath) -> Draws<'d> {
        Draws { draws: &path.draws, room: self.room }
    }

    /// Executes the instruction at which the path stands. On an obstacle the path is unchanged.
    pub fn step(&mut self, path: &mut OpenPath) -> Result<Step, Interruption> {
        let instruction = self.instruction(path.frame().place);
        if path.has_moved && self.pauses_at(&instruction.kind, path) {
            return Ok(Step::Paused);
        }
        let (draws, variables) = (self.draws(path), &path.frame().variables);
        let mut next = instruction.next.first().copied().unwrap_or_default();
        let mut assigned = None;
        match &instruction.kind {
            StmtKind::Assign(var, value) => {
                self.stay_below_ceiling(path)?;
                assigned = Some((var, draws.evaluate(value, variables)?));
            }
            StmtKind::Sample { var, distribution, .. } => {
                let (shift, scale, law) = match self.law(distribution, path) {
                    Ok(law) => (OpenValue::ZERO, OpenValue::Known(Rational::ONE), law),
                    Err(unlisted @ (Interruption::Unsupported(_) | Interruption::TooLarge(_))) => {
                        self.standardised(distribution, path)?.ok_or(unlisted)?
                    }
                    Err(obstacle) => return Err(obstacle),
                };
                path.chances += 1;
                let certain = law::range(&law).as_point().cloned().map(OpenValue::Known);
                let sample = certain.unwrap_or_else(|| path.draw(OpenDraw::Random(law)));
                assigned = Some((var, sample.times(&scale).plus(&shift)));
            }
            StmtKind::Unknown(var) => assigned = Some((var, self.unknown(*var, path))),
            StmtKind::Tick(value, _) => {
                path.cost = path.cost.plus(&draws.evaluate(value, variables)?)
            }
            StmtKind::Assume(condition) if !draws.holds(condition, variables)? => {
                return Err(Interruption::Fault(None));
            }
            StmtKind::Check(condition, fault) if !draws.holds(condition, variables)? => {
                return Err(Interruption::Fault(Some(*fault)));
            }
            StmtKind::If(Guard::Test(test), ..) if !draws.holds(test, variables)? => {
                next = instruction.next[1];
            }
            StmtKind::If(Guard::Prob { probability, .. }, ..) => {
                return self.toss(draws.known(&draws.evaluate(probability, variables)?)?, path);
            }
            StmtKind::If(Guard::Nondet | Guard::Unknown, ..) => {
                let (low, high) = self.next_choice(path, || (Rational::ZERO, Rational::ONE));
                if low != high {
                    let sides = vec![(low.clone(), low), (high.clone(), high)];
                    return Err(Interruption::Refine(path.choices, sides));
                }
                path.choices += 1;
                next = if low.is_zero() { instruction.next[1] } else { next };
            }
            StmtKind::Loop(..) if path.has_moved => {
                (path.heads_passed, path.chances_at_head) = (path.heads_passed + 1, path.chances)
            }
            StmtKind::Call { callee, arguments, .. } => {
                return self.call(callee.0, arguments, path);
            }
            StmtKind::Return(values) => return self.leave(values, path),
            _ => {}
        }
        if let Some((var, value)) = assigned {
            path.frame_mut().variables[var.0] = value;
        }
        path.jump(next);
        Ok(Step::Moved)
    }

    /// Whether a path ends before this instruction: at a loop's head, where the adversary has
    /// seen something random, or where paths would multiply.
    fn pauses_at(&self, kind: &StmtKind, path: &OpenPath) -> bool {
        let would_multiply = || {
            let has_forked = !path.probability.is_one() || path.choices > 0 || path.cuts_a_sample();
            if !has_forked && path.chances < MAX_CHANCES {
                return false;
            }
            let draws = self.draws(path);
            live_values(&path.frames, self.routines).all(|value| {
                !matches!(value, OpenValue::Open(open) if !draws.is_forgotten(open))
                    || (path.chances >= MAX_CHANCES && draws.combinations(value).is_some())
            })
        };
        match kind {
            StmtKind::Loop(..) => !self.unrolls(path),
            StmtKind::Sample { .. } | StmtKind::If(Guard::Prob { .. }, ..) => would_multiply(),
            StmtKind::Unknown(_) | StmtKind::If(Guard::Nondet | Guard::Unknown, ..) => {
                path.chances > 0 || !path.calls.is_empty() || would_multiply()
            }
            _ => false,
        }
    }

    /// Whether a path goes on past a loop's head because no state could hold one of its draws. The
    /// test of `while x >= limit { x = draw }` narrows the draw, and `while bits & 1 == 0 { bits >>= 1 }`
    /// uses it up. A loop that draws anew is not unrolled further, since its paths would multiply.
    fn unrolls(&self, path: &OpenPath) -> bool {
        let most_values = match path.heads_passed {
            0 => self.room,
            1..MAX_HEADS_PASSED if path.chances == path.chances_at_head => FEW_VALUES,
            _ => return false,
        };
        let is_too_wide = |value| self.draws(path).is_wider_than(most_values, value);
        self.totals(path).is_none() && live_values(&path.frames, self.routines).any(is_too_wide)
    }

    fn law(&self, distribution: &Distribution, path: &OpenPath) -> Result<Law, Interruption> {
        let (draws, variables) = (self.draws(path), &path.frame().variables);
        let law = distribution.try_map(|value| draws.known(&draws.evaluate(value, variables)?))?;
        check_parameters(&law).map_err(|fault| Interruption::Fault(Some(fault)))?;
        Ok(law)
    }

    /// A distribution whose place or scale is open, as a shift, a scale and a law to apply them to.
    fn standardised(
        &self,
        distribution: &Distribution,
        path: &OpenPath,
    ) -> Result<Option<(OpenValue, OpenValue, Law)>, Interruption> {
        let (draws, variables) = (self.draws(path), &path.frame().variables);
        let (zero, one) = (Rational::ZERO, Rational::ONE);
        let (shift, scale, law, sign) =
            match distribution.try_map(|value| draws.evaluate(value, variables))? {
                Distribution::Uniform(low, high) => {
                    (low.clone(), high.minus(&low), Law::Uniform(zero, one), CompareOp::Ge)
                }
                Distribution::Normal(mean, std_dev) => {
                    (mean, std_dev, Law::Normal(zero, one), CompareOp::Ge)
                }
                Distribution::Gamma(OpenValue::Known(shape), scale) if shape.is_positive() => {
                    (OpenValue::ZERO, scale, Law::Gamma(shape, one), CompareOp::Gt)
                }
                _ => return Ok(None),
            };
        Ok(draws.compare(sign, &scale, &OpenValue::ZERO)?.then_some((shift, scale, law)))
    }

    /// Checks that a saturating total stays below the end of its type. States hold the total's greatest
    /// value, so no run can exceed the sum that is checked.
    fn stay_below_ceiling(&self, path: &OpenPath) -> Result<(), Interruption> {
        let Some((sum, ceiling)) = self.totals(path).and_then(|totals| totals.ceiling.as_ref())
        else {
            return Ok(());
        };
        let draws = self.draws(path);
        let range = draws.range(&draws.evaluate(sum, &path.frame().variables)?.polynomial());
        range
            .high
            .filter(|high| high <= ceiling)
            .map(drop)
            .ok_or(Interruption::Unsupported(MAY_SATURATE))
    }

    pub fn totals(&self, path: &OpenPath) -> Option<&'a Totals> {
        let Place { routine, at } = path.frame().place;
        self.routines[routine].totals.get(at)
    }

    /// As in `, where n = 3`: the known values of the variables that the path's statement reads.
    pub fn values_read(&self, path: &OpenPath) -> String {
        let CallFrame { place, variables } = path.frame();
        let mut shown = BTreeSet::new();
        for expr in self.instruction(*place).kind.exprs() {
            expr.for_each_var(&mut |var| {
                if let OpenValue::Known(value) = &variables[var.0] {
                    shown.insert(format!(
                        "{} = {value}",
                        self.routines[place.routine].variables[var.0].name
                    ));
                }
            });
        }
        if shown.is_empty() {
            String::new()
        } else {
            format!(", where {}", Vec::from_iter(shown).join(" and "))
        }
    }

    fn toss(&self, heads: Rational, path: &mut OpenPath) -> Result<Step, Interruption> {
        if heads.is_negative() || heads > Rational::ONE {
            return Err(Interruption::Fault(check_parameters(&Law::Bernoulli(heads)).err()));
        }
        let coin = self.instruction(path.frame().place);
        if heads.is_integer() {
            path.jump(if heads.is_one() { coin.next[0] } else { coin.next[1] });
            return Ok(Step::Moved);
        }
        path.chances += 1;
        let mut tails = path.clone();
        tails.probability *= Rational::ONE - &heads;
        tails.jump(coin.next[1]);
        path.probability *= heads;
        path.jump(coin.next[0]);
        Ok(Step::Forked(tails))
    }

    fn unknown(&mut self, var: VarId, path: &mut OpenPath) -> OpenValue {
        let whole = match self.routines[path.frame().place.routine].variables[var.0].ty {
            Type::Bool => (Rational::ZERO, Rational::ONE),
            Type::Int(int) => (int.min(), int.max()),
            Type::Real => return path.draw(OpenDraw::Forgotten),
        };
        let (low, high) = self.next_choice(path, || whole);
        let choice = path.choices;
        path.choices += 1;
        if low == high {
            OpenValue::Known(low)
        } else {
            path.draw(OpenDraw::Chosen(choice, low, high))
        }
    }

    /// The range of the adversary's next choice. Nothing random precedes a choice on its path, so the
    /// number of earlier choices identifies it.
    fn next_choice(
        &mut self,
        path: &OpenPath,
        whole: impl FnOnce() -> (Rational, Rational),
    ) -> (Rational, Rational) {
        if path.choices == self.choices.len() {
            self.choices.push(whole());
        }
        self.choices[path.choices].clone()
    }

    fn call(
        &self,
        id: usize,
        arguments: &[Expr],
        path: &mut OpenPath,
    ) -> Result<Step, Interruption> {
        let Place { routine, at } = path.frame().place;
        let (caller, callee) = (&self.routines[routine], &self.routines[id]);
        let draws = self.draws(path);
        let mut frame = CallFrame::new(Place { routine: id, at: callee.entry() }, self.routines);
        for (parameter, argument) in frame.variables.iter_mut().zip(arguments) {
            *parameter = draws.evaluate(argument, &path.frame().variables)?;
        }
        let start = |frame: CallFrame| State::of(&[frame], &draws, self.routines);
        if !callee.is_simple {
            if callee.results == 0 {
                let start = start(frame)?;
                path.calls.push(start);
                path.resume([], self.routines);
                return Ok(Step::Moved);
            }
            if caller.is_tail_call(at) {
                path.frames.pop();
            } else if !callee.has_adversary {
                return Ok(if path.has_moved { Step::Paused } else { Step::Awaits(start(frame)?) });
            }
        }
        // The adversary's choices in a callee may depend on what the caller does with the results.
        path.frames.push(frame);
        path.has_moved = true;
        Ok(if callee.is_simple { Step::Moved } else { Step::Entered })
    }

    fn leave(&self, values: &[Expr], path: &mut OpenPath) -> Result<Step, Interruption> {
        let (draws, frame) = (self.draws(path), path.frame());
        let results = values.iter().map(|value| draws.evaluate(value, &frame.variables));
        let results: Vec<OpenValue> = results.collect::<Result<_, _>>()?;
        if path.frames.len() == 1 {
            let results = results.iter().map(|result| draws.known(result));
            return results.collect::<Result<_, _>>().map(Step::Returned);
        }
        path.frames.pop();
        path.resume(results, self.routines);
        Ok(Step::Moved)
    }
}
