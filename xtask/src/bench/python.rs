//! The Python package beside its peers: the time that `minimize` adds, and calls of the suites.

use anyhow::Result;

use super::{geometric_mean, median, organizers, print_header, print_row};
use crate::python::Server;
use crate::{peers, workspace_root};

const ROUNDS: usize = 3;
const SUITE_ROUNDS: usize = 7;

pub(super) fn run() -> Result<()> {
    let environment = organizers::environment()?;
    eprintln!("Installing lsgo and its peers...");
    environment
        .pip(&[&["install", &workspace_root().to_string_lossy()], &peers::PACKAGES[..]].concat())?;
    let mut server = Server::start(&environment, include_str!("../../python/overhead.py"))?;

    let titles =
        ["objective", "lsgo", "SciPy DE", "pycma diagonal", "pypop7 MM-ES", "leanest peer / lsgo"];
    print_header("µs that are added to each evaluation of 1000 variables", &titles);
    for objective in ["sphere", "coupled"] {
        let mut round = || -> Result<Vec<f64>> {
            let ask = |method| Ok(1e6 * server.ask(&format!("minimize {method} {objective}"))?[0]);
            let mut figures = ["lsgo", "scipy", "pycma", "pypop7"]
                .into_iter()
                .map(ask)
                .collect::<Result<Vec<_>>>()?;
            figures.push(figures[1..].iter().copied().fold(f64::INFINITY, f64::min) / figures[0]);
            Ok(figures)
        };
        let rounds: Vec<_> = (0..ROUNDS).map(|_| round()).collect::<Result<_>>()?;
        let cells =
            (0..5).map(|column| format!("{:.1}", median(rounds.iter().map(|round| round[column]))));
        print_row(&[objective.to_owned()].into_iter().chain(cells).collect::<Vec<_>>());
    }

    print_header(
        "CEC'2013 from Python, one point at a time",
        &["function", "cec2013lsgo µs", "lsgo µs", "ratio"],
    );
    let mut ratios = Vec::new();
    for number in 1..=15 {
        let rounds: Vec<_> = (0..SUITE_ROUNDS)
            .map(|_| server.ask(&format!("suite {number}")))
            .collect::<Result<_>>()?;
        let figures: [fn(&Vec<f64>) -> f64; 3] = [|s| 1e6 * s[0], |s| 1e6 * s[1], |s| s[0] / s[1]];
        let [theirs, ours, ratio] = figures.map(|figure| median(rounds.iter().map(figure)));
        print_row(&[
            format!("f{number}"),
            format!("{theirs:.1}"),
            format!("{ours:.1}"),
            format!("{ratio:.1}"),
        ]);
        ratios.extend((number != 12).then_some(ratio));
    }
    print_row(&[
        "**geometric mean without f12**",
        "",
        "",
        &format!("**{:.1}**", geometric_mean(&ratios)),
    ]);
    Ok(())
}
