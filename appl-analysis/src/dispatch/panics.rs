//! Panics and overflow: which a run may meet, what they do to its cost, and how likely they are.
//!
//! `survey` rules out what it can, and `risk` bounds the probability of the rest. `not_finite`
//! decides whether a function such as `ln` can be followed.

mod not_finite;
mod risk;
mod survey;

use std::collections::BTreeSet;

use appl_ir::{Fault, Program, Rational, Span};

pub(crate) use self::not_finite::followed_form;
use crate::bounds::Bounds;
use crate::limits::Clock;
use crate::model::faults::{ending, explicit, lengths, untracked};
use crate::model::{PanicSite, only, sites};
use crate::request::{Assumption, Facts, Options};

/// A program, and the checks that its runs may fail.
#[derive(Clone, Debug)]
pub(crate) struct Panics {
    /// As it was given.
    written: Program,
    /// With a `Check` for each site that is open, and no other.
    checked: Program,
    open: BTreeSet<PanicSite>,
    /// The open sites at which the exact engine saw a run fail.
    seen: BTreeSet<PanicSite>,
    /// Whether it is shown that no run returns without overflow.
    is_doomed: bool,
    /// The lines on which an untracked value may cause overflow on the spot.
    trusted_overflow: BTreeSet<Span>,
    /// The lines that index a collection of untracked length.
    trusted_indices: BTreeSet<Span>,
}

impl Panics {
    /// For the runs from `arguments`, or from any that meet the pre-condition.
    pub fn of(program: &Program, arguments: Option<&[Rational]>, options: &Options) -> Self {
        let mut checked = survey::estimated(&explicit::with_all_checks(program), arguments);
        let (mut trusted_overflow, mut trusted_indices) = (BTreeSet::new(), BTreeSet::new());
        checked = lengths::trusted(&checked, &mut trusted_indices);
        if let Some(trusting) = untracked::trusted(&checked, &mut trusted_overflow) {
            checked = survey::estimated(&trusting, arguments);
        }
        let (mut seen, mut is_doomed) = (BTreeSet::new(), false);
        for is_overflow in [false, true] {
            let found = survey::of(&checked, arguments, options, is_overflow);
            let is_open =
                |site: PanicSite| site.is_overflow() != is_overflow || found.open.contains(&site);
            checked = only(&checked, is_open);
            seen.extend(found.seen);
            is_doomed |= found.is_doomed;
        }
        let open = sites(&checked);
        Self {
            written: program.clone(),
            checked,
            open,
            seen,
            is_doomed,
            trusted_overflow,
            trusted_indices,
        }
    }

    /// The program whose cost is that of a run. A panic ends it, and so does overflow at the sites
    /// `ending`. After any other overflow it goes on with the ideal number.
    pub fn for_cost(&self, ending: &BTreeSet<PanicSite>) -> Program {
        let ends = |site: PanicSite| !site.is_overflow() || ending.contains(&site);
        ending::of_runs(&only(&self.checked, ends), Some(Rational::ZERO))
    }

    /// Rules out the panics that a complete listing of that program did not meet. Each ticks a zero there.
    pub fn learn(&mut self, facts: &[Facts]) {
        for met in facts.iter().filter_map(|facts| facts.free_ticks.as_ref()) {
            self.checked =
                only(&self.checked, |site| site.is_overflow() || met.contains(&site.span));
            self.open = sites(&self.checked);
        }
    }

    /// What a reader of the bounds must know besides the program's own assumptions: where a number
    /// may overflow, and where a run may panic although the user has not allowed that.
    pub fn assumptions(&self, ending: &BTreeSet<PanicSite>, options: &Options) -> Vec<Assumption> {
        let open = self.open.iter().copied().filter(|site| site.is_overflow());
        let trusted =
            self.trusted_overflow.iter().map(|&span| PanicSite { span, fault: Fault::Overflow });
        let remark = |site: PanicSite| match site.fault {
            Fault::NotFinite => Assumption::quoting("no result is NaN or infinite in", site.span),
            _ => Assumption::quoting("no number overflows or underflows in", site.span),
        };
        let mut all = Vec::from_iter(open.chain(trusted).map(remark));
        let in_bounds = |span: &Span| Assumption::quoting("each index is within bounds in", *span);
        all.extend(self.trusted_indices.iter().map(in_bounds));
        if !options.allow_panics {
            all.extend(self.endings(ending));
        } else if self.written.notes().has_untracked_code {
            let statement = "untracked code does not panic".to_owned();
            all.push(Assumption { span: self.written.entry().span, statement });
        }
        all
    }

    /// For each panic that is not ruled out, what it means for the bounds.
    pub fn endings(&self, ending: &BTreeSet<PanicSite>) -> Vec<Assumption> {
        let ends = self.open.iter().filter(|site| !site.is_overflow() || ending.contains(site));
        let remark = |PanicSite { span, fault }: &PanicSite| {
            Assumption::quoting(
                &format!("a run pays only its cost so far if it meets {fault} in"),
                *span,
            )
        };
        ends.map(remark).collect()
    }
}

impl Panics {
    /// `bounds` for the runs from `arguments`, which find the probability of a panic when asked.
    pub fn attached(self, bounds: Bounds, arguments: &[Rational], options: &Options) -> Bounds {
        let (endings, is_shown) = (self.endings(&BTreeSet::new()), options.allow_panics);
        // The time limit starts anew when the probability is asked for.
        let options = Options { clock: Clock::default(), ..options.clone() };
        let arguments = arguments.to_vec();
        bounds.with_panics(endings, is_shown, move || {
            self.probability(&arguments, &options.started())
        })
    }
}
