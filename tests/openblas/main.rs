//! The library, called from a program's own threads. `make test-openblas` runs this under each
//! build of OpenBLAS. It makes no BLAS call of its own, which the serial build would not allow.

use graunt::prelude::*;
use rayon::ThreadPoolBuilder;

const CALLERS: usize = 4;

/// Forecasts that between them use products, factors, eigenvectors and singular vectors.
fn forecasts(table: &Mortality) -> Vec<Array2<f64>> {
    let models: [&dyn Forecaster; 3] = [
        &Recommended::new(),
        &LeeCarter::new(),
        &Improvement::functional(),
    ];
    let forecast = |model: &dyn Forecaster| model.forecast(table, Outlook::new(3)).unwrap().rates;
    models.map(forecast).to_vec()
}

#[test]
fn callers_on_their_own_threads_and_pools_get_what_one_gets_alone() {
    let usa = graunt::read::bundled("usa").unwrap();
    let table = &usa.table("USA", Sex::Female).unwrap();
    let in_pool = |threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| forecasts(table))
    };
    let alone = &in_pool(1);
    std::thread::scope(|scope| {
        for _ in 0..CALLERS {
            scope.spawn(move || assert!(forecasts(table) == *alone, "differs on a thread"));
            scope.spawn(move || assert!(in_pool(2) == *alone, "differs in a pool"));
        }
    });
}
