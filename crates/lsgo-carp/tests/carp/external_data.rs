//! The public instances, from the folder `carp` in `LSGO_EXTERNAL_DATA`.

use std::path::PathBuf;

use lsgo_carp::lsgo_input::{ErrorKind, Lines};
use lsgo_carp::{Network, ReadError, Reader};

use crate::essence;
use crate::solving::solved;

fn folder() -> PathBuf {
    PathBuf::from(std::env::var_os("LSGO_EXTERNAL_DATA").expect("LSGO_EXTERNAL_DATA is set"))
        .join("carp")
}

fn instance(name: impl AsRef<std::path::Path>) -> Network {
    Reader::default().read(Lines::open(folder().join(name)).unwrap()).unwrap().value
}

#[test]
fn an_instance_is_the_same_in_every_dialect() {
    for (first, second) in [
        ("dialects/adjacency/C01.txt", "dialects/valencia-other-depot/C01.dat"),
        ("dialects/numeric/gdb1.dat", "gdb/gdb1.dat"),
        ("dialects/sustech/gdb1.dat", "gdb/gdb1.dat"),
        ("dialects/portuguese/EGL-G1-A.dat", "egl-g/egl-g1-A.dat"),
        ("dialects/valencia-spaced/val1A.dat", "val/val1A.dat"),
    ] {
        assert_eq!(essence(&instance(first)), essence(&instance(second)), "{first}");
    }
}

#[test]
fn every_instance_gets_a_valid_plan() {
    for (family, count) in
        [("egl", 24), ("egl-g", 10), ("gdb", 5), ("val", 4), ("hefei-beijing", 4)]
    {
        let files = std::fs::read_dir(folder().join(family)).unwrap();
        let plans: Vec<_> =
            files.map(|file| solved(&instance(file.unwrap().path()), "auto", 300)).collect();
        assert_eq!(plans.len(), count);
    }
}

#[test]
fn the_danish_and_the_mixed_dialects_are_called_unknown() {
    for name in ["danish/F1_g-4.txt", "mixed/Lpr-a-01.txt", "mixed/mval1A.txt"] {
        let error = Reader::default().read(Lines::open(folder().join(name)).unwrap()).unwrap_err();
        assert!(
            matches!(error, ReadError::File(error) if error.kind() == ErrorKind::UnknownFormat)
        );
    }
}

#[test]
fn proven_optima_are_reached() {
    for (name, optimum) in [
        ("gdb/gdb1.dat", 316.0),
        ("gdb/gdb19.dat", 55.0),
        ("val/val1A.dat", 173.0),
        ("egl/egl-e1-A.dat", 3548.0),
    ] {
        assert_eq!(solved(&instance(name), "auto", 100_000).cost, optimum, "{name}");
        assert_eq!(solved(&instance(name), "maens", 30).cost, optimum, "{name}");
    }
}
