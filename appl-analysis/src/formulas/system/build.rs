//! Builds a system by following each path from one location to the next ones.
//!
//! A variable whose value follows from the parameters stays that value, and a location is copied for
//! each such value. Where they become too many, the variable becomes a symbol and the building starts anew.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use appl_ir::{Distribution, Expr, Guard, Rational, StmtKind, Type, UnaryOp, VarId};

use super::steps::{Draw, Edge, Gap, Location, Step, System};
use super::translate::{Halt, Translator};
use super::variables::{Role, Variables};
use crate::limits::{MAX_JOINED_PATHS, MAX_REAL_VARIANTS, MAX_STEP_DEPTH, MAX_TOSSED_RANGE};
use crate::math::distributions::law;
use crate::math::formula::{Formula, Region, fact, is_integer, work};
use crate::math::{Polynomial, Var};
use crate::model::{FlowGraph, Node};

/// The variable that holds the cost so far, where a tail is measured.
const SPENT: VarId = VarId(usize::MAX);

/// What a system's runs pay.
#[derive(Clone)]
pub(crate) enum Measure {
    Cost,
    /// 1 if the cost reaches the threshold, or if `strict` passes it.
    Tail {
        threshold: Formula,
        strict: bool,
        /// Whether the cost is known never to fall, so that a run may stop at the threshold.
        only_rises: bool,
    },
}

/// How far constants are followed one by one.
#[derive(Clone, Copy)]
pub(crate) struct Unrolling {
    /// The most values of one variable at one point.
    pub values: usize,
    pub locations: usize,
    /// Whether a location lies behind the tests that follow ticks and assignments too.
    pub looks_ahead: bool,
}

/// A routine and a node of it.
type RoutineNode = (usize, usize);

/// What tells one location from another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    point: RoutineNode,
    /// The loop or call that leads here, and how its tests came out.
    tests: Option<(usize, Vec<bool>)>,
    /// Each live variable, with its value unless it is the location's own.
    values: Vec<(VarId, Option<Formula>)>,
}

#[derive(Clone)]
struct FormulaPath {
    routine: usize,
    values: BTreeMap<VarId, Formula>,
    region: Region,
    /// What is yet to be paid.
    cost: Formula,
    /// The head or callee whose tests it is passing, and their outcomes.
    tests: Option<(usize, Vec<bool>)>,
    /// The heads that it has passed since.
    heads: Vec<usize>,
    /// The product of the sizes of its forks.
    width: usize,
    /// How many nodes the path has passed, and at how many of them its tree of steps grew deeper.
    length: usize,
    depth: usize,
}

/// What one statement does.
enum FormulaEffect {
    Continue(usize),
    /// Probabilities, each with the next node and the value of the node's variable.
    Toss(Vec<(Formula, usize, Option<Formula>)>),
    Draw(Distribution<Formula>),
    Pay(Formula),
    Call(Vec<Formula>),
    /// The function returns, after this payment.
    End(Formula),
}

struct Builder<'b> {
    graph: &'b FlowGraph<'b>,
    measure: &'b Measure,
    unrolling: Unrolling,
    variables: Variables,
    /// The variables that are symbols at a point.
    symbols: &'b BTreeSet<(RoutineNode, VarId)>,
    /// The values that the others have had.
    seen: HashMap<(RoutineNode, VarId), BTreeSet<Formula>>,
    /// Those that have had too many.
    crowded: Vec<(RoutineNode, VarId)>,
    keys: Vec<Key>,
    ids: BTreeMap<Key, usize>,
    edges: Vec<Edge>,
    /// The location that is being built, and the quotients that it uses.
    source: usize,
    quotients: BTreeSet<Var>,
    has_whole_costs: bool,
    has_later_tests: bool,
}

