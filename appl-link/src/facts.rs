//! What lowering finds out about the whole program.
//!
//! Some of it is found too late: that a generator is cloned further down, or that a variable later
//! holds another closure. Lowering then starts again, knowing it. Each time it knows more, so it ends.

use std::any::TypeId;
use std::collections::{BTreeSet, HashMap, HashSet};

use appl_ir::{Note, Span};

use crate::list::Usage;

/// The place in the syntax that makes a value, as the address of its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin(usize, usize);

impl Origin {
    pub fn of<T>(node: &T) -> Self {
        Self(std::ptr::from_ref(node).addr(), 0)
    }

    /// The origin of a field of what is made here. Two that happen to be equal only share their fate.
    pub fn field(self, at: usize) -> Self {
        Self(self.0, self.1.wrapping_mul(31).wrapping_add(at + 1))
    }
}

/// What is kept from one lowering to the next.
#[derive(Default)]
pub(crate) struct Lessons {
    /// Where a reference, a closure or an iterator is made that cannot be followed to its end.
    pub abandoned: HashSet<Origin>,
    /// The draws whose generator is not independent.
    pub dependent: HashSet<Origin>,
    /// The functions of the IR that may tick.
    pub ticking: HashSet<TypeId>,
    /// Those that may leave a `&mut` parameter with untracked code.
    pub retaining: HashSet<TypeId>,
    /// Whether a key is looked up in a set.
    pub has_lookups: bool,
    /// The counts of bits whose word is not drawn for them alone.
    pub computed: HashSet<Origin>,
    /// Whether this is the program's outline, which leaves out what only the exact engine can follow.
    pub is_outline: bool,
    /// Whether this is its cautious form, which follows no method that may give NaN or an infinity.
    pub is_cautious: bool,
    /// Whether an unknown may stand for a value that the program itself computes.
    pub forgets: bool,
    /// Where a collection is made whose contents nothing depends on, or untracked code decides.
    pub useless: HashSet<Origin>,
    /// What is done to each list.
    pub usage: HashMap<Origin, Usage>,
    /// Where a collection is made whose contents are not followed.
    pub unlisted: HashSet<Origin>,
}

impl Lessons {
    pub fn count(&self) -> usize {
        self.abandoned.len()
            + self.dependent.len()
            + self.ticking.len()
            + self.retaining.len()
            + self.computed.len()
            + usize::from(self.has_lookups)
            + usize::from(self.forgets)
    }

    /// Forgets all but what is known of collections. The rest may have come of how they were stored.
    pub fn start_over(&mut self) {
        let Self { usage, unlisted, useless, is_outline, is_cautious, .. } = std::mem::take(self);
        *self = Self {
            usage,
            unlisted,
            useless,
            is_outline,
            is_cautious,
            forgets: is_outline || is_cautious,
            ..Self::default()
        };
    }
}

/// One of the program's generators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GeneratorId(usize);

/// Which generators may be the same, and which are seeded, cloned or handed to untracked code.
pub(crate) struct Generators {
    parents: Vec<usize>,
    spoiled: Vec<GeneratorId>,
    draws: Vec<(GeneratorId, Origin)>,
}

impl Generators {
    /// The thread's generator of `fastrand`, which can be seeded.
    pub const FASTRAND: GeneratorId = GeneratorId(0);

    pub fn fresh(&mut self) -> GeneratorId {
        self.parents.push(self.parents.len());
        GeneratorId(self.parents.len() - 1)
    }

    pub fn join(&mut self, one: GeneratorId, other: GeneratorId) {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other)] = one.min(other);
    }

    pub fn spoil(&mut self, generator: GeneratorId) {
        self.spoiled.push(generator);
    }

    pub fn draw(&mut self, generator: GeneratorId, origin: Origin) {
        self.draws.push((generator, origin));
    }

    pub fn dependent_draws(&self) -> impl Iterator<Item = Origin> {
        let spoiled: HashSet<_> =
            self.spoiled.iter().map(|&generator| self.root(generator)).collect();
        let draws = self
            .draws
            .iter()
            .filter(move |(generator, _)| spoiled.contains(&self.root(*generator)));
        draws.map(|(_, origin)| *origin)
    }

    fn root(&self, GeneratorId(mut at): GeneratorId) -> usize {
        while self.parents[at] != at {
            at = self.parents[at];
        }
        at
    }
}

impl Default for Generators {
    fn default() -> Self {
        Self { parents: vec![Self::FASTRAND.0], spoiled: Vec::new(), draws: Vec::new() }
    }
}

/// What one lowering finds.
#[derive(Default)]
pub(crate) struct Findings {
    pub generators: Generators,
    /// For each tick, closure and draw that was reached, whether it was followed every time.
    pub sites: HashMap<u64, bool>,
    /// The functions of the IR that untracked code calls.
    pub called_unseen: HashSet<TypeId>,
    pub trusted: BTreeSet<Note>,
    /// The texts that are listed only at the first place that needs them.
    pub trusted_once: HashSet<String>,
    pub unfollowed: Vec<Note>,
    /// Whether any code runs that is not followed, and so might tick unseen.
    pub has_untracked_code: bool,
    /// Whether some cost is unknown, which then covers every tick that is not seen.
    pub has_unknown_cost: bool,
    /// The lines that run untracked code, or read a field of an unmarked type.
    pub untracked_lines: BTreeSet<Span>,
    /// The lines on which a method such as `ln` gives an unknown. That is a value of the program's own,
    /// so no check there is trusted, even if the line also runs untracked code.
    pub cautious_lines: BTreeSet<Span>,
    /// Whether the program makes a collection whose contents are known and not followed.
    pub drops_contents: bool,
    /// Whether it looks at an element of any collection whose contents are not followed.
    pub reads_unknown_element: bool,
    /// How many calls were inlined.
    pub inlined: usize,
    /// For each collection that changes, whether its contents are of use.
    pub collections: HashMap<Origin, bool>,
    /// The collections that are too large for the templates, each with its place and its name.
    pub large: HashMap<Origin, (Span, String)>,
    /// Whether the bits of a number are tested one by one, which the templates cannot follow.
    pub tests_bits: bool,
    /// Whether it follows a method that may give NaN or an infinity without failing the run.
    pub may_not_be_finite: bool,
}
