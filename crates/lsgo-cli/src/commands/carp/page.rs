//! A plan as an HTML page.

use lsgo_carp::{Outcome, layout};
use lsgo_study::plot::{LinePlot, RouteMap, Scale, Series};
use lsgo_study::{Page, Table};

use super::plan::{self, Roads};

/// Only the first routes get their directions, so that the page stays light.
const MAX_DIRECTIONS: usize = 500;

/// Without `points`, it computes a layout.
pub(super) fn html(
    title: &str,
    roads: &Roads,
    points: Option<Vec<Option<[f64; 2]>>>,
    outcome: &Outcome,
) -> String {
    let (network, routes, mut page) = (&roads.network, &outcome.plan.routes, Page::new(title));
    let facts =
        plan::facts(network, outcome).into_iter().map(|(label, text)| format!("{label}: {text}"));
    page.text("p", &facts.collect::<Vec<_>>().join(" · "));
    let heading = if points.is_some() {
        "Routes"
    } else {
        "Routes, on a layout that is computed from the costs"
    };
    let points = points.unwrap_or_else(|| layout(network));
    let segment = |[from, to]: [usize; 2]| Some([points[from]?, points[to]?]);
    let streets = network.streets().iter().filter_map(|street| segment(street.ends)).collect();
    let mut map = RouteMap::new(points[network.depot()].unwrap_or_default(), streets);
    let mut table = Table::new(&["route"], ["tasks", "load", "cost"]);
    for (number, route) in routes.iter().enumerate() {
        let steps = |is_served| {
            route
                .steps
                .iter()
                .filter(|step| step.task.is_some() == is_served)
                .filter_map(|step| segment([step.from, step.to]))
                .collect()
        };
        map = map.route(plan::summary(number, route, network), steps(true), steps(false));
        table.push([
            number.to_string(),
            route.services().count().to_string(),
            route.load.to_string(),
            route.cost.to_string(),
        ]);
    }
    let (unit, per_second) =
        if outcome.elapsed.as_secs() < 1 { ("milliseconds", 1e3) } else { ("seconds", 1.0) };
    let costs = outcome.history.iter().map(|at| (per_second * at.elapsed.as_secs_f64(), at.cost));
    let convergence = LinePlot::new("Convergence", (unit, Scale::Linear), ("cost", Scale::Linear))
        .with([Series::new("best plan", costs)]);
    page.text("p class=note", "The square is the depot. Solid streets are served, and dotted ones only driven. Point at a route to see it alone.");
    page.add(format_args!("<div class=pair>{}{}</div>", map.draw(heading), convergence.draw()));
    page.text("h2", "Routes");
    page.add(table.html());
    page.text(
        "h2",
        &if routes.len() > MAX_DIRECTIONS {
            format!("Directions for the first {MAX_DIRECTIONS} routes")
        } else {
            "Directions".to_owned()
        },
    );
    for (number, route) in routes.iter().enumerate().take(MAX_DIRECTIONS) {
        let lines: String = plan::directions(route, roads)
            .iter()
            .map(|line| format!("<li>{}", lsgo_study::text::html(line)))
            .collect();
        page.fold(&plan::summary(number, route, network), &format!("<ol>{lines}</ol>"));
    }
    page.finish()
}
