//! Which slots are live at each node. What feeds only dead slots is dead too.

use appl_ir::{Expr, Guard};

use super::{Node, Op, Routine, Slot};

pub(super) fn annotate(routine: &mut Routine, postorder: &[usize]) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &id in postorder {
            let node = &routine.nodes[id];
            let after =
                node.next.iter().flat_map(|&next| &routine.nodes[next].live).copied().collect();
            let live = live_before(node, after);
            changed |= live != node.live;
            routine.nodes[id].live = live;
        }
    }
}

fn live_before(node: &Node, mut live: Vec<Slot>) -> Vec<Slot> {
    let (read, written): (Vec<&Expr>, Vec<Slot>) = match &node.op {
        Op::Assign(assignments) => assignments
            .iter()
            .filter(|(slot, _)| live.contains(slot))
            .map(|&(slot, value)| (value, slot))
            .unzip(),
        Op::Sample(slot, distribution) => (distribution.parameters(), vec![*slot]),
        Op::Unknown(slot) => (Vec::new(), vec![*slot]),
        Op::Tick(value) | Op::Check(value, _) => (vec![value], Vec::new()),
        Op::Branch(Guard::Test(value) | Guard::Prob { probability: value, .. }) => {
            (vec![value], Vec::new())
        }
        Op::Branch(Guard::Nondet | Guard::Unknown) => (Vec::new(), Vec::new()),
        Op::Call { arguments, results, .. } => {
            (arguments.iter().map(|(_, value)| *value).collect(), results.clone())
        }
        Op::Return(values) => (values.clone(), Vec::new()),
    };
    live.retain(|slot| !written.contains(slot));
    for expr in read {
        expr.for_each_var(&mut |var| live.push(node.slot(var)));
    }
    live.sort_unstable();
    live.dedup();
    live
}
