//! A plan for people: as text, and as a page with a map.

mod directions;
mod layout;
mod page;

use lsgo_input::printable;
use lsgo_plot::text::counted;

use self::directions::Directions;
pub use self::layout::layout;
use crate::{Coordinates, Network, Outcome, Route};

/// What a run has found on a network, for people to read.
///
/// ```
/// use lsgo_carp::{Draft, Method, Options, Report, solve};
///
/// let mut draft = Draft::default();
/// let network = draft.street("yard", "church", 3.0, 2.0)?.depot("yard").capacity(4.0).build()?;
/// let outcome = solve(&network, &Method::default(), &Options::default().iterations(10))?;
///
/// let report = Report::new("Gritting", &network, &outcome);
/// assert!(report.text().contains("route 0: 1 task, load 2 of 4, cost 6"));
/// assert!(report.html().contains("<svg"));
/// # Ok::<(), lsgo_carp::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Report<'a> {
    title: &'a str,
    network: &'a Network,
    outcome: &'a Outcome,
    coordinates: Option<&'a Coordinates>,
}

impl<'a> Report<'a> {
    /// The `outcome` must be that of this `network`. With another, writing the report may panic.
    pub fn new(title: &'a str, network: &'a Network, outcome: &'a Outcome) -> Self {
        Self { title, network, outcome, coordinates: None }
    }

    /// Sets where the map has the vertices. Without this, it has a [`layout()`].
    pub fn coordinates(mut self, coordinates: &'a Coordinates) -> Self {
        self.coordinates = Some(coordinates);
        self
    }

    /// The directions for each route, and then the cost and how the run ended.
    pub fn text(&self) -> String {
        let directions = Directions::new(self.network);
        let mut blocks = vec![printable(self.title)];
        for (number, route) in self.outcome.plan.routes.iter().enumerate() {
            let lines = directions.of(route).join("\n    ");
            blocks.push(format!("  {}\n    {lines}", self.summary(number, route)));
        }
        let facts = self.facts();
        let width = facts.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        blocks.push(facts.map(|(label, text)| format!("  {label:width$}  {text}")).join("\n"));
        blocks.join("\n\n")
    }

    /// An HTML page that needs no other file: a map, the convergence, the routes and their directions.
    pub fn html(&self) -> String {
        page::html(self)
    }

    fn summary(&self, number: usize, route: &Route) -> String {
        let tasks = counted(route.services().count(), "task");
        let capacity = self.network.capacity();
        format!("route {number}: {tasks}, load {} of {capacity}, cost {}", route.load, route.cost)
    }

    fn facts(&self) -> [(&'static str, String); 6] {
        let Self { network, outcome, .. } = self;
        let tasks = counted(network.tasks().len(), "task");
        let streets = counted(network.streets().len(), "street");
        let iterations = counted(outcome.iterations as usize, "iteration");
        [
            ("cost", outcome.plan.cost.to_string()),
            ("routes", format!("{}, for {tasks} among {streets}", outcome.plan.routes.len())),
            ("depot", printable(&network.vertices()[network.depot()])),
            ("stop", format!("{}, after {iterations}", outcome.stop_reason)),
            ("seed", outcome.seed.to_string()),
            ("time", format!("{:.2} s", outcome.elapsed.as_secs_f64())),
        ]
    }
}
