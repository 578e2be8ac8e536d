//! The suites as callables.

use lsgo_bench::{Instance, ProblemId, Suite};
use lsgo_core::ndarray::{Array2, ArrayView2};
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::{plain_array, refusal};

type Arguments = (String, usize, u64, Option<Vec<f64>>, Option<String>);

/// A function of a suite. Call it with one point for a float, or with one point a row for an array.
///
/// `dimension` scales its structure, and an `instance` above 0 redraws its shift, permutation and
/// rotations. The official cec2008:f2 needs the organizers' `shift`. `distort` makes it rough.
#[pyclass(frozen, module = "lsgo")]
pub(crate) struct Problem {
    pub(crate) instance: Instance,
    pub(crate) function: Box<dyn lsgo_core::Problem + Send>,
    shift: Option<Vec<f64>>,
}

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (name, dimension = None, instance = 0, shift = None, distort = None))]
    fn new(
        name: &str,
        dimension: Option<usize>,
        instance: u64,
        shift: Option<Vec<f64>>,
        distort: Option<&str>,
    ) -> PyResult<Self> {
        let id: ProblemId = name.parse().map_err(refusal)?;
        let distortion = distort.map(str::parse).transpose().map_err(refusal)?;
        let instance = Instance::new(id)
            .with_dimension(dimension.unwrap_or(id.dimension()))
            .with_draw(instance)
            .with_distortion(distortion.unwrap_or_default());
        let instance = shift.clone().into_iter().fold(instance, Instance::with_shift);
        Ok(Self { function: instance.problem().map_err(refusal)?, instance, shift })
    }

    fn __call__<'py>(&self, x: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, dimension, points) = (x.py(), self.dimension(), plain_array(x)?.try_readonly()?);
        let numbers = points.as_slice()?;
        match *points.shape() {
            [length] if length == dimension => {
                self.function.evaluate(numbers).map_err(refusal)?.into_bound_py_any(py)
            }
            [count, length] if length == dimension => {
                let (rows, mut values) = (
                    ArrayView2::from_shape((count, length), numbers).map_err(refusal)?,
                    vec![0.0; count],
                );
                py.detach(|| self.function.evaluate_batch(rows, &mut values)).map_err(refusal)?;
                Ok(PyArray1::from_vec(py, values).into_any())
            }
            ref shape => Err(refusal(format_args!(
                "{} takes a point, or one point a row, but not the shape {shape:?}",
                self.instance
            ))),
        }
    }

    /// Such as `cec2013:f8`.
    #[getter]
    fn name(&self) -> String {
        self.instance.id().to_string()
    }

    /// The number of variables.
    #[getter]
    fn dimension(&self) -> usize {
        self.instance.dimension()
    }

    /// A row with the lower and the upper bound for each variable.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        let bounds = self.function.bounds();
        let sides = [bounds.lower(), bounds.upper()];
        PyArray2::from_owned_array(
            py,
            Array2::from_shape_fn((self.dimension(), 2), |(j, side)| sides[side][j]),
        )
    }

    /// The lower bounds.
    #[getter]
    fn lower<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.function.bounds().lower())
    }

    /// The upper bounds.
    #[getter]
    fn upper<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.function.bounds().upper())
    }

    /// The usual start, if the suite has one.
    #[getter]
    fn start<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
        let start = self.instance.start().map_err(refusal)?;
        Ok(start.map(|start| PyArray1::from_vec(py, start)))
    }

    /// Such as `noise=1e-6`, if it is distorted.
    #[getter]
    fn distortion(&self) -> Option<String> {
        let distortion = self.instance.distortion();
        (!distortion.is_none()).then(|| distortion.to_string())
    }

    /// The lowest value without any distortion, if it is known.
    #[getter]
    fn minimum(&self) -> Option<f64> {
        self.function.minimum()
    }

    /// The evaluations that the suite allows.
    #[getter]
    fn budget(&self) -> u64 {
        self.instance.budget()
    }

    /// The true groups of interacting variables, if they are known. All others are separable.
    #[getter]
    fn groups(&self) -> Option<Vec<Vec<usize>>> {
        self.function.structure().map(|truth| truth.groups().to_vec())
    }

    /// Whether it is the organizers' instance.
    #[getter]
    fn official(&self) -> bool {
        self.instance.is_official()
    }

    #[getter(_has_constraints)]
    fn has_constraints(&self) -> bool {
        self.function.constraints().count() > 0
    }

    fn __getnewargs__(&self) -> Arguments {
        (self.name(), self.dimension(), self.instance.draw(), self.shift.clone(), self.distortion())
    }

    fn __repr__(&self) -> String {
        format!("<lsgo.Problem {}>", self.instance)
    }
}

/// The names of all problems, suite by suite.
#[pyfunction]
pub(crate) fn problems() -> Vec<String> {
    Suite::all().flat_map(Suite::problems).map(|id| id.to_string()).collect()
}
