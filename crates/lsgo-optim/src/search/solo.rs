//! Running a [`Search`] as an [`Optimizer`](lsgo_core::Optimizer).

use lsgo_core::ndarray::ArrayView2;
use lsgo_core::{Context, Probes, Rng, Stop, Subspace};

use super::{Batch, Landscape, NoiseLevel, NoiseMeter, Scales, Search, Site, Status};
use crate::start::ensure_value;

/// Gives a search a site of its own that mirrors a subspace.
#[derive(Debug, Clone)]
pub(crate) struct Solo {
    landscape: Landscape,
    /// 0, 1, 2 and so on.
    variables: Vec<usize>,
    is_disturbed: bool,
    /// The evaluations of this search alone, by which its noise is measured.
    evaluations: u64,
    meter: NoiseMeter,
    batch: Batch,
    probes: Probes,
    values: [Vec<f64>; 2],
}

impl Solo {
    pub(crate) fn new(space: &Subspace<'_>) -> Self {
        let point: Vec<f64> = space.incumbent().collect();
        Self {
            variables: (0..point.len()).collect(),
            landscape: Landscape {
                incumbent: Context::new(point, space.context().value()),
                scales: Scales::of_box(space.bounds()),
                noise: NoiseLevel::default(),
            },
            is_disturbed: false,
            evaluations: 0,
            meter: NoiseMeter::default(),
            batch: Batch::default(),
            probes: Probes::new(),
            values: Default::default(),
        }
    }

    /// One generation of a `search` that keeps its solo in a `field` of its own.
    pub(crate) fn step<S: Search>(
        search: &mut S,
        field: fn(&mut S) -> &mut Option<Box<Self>>,
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        if ensure_value(space, rng)? {
            let mut solo = field(search).take().unwrap_or_else(|| Box::new(Self::new(space)));
            solo.iterate(search, space, rng)?;
            *field(search) = Some(solo);
        }
        Ok(())
    }

    /// Takes up the context at the start of a phase, and tells whether the `space` fits. Its
    /// variables may be others than before.
    pub(crate) fn enter(&mut self, space: &Subspace<'_>) -> bool {
        let fits = self.variables.len() == space.dimension();
        let limits = space.bounds().lower().iter().zip(space.bounds().upper());
        let is_same = |(j, (&lower, &upper))| self.landscape.scales.bounds(j) == (lower, upper);
        if !fits || !limits.enumerate().all(is_same) {
            return false;
        }
        self.is_disturbed = space.context().value() != self.landscape.incumbent.value();
        self.mirror(space);
        true
    }

    /// Takes up the context.
    fn mirror(&mut self, space: &Subspace<'_>) {
        self.landscape.incumbent.set(&self.variables, space.incumbent(), space.context().value());
    }

    pub(crate) fn site(&mut self) -> Site<'_> {
        self.landscape.site(&self.variables, self.is_disturbed)
    }

    /// One iteration of the `search`. It costs at least one evaluation.
    pub(crate) fn iterate(
        &mut self,
        search: &mut dyn Search,
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<Status, Stop> {
        let before = space.evaluations();
        self.measure_noise(space, rng)?;
        let mut status = Status::Busy;
        while status == Status::Busy {
            status = self.round(search, space, rng)?;
        }
        if space.evaluations() == before {
            space.evaluate_one(self.landscape.incumbent.point())?;
        }
        self.evaluations += space.evaluations() - before;
        self.is_disturbed = false;
        Ok(status)
    }

    fn measure_noise(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.landscape.incumbent.value().is_finite()
            && self.meter.is_due(&self.landscape, self.evaluations)
        {
            let evaluate =
                |points: ArrayView2<'_, f64>, values: &mut Vec<f64>| space.evaluate(points, values);
            self.meter.measure(
                &self.variables,
                &mut self.landscape,
                self.evaluations,
                evaluate,
                rng,
            )?;
            self.mirror(space);
        }
        Ok(())
    }

    fn round(
        &mut self,
        search: &mut dyn Search,
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<Status, Stop> {
        let mut site = self.landscape.site(&self.variables, self.is_disturbed);
        let [values, of_probes] = &mut self.values;
        self.batch.clear();
        search.ask(&site, &mut self.batch, rng);
        self.batch.write_probes(space.variables(), &mut self.probes);
        space.evaluate_probes(self.batch.base(), &self.probes, of_probes)?;
        values.clear();
        if self.batch.points().nrows() > 0 {
            space.evaluate(self.batch.points(), values)?;
        }
        values.append(of_probes);
        site.offer(self.batch.points(), values);
        let status = search.tell(&mut site, values, rng);
        if site.value() <= space.context().value() && status != Status::Busy {
            space.adopt(site.incumbent(), site.value());
        }
        Ok(status)
    }
}