impl System {
    /// The system for the arguments in `domain`, unless it passes a limit.
    pub fn new(
        graph: &FlowGraph,
        variables: &Variables,
        domain: &Region,
        measure: &Measure,
        unrolling: Unrolling,
    ) -> Option<Self> {
        let (mut symbols, mut is_folded) = (BTreeSet::new(), false);
        let nodes = graph.routines.iter().flat_map(|routine| &routine.nodes);
        let has_whole_costs = nodes
            .into_iter()
            .all(|node| !matches!(&node.kind, StmtKind::Tick(cost, _) if !is_whole(cost)));
        loop {
            let mut builder = Builder {
                graph,
                measure,
                unrolling,
                variables: variables.clone(),
                symbols: &symbols,
                seen: HashMap::new(),
                crowded: Vec::new(),
                keys: Vec::new(),
                ids: BTreeMap::new(),
                edges: Vec::new(),
                source: 0,
                quotients: BTreeSet::new(),
                has_whole_costs,
                has_later_tests: false,
            };
            let locations = builder.locations(domain)?;
            let Builder { variables, edges, crowded, seen, has_later_tests, .. } = builder;
            if crowded.is_empty() {
                let mut system = Self { variables, locations, edges, is_folded, has_later_tests };
                return system.find_invariants().then_some(system);
            }
            is_folded |= crowded.iter().any(|place| seen[place].len() > MAX_REAL_VARIANTS + 1);
            symbols.extend(crowded);
        }
    }
}

/// Whether a real expression is plainly an integer.
fn is_whole(expr: &Expr) -> bool {
    use appl_ir::ArithOp::{Add, Max, Min, Mul, Sub};
    match expr {
        Expr::Const(value, _) => value.is_integer(),
        Expr::Cast { from, .. } => *from != Type::Real,
        Expr::Arith { op: Add | Sub | Mul | Min | Max, .. } | Expr::Unary(UnaryOp::Neg, ..) => {
            expr.operands().all(is_whole)
        }
        _ => false,
    }
}

