//! The C interfaces of the two solvers. Their crates build and link them, but their Rust wrappers
//! offer no options, and for Kissat no limit.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::sync::mpsc;
use std::time::Instant;

use {cadical as _, kissat as _};

type Terminate = extern "C" fn(*const c_void) -> c_int;
type Learn = extern "C" fn(*const c_void, *const c_int);

unsafe extern "C" {
    fn ccadical_init() -> *mut c_void;
    fn ccadical_release(solver: *mut c_void);
    fn ccadical_set_option(solver: *mut c_void, name: *const c_char, value: c_int);
    fn ccadical_limit(solver: *mut c_void, name: *const c_char, value: c_int);
    fn ccadical_add(solver: *mut c_void, lit: c_int);
    fn ccadical_assume(solver: *mut c_void, lit: c_int);
    fn ccadical_solve(solver: *mut c_void) -> c_int;
    fn ccadical_val(solver: *mut c_void, lit: c_int) -> c_int;
    fn ccadical_failed(solver: *mut c_void, lit: c_int) -> c_int;
    fn ccadical_set_terminate(solver: *mut c_void, state: *const c_void, test: Option<Terminate>);
    fn ccadical_set_learn(solver: *mut c_void, state: *const c_void, most: c_int, f: Option<Learn>);

    fn kissat_init() -> *mut c_void;
    fn kissat_release(solver: *mut c_void);
    fn kissat_add(solver: *mut c_void, lit: c_int);
    fn kissat_set_conflict_limit(solver: *mut c_void, conflicts: c_uint);
    fn kissat_solve(solver: *mut c_void) -> c_int;
    fn kissat_value(solver: *mut c_void, lit: c_int) -> c_int;
    fn kissat_terminate(solver: *mut c_void);
}

fn answer(status: c_int) -> Option<bool> {
    (status != 0).then_some(status == 10)
}

struct Watch {
    deadline: Instant,
    conflicts: std::cell::Cell<u64>,
}

extern "C" fn is_late(watch: *const c_void) -> c_int {
    // SAFETY: `Cadical::solve` passes a `Watch` that outlives the search.
    (Instant::now() >= unsafe { &*watch.cast::<Watch>() }.deadline).into()
}

extern "C" fn count_conflict(watch: *const c_void, _clause: *const c_int) {
    // SAFETY: as in `is_late`.
    unsafe { &*watch.cast::<Watch>() }.conflicts.update(|count| count + 1);
}

/// Every method passes the pointer that `new` got and only `drop` releases, which is all that the
/// C interface needs to be safe. Literals are never 0 except to end a clause.
pub(super) struct Cadical(*mut c_void);

impl Cadical {
    pub(super) fn new(options: &[(&CStr, c_int)]) -> Self {
        // SAFETY: see the type.
        unsafe {
            let solver = ccadical_init();
            options
                .iter()
                .for_each(|(name, value)| ccadical_set_option(solver, name.as_ptr(), *value));
            Cadical(solver)
        }
    }

    /// Adds clauses, each ended by 0.
    pub(super) fn add(&mut self, lits: &[i32]) {
        // SAFETY: see the type.
        lits.iter().for_each(|&lit| unsafe { ccadical_add(self.0, lit) });
    }

    /// The answer, if one was found, and the conflicts spent.
    pub(super) fn solve(
        &mut self,
        assumed: &[i32],
        conflicts: u64,
        deadline: Instant,
    ) -> (Option<bool>, u64) {
        let watch = Watch { deadline, conflicts: 0.into() };
        let state = std::ptr::from_ref(&watch).cast();
        // SAFETY: see the type; the callbacks are removed before `watch` goes.
        let status = unsafe {
            assumed.iter().for_each(|&lit| ccadical_assume(self.0, lit));
            ccadical_limit(self.0, c"conflicts".as_ptr(), c_int::try_from(conflicts).unwrap_or(-1));
            ccadical_set_terminate(self.0, state, Some(is_late));
            ccadical_set_learn(self.0, state, c_int::MAX, Some(count_conflict));
            let status = ccadical_solve(self.0);
            ccadical_set_terminate(self.0, std::ptr::null(), None);
            ccadical_set_learn(self.0, std::ptr::null(), 0, None);
            status
        };
        (answer(status), watch.conflicts.get())
    }

    /// Only straight after a satisfiable answer.
    pub(super) fn value(&self, variable: i32) -> bool {
        // SAFETY: see the type.
        unsafe { ccadical_val(self.0, variable) > 0 }
    }

    /// Only straight after an unsatisfiable answer.
    pub(super) fn failed(&self, assumption: i32) -> bool {
        // SAFETY: see the type.
        unsafe { ccadical_failed(self.0, assumption) != 0 }
    }
}

impl Drop for Cadical {
    fn drop(&mut self) {
        // SAFETY: see the type.
        unsafe { ccadical_release(self.0) }
    }
}

/// Solves clauses, each ended by 0, with Kissat. A model has a value for each variable from 1 on.
pub(super) fn kissat(
    lits: &[i32],
    variables: i32,
    conflicts: u64,
    deadline: Instant,
) -> Option<Option<Vec<bool>>> {
    // SAFETY: the solver is released only after the watchdog has ended, and `kissat_terminate`
    // just sets a volatile flag, which is how Kissat's own signal handler stops it.
    unsafe {
        let solver = kissat_init();
        lits.iter().for_each(|&lit| kissat_add(solver, lit));
        if let Ok(conflicts) = c_uint::try_from(conflicts) {
            kissat_set_conflict_limit(solver, conflicts);
        }
        let (address, (done, wait)) = (solver.expose_provenance(), mpsc::channel::<()>());
        let status = std::thread::scope(|scope| {
            scope.spawn(move || {
                let left = deadline.saturating_duration_since(Instant::now());
                if wait.recv_timeout(left) == Err(mpsc::RecvTimeoutError::Timeout) {
                    kissat_terminate(std::ptr::with_exposed_provenance_mut(address));
                }
            });
            let status = kissat_solve(solver);
            drop(done);
            status
        });
        let model = || (1..=variables).map(|variable| kissat_value(solver, variable) > 0).collect();
        let result = answer(status).map(|satisfiable| satisfiable.then(model));
        kissat_release(solver);
        result
    }
}
