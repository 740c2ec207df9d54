//! Particular adversaries, written into the program so that it can be run or solved exactly.

use appl_ir::{ArithOp, CompareOp, Expr, Guard, Stmt, StmtKind};

use crate::generate::MAX_UNKNOWN;
use crate::syntax::*;

#[derive(Clone, Copy, Debug)]
pub enum Adversary {
    FairCoin,
    Always(bool),
    /// Tosses a coin at the start of each call and sticks to it, which spreads the cost widely.
    Moody,
    /// Decides by the values of variables.
    Watchful,
}

impl Adversary {
    pub const ALL: [Self; 5] =
        [Self::FairCoin, Self::Always(true), Self::Always(false), Self::Moody, Self::Watchful];

    /// The case with this adversary's choices made, if it has any to make.
    pub fn resolve(self, case: &Case) -> Option<Case> {
        let mut resolved = case.clone();
        let mut has_choices = false;
        for body in &mut resolved.bodies {
            visit_all(body, &mut |stmt| has_choices |= self.choose(stmt));
            if let Self::Moody = self {
                let set = |mood| vec![assign(MOOD, Expr::bool(mood))];
                body.insert(0, branch(coin(real(1, 2)), set(true), set(false)));
            }
        }
        has_choices.then_some(resolved)
    }

    fn choose(self, stmt: &mut Stmt) -> bool {
        match &mut stmt.kind {
            StmtKind::If(guard @ (Guard::Nondet | Guard::Unknown), ..) => *guard = self.guard(),
            StmtKind::Unknown(target) => {
                let low = vec![assign(*target, int(0))];
                let high = match self {
                    Self::FairCoin => sample(*target, range(int(1), int(MAX_UNKNOWN))),
                    _ => assign(*target, int(MAX_UNKNOWN)),
                };
                *stmt = branch(self.guard(), vec![high], low);
            }
            _ => return false,
        }
        true
    }

    fn guard(self) -> Guard {
        match self {
            Self::FairCoin => coin(real(1, 2)),
            Self::Always(choice) => Guard::Test(Expr::bool(choice)),
            Self::Moody => Guard::Test(var(MOOD)),
            Self::Watchful => {
                Guard::Test(compare(arith(ArithOp::Add, var(S), var(C)), CompareOp::Lt, var(A)))
            }
        }
    }
}
