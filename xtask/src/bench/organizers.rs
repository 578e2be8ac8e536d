//! The organizers' C++ for CEC'2013, through the PyPI package `cec2013lsgo`.

use anyhow::Result;
use lsgo_bench::ProblemId;
use ndarray::ArrayView2;

use crate::python::{Environment, Server};

/// The package takes 1000 coordinates even where a function reads 905.
const LENGTH: usize = 1000;

pub struct Organizers {
    server: Server,
    environment: Environment,
}

/// An environment with the package.
pub fn environment() -> Result<Environment> {
    eprintln!("Installing cec2013lsgo, which needs a C++ compiler...");
    let environment = Environment::create()?;
    environment.pip(&["install", "cython", "numpy", "wheel", "setuptools<70"])?;
    environment.pip(&["install", "--no-build-isolation", "cec2013lsgo==2.2"])?;
    Ok(environment)
}

impl Organizers {
    pub fn install() -> Result<Self> {
        let environment = environment()?;
        let server = Server::start(&environment, include_str!("../../python/cec2013_peer.py"))?;
        Ok(Self { server, environment })
    }

    /// The seconds per call, and the values at `points`.
    pub fn evaluate(
        &mut self,
        id: ProblemId,
        points: ArrayView2<'_, f64>,
    ) -> Result<(f64, Vec<f64>)> {
        let padded = points.outer_iter().flat_map(|point| {
            point.into_iter().copied().chain(std::iter::repeat(0.0)).take(LENGTH)
        });
        let path = self.environment.folder().join("points");
        std::fs::write(&path, padded.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())?;
        let mut values = self.server.ask(&format!("{} {}", id.number(), path.display()))?;
        Ok((values.remove(0), values))
    }
}
