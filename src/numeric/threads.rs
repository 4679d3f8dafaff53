//! The number of threads that OpenBLAS uses.

use std::sync::Once;

unsafe extern "C" {
    fn openblas_set_num_threads(threads: std::ffi::c_int);
}

/// Keeps OpenBLAS to one thread. The matrices here are small and the loops around them are
/// parallel; its own threads would slow them and change the last digits from machine to machine.
pub(crate) fn single_threaded() {
    static ONCE: Once = Once::new();
    // SAFETY: the function only stores its argument.
    ONCE.call_once(|| unsafe { openblas_set_num_threads(1) });
}
