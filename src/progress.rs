//! Progress of long work: on standard output in a notebook, where stderr means failure, and on
//! stderr at a terminal. Elsewhere it is silent.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

const SECONDS_BETWEEN_LINES: u64 = 5;

pub(crate) struct Progress {
    label: &'static str,
    total: usize,
    done: AtomicUsize,
    start: Instant,
    lines: AtomicU64,
}

impl Progress {
    pub(crate) fn new(label: &'static str, total: usize) -> Self {
        Self {
            label,
            total: total.max(1),
            done: 0.into(),
            start: Instant::now(),
            lines: 0.into(),
        }
    }

    pub(crate) fn step(&self) {
        let done = self.done.fetch_add(1, Relaxed) + 1;
        let due = self.start.elapsed().as_secs() / SECONDS_BETWEEN_LINES;
        if self.lines.fetch_max(due, Relaxed) >= due {
            return;
        }
        let line = format!("[{:>3}%] {}", 100 * done / self.total, self.label);
        // A closed stream must not stop the work that is being reported.
        if std::env::var_os("EVCXR_IS_RUNTIME").is_some() {
            writeln!(std::io::stdout(), "{line}").ok();
        } else if std::io::stderr().is_terminal() {
            writeln!(std::io::stderr(), "{line}").ok();
        }
    }
}