impl Builder<'_> {
    /// All locations, or some if a variable is found to be crowded.
    fn locations(&mut self, domain: &Region) -> Option<Vec<Location>> {
        let spent =
            matches!(self.measure, Measure::Tail { .. }).then(|| (SPENT, Formula::default()));
        let values = self.variables.arguments().into_iter().chain(spent);
        let values = values.map(|(slot, value)| (slot, Some(value))).collect();
        self.keys.push(Key { point: (0, 0), tests: None, values });
        let mut locations = Vec::new();
        while let Some(key) =
            self.keys.get(locations.len()).cloned().filter(|_| self.crowded.is_empty())
        {
            (!work::is_spent()).then_some(())?;
            if locations.len() == self.unrolling.locations {
                let varied = self.seen.iter().map(|(place, values)| (values.len(), *place));
                self.crowded.push(varied.max().filter(|(count, _)| *count > 1)?.1);
                break;
            }
            let ((routine, node), mut own, mut values) =
                (key.point, BTreeSet::new(), BTreeMap::new());
            for (slot, value) in key.values {
                let var = if value.is_none() { Some(self.own(routine, slot)?) } else { None };
                own.extend(var);
                values.insert(slot, value.or(var.map(Formula::var))?);
            }
            let region =
                domain.and_all(&self.variables.definitions(|var| self.variables.is_fixed(var)))?;
            let (cost, heads) = (Formula::default(), Vec::new());
            let path = FormulaPath {
                routine,
                values,
                region,
                cost,
                tests: None,
                heads,
                width: 1,
                length: 0,
                depth: 0,
            };
            (self.source, self.quotients) = (locations.len(), BTreeSet::new());
            let step = self.step(node, path);
            let context =
                domain.and_all(&self.variables.definitions(|var| self.quotients.contains(&var)));
            locations.push(Location {
                span: self.graph.routines[routine].nodes[node].span,
                own,
                context,
                step,
            });
        }
        let fixed = self.variables.definitions(|var| self.variables.is_fixed(var));
        for location in &mut locations {
            location.context = location.context.take().and_then(|context| context.and_all(&fixed));
        }
        Some(locations)
    }

    fn own(&mut self, routine: usize, slot: VarId) -> Option<Var> {
        let (is_real, name) = match self.graph.routines[routine].variables.get(slot.0) {
            Some(variable) => (variable.ty == Type::Real, variable.name.as_str()),
            None => (!self.has_whole_costs, "cost"),
        };
        self.variables.of(Role::Slot(slot, is_real), is_real, name)
    }

    fn step(&mut self, mut id: usize, mut path: FormulaPath) -> Step {
        let graph = self.graph;
        loop {
            let node = &graph.routines[path.routine].nodes[id];
            if path.length > 0 && self.ends_path(id, node, &mut path) {
                return paid(std::mem::take(&mut path.cost), self.jump(id, node, path));
            }
            let values = std::mem::take(&mut path.values);
            let mut translator = Translator::new(values, path.region, &mut self.variables);
            let effect = effect(&mut translator, node, self.measure, path.routine == 0);
            let Translator { values, region, decisions, quotients, .. } = translator;
            (path.values, path.region) = (values, region);
            self.quotients.extend(quotients);
            let effect = match effect {
                Ok(effect) => effect,
                Err(Halt::Gap(reason)) => return Step::Stuck(Gap::new(node.span, reason)),
                Err(Halt::Ask(_)) if path.depth > 2 * MAX_STEP_DEPTH => {
                    return Step::Stuck(Gap::new(
                        node.span,
                        "this statement has too many cases for a formula",
                    ));
                }
                Err(Halt::Ask(open)) => {
                    // The node is met again on each side, where it must not count as a new head.
                    let side = |fact| match path.region.and(fact) {
                        Some(region) => {
                            self.step(id, FormulaPath { region, length: 0, ..path.forked(2) })
                        }
                        None => Step::End,
                    };
                    let sides = [&open, &open.negated()].map(side);
                    return Step::Split(open, sides.into());
                }
            };
            path.length += 1;
            path.tests.iter_mut().for_each(|(_, outcomes)| outcomes.extend(&decisions));
            match effect {
                FormulaEffect::Continue(next) => id = next,
                // Ticks are joined only where the sum has the sign of each.
                FormulaEffect::Pay(cost)
                    if path.cost.is_zero() || [&path.cost, &cost].into_iter().all(is_positive) =>
                {
                    (id, path.cost) = (node.next[0], &path.cost + &cost);
                }
                FormulaEffect::Pay(cost) => {
                    let earlier = std::mem::replace(&mut path.cost, cost);
                    return paid(earlier, self.step(node.next[0], path.forked(1)));
                }
                FormulaEffect::End(cost) => return paid(&path.cost + &cost, Step::End),
                FormulaEffect::Toss(sides) => {
                    let sides = sides.iter().filter(|(probability, ..)| !probability.is_zero());
                    let count = sides.clone().count();
                    let side = |(probability, next, value): &(Formula, usize, Option<Formula>)| {
                        let mut path = path.forked(count);
                        path.values.extend(node.kind.written().iter().copied().zip(value.clone()));
                        (probability.clone(), self.step(*next, path))
                    };
                    return Step::Toss(sides.map(side).collect());
                }
                FormulaEffect::Draw(distribution) => {
                    return self.draw(id, distribution, path.forked(1));
                }
                FormulaEffect::Call(arguments) => {
                    let (cost, mut after) = (std::mem::take(&mut path.cost), path.forked(2));
                    let (routine, values) =
                        (node.callee().unwrap_or(0), (0..).map(VarId).zip(arguments).collect());
                    let (tests, heads) = (Some((0, Vec::new())), Vec::new());
                    let callee = self
                        .step(0, FormulaPath { routine, values, tests, heads, ..after.clone() });
                    // A callee is stuck where it returns anything else.
                    after.values.extend(
                        node.kind.written().iter().map(|&result| (result, Formula::default())),
                    );
                    return paid(cost, Step::Call([callee, self.step(node.next[0], after)].into()));
                }
            }
        }
    }

    /// Whether a location lies before this node. One follows the tests after each head or call.
    fn ends_path(&mut self, id: usize, node: &Node, path: &mut FormulaPath) -> bool {
        if node.is_head {
            if path.heads.contains(&id) {
                return true;
            }
            path.heads.push(id);
            path.tests.get_or_insert((id, Vec::new()));
        }
        let is_test = matches!(
            node.kind,
            StmtKind::If(Guard::Test(_), ..)
                | StmtKind::Loop(..)
                | StmtKind::Block(..)
                | StmtKind::Assume(_)
                | StmtKind::Check(..)
        );
        let nodes = &self.graph.routines[path.routine].nodes;
        let is_plain = |node: &Node| matches!(node.kind, StmtKind::Tick(..) | StmtKind::Assign(..));
        let ahead = std::iter::successors(Some(node), |own| {
            is_plain(own).then(|| &nodes[own.next[0]]).filter(|own| !own.is_head)
        });
        let leads_to_test = path.tests.is_some()
            && is_plain(node)
            && ahead.last().is_some_and(|own| matches!(own.kind, StmtKind::If(Guard::Test(_), ..)));
        self.has_later_tests |= leads_to_test;
        let is_test = is_test || (leads_to_test && self.unrolling.looks_ahead);
        let is_crowded =
            (node.is_join && path.width >= MAX_JOINED_PATHS) || path.depth > MAX_STEP_DEPTH;
        !matches!(node.kind, StmtKind::Return(_))
            && if path.tests.is_some() {
                !is_test || path.depth > MAX_STEP_DEPTH
            } else {
                is_crowded
            }
    }

    fn jump(&mut self, id: usize, node: &Node, path: FormulaPath) -> Step {
        let (point, mut values) = ((path.routine, id), Vec::new());
        let mut key = Key { point, tests: path.tests, values: Vec::new() };
        for (slot, value) in
            path.values.into_iter().filter(|(slot, _)| *slot == SPENT || node.is_live(*slot))
        {
            let is_known = !self.symbols.contains(&(point, slot))
                && !value.mentions(|var| !self.variables.is_fixed(var));
            if is_known {
                let seen = self.seen.entry((point, slot)).or_default();
                seen.insert(value.clone());
                let most = match seen.iter().find(|own| own.as_number().is_none()) {
                    Some(own) if own.mentions(is_integer) => 1,
                    Some(_) => MAX_REAL_VARIANTS,
                    None => self.unrolling.values,
                };
                self.crowded.extend((seen.len() > most).then_some((point, slot)));
                key.values.push((slot, Some(value)));
            } else if let Some(var) = self.own(path.routine, slot) {
                // One formula then serves the values that were known too.
                let is_new = !self.symbols.contains(&(point, slot))
                    && self.seen.contains_key(&(point, slot));
                self.crowded.extend(is_new.then_some((point, slot)));
                key.values.push((slot, None));
                values.push((var, value));
            } else {
                return Step::Stuck(Gap::new(node.span, TOO_MANY_VARIABLES));
            }
        }
        let target = *self.ids.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        });
        self.edges.push(Edge { source: self.source, target, values, region: None });
        Step::Jump(self.edges.len() - 1)
    }

    fn draw(
        &mut self,
        id: usize,
        distribution: Distribution<Formula>,
        mut path: FormulaPath,
    ) -> Step {
        let routine = &self.graph.routines[path.routine];
        let (node, slot) = (&routine.nodes[id], routine.nodes[id].kind.written()[0]);
        let variable = routine.variables[slot.0];
        let is_real = distribution.is_continuous();
        let Some(var) = self.variables.of(Role::Draw(path.routine, id), is_real, &variable.name)
        else {
            return Step::Stuck(Gap::new(node.span, TOO_MANY_VARIABLES));
        };
        let (value, (lows, highs)) = (Formula::var(var), law::ends(&distribution));
        let margins =
            lows.iter().map(|low| &value - low).chain(highs.iter().map(|high| high - &value));
        let linear = margins.filter_map(|own| own.as_polynomial()).filter(|own| own.degree() == 1);
        let support: Vec<_> = linear.map(|margin: Polynomial| fact(&margin, false)).collect();
        let Some(region) = path.region.and_all(&support) else {
            return Step::Stuck(Gap::new(node.span, EMPTY_RANGE));
        };
        path.values.insert(slot, value);
        let next = self.step(node.next[0], FormulaPath { region, ..path });
        Step::Draw(Draw { var, distribution, support, span: node.span }, next.into())
    }
}

