//! The whole of linking: survey, lower until nothing more is learnt, and tidy.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::syntax::Site;
use appl_ir::{Expr, Function, FunctionId, Guard, Note, Notes, Program, Span, StmtKind};

use crate::Instance;
use crate::build::{Builder, Exit, Frame, Routine, Shared};
use crate::catalogue::{Catalogue, Survey};
use crate::control::no_panic_in;
use crate::entry::{Given, Parameter};
use crate::facts::{Findings, Lessons};
use crate::passes::{
    Lowered, Verdict, assigned_in_vain, draw_tallies, read_volatiles_anew, tidy,
    toss_for_fresh_keys,
};
use crate::statements::{any, visit, visit_blocks};

/// Unoptimised, lowering takes some 20 KiB of stack for each level. Deeper trees get their own thread.
const SHALLOW: usize = 24;
const DEEP_STACK_BYTES: usize = 256 << 20;

/// A program, with what a run of it needs to know.
#[derive(Clone, Debug)]
pub struct Linked {
    /// The program.
    pub program: Program,
    /// What each parameter of its entry stands for.
    pub parameters: Vec<Parameter>,
    /// The [ids](crate::syntax::Site::id) of the ticks, closures and draws that it follows, in order.
    pub followed: Vec<u64>,
    /// Whether a run may reach a tick that the program does not count.
    pub may_hide_ticks: bool,
    /// The sites of all functions in reach, in the order of their ids.
    sites: Vec<&'static Site>,
}

impl Linked {
    /// The place of a site of native code, with the text that a description has for it or for its line.
    pub fn quote(&self, site: &Site) -> Span {
        let same = self.sites.binary_search_by_key(&site.id, |own| own.id).ok();
        let line = |own: &Site| (own.span.file, own.span.line);
        let near = || self.sites.iter().position(|own| line(own) == line(site));
        same.or_else(near).map_or(site.span, |at| self.sites[at].span)
    }
}

/// The program of `entry` and all that it calls. Where `given` ends, the arguments are [open](Given::Open).
pub fn link(entry: Instance, given: &[Given]) -> Linked {
    let count = (entry.describe)().source.parameters.len();
    let given: Vec<_> =
        given.iter().cloned().chain(std::iter::repeat(Given::Open)).take(count).collect();
    let known: Vec<_> = given
        .iter()
        .map(|given| if let Given::Known(known) = given { Some(known) } else { None })
        .collect();
    let survey = Survey::of(entry, &known);
    let lower = || lower_program(&survey.catalogue(&known), entry, &given, false);
    if survey.depth() <= SHALLOW {
        return lower();
    }
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(DEEP_STACK_BYTES).spawn_scoped(scope, lower) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => lower(),
        }
    })
}

fn lower_program(
    catalogue: &Catalogue,
    entry: Instance,
    given: &[Given],
    is_cautious: bool,
) -> Linked {
    let mut lessons = Lessons { is_cautious, forgets: is_cautious, ..Lessons::default() };
    let (lowered, parameters, mut findings) =
        lower_until_settled(catalogue, entry, given, &mut lessons);
    let large = std::mem::take(&mut findings.large);
    let has_outline = findings.tests_bits || !large.is_empty();
    let cautious = findings.may_not_be_finite.then(|| lower_program(catalogue, entry, given, true));
    let mut linked = finish(catalogue, &lessons, lowered, parameters, findings);
    if let Some(cautious) = cautious {
        linked.program = linked.program.with_cautious(cautious.program);
    }
    if !has_outline {
        return linked;
    }
    lessons.is_outline = true;
    lessons.unlisted.extend(large.keys());
    lessons.start_over();
    let (lowered, parameters, findings) =
        lower_until_settled(catalogue, entry, given, &mut lessons);
    let outline = finish(catalogue, &lessons, lowered, parameters, findings).program;
    let mut notes = outline.notes().clone();
    let large = BTreeSet::from_iter(large.into_values()).into_iter().map(|(span, name)| Note {
        span,
        text: format!("the contents of {name} are followed only at concrete arguments, by listing their states"),
    });
    notes.unfollowed.splice(..0, large);
    linked.program = linked.program.with_outline(outline.with_notes(notes));
    linked
}

