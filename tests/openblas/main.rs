//! The library, called from a program's own threads. `make test-openblas` runs this under each
//! build of OpenBLAS. The serial build can't bear a program's own BLAS calls beside the library's,
//! so the two cases are one test.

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
    a_callers_model_may_use_blas_in_a_backtest(table);
}

/// Repeats the last rates, by way of ndarray's own products.
struct Multiplying;

impl Forecaster for Multiplying {
    fn name(&self) -> String {
        "multiplying".into()
    }

    fn forecast(&self, data: &Mortality, outlook: Outlook) -> graunt::Result<Forecast> {
        let identity = Array2::<f64>::eye(data.ages().len());
        let mut rates = data.rates().clone();
        for _ in 0..20 {
            rates = identity.dot(&rates);
        }
        let last = rates.slice(s![.., -1..]).to_owned();
        Forecast::new(
            &self.name(),
            data,
            outlook,
            last.clone(),
            last.clone(),
            last,
        )
    }
}

fn a_callers_model_may_use_blas_in_a_backtest(table: &Mortality) {
    let results = Backtest::new(40)
        .model(Multiplying)
        .run(std::slice::from_ref(table))
        .unwrap();
    let error = |model| results.mean(model, 1, Measure::Mafe).unwrap();
    assert_eq!(error("multiplying"), error("no-change"));
}