const TOO_MANY_VARIABLES: &str = "there are too many variables for a formula";
const EMPTY_RANGE: &str = "this range may be empty";

impl FormulaPath {
    fn forked(&self, ways: usize) -> Self {
        Self { width: self.width.saturating_mul(ways), depth: self.depth + 1, ..self.clone() }
    }
}

fn is_positive(cost: &Formula) -> bool {
    cost.as_number().is_some_and(|own| own.is_positive())
}

fn paid(cost: Formula, step: Step) -> Step {
    if cost.is_zero() { step } else { Step::Pay(cost, step.into()) }
}

/// It changes a value only once it can no longer halt.
fn effect(
    at: &mut Translator,
    node: &Node,
    measure: &Measure,
    is_entry: bool,
) -> Result<FormulaEffect, Halt> {
    let reaches = |at: &mut Translator, spent: &Formula| match measure {
        Measure::Tail { threshold, strict: true, .. } => at.is_positive(&(spent - threshold)),
        Measure::Tail { threshold, .. } => at.is_nonnegative(&(spent - threshold)),
        Measure::Cost => Ok(false),
    };
    let spent = at.values.get(&SPENT).cloned().unwrap_or_default();
    Ok(match (&node.kind, measure) {
        (StmtKind::Assign(slot, value), _) => {
            let value = at.value(value)?;
            at.values.insert(*slot, value);
            FormulaEffect::Continue(node.next[0])
        }
        (StmtKind::Tick(cost, _), Measure::Cost) => FormulaEffect::Pay(at.value(cost)?),
        (StmtKind::Tick(cost, _), Measure::Tail { only_rises, .. }) => {
            let spent = &spent + &at.value(cost)?;
            if *only_rises && reaches(at, &spent)? {
                return Ok(FormulaEffect::End(Formula::number(1)));
            }
            at.values.insert(SPENT, spent);
            FormulaEffect::Continue(node.next[0])
        }
        (StmtKind::If(Guard::Test(condition), ..), _) => {
            FormulaEffect::Continue(node.next[usize::from(!at.holds(condition)?)])
        }
        (StmtKind::If(Guard::Prob { probability, .. }, ..), _) => {
            let heads = at.value(probability)?;
            let tails = (-&heads).plus_number(1);
            FormulaEffect::Toss(vec![(heads, node.next[0], None), (tails, node.next[1], None)])
        }
        (StmtKind::If(..) | StmtKind::Unknown(_), _) => {
            return Err(Halt::Gap(
                "the adversary or untracked code has a say here, so no one formula is exact",
            ));
        }
        (StmtKind::Sample { distribution, .. }, _) => {
            let distribution = distribution.try_map(|parameter| at.value(parameter))?;
            sample(at, distribution, node.next[0])?
        }
        (StmtKind::Call { arguments, .. }, Measure::Cost) => FormulaEffect::Call(
            arguments.iter().map(|own| at.value(own)).collect::<Result<_, _>>()?,
        ),
        (StmtKind::Call { .. }, _) => {
            return Err(Halt::Gap("a tail has no formula through a recursion"));
        }
        (StmtKind::Return(_), _) if is_entry => {
            FormulaEffect::End(Formula::number(reaches(at, &spent)?))
        }
        (StmtKind::Return(results), _) => {
            for result in results {
                if !at.value(result)?.is_zero() {
                    return Err(Halt::Gap(
                        "formulas do not follow the result or the panic of a recursive call",
                    ));
                }
            }
            FormulaEffect::End(Formula::default())
        }
        // An assumption or a check holds in every run, so leaving it out changes none.
        _ => FormulaEffect::Continue(node.next[0]),
    })
}