fn lower_until_settled(
    catalogue: &Catalogue,
    entry: Instance,
    given: &[Given],
    lessons: &mut Lessons,
) -> (Vec<Lowered>, Vec<Parameter>, Findings) {
    loop {
        let (known, usage, unlisted) =
            (lessons.count(), lessons.usage.clone(), lessons.unlisted.clone());
        let mut shared = Shared {
            catalogue,
            lessons,
            findings: Findings::default(),
            routines: Vec::new(),
            ids: HashMap::new(),
        };
        let (lowered, parameters) = lower_once(&mut shared, entry, given);
        let Shared { findings, routines, .. } = shared;
        lessons.dependent.extend(findings.generators.dependent_draws());
        lessons.forgets |= findings.drops_contents && findings.reads_unknown_element;
        let ticking = reaching(&lowered, |kind| matches!(kind, StmtKind::Tick(..)));
        let ticking = ticking.into_iter().map(|id| routines[id].code.id);
        lessons.ticking.extend(ticking.filter(|id| findings.called_unseen.contains(id)));
        if lessons.usage != usage {
            // What went wrong with a list may be only that it was not yet stored as it needs to be.
            lessons.unlisted = unlisted;
            lessons.start_over();
            continue;
        }
        if lessons.count() == known && lessons.unlisted == unlisted {
            let useless = findings.collections.iter().filter(|(_, is_of_use)| !**is_of_use);
            lessons.useless.extend(useless.map(|(origin, _)| origin));
            lessons.unlisted.extend(&lessons.useless);
        }
        if lessons.unlisted != unlisted {
            lessons.start_over();
        } else if lessons.count() == known {
            return (lowered, parameters, findings);
        }
    }
}

fn lower_once(
    shared: &mut Shared,
    entry: Instance,
    given: &[Given],
) -> (Vec<Lowered>, Vec<Parameter>) {
    let code = shared.catalogue.code(entry);
    shared.routines.push(Routine::new(code, &mut shared.findings.generators));
    let (mut lowered, mut parameters, mut verdicts) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(routine) = shared.routines.get(lowered.len()).cloned() {
        let result = routine.code.shapes[routine.code.source.result].clone();
        let exit = Exit::Return { lent: Vec::new(), generator: routine.returned };
        let mut builder = Builder::new(shared, Frame::new(routine.code.clone(), result, exit));
        let (arguments, requires) = if lowered.is_empty() {
            // Which inherent methods the assertion can see is not known here.
            if entry.block.is_some() && !given.is_empty() {
                builder.trust_not_inherent("the receiver", routine.code.source.name);
            }
            let arguments = builder.arguments(&routine, given);
            builder
                .shared
                .ids
                .extend(arguments.are_general.then_some((entry.id, FunctionId::ENTRY)));
            parameters = arguments.parameters;
            (arguments.values, arguments.requires)
        } else {
            (builder.parameters_of(&routine), Expr::bool(true))
        };
        let count = if lowered.is_empty() { parameters.len() } else { builder.variables.len() };
        let mut function =
            builder.function(&routine, arguments, count, requires, lowered.is_empty());
        let Builder {
            mut volatile,
            unchecked,
            durations,
            strangers,
            collections,
            lookups,
            tallies,
            ..
        } = builder;
        shared.lessons.computed.extend(draw_tallies(&mut function, &tallies, &volatile));
        let confined = toss_for_fresh_keys(&mut function, &lookups, &mut volatile);
        shared.lessons.forgets |= !confined.is_empty();
        shared.findings.large.extend(collections.large(&function));
        verdicts.extend(collections.verdicts(&function, &volatile));
        let dead = if strangers.is_empty() {
            HashSet::new()
        } else {
            assigned_in_vain(&function, &volatile)
        };
        let made = strangers.into_iter().filter(|(marker, _)| !dead.contains(marker));
        made.for_each(|(_, generator)| shared.findings.generators.spoil(generator));
        lowered.push(Lowered {
            function,
            volatile,
            confined,
            outgrown: collections.outgrown,
            unchecked,
            durations,
        });
    }
    verdicts.sort_by_key(|(_, verdict)| *verdict);
    shared.findings.collections = verdicts
        .into_iter()
        .map(|(origin, verdict)| (origin, verdict == Verdict::Useful))
        .collect();
    (lowered, parameters)
}

