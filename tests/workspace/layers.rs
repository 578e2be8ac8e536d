//! The dependencies between the crates point one way.

use std::fs;

fn own_dependencies(name: &str) -> Vec<String> {
    let path = format!("{}/../crates/lsgo-{name}/Cargo.toml", env!("CARGO_MANIFEST_DIR"));
    let manifest = fs::read_to_string(path).unwrap();
    let dependency =
        |line: &str| Some(line.strip_prefix("lsgo-")?.split(['.', ' ']).next()?.to_owned());
    manifest.lines().filter_map(dependency).collect()
}

#[test]
fn no_algorithm_can_reach_the_suites() {
    assert_eq!(own_dependencies("core"), [""; 0]);
    assert_eq!(own_dependencies("input"), [""; 0]);
    assert_eq!(own_dependencies("carp"), ["core", "input", "plot"]);
    for name in ["bench", "grouping", "optim"] {
        assert_eq!(own_dependencies(name), ["core"]);
    }
    assert_eq!(own_dependencies("cc"), ["core", "grouping", "optim"]);
    assert_eq!(own_dependencies("study"), ["bench", "cc", "core", "grouping", "plot"]);
    assert_eq!(own_dependencies("plot"), [""; 0]);
}
