//! Bounds as formulas in the parameters.

mod claims;
mod display;
mod lifting;
mod polynomials;

use std::sync::{Arc, OnceLock};

use appl_ir::{Error, Program, Rational};

use super::panics::{Panics, followed_form};
use crate::bounds::Bounds;
use crate::cells::unit_of;
use crate::formulas::{Formulas, Gap};
use crate::math::Conjunction;
use crate::model::{Check, CheckKind, readings};
use crate::request::{
    AnalysisError, Assumption, Derivation, Facts, Method, Options, Unproven, check_arguments,
};
use crate::templates::{Engine, Model, Proof, Start, assumptions, hopeless_check, pieces};

/// What is proven about the cost of a function for all arguments that meet its pre-condition, as
/// formulas in its parameters. Where they differ from one region to another, there is a piece for each.
///
/// `Display` prints them, why any end is missing, and what the proof trusts.
#[derive(Clone, Debug)]
pub struct SymbolicBounds {
    /// As the user wrote it.
    program: Program,
    options: Options,
    panics: Panics,
    /// Where a run may end by a panic.
    endings: Vec<Assumption>,
    /// What the templates prove. There are none if the formulas leave them nothing to add.
    pieces: Vec<RegionProof>,
    /// The program whose cost is analysed, and its exact formulas once they have been sought.
    analysed: Program,
    formulas: OnceLock<Option<Formulas>>,
    assumptions: Vec<Assumption>,
    derivation: Derivation,
}

/// The bounds for the arguments in one region.
#[derive(Clone, Debug)]
struct RegionProof {
    region: Conjunction,
    /// The region under which `proof` is printed: either `region`, or the larger region that was cut to
    /// give it.
    heading: Conjunction,
    /// Or the check that runs from this region fail.
    proof: Result<Proof, Check>,
    /// A second proof, which is not printed, and which may be tighter at some arguments.
    spare: Option<Proof>,
    derivation: Derivation,
}

/// Proves bounds on the cost of `program` for all arguments that meet its pre-condition.
pub fn symbolic_bounds(
    program: &Program,
    options: &Options,
) -> Result<SymbolicBounds, AnalysisError> {
    options.check()?;
    let options = &options.started();
    let program = &options.on_cost(followed_form(program, None, options))?;
    if options.method == Method::Exact {
        let message = "`Method::Exact` needs concrete arguments: analyse `f::with(..)` in place of `f::program()`".into();
        return Err(AnalysisError::Unsupported { message });
    }
    let reading = readings(program.outline(), None).usual;
    let panics = Panics::of(&reading.program, None, options);
    panics.report_strict(options, |program, options| {
        regions(&Engine::new(program, options)).map(drop)
    })?;
    let overflowing = panics.report_for_all(options)?;
    let mut bounds = prove(program, &panics.for_cost(&overflowing), &panics, options)?;
    bounds.endings = panics.endings(&overflowing);
    bounds
        .assumptions
        .extend(reading.assumptions.into_iter().chain(panics.assumptions(&overflowing, options)));
    bounds.assumptions.sort();
    bounds.assumptions.dedup();
    Ok(bounds)
}

/// The regions of the arguments with their models, unless a check can hold in none.
fn regions(engine: &Engine) -> Result<Vec<(Conjunction, Model)>, AnalysisError> {
    let regions = pieces::regions(engine, Conjunction::default(), 0)?;
    let models: Vec<_> = regions.iter().map(|(_, model)| model).collect();
    let certain: Option<Vec<Check>> = models.iter().map(|model| model.certain_failure()).collect();
    let contradiction = Check { span: engine.program.entry().span, kind: CheckKind::Precondition };
    if let Some(check) =
        hopeless_check(&models).or_else(|| Some(certain?.pop().unwrap_or(contradiction)))
    {
        return Err(check.into());
    }
    Ok(regions)
}

