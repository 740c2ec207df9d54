//! The template engine, from a program to checked bounds: graph, system, contexts, side conditions,
//! potentials.

mod annotate;
mod checker;
mod ends;
mod explain;
pub(crate) mod pieces;
mod proof;
mod refine;
mod search;
mod spread;

use std::collections::BTreeSet;

use appl_ir::{Guard, Label, Program, Rational, StmtKind};

use self::checker::{Costs, FaithfulSystem, Ledger, Regularity};
pub(crate) use self::checker::{Model, Oracle, Side};
pub(crate) use self::proof::Proof;
use self::proof::Proofs;
use self::search::{MomentSearch, find_ranking, infer_model, split_phases};
pub(crate) use self::search::{Prover, range_of, sample_points};
use crate::limits::ABRIDGED_WORK;
use crate::math::{Conjunction, LpSolver};
use crate::model::{
    Check, CheckKind, Cuts, Detail, FlowGraph, Location, Next, START, Volumes, statements,
};
use crate::request::{Abridgement, AnalysisError, Assumption, Derivation, Facts, Options};

/// Proves bounds at concrete arguments, which meet the pre-condition.
pub(crate) fn prove_at(
    program: &Program,
    arguments: &[Rational],
    options: &Options,
) -> Result<Facts, AnalysisError> {
    let clock = match options.abridgement {
        Abridgement::BothProofs => options.clock.capped(ABRIDGED_WORK),
        _ => options.clock.clone(),
    };
    let engine = Engine::new(program, &Options { clock: clock.clone(), ..options.clone() });
    let start = Start { arguments: Some(arguments.to_vec()), region: Conjunction::default() };
    let model = engine.model(&start, Cuts::Few)?;
    // The adversary may steer clear of a check that these arguments cannot pass.
    if let Some(check) = model
        .certain_failure()
        .or_else(|| hopeless_check(&[&model]).filter(|_| !model.has_adversary()))
    {
        return Err(check.into());
    }
    let Proofs { coarse, fine, is_abridged } = engine.prove_and_refine(&model, |engine| {
        let proof = engine.prove(&engine.model(&start, Cuts::Few)?)?;
        Ok((proof, engine.derivation(start.clone())))
    })?;
    let fine = fine.filter(|(fine, _)| fine.beats(&coarse, options.order, &[]));
    let (fine, fine_derivation) = fine.unzip();
    let is_needed = fine.as_ref().is_none_or(|fine| coarse.beats(fine, options.order, &[]));
    let derivations =
        fine_derivation.into_iter().chain(is_needed.then(|| engine.derivation(start)));
    Ok(Facts {
        assumptions: assumptions(program, &[&model]),
        derivation: Derivation::joined(derivations.collect()),
        is_abridged: is_abridged || clock.is_over_cap(),
        ..coarse.facts_at(fine.as_ref(), &[])
    })
}

/// Where the contexts allow a run to go.
pub(crate) struct Reach {
    pub loops: Vec<Label>,
    pub may_return: bool,
}

/// For the runs from `arguments` or from any, unless the contexts pass a limit.
pub(crate) fn reach(
    program: &Program,
    arguments: Option<&[Rational]>,
    options: &Options,
) -> Option<Reach> {
    let engine = Engine::new(program, options);
    let start = Start { arguments: arguments.map(<[_]>::to_vec), region: Conjunction::default() };
    let model = engine.model(&start, Cuts::Few).ok()?;
    let reached =
        model.components().members.iter().flatten().filter(|&&id| model.context(id).is_some());
    let reached: Vec<_> = reached.map(|&id| &model.locations()[id]).collect();
    let label = |location: &&Location| match engine.graph.routines[location.routine].nodes
        [location.node]
        .stmt?
        .kind
    {
        StmtKind::Loop(label, _) => Some(label),
        _ => None,
    };
    Some(Reach {
        loops: reached.iter().filter_map(label).collect(),
        may_return: engine.may_return(&model),
    })
}

/// Where the runs under analysis start: at the arguments if there are any, else anywhere in the region.
#[derive(Clone)]
pub(crate) struct Start {
    pub arguments: Option<Vec<Rational>>,
    pub region: Conjunction,
}

