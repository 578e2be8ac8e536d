//! The suites against the values that the organizers' programs return: see `reference/README.md`.

use lsgo_bench::{Function, Instance, InstructionSet};
use lsgo_core::Problem;

const CEC2008: &str = include_str!("../reference/cec2008.csv");
const CEC2008_ERRORS: &str = include_str!("../reference/cec2008-nobias.csv");
const CEC2010: &str = include_str!("../reference/cec2010.csv");
const CEC2013: &str = include_str!("../reference/cec2013.csv");
const TOLERANCES: &str = include_str!("../reference/tolerances.csv");

fn rows(table: &str) -> Vec<Vec<&str>> {
    table.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

fn point(function: &Function, name: &str) -> Vec<f64> {
    let (lower, upper) = (function.bounds().lower()[0], function.bounds().upper()[0]);
    let optimum = |i: u64| function.optimum().unwrap()[i as usize];
    let residue = |i: u64, k: u64| (((i + 1) * (2 * k + 1) * 7919 + k * 104_729) % 10_007) as f64;
    let coordinate = |i| match name.split_once(':').unwrap_or((name, "")) {
        ("zeros", _) => 0.0,
        ("lower", _) => lower,
        ("upper", _) => upper,
        ("optimum", _) => optimum(i),
        ("weyl", k) => lower + (upper - lower) * residue(i, k.parse().unwrap()) / 10_007.0,
        ("near", e) => optimum(i) + number(&format!("1e-{e}")) * (residue(i, 0) / 10_007.0 - 0.5),
        _ => panic!("unknown point {name}"),
    };
    (0..function.bounds().dimension() as u64).map(coordinate).collect()
}

/// Checks the rows that `select` builds an instance for, on every code path, and counts them.
fn check(
    table: &str,
    select: impl Fn(Instance) -> Option<Instance>,
    measure: fn(&Function, &[f64]) -> f64,
) -> usize {
    let (mut checked, tolerances) = (0, rows(TOLERANCES));
    for rows in rows(table).chunk_by(|a, b| a[..3] == b[..3]) {
        let [suite, function, dimension, lower, upper, ..] = rows[0][..] else { panic!() };
        let id = format!("{suite}:f{function}").parse().unwrap();
        let instance = Instance::new(id).with_dimension(dimension.parse().unwrap());
        let Some(instance) = select(instance) else { continue };
        assert!(instance.is_official(), "{instance}");
        assert_eq!(id.range(), number(lower)..=number(upper), "{instance}");
        let function = instance.build().unwrap();
        let tolerance = tolerances.iter().find(|row| row[..3] == rows[0][..3]).unwrap();
        for row in rows {
            let (name, expected) = (row[5], number(row[6]));
            let relative = number(tolerance[if name.starts_with("near") { 4 } else { 3 }]);
            let allowed = relative * expected.abs() + number(tolerance[5]);
            let point = point(&function, name);
            let value = measure(&function, &point);
            assert!((value - expected).abs() <= allowed, "{instance} at {name}: {value:e}");
            for set in InstructionSet::available() {
                let path = function.clone().with_instruction_set(set).unwrap();
                assert_eq!(measure(&path, &point).to_bits(), value.to_bits(), "{instance}, {set}");
            }
            checked += 1;
        }
    }
    checked
}

fn value(function: &Function, point: &[f64]) -> f64 {
    function.evaluate(point).unwrap()
}

fn error(function: &Function, point: &[f64]) -> f64 {
    function.error(point, value(function, point)).unwrap()
}

#[test]
fn cec2013_matches_the_organizers_cpp() {
    assert_eq!(check(CEC2013, Some, value), 221);
}

#[test]
fn cec2010_matches_the_organizers_matlab() {
    assert_eq!(check(CEC2010, Some, value), 300);
}

#[test]
fn cec2008_matches_the_organizers_matlab() {
    let generated = |instance: Instance| (instance.id().number() != 2).then_some(instance);
    assert_eq!(check(CEC2008, generated, value), 225);
    assert_eq!(check(CEC2008_ERRORS, generated, error), 225);
}

#[cfg(feature = "external-data")]
#[test]
fn cec2008_f2_matches_with_the_shift_from_external_data() {
    let folder = std::env::var("LSGO_EXTERNAL_DATA").expect("LSGO_EXTERNAL_DATA names a folder");
    let text = std::fs::read_to_string(format!("{folder}/suites/cec2008-f2-o.txt")).unwrap();
    let shift: Vec<f64> = text.split_whitespace().map(number).collect();
    let f2 =
        |instance: Instance| (instance.id().number() == 2).then(|| instance.with_shift(&*shift));
    assert_eq!(check(CEC2008, f2, value), 45);
    assert_eq!(check(CEC2008_ERRORS, f2, error), 45);
}
