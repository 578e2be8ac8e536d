//! What parallel workers gain on a slow objective.

use std::time::Duration;

use anyhow::{Result, ensure};
use lsgo_bench::Instance;
use lsgo_cc::{Auto, FnProblem, Options, Problem, solve};

use super::{print_header, print_row};

const WORKERS: usize = 16;
const SLEEP: Duration = Duration::from_millis(10);

pub(super) fn run() -> Result<()> {
    let titles = [
        "problem",
        "variables",
        "evaluations",
        "one worker, s",
        "16 workers, s",
        "ratio",
        "by batch sizes",
    ];
    print_header("auto on an objective that sleeps 10 ms", &titles);
    for name in ["cec2013:f1", "cec2013:f4", "cec2013:f12"] {
        let function = Instance::new(name.parse()?).with_dimension(60).build()?;
        let slow = FnProblem::new(function.bounds().clone(), |x| {
            std::thread::sleep(SLEEP);
            function.evaluate(x).unwrap_or(f64::NAN)
        });
        let with =
            |workers| solve(&slow, &Auto::default(), &Options::new(4000).seed(1).threads(workers));
        let (one, many) = (with(1)?, with(WORKERS)?);
        ensure!(one.best_point == many.best_point, "the workers have changed the result");
        let [alone, together] = [&one, &many].map(|outcome| outcome.elapsed.as_secs_f64());
        let figures = [alone, together, alone / together, one.batches.speedup(WORKERS)]
            .map(|x| format!("{x:.1}"));
        print_row(&[&[name, "60", "4000"].map(String::from)[..], &figures].concat());
    }
    let function = lsgo_bench::problem("cec2013:f4")?;
    let speedup = |seed| {
        let outcome = solve(&function, &Auto::default(), &Options::new(3_000_000).seed(seed))?;
        Ok(format!("{:.1}", outcome.batches.speedup(WORKERS)))
    };
    let speedups: Vec<_> = (1..=5).map(speedup).collect::<Result<_>>()?;
    print_row(&["cec2013:f4, seeds 1 to 5", "1000", "3e6", "", "", "", &speedups.join(", ")]);
    Ok(())
}
