//! Running a caller's code in parallel, where that is safe.

use super::threads::must_take_turns;

/// Does parallel work that runs a caller's code, such as a model from outside the crate. That may
/// call BLAS unguarded, so where calls must take turns the work gets one thread.
pub(crate) fn running_callers_code<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if !must_take_turns() || rayon::current_num_threads() == 1 {
        return work();
    }
    match rayon::ThreadPoolBuilder::new().num_threads(1).build() {
        Ok(pool) => pool.install(work),
        // The system has no thread to spare. The library's own calls are still guarded.
        Err(_) => work(),
    }
}
