//! Whole runs on CEC'2010 against published means of 25 runs.

use lsgo_core::{Accounting, Options};

use crate::support::{official, run};

#[track_caller]
fn check(algorithm: &str, function: u32, mean: f64, factor: f64) {
    let options = Options::new(3_000_000).seed(1).accounting(Accounting::Published);
    let error = run(&official(&format!("cec2010:f{function}")), algorithm, &options).error.unwrap();
    assert!(
        error < mean * factor && error > mean / factor,
        "{algorithm} on f{function}: {error:e}"
    );
}

/// Mahdavi, Shiri and Rahnamayan (2014), the column DECC-I.
#[test]
fn decc_i_ends_within_a_factor_of_two() {
    check("decc-i", 12, 1.47e3, 2.0);
    check("decc-i", 14, 3.38e8, 2.0);
    check("decc-i", 17, 3.91e4, 2.0);
}
