//! The result of a run, for people and as JSON.

use lsgo_core::{Activity, Checkpoint, Effort, Outcome, Pattern};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Args, trace};
use crate::best_point::{BestPoint, Vector};
use crate::commands::group::{Found, PartitionKeys};
use crate::format;
use crate::problem::ProblemKeys;
use crate::subject::Subject;

const LONG_POINT: usize = 40;

pub(super) struct Report<'a> {
    pub(super) args: &'a Args,
    pub(super) subject: &'a Subject,
    pub(super) algorithm: &'a str,
    pub(super) budget: Option<u64>,
    pub(super) outcome: &'a Outcome,
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
    #[serde(flatten)]
    problem: &'a ProblemKeys,
    algorithm: &'a str,
    settings: Map<String, Value>,
    accounting: String,
    budget: Option<u64>,
    seed: u64,
    maximize: bool,
    error: Option<f64>,
    estimate: Option<f64>,
    standard_error: Option<f64>,
    repeats: Option<usize>,
    noise: Option<f64>,
    failures: u64,
    evaluations: u64,
    objective_calls: u64,
    replayed: u64,
    stop_reason: String,
    seconds: f64,
    notes: Vec<String>,
    milestones: Vec<Value>,
    history: Vec<Value>,
    grouping: Option<PartitionKeys<'a>>,
    pattern: Option<PatternKeys<'a>>,
    efforts: Vec<Value>,
    activities: Vec<Value>,
    remarks: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    turns: Option<Vec<Value>>,
    #[serde(flatten)]
    best: BestPoint<'a>,
}

#[derive(Serialize)]
struct PatternKeys<'a> {
    objective: &'a [Vec<usize>],
    constraints: &'a [Vec<usize>],
    nonzeros: usize,
    colors: usize,
}

impl<'a> From<&'a Pattern> for PatternKeys<'a> {
    fn from(pattern: &'a Pattern) -> Self {
        let Pattern { objective, constraints, colors, .. } = pattern;
        Self { objective, constraints, nonzeros: pattern.nonzeros(), colors: *colors }
    }
}