/// Proves bounds on the cost of `program`, which stands for the one that is `written`.
fn prove(
    written: &Program,
    program: &Program,
    panics: &Panics,
    options: &Options,
) -> Result<SymbolicBounds, AnalysisError> {
    let engine = Engine::new(program, options);
    let regions = regions(&engine)?;
    let models: Vec<_> = regions.iter().map(|(_, model)| model).collect();
    let mut bounds = SymbolicBounds {
        program: written.clone(),
        panics: panics.clone(),
        endings: Vec::new(),
        options: options.clone(),
        pieces: Vec::new(),
        analysed: program.clone(),
        formulas: OnceLock::new(),
        assumptions: assumptions(program, &models),
        derivation: Derivation::default(),
    };
    let is_complete =
        |bounds: &SymbolicBounds| bounds.formulas().is_some_and(|own| own.gaps().is_empty());
    match template_pieces(&engine, &regions) {
        Err(error) if error.is_of_one_engine() && is_complete(&bounds) => {}
        pieces => bounds.pieces = pieces?,
    }
    let names = parameter_names(program);
    let headed =
        |piece: &RegionProof| [heading(&piece.heading, &names).into(), piece.derivation.clone()];
    let parts = printed(&bounds.pieces).filter(|piece| piece.proof.is_ok()).flat_map(headed);
    // An assertion shows no derivation, and looks for formulas only if a claim needs them.
    let formulas = (!options.decides_claims).then(|| bounds.needed_formulas()).flatten();
    let own = formulas.filter(|own| own.has_any()).map(|own| own.derivation.clone());
    bounds.derivation = Derivation::joined(own.into_iter().chain(parts).collect());
    Ok(bounds)
}

fn template_pieces(
    engine: &Engine,
    regions: &[(Conjunction, Model)],
) -> Result<Vec<RegionProof>, AnalysisError> {
    let mut pieces = Vec::new();
    for (place, (region, model)) in regions.iter().enumerate() {
        let piece = RegionProof::new(engine, region, model)?;
        let others = pieces.len() + regions.len() - place - 1;
        pieces.extend(piece.refined(engine, model, others).unwrap_or_else(|| vec![piece]));
    }
    Ok(pieces)
}

impl RegionProof {
    fn new(engine: &Engine, region: &Conjunction, model: &Model) -> Result<Self, AnalysisError> {
        let proof = match model.certain_failure() {
            Some(check) => Err(check),
            None => Ok(engine.prove(model)?),
        };
        let derivation = engine.derivation(Start { arguments: None, region: region.clone() });
        Ok(Self { region: region.clone(), heading: region.clone(), proof, spare: None, derivation })
    }

    /// This piece cut up and proven on finer models, if that gains anything. There are `others` beside it.
    fn refined(&self, engine: &Engine, model: &Model, others: usize) -> Option<Vec<Self>> {
        let coarse = self.proof.as_ref().ok()?;
        let mut parts: Vec<Self> = engine.refine(model, coarse, |engine| {
            let regions = pieces::regions(engine, self.region.clone(), others)?;
            regions.iter().map(|(region, model)| Self::new(engine, region, model)).collect()
        })?;
        let (order, mut gains) = (coarse.raw.len(), false);
        for part in &mut parts {
            let fine = part.proof.as_mut().ok()?;
            gains |= fine.beats(coarse, order, &fine.typical);
            let mut spare = coarse.clone();
            if coarse.beats(fine, 1, &fine.typical) || coarse.has_more_ends_than(fine) {
                std::mem::swap(fine, &mut spare);
                (part.heading, part.derivation) = (self.region.clone(), self.derivation.clone());
            }
            part.spare = Some(spare);
        }
        gains.then_some(parts)
    }
}

impl SymbolicBounds {
    /// The bounds at these arguments: one for each number or `bool` (0 or 1) among the parameters,
    /// and for each slice its length.
    ///
    /// # Errors
    /// If the arguments do not fit the parameters' types, or do not meet the pre-condition, or if
    /// runs from them are proven to panic and that is not allowed.
    pub fn at(&self, arguments: &[f64]) -> Result<Bounds, Error> {
        let exact = |&argument: &f64| {
            // A whole number is itself, even where a shorter decimal would read back the same.
            let read = if argument.fract() == 0.0 && argument.abs() < 2e38 {
                Rational::from_f64_exact
            } else {
                Rational::from_f64_decimal
            };
            read(argument).ok_or_else(|| {
                AnalysisError::invalid(
                    format!("the argument {argument} is not finite"),
                    self.program.entry().span,
                )
            })
        };
        let arguments = arguments.iter().map(exact).collect::<Result<Vec<_>, _>>()?;
        let bounds = self.at_exactly(&arguments)?;
        let options = Options { method: Method::Auto, ..self.options.clone() };
        let program = readings(&self.program, Some(&arguments)).usual.program;
        let panics = Panics::of(&program, Some(&arguments), &options);
        panics.report_strict_at(&arguments, &options)?;
        panics.report_likely_at(&arguments, &options)?;
        Ok(panics.attached(bounds, &arguments, &options))
    }

