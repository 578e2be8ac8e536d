//! A road-like network of any size.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use lsgo_carp::{Draft, Network};
use lsgo_core::{Components, Rng};

/// The meters between neighboring junctions, and the share of that by which each is displaced.
const BLOCK: f64 = 120.0;
const JITTER: f64 = 0.6;

/// Write a road-like network as NAME.csv and NAME-coordinates.csv. Its depot is the vertex "depot"
#[derive(clap::Args)]
pub struct Args {
    name: PathBuf,

    #[arg(long, default_value = "20000")]
    vertices: usize,

    #[arg(long, default_value = "30000")]
    tasks: usize,

    /// The streets that need no service
    #[arg(long, default_value = "0")]
    others: usize,

    #[arg(long, default_value = "1")]
    seed: u64,
}

/// Junctions on a bent and shaken grid, of whose streets a random connected set is kept.
pub struct Town {
    names: Vec<String>,
    points: Vec<[f64; 2]>,
    /// The ends, the length in meters, and the demand in kilograms of salt.
    streets: Vec<([usize; 2], f64, f64)>,
}

impl Town {
    pub fn new(vertices: usize, tasks: usize, others: usize, seed: u64) -> Result<Self> {
        let (mut rng, side) = (Rng::new(seed), vertices.isqrt().max(1));
        let point = |vertex: usize| {
            let (x, y) = ((vertex % side) as f64, (vertex / side) as f64);
            [x + 1.2 * (y / 4.0).sin(), y + 1.2 * (x / 5.0).cos()]
                .map(|at| (BLOCK * (at + JITTER * rng.uniform())).round())
        };
        let points: Vec<_> = (0..vertices).map(point).collect();
        let across =
            (1..vertices).filter(|vertex| vertex % side != 0).map(|vertex| [vertex - 1, vertex]);
        let mut grid: Vec<_> =
            across.chain((side..vertices).map(|vertex| [vertex - side, vertex])).collect();
        let wanted = tasks + others;
        ensure!(
            (vertices.saturating_sub(1)..=grid.len()).contains(&wanted),
            "so many vertices have {} to {} streets",
            vertices.saturating_sub(1),
            grid.len()
        );
        rng.shuffle(&mut grid);
        let mut components = Components::new(vertices)?;
        let (mut kept, spare): (Vec<_>, Vec<_>) = grid.into_iter().partition(|&[a, b]| {
            let is_bridge = components.first_of(a) != components.first_of(b);
            components.join(a, b);
            is_bridge
        });
        kept.extend(&spare[..wanted - kept.len()]);
        rng.shuffle(&mut kept);
        let street = |(index, [a, b]): (usize, [usize; 2])| {
            let length = ((points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1])
                * (1.0 + 0.2 * rng.uniform()))
            .ceil();
            (
                [a, b],
                length,
                if index < tasks { (length * (0.1 + 0.2 * rng.uniform())).ceil() } else { 0.0 },
            )
        };
        let mut streets: Vec<_> = kept.into_iter().enumerate().map(street).collect();
        streets.sort_by_key(|street| street.0);
        let depot = vertices / side / 2 * side + side / 3;
        let names = (0..vertices)
            .map(|vertex| if vertex == depot { "depot".to_owned() } else { format!("j{vertex}") })
            .collect();
        Ok(Self { names, points, streets })
    }

    pub fn network(&self, capacity: f64) -> Result<Network> {
        let mut draft = Draft::default();
        for &([from, to], length, demand) in &self.streets {
            draft.street(&self.names[from], &self.names[to], length, demand)?;
        }
        draft.depot("depot").capacity(capacity);
        Ok(draft.build()?)
    }
}

pub fn run(args: &Args) -> Result<()> {
    let town = Town::new(args.vertices, args.tasks, args.others, args.seed)?;
    let (mut streets, mut points) = ("from,to,cost,demand\n".to_owned(), "vertex,x,y\n".to_owned());
    for &([from, to], length, demand) in &town.streets {
        writeln!(streets, "{},{},{length},{demand}", town.names[from], town.names[to])?;
    }
    for (name, [x, y]) in town.names.iter().zip(&town.points) {
        writeln!(points, "{name},{x},{y}")?;
    }
    std::fs::write(format!("{}.csv", args.name.display()), streets)?;
    Ok(std::fs::write(format!("{}-coordinates.csv", args.name.display()), points)?)
}
