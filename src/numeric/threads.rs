//! Calling any build of OpenBLAS from any thread.
//!
//! OpenBLAS is kept to one thread. The matrices here are small and the loops around them are
//! parallel; its own threads would slow them and change the last digits from machine to machine.

use std::ffi::c_int;
use std::sync::{LazyLock, Mutex, PoisonError};

unsafe extern "C" {
    safe fn openblas_get_parallel() -> c_int;
    fn openblas_set_num_threads(threads: c_int);
}

/// What `openblas_get_parallel` answers. The serial build answers 0.
const PTHREAD_BUILD: c_int = 1;
const OPENMP_BUILD: c_int = 2;

/// The linker records the library's path only if this function is used: see `build.rs`.
#[used]
static ALWAYS_LINKED: extern "C" fn() -> c_int = openblas_get_parallel;

type SetThreads = extern "C" fn(c_int);

/// What must be done around each call.
enum Precaution {
    /// The pthread build has its own locks, and one setting for the whole process.
    Nothing,
    /// The OpenMP build follows a setting of the calling thread. `openblas_set_num_threads` would
    /// change it too, but would also free buffers that the program's other threads may be using.
    LimitThisThread(SetThreads),
    /// The serial build hands out its buffers with no lock, so two calls can get the same one.
    TakeTurns,
}

static PRECAUTION: LazyLock<Precaution> = LazyLock::new(|| match openblas_get_parallel() {
    PTHREAD_BUILD => {
        // SAFETY: in this build the function only stores its argument.
        unsafe { openblas_set_num_threads(1) };
        Precaution::Nothing
    }
    OPENMP_BUILD => openmp_setter().map_or(Precaution::TakeTurns, Precaution::LimitThisThread),
    _ => Precaution::TakeTurns,
});

/// Makes a call that reaches BLAS or LAPACK. Every such call must come through here.
///
/// A lock may be held meanwhile, so `call` must not call this again, or start parallel work.
pub(crate) fn with_blas<T>(call: impl FnOnce() -> T) -> T {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = match *PRECAUTION {
        Precaution::Nothing => None,
        Precaution::LimitThisThread(set_threads) => {
            set_threads(1);
            None
        }
        Precaution::TakeTurns => {
            let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
            // SAFETY: no other call of ours is running. The serial build ignores this; it is for
            // an OpenMP build whose runtime wasn't found.
            unsafe { openblas_set_num_threads(1) };
            Some(turn)
        }
    };
    call()
}

/// Whether calls to BLAS must not overlap.
pub(super) fn must_take_turns() -> bool {
    matches!(*PRECAUTION, Precaution::TakeTurns)
}

/// `omp_set_num_threads`, from the OpenMP runtime that OpenBLAS loaded.
#[cfg(target_os = "linux")]
fn openmp_setter() -> Option<SetThreads> {
    use std::ffi::{c_char, c_void};
    unsafe extern "C" {
        fn dlsym(library: *mut c_void, name: *const c_char) -> Option<SetThreads>;
    }
    // SAFETY: a null library means all that are loaded, and OpenMP fixes the function's type.
    unsafe { dlsym(std::ptr::null_mut(), c"omp_set_num_threads".as_ptr()) }
}

#[cfg(not(target_os = "linux"))]
fn openmp_setter() -> Option<SetThreads> {
    None
}
