//! A plan as an HTML page.

use lsgo_plot::{LinePlot, Page, RouteMap, Scale, Series, Svg, Table, text};

use super::{Directions, Report, layout};
use crate::{Outcome, Route};

/// Only the first routes get their directions, so that the page stays light.
const MAX_DIRECTIONS: usize = 500;

const LEGEND: &str = "The square is the depot. Solid streets are served, and dotted ones only driven. \
    Point at a route to see it alone.";

pub(super) fn html(report: &Report<'_>) -> String {
    let mut page = Page::new(report.title);
    page.text("p", &report.facts().map(|(label, text)| format!("{label}: {text}")).join(" · "));
    page.text("p class=note", LEGEND);
    page.add(format_args!("<div class=pair>{}{}</div>", map(report), convergence(report.outcome)));
    page.text("h2", "Routes");
    page.add(table(&report.outcome.plan.routes).html());
    add_directions(&mut page, report);
    page.finish()
}

fn map(report: &Report<'_>) -> Svg {
    let network = report.network;
    let (heading, points) = match report.coordinates {
        Some(coordinates) => {
            let vertices = 0..network.vertices().len();
            ("Routes", vertices.map(|vertex| coordinates.point(vertex)).collect())
        }
        None => ("Routes, on a layout that is computed from the costs", layout(network)),
    };
    let segment = |[from, to]: [usize; 2]| Some([points[from]?, points[to]?]);
    let streets = network.streets().iter().filter_map(|street| segment(street.ends)).collect();
    let mut map = RouteMap::new(points[network.depot()].unwrap_or_default(), streets);
    for (number, route) in report.outcome.plan.routes.iter().enumerate() {
        let segments = |is_served| {
            let steps = route.steps.iter().filter(|step| step.task.is_some() == is_served);
            steps.filter_map(|step| segment([step.from, step.to])).collect()
        };
        map = map.route(report.summary(number, route), segments(true), segments(false));
    }
    map.draw(heading)
}

fn convergence(outcome: &Outcome) -> Svg {
    let (unit, per_second) =
        if outcome.elapsed.as_secs() < 1 { ("milliseconds", 1e3) } else { ("seconds", 1.0) };
    let costs = outcome.history.iter().map(|at| (per_second * at.elapsed.as_secs_f64(), at.cost));
    LinePlot::new("Convergence", (unit, Scale::Linear), ("cost", Scale::Linear))
        .with([Series::new("best plan", costs)])
        .draw()
}

fn table(routes: &[Route]) -> Table {
    let mut table = Table::new(&["route"], ["tasks", "load", "cost"]);
    for (number, route) in routes.iter().enumerate() {
        table.push([
            number.to_string(),
            route.services().count().to_string(),
            route.load.to_string(),
            route.cost.to_string(),
        ]);
    }
    table
}

fn add_directions(page: &mut Page, report: &Report<'_>) {
    let routes = &report.outcome.plan.routes;
    if routes.len() > MAX_DIRECTIONS {
        page.text("h2", &format!("Directions for the first {MAX_DIRECTIONS} routes"));
    } else {
        page.text("h2", "Directions");
    }
    let directions = Directions::new(report.network);
    for (number, route) in routes.iter().enumerate().take(MAX_DIRECTIONS) {
        let item = |line: &String| format!("<li>{}", text::html(line));
        let items: String = directions.of(route).iter().map(item).collect();
        page.fold(&report.summary(number, route), &format!("<ol>{items}</ol>"));
    }
}