fn sample(
    at: &mut Translator,
    distribution: Distribution<Formula>,
    next: usize,
) -> Result<FormulaEffect, Halt> {
    let toss = |cases: Vec<(Formula, Formula)>| {
        FormulaEffect::Toss(
            cases.into_iter().map(|(weight, value)| (weight, next, Some(value))).collect(),
        )
    };
    Ok(match distribution {
        Distribution::Bernoulli(p) => {
            toss(vec![((-&p).plus_number(1), Formula::default()), (p, Formula::number(1))])
        }
        Distribution::Categorical(cases) => toss(cases),
        Distribution::Range { start, end, inclusive } => {
            let end = end.plus_number(-i64::from(!inclusive));
            let count = (&end - &start).plus_number(1);
            match count.as_number().and_then(|own| own.to_i64()) {
                Some(count) if (1..=MAX_TOSSED_RANGE as i64).contains(&count) => {
                    let share = Formula::number(Rational::new(1, count));
                    toss((0..count).map(|step| (share.clone(), start.plus_number(step))).collect())
                }
                _ if count.as_polynomial().is_some() && !at.is_positive(&count)? => {
                    return Err(Halt::Gap(EMPTY_RANGE));
                }
                _ => FormulaEffect::Draw(Distribution::Range { start, end, inclusive: true }),
            }
        }
        Distribution::Exponential(ref divisor) | Distribution::Geometric(ref divisor) => {
            at.inverse(divisor)?;
            FormulaEffect::Draw(distribution)
        }
        other => FormulaEffect::Draw(other),
    })
}
