use crate::common::*;
use graunt::arrays::{inverse, largest_gap};
use graunt::prelude::*;
use graunt::smooth::SplineMatrices;

#[test]
fn a_cubic_is_reproduced_and_its_roughness_is_the_exact_integral() {
    for (youngest, breaks) in [(0, 30), (80, 18), (95, 3)] {
        let table = denmark(Sex::Female).select_ages(youngest, 99).unwrap();
        let spline = SplineMatrices::new(&table).unwrap();
        let (basis, roughness) = (&spline.basis, &spline.roughness);
        let u = Array1::from(table.age_axis()).powf(0.4);
        let cubic = u.powi(3);

        // By Marsden's identity, each coefficient of u³ is the product of three successive knots.
        let last = u.len() - 1;
        let mut knots = vec![u[0]; 2];
        knots.extend((0..breaks).map(|i| u[i * last / (breaks - 1)]));
        knots.extend([u[last]; 2]);
        let products = knots.windows(3).map(|three| three.iter().product());
        let coefficients: Array1<f64> = products.collect();
        all_close(&basis.dot(&coefficients), &cubic, 1e-10);
        // The second derivative is 6u, and its square integrates to 12u³.
        let integral = 12.0 * (cubic[last] - cubic[0]);
        let ours = coefficients.dot(&roughness.dot(&coefficients));
        close(ours / integral, 1.0, 1e-5);
    }
}

#[test]
fn some_penalty_gives_the_smoothers_own_curve() {
    let table = denmark(Sex::Male).select_years(1980, 1980).unwrap();
    let smooth = Smoother::new().rising_from(200).smooth(&table).unwrap();
    let expected = smooth.log_rates().unwrap();

    let spline = SplineMatrices::new(&table).unwrap();
    let deaths = table.deaths().unwrap().column(0);
    let weights = Array2::from_diag(&(&deaths / deaths.mean().unwrap()));
    let weighted = spline.basis.t().dot(&weights);
    let right = weighted.dot(&table.log_rates().unwrap());
    let mut nearest = f64::INFINITY;
    for log_penalty in Array1::<f64>::linspace(-14.0, 8.0, 441) {
        let left = weighted.dot(&spline.basis) + log_penalty.exp() * &spline.roughness;
        let curve = spline.basis.dot(&inverse(&left).unwrap().dot(&right));
        nearest = nearest.min(largest_gap(curve.column(0), expected.column(0)).unwrap());
    }
    close(nearest, 0.0, 0.01);
}

#[test]
fn too_few_ages_are_refused() {
    let table = denmark(Sex::Female).select_ages(60, 63).unwrap();
    fails(SplineMatrices::new(&table), &["smoothing needs 5"]);
}