    /// The highest moment that was analysed.
    pub fn order(&self) -> usize {
        self.options.order
    }

    /// What the proof takes on trust.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.assumptions
    }

    /// The proof, for reading: the program in Appl syntax, with the context and the potential at each point.
    pub fn derivation(&self) -> &str {
        self.derivation.text()
    }

    /// The exact formulas, unless the user has asked for the templates alone, or some arguments always fail a check.
    fn formulas(&self) -> Option<&Formulas> {
        let Options { method, degree, order, ref clock, .. } = self.options;
        let find = || {
            (method == Method::Auto
                && degree.is_none()
                && self.pieces.iter().all(|piece| piece.proof.is_ok()))
            .then(|| Formulas::of(&self.analysed, order, clock))?
        };
        self.formulas.get_or_init(find).as_ref()
    }

    /// The exact formulas, unless the templates have every moment exactly.
    fn needed_formulas(&self) -> Option<&Formulas> {
        let is_exact = |proof: &Proof| proof.raw.iter().all(|ends| ends.exact().is_some());
        let mut proofs = self.pieces.iter().flat_map(|piece| &piece.proof);
        (self.pieces.is_empty() || !proofs.all(is_exact)).then(|| self.formulas())?
    }

    fn at_exactly(&self, arguments: &[Rational]) -> Result<Bounds, AnalysisError> {
        check_arguments(&self.program, arguments)?;
        let (mut all, gap) =
            match self.needed_formulas().and_then(|own| own.facts_at(arguments, self.order())) {
                Some((facts, gap)) => (vec![facts], gap),
                None => (Vec::new(), None),
            };
        all.retain(|facts| facts.raw[0].low.is_some() || facts.raw[0].high.is_some());
        if let Some(piece) = self.pieces.iter().find(|piece| piece.region.holds_at(arguments)) {
            let proof = piece.proof.as_ref().map_err(|&check| check)?;
            let mut facts = proof.facts_at(piece.spare.as_ref(), arguments);
            for reason in facts.reasons.iter_mut().flatten().flatten() {
                *reason = Arc::new(with_gap(reason, gap));
            }
            all.push(Facts { derivation: piece.derivation.clone(), ..facts });
        }
        let first = all.first_mut().ok_or_else(|| AnalysisError::Internal {
            message: "no piece of the symbolic bounds covers these arguments".into(),
        })?;
        first.assumptions = self.assumptions.clone();
        let mut bounds = Bounds::from_facts(all, self.order())?;
        bounds.unit = unit_of(&self.program);
        Ok(bounds)
    }
}

/// The templates' reason, and why there is no exact formula either.
fn with_gap(reason: &Unproven, gap: Option<&Gap>) -> Unproven {
    let Some(Gap { span, reason: own }) = gap else { return reason.clone() };
    let place = if *span == reason.span { String::new() } else { format!(" ({span})") };
    Unproven { condition: format!("{}; and {own}{place}", reason.condition), ..reason.clone() }
}

fn parameter_names(program: &Program) -> Vec<String> {
    let entry = program.entry();
    entry.variables[..entry.parameters].iter().map(|parameter| parameter.name.clone()).collect()
}

/// Names a piece. The one piece of a bound that has no others needs no name.
fn heading(region: &Conjunction, names: &[String]) -> String {
    let facts = region.facts(names);
    if facts.is_empty() { String::new() } else { format!("where {}:", facts.join(" and ")) }
}

/// One piece for each heading.
fn printed(pieces: &[RegionProof]) -> impl Iterator<Item = &RegionProof> {
    let is_first = |&(place, piece): &(usize, &RegionProof)| {
        pieces[..place].iter().all(|earlier| earlier.heading != piece.heading)
    };
    pieces.iter().enumerate().filter(is_first).map(|(_, piece)| piece)
}
