//! The places at which a run may panic.

use std::collections::BTreeSet;

use appl_ir::{Fault, Program, Span, Stmt, StmtKind};

use crate::model::rewrite::{all_statements, replaced};

/// The checks of one kind on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PanicSite {
    pub span: Span,
    pub fault: Fault,
}

impl PanicSite {
    pub fn of(stmt: &Stmt) -> Option<Self> {
        let StmtKind::Check(_, fault) = stmt.kind else { return None };
        Some(Self { span: stmt.span, fault })
    }

    pub fn is_overflow(self) -> bool {
        self.fault.is_overflow()
    }

    pub fn is_not_finite(self) -> bool {
        self.fault == Fault::NotFinite
    }
}

pub(crate) fn sites(program: &Program) -> BTreeSet<PanicSite> {
    all_statements(program).filter_map(PanicSite::of).collect()
}

/// The program without the checks of the other sites.
pub(crate) fn only(program: &Program, is_kept: impl Fn(PanicSite) -> bool) -> Program {
    replaced(program, |stmt, _| {
        Vec::from_iter(PanicSite::of(&stmt).is_none_or(&is_kept).then_some(stmt.kind))
    })
}
