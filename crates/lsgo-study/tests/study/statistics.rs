//! The statistics against SciPy's and NumPy's.

use approx::assert_relative_eq;
use lsgo_study::stats::{Friedman, RankSum, Summary, holm, quantile};
use serde_json::Value;

fn cases(key: &str) -> Vec<Value> {
    let reference: Value = serde_json::from_str(include_str!("../fixtures/scipy.json")).unwrap();
    reference[key].as_array().unwrap().clone()
}

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[track_caller]
fn assert_close(ours: f64, theirs: &Value) {
    assert_relative_eq!(ours, theirs.as_f64().unwrap(), epsilon = 0.0, max_relative = 1e-10);
}

#[test]
fn rank_sum_tests_and_summaries_are_scipys() {
    for case in cases("pairs") {
        let (mut first, second) = (numbers(&case["first"]), numbers(&case["second"]));
        let (test, summary) = (RankSum::new(&first, &second), Summary::of(&first).unwrap());
        assert_close(test.p_value, &case["p_value"]);
        assert_close(test.p_lower, &case["p_lower"]);
        assert_eq!(RankSum::new(&second, &first).p_value, test.p_value);
        assert_relative_eq!(summary.mean, case["mean"].as_f64().unwrap(), epsilon = 1e-15);
        match &case["deviation"] {
            Value::Null => assert!(summary.deviation.is_nan()),
            deviation => assert_close(summary.deviation, deviation),
        }
        first.sort_by(f64::total_cmp);
        let quartiles = [quantile(&first, 0.25), summary.median, quantile(&first, 0.75)];
        assert_relative_eq!(quartiles[..], numbers(&case["quartiles"])[..], epsilon = 1e-15);
    }
}

#[test]
fn friedmans_test_is_scipys() {
    for case in cases("tables") {
        let rows: Vec<_> = case["rows"].as_array().unwrap().iter().map(numbers).collect();
        let test = Friedman::new(&rows).unwrap();
        assert_close(test.statistic, &case["statistic"]);
        assert_close(test.p_value, &case["p_value"]);
        assert_relative_eq!(test.mean_ranks[..], numbers(&case["mean_ranks"])[..], epsilon = 1e-14);
    }
}

#[test]
fn holms_correction_is_monotone_and_at_most_one() {
    assert_relative_eq!(
        holm(&[0.01, 0.04, 0.03, 0.005, 0.9])[..],
        [0.04, 0.09, 0.09, 0.025, 0.9][..]
    );
    assert_eq!(holm(&[0.6, 0.7]), [1.0, 1.0]);
}

#[test]
fn equal_and_extreme_values_are_no_trouble() {
    assert_eq!(RankSum::new(&[0.0; 25], &[-0.0; 25]).p_value, 1.0);
    assert_eq!(RankSum::new(&[1.0; 9], &[f64::INFINITY; 9]).outcome(0.05), 1);
    assert_eq!(Friedman::new(&[vec![0.0; 3], vec![1.0; 3]]).unwrap().p_value, 1.0);
    for scale in [1e-250, 1e250] {
        assert_relative_eq!(
            Summary::of(&[scale, 2.0 * scale, 3.0 * scale]).unwrap().deviation / scale,
            1.0,
            epsilon = 1e-14
        );
    }
    assert_eq!(
        Summary::of(&[0.1; 7]).map(|summary| (summary.mean, summary.deviation)),
        Some((0.1, 0.0))
    );
    assert_eq!(Summary::of(&[1.0, f64::INFINITY, f64::INFINITY]).unwrap().median, f64::INFINITY);
}
