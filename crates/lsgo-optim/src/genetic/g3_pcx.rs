//! The generalized generation gap model with parent-centric crossover (Deb, Anand and Joshi, 2002).

use lsgo_core::memory::Need;
use lsgo_core::ndarray::Axis;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, vectorize};

use crate::pick::pick_others;
use crate::repair::reflect;
use crate::sums::dot;

/// Parents closer than this make no offspring. It is the constant of Chandra's program.
const LEAST_DISTANCE: f64 = 1e-50;

/// Two offspring and their two competitors.
const FAMILY: usize = 4;

/// G3-PCX: the best member and two random ones make two offspring near the best. These compete with
/// two random members for their places. Offspring that leave the box are mirrored back.
#[derive(Debug, Clone)]
pub struct G3Pcx {
    population: Population,
    sigma_zeta: f64,
    sigma_eta: f64,
    stale_values: bool,
    /// From the best parent to the centroid of all three.
    direction: Vec<f64>,
    /// From the best parent to the other two.
    offsets: [Vec<f64>; 2],
    family: Population,
    values: Vec<f64>,
}

impl Default for G3Pcx {
    /// 100 members, and both deviations 0.1.
    fn default() -> Self {
        Self {
            population: Population::new(100),
            sigma_zeta: 0.1,
            sigma_eta: 0.1,
            stale_values: false,
            direction: Vec::new(),
            offsets: Default::default(),
            family: Population::new(0),
            values: Vec::new(),
        }
    }
}

lsgo_core::settings!(G3Pcx {
    /// The number of members.
    with_population(population: usize) in 3..;
    /// The deviation along the direction to the parents' centroid, σ_ζ.
    with_sigma_zeta(sigma_zeta: f64) in 0.0..;
    /// The deviation across it, σ_η.
    with_sigma_eta(sigma_eta: f64) in 0.0..;
    /// Whether values outlast a phase, as in Chandra's cooperative program. A generation then also
    /// evaluates the two competing members and the two survivors again, and costs 6 in place of 2.
    with_stale_values(stale_values: bool) in ..;
});

impl G3Pcx {
    /// Sets the direction, and returns its squared length and the mean distance of the `others` from
    /// the line along it, unless the parents coincide.
    fn measure(&mut self, best: usize, others: [usize; 2]) -> Option<(f64, f64)> {
        let best = self.population.member(best);
        for (offset, other) in self.offsets.iter_mut().zip(others) {
            offset.clear();
            offset.extend(self.population.member(other).iter().zip(best).map(|(x, best)| x - best));
        }
        let [a, b] = &self.offsets;
        self.direction.clear();
        self.direction.extend(a.iter().zip(b).map(|(a, b)| (a + b) * (1.0 / 3.0)));
        let squared_length = dot(&self.direction, &self.direction);
        let mut mean_distance = 0.0;
        for offset in [a, b] {
            let squared_offset = dot(offset, offset);
            if squared_offset.min(squared_length).sqrt() < LEAST_DISTANCE {
                return None;
            }
            let along = dot(offset, &self.direction) / squared_length.sqrt();
            mean_distance += (squared_offset - along * along).max(0.0).sqrt() / 2.0;
        }
        Some((squared_length, mean_distance))
    }

    /// Writes two offspring to the start of the family.
    #[inline(always)]
    fn cross(
        &mut self,
        (squared_length, distance): (f64, f64),
        space: &Subspace<'_>,
        rng: &mut Rng,
    ) {
        let n = space.dimension();
        let deviation = self.sigma_eta * distance;
        let best = &self.population.member(self.population.best())[..n];
        let direction = &self.direction[..n];
        for index in 0..2 {
            let child = &mut self.family.member_mut(index)[..n];
            let noise = rng.noise();
            noise.fill_normal(child, deviation);
            let along = rng.normal(0.0, self.sigma_zeta) - dot(child, direction) / squared_length;
            for j in 0..n {
                child[j] = best[j] + (child[j] + along * direction[j]);
            }
            reflect(child, space.bounds());
        }
    }

    /// Evaluates the first `offspring` of the family, and the `members` again.
    fn evaluate(
        &mut self,
        offspring: usize,
        members: &[usize],
        space: &mut Subspace<'_>,
    ) -> Result<(), Stop> {
        for (index, &member) in (offspring..).zip(members) {
            self.family.member_mut(index).copy_from_slice(self.population.member(member));
        }
        let family = self.family.members();
        space.evaluate(family.split_at(Axis(0), offspring + members.len()).0, &mut self.values)?;
        for (index, &member) in (offspring..).zip(members) {
            self.population.replace(member, self.family.member(index), self.values[index]);
        }
        Ok(())
    }
}

impl Optimizer for G3Pcx {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.family.reshape(FAMILY, space.dimension());
        if self.stale_values {
            self.population.evaluate_if_new(space, rng)
        } else {
            self.population.refresh(space, rng)
        }
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let size = self.population.size();
        let best = self.population.best();
        let spread = self.measure(best, pick_others(size, best, rng));
        let offspring = if spread.is_some() { 2 } else { 0 };
        if let Some(spread) = spread {
            vectorize(
                #[inline(always)]
                || self.cross(spread, space, rng),
            );
        }
        let places: [usize; 2] = pick_others(size, size, rng);
        // A generation without offspring must cost something too, or it would end the run.
        let doubtful = if self.stale_values || offspring == 0 { &places[..] } else { &[] };
        self.evaluate(offspring, doubtful, space)?;
        for (child, &value) in self.values[..offspring].iter().enumerate() {
            let [first, second] = places.map(|place| self.population.values()[place]);
            if value < first.max(second) {
                let worse = places[usize::from(second >= first)];
                self.population.replace(worse, self.family.member(child), value);
            }
        }
        if self.stale_values { self.evaluate(0, &places, space) } else { Ok(()) }
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, _: u64) -> Result<Need, InputError> {
        /// Two offspring, and two competitors before and after.
        const GENERATION: u64 = 6;
        let need = Need::population(self.population.size(), variables)?;
        Ok((need + Need::matrix(FAMILY, variables)).with_generation(GENERATION))
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn with_parents(parents: [[f64; 2]; 3]) -> G3Pcx {
        let mut g3 = G3Pcx::default();
        g3.population.reshape(3, 2);
        (0..3).for_each(|index| g3.population.replace(index, &parents[index], 0.0));
        g3
    }

    #[test]
    fn the_spread_is_the_parents_distance_from_the_line_to_their_centroid() {
        let mut g3 = with_parents([[1.0, 1.0], [4.0, 3.0], [7.0, -1.0]]);
        let (squared_length, distance) = g3.measure(0, [1, 2]).unwrap();
        assert_eq!((&g3.direction[..], squared_length), (&[3.0, 0.0][..], 9.0));
        assert_relative_eq!(distance, 2.0);
    }

    #[test]
    fn parents_that_coincide_make_no_offspring() {
        assert_eq!(with_parents([[1.0, 1.0], [1.0, 1.0], [7.0, 0.0]]).measure(0, [1, 2]), None);
    }
}
