//! Lists the reachable states, and writes down the equations between their moments.

mod crowding;
mod draws;
mod evaluate;
mod floors;
mod frontier;
mod large;
mod packing;
mod path;
mod products;
mod sharing;
mod step;
mod table;
mod transitions;

use std::rc::Rc;

use appl_ir::{Fault, Rational, Span};

use self::draws::{Draws, OpenDraw, OpenValue};
use self::frontier::Frontier;
use self::path::{CallFrame, OpenPath, Place, State};
use self::sharing::Sharing;
use self::table::StateTable;
use self::transitions::{End, Transition, Trusted};
use super::budget::StateBudget;
use super::cost::TransitionCost;
use super::few::Few;
use super::routine::ListedRoutine;
use super::system::{Equation, EquationSystem, NodeId, Role, Term, merge_terms};
use crate::limits::{BYTES_PER_ENTRY, SAMPLED_STATES};
use crate::math::QuickMap;
use crate::request::AnalysisError;

pub(super) struct Exploration {
    pub system: EquationSystem,
    pub trusted: Trusted,
    pub states: usize,
    /// Why the system is incomplete, if it is.
    pub stopped: Option<AnalysisError>,
}

/// Explores from the entry routine, whose pre-condition the arguments satisfy.
pub(super) fn explore(
    routines: &[ListedRoutine],
    arguments: &[Rational],
    budget: &StateBudget,
    spare_records: usize,
) -> Exploration {
    let mut explorer = StateExplorer {
        routines,
        budget,
        system: EquationSystem { nodes: Vec::new(), costs: vec![TransitionCost::default()] },
        trusted: Trusted::default(),
        sharing: Sharing::default(),
        frontier: Frontier::new(routines, spare_records),
        states: StateTable::new(),
        is_expanded: Vec::new(),
        packed: Vec::new(),
        costs: QuickMap::default(),
        faults: QuickMap::default(),
        calls: QuickMap::default(),
    };
    let mut stopped = explorer.run(arguments).err();
    let StateExplorer { system, trusted, states, .. } = explorer;
    if let Some(AnalysisError::Limit { message }) = &mut stopped {
        let first = (0..SAMPLED_STATES).map(|node| states.bytes(node));
        let first = Vec::from_iter(first.filter(|bytes| !bytes.is_empty()).map(packing::unpack));
        let collection = crowding::most_varied_collection(first.iter(), routines);
        message.extend(
            collection.map(|name| format!("\nthe states differ most in the collection `{name}`")),
        );
    }
    Exploration { system, trusted, states: states.len(), stopped }
}

/// The first node of the call whose results are awaited, for the states inside such a call.
type Owner = Option<NodeId>;

/// A state may have several nodes: one for the rest of its run, one for a call that starts in it, and one
/// for each awaited call that passes through it. This says which is meant.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    Within(Owner),
    StartOfCall,
}

/// A call whose results are awaited.
#[derive(Default)]
struct AwaitedCall {
    /// Each way in which the call ends, with the node of the runs that end that way.
    exits: Vec<(Exit, NodeId)>,
    exit_nodes: QuickMap<Exit, NodeId>,
    callers: Vec<Caller>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Exit {
    Returned(Vec<Rational>),
    Failed(NodeId),
}

#[derive(Clone)]
struct Caller {
    node: NodeId,
    state: Rc<State>,
}

struct StateExplorer<'a, 'p> {
    routines: &'a [ListedRoutine<'p>],
    budget: &'a StateBudget,
    system: EquationSystem,
    trusted: Trusted,
    sharing: Sharing,
    frontier: Frontier,
    /// The node of each state in each context.
    states: StateTable,
    is_expanded: Vec<bool>,
    /// Room for the state that is being looked up.
    packed: Vec<u8>,
    costs: QuickMap<TransitionCost, usize>,
    faults: QuickMap<(Span, Option<Fault>), NodeId>,
    calls: QuickMap<NodeId, AwaitedCall>,
}

/// Callers that have yet to go on, each with an exit of its callee and the node of that exit.
type Resumptions = Vec<(Caller, Exit, NodeId)>;

