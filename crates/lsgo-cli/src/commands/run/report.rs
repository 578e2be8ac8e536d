//! The result of a run, for people and as JSON.

use lsgo_bench::Instance;
use lsgo_core::{Activity, Checkpoint, Effort, Outcome, Problem};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Args;
use crate::commands::group::{Found, PartitionKeys};
use crate::format;
use crate::problem::ProblemKeys;

pub(super) struct Report<'a> {
    pub(super) args: &'a Args,
    pub(super) instance: &'a Instance,
    pub(super) problem: &'a dyn Problem,
    pub(super) algorithm: &'a str,
    pub(super) budget: u64,
    pub(super) outcome: &'a Outcome,
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
    #[serde(flatten)]
    problem: ProblemKeys,
    algorithm: &'a str,
    settings: Map<String, Value>,
    accounting: String,
    budget: u64,
    seed: u64,
    best_value: f64,
    error: Option<f64>,
    evaluations: u64,
    objective_calls: u64,
    stop_reason: String,
    seconds: f64,
    notes: Vec<String>,
    milestones: Vec<Value>,
    history: Vec<Value>,
    grouping: Option<PartitionKeys<'a>>,
    efforts: Vec<Value>,
    activities: Vec<Value>,
    remarks: &'a [String],
    best_point: &'a [f64],
}

impl<'a> Report<'a> {
    fn found(&self) -> Option<Found<'a>> {
        let partition = self.outcome.findings.partition.as_ref()?;
        Some(Found::new(partition, self.outcome, self.problem))
    }

    pub(super) fn json(&self, settings: Map<String, Value>) -> Json<'a> {
        let outcome = self.outcome;
        Json {
            problem: self.instance.into(),
            algorithm: self.algorithm,
            settings,
            accounting: self.args.accounting.to_string(),
            budget: self.budget,
            seed: outcome.seed,
            best_value: outcome.best_value,
            error: outcome.error,
            evaluations: outcome.evaluations,
            objective_calls: outcome.objective_calls,
            stop_reason: outcome.stop_reason.to_string(),
            seconds: outcome.elapsed.as_secs_f64(),
            notes: outcome.notes.iter().map(ToString::to_string).collect(),
            milestones: outcome.milestones.iter().map(checkpoint_json).collect(),
            history: outcome.history.iter().map(checkpoint_json).collect(),
            grouping: self.found().map(|found| found.keys()),
            efforts: outcome.findings.efforts.iter().map(effort_json).collect(),
            activities: outcome.findings.activities.iter().map(activity_json).collect(),
            remarks: &outcome.findings.remarks,
            best_point: &outcome.best_point,
        }
    }

    pub(super) fn text(&self) -> String {
        let Self { algorithm, instance, .. } = self;
        let efforts = self.args.details.then(|| self.efforts()).flatten();
        let blocks = [Some(format!("{algorithm} on {instance}")), Some(self.progress()), efforts];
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

    fn facts(&self) -> String {
        let (outcome, args) = (self.outcome, self.args);
        let mut facts = Vec::new();
        if outcome.error.is_some_and(|error| error != outcome.best_value) {
            facts.push(("value", format!("{:?}", outcome.best_value)));
        }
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
        facts.push(("seed", outcome.seed.to_string()));
        let (set, threads) =
            (args.problem.instruction_set(), format::counted(args.threads as u64, "thread"));
        facts.push(("time", format!("{:.2} s ({set}, {threads})", outcome.elapsed.as_secs_f64())));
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
