//! The work that one step may take, so that no input holds its caller for long.
//!
//! Work is counted, in multiplications of a number or of a SIMD pair, and not timed. So a step that fails for it does so on every
//! machine, and after a snapshot too. For that, only work that follows from the state is counted:
//! solves and iterations, and no factorisation, of which a stage has few.
//!
//! The solvers spend, and the iterations that call them ask whether they [`may_go_on`]. They lie far
//! apart in the calls, so the account is the thread's own and is not handed down.

use std::cell::Cell;

/// Every step may take this much, which is about a second and a half of a desktop's core.
const LEAST: f64 = 4e9;
/// A large problem's step may take this many times its dearest solve, if that is more. An iterative
/// solver's first solve is by far its dearest, since the later ones need less accuracy.
pub const DIRECT_SOLVES: f64 = 100.0;
pub const ITERATIVE_SOLVES: f64 = 15.0;

#[derive(Clone, Copy)]
struct Account {
    spent: f64,
    limit: f64,
    /// Whether an iteration was told to stop.
    has_refused: bool,
}

const UNLIMITED: Account = Account { spent: 0.0, limit: f64::INFINITY, has_refused: false };

thread_local!(static ACCOUNT: Cell<Account> = const { Cell::new(UNLIMITED) });

/// Runs a step within the budget. A step within another shares that one's.
pub fn within<T>(step: impl FnOnce() -> T) -> T {
    if ACCOUNT.get().limit.is_finite() {
        return step();
    }
    ACCOUNT.set(Account { limit: LEAST, ..UNLIMITED });
    let result = step();
    ACCOUNT.set(UNLIMITED);
    result
}

/// A result, unless some iteration was cut short on the way to it.
pub fn if_whole<T>(result: T) -> Option<T> {
    (!ACCOUNT.get().has_refused).then_some(result)
}

pub fn spend(work: f64) {
    spend_on_solve(work, 0.0);
}

/// Spends on a solve, of which a step may take at least this `many`.
pub fn spend_on_solve(work: f64, many: f64) {
    let account = ACCOUNT.get();
    ACCOUNT.set(Account {
        spent: account.spent + work,
        limit: account.limit.max(many * work),
        ..account
    });
}

/// Spends the own `work` of an iteration's next round. `None` if the budget is used up.
pub fn may_go_on(work: f64) -> Option<()> {
    spend(work);
    let account = ACCOUNT.get();
    let has_refused = account.has_refused || account.spent > account.limit;
    ACCOUNT.set(Account { has_refused, ..account });
    (!has_refused).then_some(())
}
