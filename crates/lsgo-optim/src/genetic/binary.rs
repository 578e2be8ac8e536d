//! The genetic algorithm inside CCGA (Potter and De Jong, 1994).

use std::collections::VecDeque;

use lsgo_core::memory::Need;
use lsgo_core::{Bounds, InputError, Optimizer, Population, Rng, Stop, Subspace, gain};

const GENE_BITS: usize = u16::BITS as usize;

/// A generational genetic algorithm on 16 bits a variable, with proportional selection, one elite,
/// two-point crossover, and one bit flip a chromosome on average.
///
/// Parents are selected by the values that they got when they were made, in whatever context.
#[derive(Debug, Clone)]
pub struct BinaryGa {
    population: Population,
    crossover: f64,
    window: usize,
    /// The highest finite value of each recent generation.
    recent_worst: VecDeque<f64>,
    fitness: Vec<f64>,
    children: Population,
}

impl Default for BinaryGa {
    /// 100 members, crossover at rate 0.6, and a scaling window of 5.
    fn default() -> Self {
        Self {
            population: Population::new(100),
            crossover: 0.6,
            window: 5,
            recent_worst: VecDeque::new(),
            fitness: Vec::new(),
            children: Population::new(0),
        }
    }
}

lsgo_core::settings!(BinaryGa {
    /// The number of members.
    with_population(population: usize) in 2..;
    /// The probability that a child has two parents.
    with_crossover(crossover: f64) in 0.0..=1.0;
    /// Fitness is the distance below the worst value of so many generations.
    with_window(window: usize) in 1..=1000;
});

/// Members are stored as the points that their bits stand for.
struct Code<'a>(&'a Bounds);

impl Code<'_> {
    fn gene(&self, point: &[f64], at: usize) -> u16 {
        let (lower, upper) = (self.0.lower()[at], self.0.upper()[at]);
        ((point[at] - lower) / (upper - lower) * f64::from(u16::MAX) + 0.5) as u16
    }

    fn edit(&self, point: &mut [f64], at: usize, change: impl FnOnce(u16) -> u16) {
        let (lower, upper) = (self.0.lower()[at], self.0.upper()[at]);
        let share = f64::from(change(self.gene(point, at))) / f64::from(u16::MAX);
        point[at] = (lower + share * (upper - lower)).min(upper);
    }

    /// Copies the bits from `start` up to `end`, counted from the highest bit of the first gene.
    fn splice(&self, child: &mut [f64], donor: &[f64], start: usize, end: usize) {
        for at in start / GENE_BITS..end.div_ceil(GENE_BITS) {
            let from = |bit: usize| 0xffff_u32 >> bit.saturating_sub(at * GENE_BITS).min(GENE_BITS);
            match (from(start) & !from(end)) as u16 {
                u16::MAX => child[at] = donor[at],
                mask => self.edit(child, at, |gene| gene & !mask | self.gene(donor, at) & mask),
            }
        }
    }

    /// Flips each of the L bits with probability 1 / L. The gaps between flips are geometric.
    fn mutate(&self, child: &mut [f64], rng: &mut Rng) {
        let length = child.len() * GENE_BITS;
        let log_of_miss = (-1.0 / length as f64).ln_1p();
        let mut gap = || ((-rng.uniform()).ln_1p() / log_of_miss) as usize;
        let mut bit = gap();
        while bit < length {
            self.edit(child, bit / GENE_BITS, |gene| gene ^ (0x8000 >> (bit % GENE_BITS)));
            bit += 1 + gap();
        }
    }
}

impl BinaryGa {
    fn scale_fitness(&mut self) {
        let values = self.population.values().iter().copied();
        self.recent_worst.truncate(self.window - 1);
        self.recent_worst
            .push_front(values.clone().filter(|v| v.is_finite()).fold(f64::MIN, f64::max));
        let baseline = self.recent_worst.iter().copied().fold(f64::MIN, f64::max);
        self.fitness.clear();
        self.fitness.extend(values.map(|value| gain(baseline, value)));
    }
}

impl Optimizer for BinaryGa {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.draw_if_needed(space, rng)?;
        if self.population.values().is_empty() {
            self.recent_worst.clear();
            for index in 0..self.population.size() {
                let member = self.population.member_mut(index);
                (0..member.len()).for_each(|at| Code(space.bounds()).edit(member, at, |gene| gene));
            }
        }
        self.population.evaluate_if_new(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.scale_fitness();
        let parents = &self.population;
        let code = Code(space.bounds());
        self.children.match_shape(parents);
        self.children.member_mut(0).copy_from_slice(parents.member(parents.best()));
        for index in 1..parents.size() {
            let child = self.children.member_mut(index);
            child.copy_from_slice(parents.member(rng.weighted(&self.fitness)));
            if rng.chance(self.crossover) {
                let donor = parents.member(rng.weighted(&self.fitness));
                let [a, b] = [(); 2].map(|()| rng.below(child.len() * GENE_BITS + 1));
                code.splice(child, donor, a.min(b), a.max(b));
            }
            code.mutate(child, rng);
        }
        self.children.evaluate(space)?;
        std::mem::swap(&mut self.population, &mut self.children);
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        Need::population_and_trials(self.population.size(), variables, evaluations)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In this box a variable is its gene.
    fn genes() -> Bounds {
        Bounds::uniform(3, 0.0, 65535.0).unwrap()
    }

    #[test]
    fn crossover_cuts_between_bits() {
        let mut child = [0.0; 3];
        Code(&genes()).splice(&mut child, &[65535.0; 3], 12, 33);
        assert_eq!(child.map(|x| x.round() as u16), [0x000f, 0xffff, 0x8000]);
    }

    #[test]
    fn mutation_flips_one_bit_on_average() {
        let (bounds, mut rng, mut flips) = (genes(), Rng::new(1), 0);
        for _ in 0..10_000 {
            let mut child = [0.0; 3];
            Code(&bounds).mutate(&mut child, &mut rng);
            flips += child.iter().map(|x| (x.round() as u16).count_ones()).sum::<u32>();
        }
        assert!(flips.abs_diff(10_000) < 300, "{flips}");
    }
}
