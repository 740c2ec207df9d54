//! Which collection is to blame when the states are too many.

use std::collections::{BTreeMap, HashSet};

use super::path::State;
use crate::states::routine::ListedRoutine;

/// The collection that differs most among the states, unless a plain variable differs more.
pub(super) fn most_varied_collection<'s>(
    states: impl Iterator<Item = &'s State>,
    routines: &[ListedRoutine],
) -> Option<String> {
    let mut values = BTreeMap::<_, HashSet<_>>::new();
    for state in states.filter(|state| state.open.is_empty()) {
        let mut own = BTreeMap::<_, Vec<_>>::new();
        for (variable, value) in state.variables(routines).zip(&state.values) {
            // The linker names an element `v[3]`, and a length `v.len()`.
            let name = variable.name.as_str();
            let collection = name.find('[').map(|at| &name[..at]).or(name.strip_suffix(".len()"));
            own.entry((collection.is_some(), collection.unwrap_or(name))).or_default().push(value);
        }
        own.into_iter().for_each(|(key, own)| values.entry(key).or_default().extend([own]));
    }
    let ((is_collection, name), _) = values.into_iter().max_by_key(|(_, values)| values.len())?;
    is_collection.then(|| name.to_owned())
}
