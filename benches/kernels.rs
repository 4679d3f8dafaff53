//! Criterion benchmarks of the inner routines, on the bundled data: `cargo bench --bench kernels`.

use criterion::Criterion;
use graunt::models::functional::improvement_rates;
use graunt::prelude::*;
use graunt::studies::{fosdick_hoff, leng_peng};

fn main() -> graunt::Result<()> {
    let (mut criterion, course) = (
        Criterion::default().sample_size(10).configure_from_args(),
        Course::bundled(),
    );
    let women = course
        .table("DNK", Sex::Female)?
        .fill_zeros(Zeros::NearestYears)?;
    let (older, improvements, index) = (
        women.select_ages(55, 89)?,
        improvement_rates(&women)?,
        LeeCarter::new().fit(&women)?.k().to_vec(),
    );
    let process = Process::under_null(&leng_peng::groups(&course)?[0].log_rates()?)?;
    let array = fosdick_hoff::complete_array(&course)?.values;
    let hidden = CrossValidation::new(2).hide(&array, 0);
    let kernels: [(&str, &dyn Fn() -> bool); 11] = [
        ("read", &|| graunt::read::bundled("denmark").is_ok()),
        ("lee-carter", &|| LeeCarter::new().fit(&women).is_ok()),
        ("poisson lee-carter", &|| {
            CountModel::lee_carter().fit(&women).is_ok()
        }),
        ("renshaw-haberman", &|| {
            CountModel::renshaw_haberman().fit(&older).is_ok()
        }),
        ("automatic arima", &|| AutoArima::new().fit(&index).is_ok()),
        ("smoother", &|| Smoother::new().smooth(&women).is_ok()),
        ("long-run covariance", &|| {
            LongRun::estimate(&improvements, Bandwidth::PlugIn).is_ok()
        }),
        ("recommended", &|| Recommended::new().fit(&women).is_ok()),
        ("100 unit-root tests", &|| {
            Study::new()
                .years(200)
                .replications(100)
                .run(&process)
                .is_ok()
        }),
        ("separable likelihood", &|| {
            MaximumLikelihood::new(&[1, 1, 2, 1])
                .starts(1)
                .fit(&array)
                .is_ok()
        }),
        ("20 sweeps", &|| {
            Sampler::new(&fosdick_hoff::RANKS)
                .chains(1)
                .burn_in(0)
                .sweeps(20)
                .run(&hidden)
                .is_ok()
        }),
    ];
    for (name, kernel) in kernels {
        criterion.bench_function(name, |bencher| bencher.iter(|| assert!(kernel())));
    }
    criterion.final_summary();
    Ok(())
}
