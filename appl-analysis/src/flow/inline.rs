//! Inlining. A call goes through a summary that forgets its call site, so small callees are copied.

use super::{FlowGraph, Op, Routine};

/// The most nodes of a callee that is copied.
const MAX_CALLEE: usize = 160;
/// The most nodes that a routine gains.
const MAX_GROWTH: usize = 1200;

pub(super) fn inline_small_callees(graph: &mut FlowGraph) {
    let calls = graph.call_graph();
    let components = calls.components([graph.start()]);
    for &caller in components.members.iter().flatten() {
        let own_nodes = graph.routines[caller].nodes.len();
        for node in 0..own_nodes {
            let Some(callee) = graph.routines[caller].nodes[node].callee() else { continue };
            let growth = graph.routines[caller].nodes.len() - own_nodes;
            let size = graph.routines[callee].nodes.len();
            let recursive = calls.has_cycle(&components.members[components.of[callee]]);
            if !recursive && size <= MAX_CALLEE && growth + size <= MAX_GROWTH {
                let callee = graph.routines[callee].clone();
                inline(&mut graph.routines[caller], node, callee);
            }
        }
    }
}

fn inline<'p>(caller: &mut Routine<'p>, site: usize, callee: Routine<'p>) {
    let (first_node, first_slot) = (caller.nodes.len(), caller.slots.len());
    let Op::Call { arguments, results, .. } = caller.nodes[site].op.clone() else { return };
    let after = std::mem::replace(&mut caller.nodes[site].next, vec![first_node]);
    caller.nodes[site].op =
        Op::Assign(arguments.into_iter().map(|(slot, value)| (first_slot + slot, value)).collect());
    caller.slots.extend(callee.slots);
    for mut node in callee.nodes {
        node.base += first_slot;
        node.next.iter_mut().for_each(|next| *next += first_node);
        match &mut node.op {
            Op::Assign(assignments) => {
                assignments.iter_mut().for_each(|(slot, _)| *slot += first_slot)
            }
            Op::Sample(slot, _) | Op::Unknown(slot) => *slot += first_slot,
            Op::Call { results, .. } => results.iter_mut().for_each(|slot| *slot += first_slot),
            Op::Return(values) => {
                node.op = Op::Assign(results.iter().copied().zip(values.iter().copied()).collect());
                node.next.clone_from(&after);
            }
            Op::Tick(_) | Op::Check(..) | Op::Branch(_) => {}
        }
        caller.nodes.push(node);
    }
}
