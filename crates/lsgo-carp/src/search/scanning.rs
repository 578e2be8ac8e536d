//! Path scanning (Golden, DeArmon and Baker, 1983), and the optimal split of an order (Ulusoy, 1985).

use super::{DEPOT, Instance, Run, Tour, Visit};

/// How to choose among the nearest tasks that fit.
#[derive(Clone, Copy)]
pub(crate) enum Rule {
    Farthest,
    Nearest,
    Richest,
    Poorest,
    /// Farthest while the vehicle is less than half full, and then nearest.
    OutAndBack,
}

impl Rule {
    pub(crate) const ALL: [Self; 5] =
        [Self::Farthest, Self::Nearest, Self::Richest, Self::Poorest, Self::OutAndBack];

    /// The lowest wins.
    pub(crate) fn score(self, instance: &Instance, visit: Visit, load: i64) -> f64 {
        let home = instance.distance(DEPOT, visit.to) as f64;
        let richness = || {
            instance.demand(visit) as f64 / f64::from(instance.costs[visit.task as usize]).max(0.5)
        };
        match self {
            Self::Farthest => -home,
            Self::OutAndBack if 2 * load < instance.capacity => -home,
            Self::Nearest | Self::OutAndBack => home,
            Self::Richest => -richness(),
            Self::Poorest => richness(),
        }
    }
}

/// Serves the nearest of the `open` tasks that fits, and starts a new tour when none does. Among the
/// nearest it takes the lowest `score`, which also gets the load so far.
pub(crate) fn scan(
    instance: &Instance,
    mut open: Vec<Visit>,
    mut score: impl FnMut(Visit, i64) -> f64,
) -> Vec<Tour> {
    let mut tours = Vec::new();
    while !open.is_empty() {
        let (mut tour, mut load, mut place) = (Tour::new(), 0, DEPOT);
        loop {
            let (row, mut nearest, mut choice) = (instance.row(place), u32::MAX, None);
            for (position, &task) in open.iter().enumerate() {
                if row[task.from as usize].min(row[task.to as usize]) > nearest
                    || load + instance.demand(task) > instance.capacity
                {
                    continue;
                }
                for visit in [task, task.reversed()] {
                    let distance = row[visit.from as usize];
                    if distance <= nearest {
                        let score = score(visit, load);
                        if distance < nearest || choice.is_some_and(|(lowest, _, _)| score < lowest)
                        {
                            (nearest, choice) = (distance, Some((score, position, visit)));
                        }
                    }
                }
            }
            let Some((_, position, visit)) = choice else { break };
            open.swap_remove(position);
            tour.push(visit);
            (load, place) = (load + instance.demand(visit), visit.to);
        }
        tours.push(tour);
    }
    tours
}

/// The feasible tours with the least travel that keep the `order`, after that travel.
pub(crate) fn split(instance: &Instance, order: &[Visit]) -> (i64, Vec<Tour>) {
    // For each number of tasks: their least travel, and where their last tour starts.
    let mut best = vec![(i64::MAX, 0); order.len() + 1];
    best[0].0 = 0;
    for start in 0..order.len() {
        let (mut travel, mut load, mut place) = (best[start].0, 0, DEPOT);
        for (end, &visit) in (start + 1..).zip(&order[start..]) {
            (travel, load, place) = (
                travel + instance.distance(place, visit.from),
                load + instance.demand(visit),
                visit.to,
            );
            if load > instance.capacity {
                break;
            }
            best[end] = best[end].min((travel + instance.distance(DEPOT, place), start));
        }
    }
    let (mut tours, mut end) = (Vec::new(), order.len());
    while end > 0 {
        tours.push(order[best[end].1..end].to_vec());
        end = best[end].1;
    }
    (best[order.len()].0, tours)
}

/// The classic method: the best plan of the five rules.
pub(crate) fn search(run: &mut Run<'_>) {
    let instance = run.instance;
    for rule in Rule::ALL {
        if run.clock.reason_to_stop().is_none() {
            run.offer(&scan(instance, instance.tasks.clone(), |visit, load| {
                rule.score(instance, visit, load)
            }));
        }
    }
}