impl<'a> Report<'a> {
    fn found(&self) -> Option<Found<'a>> {
        let partition = self.outcome.findings.partition.as_ref()?;
        Some(Found::new(partition, self.outcome, &*self.subject.problem))
    }

    pub(super) fn best(&self) -> BestPoint<'a> {
        let Outcome { best_value, violation, constraints, best_point, .. } = self.outcome;
        BestPoint {
            best_value: *best_value,
            feasible: *violation == 0.0,
            violation: *violation,
            constraints,
            names: &self.subject.names,
            best_point,
            vector: Vector::new(self.subject.problem.form(), &self.outcome.vector),
        }
    }

    pub(super) fn json(&self, settings: Map<String, Value>) -> Json<'a> {
        let outcome = self.outcome;
        Json {
            problem: &self.subject.keys,
            algorithm: self.algorithm,
            settings,
            accounting: self.args.accounting.to_string(),
            budget: self.budget,
            seed: outcome.seed,
            maximize: self.args.maximize,
            error: outcome.error,
            estimate: outcome.estimate.map(|estimate| estimate.value),
            standard_error: outcome.estimate.map(|estimate| estimate.standard_error),
            repeats: outcome.estimate.map(|estimate| estimate.repeats),
            noise: outcome.findings.noise,
            failures: outcome.findings.failures,
            evaluations: outcome.evaluations,
            objective_calls: outcome.objective_calls,
            replayed: outcome.replayed,
            stop_reason: outcome.stop_reason.to_string(),
            seconds: outcome.elapsed.as_secs_f64(),
            notes: outcome.notes.iter().map(ToString::to_string).collect(),
            milestones: outcome.milestones.iter().map(checkpoint_json).collect(),
            history: outcome.history.iter().map(checkpoint_json).collect(),
            grouping: self.found().map(|found| found.keys()),
            pattern: outcome.findings.pattern.as_ref().map(PatternKeys::from),
            efforts: outcome.findings.efforts.iter().map(effort_json).collect(),
            activities: outcome.findings.activities.iter().map(activity_json).collect(),
            remarks: &outcome.findings.remarks,
            turns: self
                .args
                .details
                .then(|| outcome.findings.turns.iter().map(trace::json).collect()),
            best: self.best(),
        }
    }

    /// A program's best point is part of it, unless that is long and `is_saved` as asked.
    pub(super) fn text(&self, is_saved: bool) -> String {
        let Self { algorithm, subject, .. } = self;
        let is_elsewhere =
            is_saved && self.args.save.is_some() && self.outcome.best_point.len() > LONG_POINT;
        let point = self.best().text().filter(|_| subject.instance.is_none() && !is_elsewhere);
        let efforts = self.args.details.then(|| self.efforts()).flatten();
        let turns = &self.outcome.findings.turns;
        let turns = self.args.details.then(|| trace::text(turns, &subject.names)).flatten();
        let blocks = [
            Some(format!("{algorithm} on {}", subject.title)),
            point,
            Some(self.progress()),
            efforts,
            turns,
        ];
        blocks.into_iter().flatten().chain([self.facts()]).collect::<Vec<_>>().join("\n\n")
    }

    /// The milestones and the end of the run; in detail, also four places for each factor of ten.
    fn progress(&self) -> String {
        let (outcome, is_detailed) = (self.outcome, self.args.details);
        let between = outcome
            .history
            .iter()
            .rev()
            .step_by(8)
            .filter(|at| is_detailed && at.evaluations >= 1000);
        let mut checkpoints: Vec<_> =
            outcome.history.last().into_iter().chain(&outcome.milestones).chain(between).collect();
        checkpoints.sort_by_key(|at| at.evaluations);
        checkpoints.dedup_by_key(|at| at.evaluations);
        let is_detailed = is_detailed && checkpoints.iter().any(|at| at.parts.is_some());
        let measure = if outcome.error.is_some() { "error" } else { "value" };
        let titles = ["evaluations", measure, "separable", "non-separable"];
        let mut rows = vec![
            titles[..if is_detailed { 4 } else { 2 }].iter().map(ToString::to_string).collect(),
        ];
        for at in checkpoints {
            let parts =
                at.parts.iter().filter(|_| is_detailed).flat_map(|p| [p.separable, p.nonseparable]);
            let values =
                [at.error.unwrap_or(at.best_value)].into_iter().chain(parts).map(format::value);
            rows.push([format::count(at.evaluations)].into_iter().chain(values).collect());
        }
        format::table("rrrr", &rows)
    }

    fn efforts(&self) -> Option<String> {
        let titles = ["group", "variables", "phases", "evaluations", "gain", ""];
        let mut rows = vec![titles.map(str::to_owned).to_vec()];
        for (index, effort) in self.outcome.findings.efforts.iter().enumerate() {
            let counts =
                [index as u64, effort.variables.len() as u64, effort.phases, effort.evaluations];
            let kind = if effort.is_separable { "separable" } else { "" };
            rows.push(
                counts
                    .map(format::count)
                    .into_iter()
                    .chain([format::value(effort.gain), kind.to_owned()])
                    .collect(),
            );
        }
        (rows.len() > 1).then(|| format::table("rrrrrl", &rows))
    }

    /// What the run found out about an objective that is not exact.
    fn roughness(&self) -> impl Iterator<Item = (&'static str, String)> {
        let Outcome { estimate, findings, .. } = self.outcome;
        let estimate = estimate.map(|estimate| {
            let value = estimate.value;
            let error = format::value(estimate.standard_error);
            let repeats = format::counted(estimate.repeats as u64, "repeat");
            ("estimate", format!("{value:?} with a standard error of {error}, from {repeats}"))
        });
        let noise = findings.noise.map(|noise| ("noise", format::value(noise)));
        let failures = (findings.failures > 0)
            .then(|| ("failures", format::counted(findings.failures, "call")));
        [estimate, noise, failures].into_iter().flatten()
    }

    fn facts(&self) -> String {
        let (outcome, args) = (self.outcome, self.args);
        let mut facts = Vec::new();
        if outcome.error != Some(outcome.best_value) {
            facts.extend(self.best().facts());
        }
        facts.extend(self.roughness());
        facts.extend(
            outcome.findings.pattern.iter().map(|found| ("pattern", format::pattern(found))),
        );
        if let Some(found) = self.found() {
            facts.push(("groups", format::partition(found.partition)));
            let cost = format::counted(found.evaluations, "evaluation");
            let accuracy =
                found.accuracy.map(|accuracy| format!(", accuracy {}", format::accuracy(accuracy)));
            facts.push(("grouping", cost + &accuracy.unwrap_or_default()));
        }
        let mut activities: Vec<_> = outcome.findings.activities.iter().collect();
        activities.sort_by_key(|activity| std::cmp::Reverse(activity.evaluations));
        for (index, activity) in activities.into_iter().enumerate() {
            let share = 100.0 * activity.evaluations as f64 / outcome.evaluations as f64;
            let text = format!("{share:4.1} % {} for {}", activity.method, activity.purpose);
            facts.push((if index == 0 { "work" } else { "" }, text));
        }
        facts.extend(outcome.findings.remarks.iter().map(|remark| ("remark", remark.clone())));
        let calls = format::counted(outcome.objective_calls, "objective call");
        let accounting = args.accounting;
        facts.push((
            "stop",
            format!("{}, after {calls} ({accounting} accounting)", outcome.stop_reason),
        ));
        if outcome.replayed > 0 {
            facts.push((
                "journal",
                format!("{} replayed", format::counted(outcome.replayed, "call")),
            ));
        }
        facts.push(("seed", outcome.seed.to_string()));
        let workers = |noun| format::counted(args.subject.workers as u64, noun);
        let means = match self.subject.instance {
            Some(_) => format!("{}, {}", args.subject.problem.instruction_set(), workers("thread")),
            None => workers("worker"),
        };
        facts.push(("time", format!("{:.2} s ({means})", outcome.elapsed.as_secs_f64())));
        facts.extend(outcome.notes.iter().map(|note| ("note", note.to_string())));
        format::facts(facts)
    }
}

fn checkpoint_json(at: &Checkpoint) -> Value {
    json!({
        "evaluations": at.evaluations, "best_value": at.best_value, "error": at.error,
        "separable": at.parts.map(|parts| parts.separable),
        "nonseparable": at.parts.map(|parts| parts.nonseparable),
    })
}

fn activity_json(activity: &Activity) -> Value {
    let Activity { method, purpose, evaluations, gain, .. } = activity;
    json!({ "method": method, "purpose": purpose, "evaluations": evaluations, "gain": gain })
}

fn effort_json(effort: &Effort) -> Value {
    let Effort { variables, is_separable, phases, evaluations, gain, .. } = effort;
    json!({
        "variables": variables, "separable": is_separable,
        "phases": phases, "evaluations": evaluations, "gain": gain,
    })
}