impl StateExplorer<'_, '_> {
    fn run(&mut self, arguments: &[Rational]) -> Result<(), AnalysisError> {
        let mut frame =
            CallFrame::new(Place { routine: 0, at: self.routines[0].entry() }, self.routines);
        for (variable, argument) in frame.variables.iter_mut().zip(arguments) {
            *variable = OpenValue::Known(argument.clone());
        }
        self.node(Context::Within(None), self.settled(&[frame], &[]))?;
        while let Some(node) = self.frontier.pop() {
            if !std::mem::replace(&mut self.is_expanded[node], true) {
                let state = Rc::new(packing::unpack(self.states.bytes(node)));
                self.expand(Caller { node, state })?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, from: Caller) -> Result<(), AnalysisError> {
        let alternatives = transitions::alternatives(
            &from.state,
            self.routines,
            self.budget,
            &mut self.trusted,
            &mut self.sharing,
        )?;
        let mut resumptions = Resumptions::new();
        let mut sums = Few::None;
        for transitions in alternatives {
            self.budget.release(transitions.len());
            let mut sum = Vec::with_capacity(transitions.len());
            for Transition { probability, cost, calls, end } in transitions {
                let calls = calls.into_iter().map(|call| self.node(Context::Within(None), call));
                let factors = calls.collect::<Result<_, _>>()?;
                let term = Term { probability, cost: self.cost(cost), factors };
                let exit = match end {
                    End::At(state) => Ok(state),
                    End::Returned(results) => Err(Exit::Returned(results)),
                    End::Failed(span, fault, values) => {
                        Err(Exit::Failed(self.fault(span, fault, values)))
                    }
                    End::Awaits(start) => {
                        self.await_call(&from, start, &mut resumptions)?;
                        continue;
                    }
                };
                sum.extend(self.link(from.node, term, exit, &mut resumptions)?);
            }
            merge_terms(&mut sum);
            self.budget.hold(sum.len())?;
            sums.push(sum);
        }
        let node = &mut self.system.nodes[from.node];
        if node.role == Role::Unexplored {
            (node.role, node.alternatives) = (Role::Remaining, sums);
        }
        self.resume(resumptions)
    }

    /// Records that the runs of `term` lead from a node to a state or out of its function. Returns
    /// the finished term if it belongs to the equation of that node.
    fn link(
        &mut self,
        from: NodeId,
        mut term: Term,
        to: Result<State, Exit>,
        resumptions: &mut Resumptions,
    ) -> Result<Option<Term>, AnalysisError> {
        let Role::Reaching { call } = self.system.nodes[from].role else {
            match to {
                Ok(state) => term.factors.push(self.node(Context::Within(None), state)?),
                Err(Exit::Failed(fault)) => term.factors.push(fault),
                Err(Exit::Returned(_)) => {}
            }
            return Ok(Some(term));
        };
        let to = match to {
            Ok(state) => self.node(Context::Within(Some(call)), state)?,
            Err(exit) => self.exit(call, exit, resumptions)?,
        };
        term.factors.push(from);
        term.factors.rotate_right(1);
        self.add_term(to, term).map(|()| None)
    }

    fn await_call(
        &mut self,
        caller: &Caller,
        start: State,
        resumptions: &mut Resumptions,
    ) -> Result<(), AnalysisError> {
        let call = self.node(Context::StartOfCall, start)?;
        let call = self.calls.entry(call).or_default();
        call.callers.push(caller.clone());
        let exits = call.exits.iter().cloned();
        resumptions.extend(exits.map(|(exit, node)| (caller.clone(), exit, node)));
        Ok(())
    }

    fn resume(&mut self, mut resumptions: Resumptions) -> Result<(), AnalysisError> {
        while let Some((caller, exit, runs)) = resumptions.pop() {
            self.budget.spend(16)?;
            let to = match exit {
                Exit::Returned(results) => {
                    let mut path = OpenPath::new(&caller.state, self.routines);
                    path.resume(results.into_iter().map(OpenValue::Known), self.routines);
                    Ok(self.settled(&path.frames, &path.draws))
                }
                failed @ Exit::Failed(_) => Err(failed),
            };
            let term = Term::certain(Few::one(runs));
            if let Some(term) = self.link(caller.node, term, to, &mut resumptions)? {
                self.add_term(caller.node, term)?;
            }
        }
        Ok(())
    }

    fn node(&mut self, context: Context, state: State) -> Result<NodeId, AnalysisError> {
        let tag = match context {
            Context::StartOfCall => 0,
            Context::Within(owner) => owner.map_or(1, |call| call + 2),
        };
        packing::pack(tag, &state, &mut self.packed);
        if let Some(node) = self.states.find(&self.packed) {
            return Ok(node);
        }
        let (state, node) = (&state, self.system.nodes.len());
        let Place { routine, at } = state.places[state.places.len() - 1];
        let span = self.routines[routine].nodes[at].span;
        if self.states.len() >= self.budget.states || node >= StateTable::MAX_NODES {
            return Err(self.budget.exceeded("it has more states than that"));
        }
        if !self.frontier.push(node, state) {
            let reason = format!("the numbers at {span} keep growing, perhaps without end");
            return Err(self.budget.exceeded(&reason));
        }
        let words = state.values.iter().flatten().map(|value| 3 + value.bits() / 64).sum::<usize>();
        self.budget.hold(self.packed.len() / BYTES_PER_ENTRY)?;
        self.budget.spend(8 + words / 3)?;
        match context {
            Context::Within(None) => self.add_node(Role::Unexplored, span),
            Context::Within(Some(call)) => self.add_node(Role::Reaching { call }, span),
            Context::StartOfCall => self.add_node(Role::Reaching { call: node }, span),
        };
        if context == Context::StartOfCall {
            self.add_term(node, Term::certain(Few::None))?;
        }
        self.states.insert(&self.packed, node);
        Ok(node)
    }

    fn exit(
        &mut self,
        call: NodeId,
        exit: Exit,
        resumptions: &mut Resumptions,
    ) -> Result<NodeId, AnalysisError> {
        if let Some(&node) = self.calls.entry(call).or_default().exit_nodes.get(&exit) {
            return Ok(node);
        }
        self.budget.hold(4)?;
        let node = self.add_node(Role::Returning { call }, self.system.nodes[call].span);
        let call = self.calls.entry(call).or_default();
        resumptions.extend(call.callers.iter().map(|caller| (caller.clone(), exit.clone(), node)));
        call.exit_nodes.insert(exit.clone(), node);
        call.exits.push((exit, node));
        Ok(node)
    }

    fn fault(&mut self, span: Span, fault: Option<Fault>, values: String) -> NodeId {
        if let Some(&node) = self.faults.get(&(span, fault)) {
            return node;
        }
        let node = self.add_node(Role::Failed(fault, values), span);
        self.faults.insert((span, fault), node);
        node
    }

    fn cost(&mut self, cost: TransitionCost) -> usize {
        if cost == self.system.costs[0] {
            return 0;
        }
        *self.costs.entry(cost).or_insert_with_key(|cost| {
            self.system.costs.push(cost.clone());
            self.system.costs.len() - 1
        })
    }

    fn add_node(&mut self, role: Role, span: Span) -> NodeId {
        self.system.nodes.push(Equation { role, span, alternatives: Few::one(Vec::new()) });
        self.is_expanded.push(false);
        self.system.nodes.len() - 1
    }

    fn add_term(&mut self, node: NodeId, term: Term) -> Result<(), AnalysisError> {
        self.system.nodes[node].alternatives[0].push(term);
        self.budget.hold(1)
    }

    /// The state of frames in which every value is known or forgotten.
    fn settled(&self, frames: &[CallFrame], draws: &[OpenDraw]) -> State {
        let state = State::of(frames, &Draws { draws, room: 0 }, self.routines);
        state.unwrap_or_else(|_| unreachable!("known values need no enumeration"))
    }
}