/// One analysis of one program.
pub(crate) struct Engine<'p> {
    pub program: &'p Program,
    options: Options,
    graph: FlowGraph<'p>,
    volumes: Volumes,
    pub prover: Prover,
}

impl<'p> Engine<'p> {
    pub fn new(program: &'p Program, options: &Options) -> Self {
        Self::start(program, options.started(), Detail::Coarse)
    }

    fn start(program: &'p Program, options: Options, detail: Detail) -> Self {
        let prover = Prover::new(LpSolver::new(options.max_lp_size, options.clock.clone()));
        let (graph, volumes) =
            (FlowGraph::new(program, detail), Volumes::new(options.clock.clone()));
        Self { program, options, graph, volumes, prover }
    }

    pub fn model(&self, start: &Start, cuts: Cuts) -> Result<Model, AnalysisError> {
        let system = FaithfulSystem::new(
            &self.graph,
            start.arguments.as_deref(),
            &start.region,
            cuts,
            &self.volumes,
        );
        self.check_time()?;
        let system = system?;
        let kept = (self.graph.detail == Detail::Fine).then(|| system.clone());
        let model = infer_model(system, &self.prover).map(|model| match kept {
            Some(system) => split_phases(system, model, &self.prover),
            None => model,
        });
        self.check_time()?;
        model.ok_or_else(|| explain::too_large("the logical contexts", &self.options))
    }

    pub fn prove(&self, model: &Model) -> Result<Proof, AnalysisError> {
        let proof = self.with_moments(model, |search| {
            // Every run is proven to stop, yet none can return: so each stops at a failed check.
            if let Some(&check) =
                model.failing().iter().find(|check| check.kind != CheckKind::Precondition)
                && search.ledger.regularity().holds(START)
                && !self.may_return(model)
            {
                return Err(check.into());
            }
            Proof::new(search, &self.options, &self.prover)
        });
        self.check_time()?;
        proof
    }

    fn may_return(&self, model: &Model) -> bool {
        let outer = model.locations().iter().filter(|location| location.routine == 0);
        outer.flat_map(Location::outcomes).any(|outcome| matches!(outcome.next, Next::Return(_)))
    }

    /// Proves the raw moments of the program's cost, and hands them to `read`.
    fn with_moments<T>(&self, model: &Model, read: impl FnOnce(&MomentSearch) -> T) -> T {
        let regularity = Regularity::check(model, &self.prover, |component| {
            find_ranking(model, component, &self.prover)
        });
        let costs = Costs::of_program(model, &self.prover);
        let mut search = MomentSearch::new(
            Ledger::new(model, &regularity, &costs),
            self.options.degree,
            &self.prover,
        );
        search.prove(self.options.order);
        read(&search)
    }

    fn check_time(&self) -> Result<(), AnalysisError> {
        let clock = &self.options.clock;
        match clock.is_late().then(|| clock.limit()) {
            Some(limit) => Err(AnalysisError::Limit {
                message: format!(
                    "the templates passed the time limit of {limit:?}; raise it with `.time_limit(..)`"
                ),
            }),
            None => Ok(()),
        }
    }
}

/// A check that is reached and passed nowhere. A panic is meant never to be reached, so it is none.
pub(crate) fn hopeless_check(models: &[&Model]) -> Option<Check> {
    let failing = models
        .iter()
        .flat_map(|model| model.failing())
        .filter(|check| check.kind != CheckKind::Unreachable);
    failing.copied().find(|check| !models.iter().any(|model| model.passing().contains(check)))
}

/// The checks that the contexts do not prove, and the distributions that `actual` claims.
pub(crate) fn assumptions(program: &Program, models: &[&Model]) -> Vec<Assumption> {
    let failing = models.iter().flat_map(|model| model.failing());
    let all = program.functions().iter().flat_map(|function| statements(&function.body));
    let claims = all.filter(|stmt| {
        matches!(
            stmt.kind,
            StmtKind::Sample { claimed: true, .. }
                | StmtKind::If(Guard::Prob { claimed: true, .. }, ..)
        )
    });
    let claims = claims.map(|stmt| Assumption::claim(stmt.span));
    BTreeSet::from_iter(
        failing
            .filter_map(Check::assumption)
            .chain(claims)
            .chain(Assumption::noted(program.notes())),
    )
    .into_iter()
    .collect()
}