fn callees(function: &Function) -> Vec<usize> {
    let mut callees = Vec::new();
    visit(&function.body, &mut |statement| {
        if let StmtKind::Call { callee, .. } = statement.kind {
            callees.push(callee.0);
        }
    });
    callees
}

/// The places of the functions that have such a statement, or call one that does.
fn reaching(lowered: &[Lowered], is_sought: impl Fn(&StmtKind) -> bool) -> HashSet<usize> {
    let mut callers = vec![Vec::new(); lowered.len()];
    for (id, own) in lowered.iter().enumerate() {
        callees(&own.function).into_iter().for_each(|callee| callers[callee].push(id));
    }
    let mut open: Vec<_> =
        (0..lowered.len()).filter(|&id| any(&lowered[id].function.body, &is_sought)).collect();
    let mut found = HashSet::new();
    while let Some(id) = open.pop() {
        if found.insert(id) {
            open.extend(&callers[id]);
        }
    }
    found
}

fn finish(
    catalogue: &Catalogue,
    lessons: &Lessons,
    lowered: Vec<Lowered>,
    parameters: Vec<Parameter>,
    mut findings: Findings,
) -> Linked {
    let untracked_lines =
        lessons.forgets.then(|| &findings.untracked_lines - &findings.cautious_lines);
    let notes = Notes { untracked_lines, ..Notes::default() };
    let mut dropped = Vec::new();
    let outgrown: Vec<_> = lowered.iter().map(|own| own.outgrown.clone()).collect();
    let functions = read_volatiles_anew(lowered).into_iter().zip(&outgrown);
    let functions = functions.map(|(own, outgrown)| tidy(own, outgrown, &notes, &mut dropped));
    let functions = reachable(functions.collect());
    findings.trusted.extend(dropped.into_iter().map(|span| Note { span, text: no_panic_in(span) }));
    let mut lines = HashSet::new();
    for function in &functions {
        visit(&function.body, &mut |statement| {
            if matches!(statement.kind, StmtKind::Unknown(_) | StmtKind::If(Guard::Unknown, ..)) {
                lines.insert(statement.span);
            }
        });
    }
    // A note whose own line has an unknown is the likelier cause.
    let mut unfollowed = if lines.is_empty() { Vec::new() } else { findings.unfollowed };
    unfollowed
        .sort_by_key(|note| (!note.text.contains("#[probabilistic]"), !lines.contains(&note.span)));
    let notes = Notes {
        trusted: findings.trusted.into_iter().collect(),
        unfollowed,
        costs: catalogue.costs(),
        has_unnamed_tick: catalogue.has_unnamed_tick(),
        has_untracked_code: findings.has_untracked_code,
        ..notes
    };
    let mut followed: Vec<_> = findings
        .sites
        .into_iter()
        .filter_map(|(id, is_followed)| is_followed.then_some(id))
        .collect();
    followed.sort_unstable();
    let may_hide_ticks = findings.has_untracked_code && !findings.has_unknown_cost;
    Linked {
        program: Program::new(functions).with_notes(notes),
        parameters,
        followed,
        may_hide_ticks,
        sites: catalogue.sites(),
    }
}

/// Leaves out the functions that only untracked code calls.
fn reachable(functions: Vec<Function>) -> Vec<Function> {
    let (mut order, mut ids) = (vec![0], HashMap::from([(0, FunctionId::ENTRY)]));
    let mut kept = Vec::new();
    while let Some(&id) = order.get(kept.len()) {
        let mut function: Function = functions[id].clone();
        visit_blocks(&mut function.body, &mut |block| {
            for statement in block {
                if let StmtKind::Call { callee, .. } = &mut statement.kind {
                    *callee = *ids.entry(callee.0).or_insert_with(|| {
                        order.push(callee.0);
                        FunctionId(order.len() - 1)
                    });
                }
            }
        });
        kept.push(function);
    }
    kept
}
