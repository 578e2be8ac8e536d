//! What `run` and `group` work on, a built-in problem or a user's program, and the rules they share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use lsgo_bench::{Distorted, Instance};
use lsgo_core::{InputError, Journal, JournalSummary, Options, Outcome, Problem, RunError};

use crate::problem::{ProblemArgs, ProblemKeys, count, size};
use crate::program::{Program, ProgramArgs};
use crate::status::Status;
use crate::{console, format, input};

/// The journal's labels for the command of a program, and for the name of each variable.
pub(crate) const PROGRAM_LABEL: &str = "program";
pub(crate) const NAME_LABEL: &str = "name";

#[derive(clap::Args)]
pub(crate) struct SubjectArgs {
    /// Fix the run [default: the journal's seed, or a fresh one, which is printed]
    #[arg(long, value_name = "S", value_parser = count)]
    seed: Option<u64>,

    /// Spread batches over K threads, or K copies of a program; the result stays the same
    #[arg(long, visible_alias = "threads", value_name = "K", default_value = "1", value_parser = size)]
    pub(crate) workers: usize,

    /// Record every evaluation, so that the same command resumes the run
    #[arg(long, value_name = "FILE")]
    pub(crate) journal: Option<PathBuf>,

    /// A table of linear constraints, one a row: a column for each variable in them, and lower and upper
    #[arg(long, value_name = "FILE")]
    linear: Option<PathBuf>,

    /// Never call the objective where an inequality of --linear fails
    #[arg(long, requires = "linear")]
    keep_feasible: bool,

    /// Recompute every term at every point; the result stays the same
    #[arg(long)]
    full_evaluation: bool,

    #[command(flatten)]
    pub(crate) problem: ProblemArgs,

    #[command(flatten)]
    pub(crate) program: ProgramArgs,
}

pub(crate) struct Subject {
    pub(crate) problem: Arc<dyn Problem + Send>,
    program: Option<Arc<Program>>,
    /// That of a built-in problem.
    pub(crate) instance: Option<Instance>,
    pub(crate) title: String,
    pub(crate) keys: ProblemKeys,
    /// One for each variable, or none.
    pub(crate) names: Vec<String>,
    pub(crate) start: Option<Vec<f64>>,
}

impl Subject {
    /// Passes on the `result` of a run, unless that was refused for an open variable with a name.
    pub(crate) fn name_open_variable(
        &self,
        result: Result<Outcome, RunError>,
    ) -> Result<Result<Outcome, RunError>> {
        if let Err(error @ RunError::Input(InputError::OpenBounds { variable, .. })) = &result
            && let Some(name) = self.names.get(*variable)
        {
            bail!("{}: {error}", format::quoted(name, 40));
        }
        Ok(result)
    }

    /// The `status` of a run that has ended, unless its program turns out to have been out of step.
    pub(crate) fn audit(&self, status: Status) -> Status {
        let Some(Err(error)) = self.program.as_deref().map(Program::audit) else { return status };
        console::tell("error", error);
        Status::Failed
    }
}

impl SubjectArgs {
    /// The files that no output may replace.
    pub(crate) fn files(&self) -> [&Option<PathBuf>; 3] {
        [&self.journal, &self.program.bounds, &self.linear]
    }

    pub(crate) fn build(&self) -> Result<Subject> {
        let Some(command) = self.program.title() else {
            self.program.require_none_for_built_in()?;
            let (instance, problem) = self.problem.build()?;
            let (title, keys) = (instance.to_string(), (&instance).into());
            return Ok(Subject {
                problem: problem.into(),
                program: None,
                start: instance.start()?,
                instance: Some(instance),
                title,
                keys,
                names: Vec::new(),
            });
        };
        let variables = self.program.variables(self.problem.dimension)?;
        let dimension = variables.bounds.dimension();
        let program = Arc::new(self.program.start(variables.bounds)?);
        let distortion = &self.problem.distort;
        let mut problem: Arc<dyn Problem + Send> = program.clone();
        let mut details = format::counted(dimension as u64, "variable");
        if !distortion.is_none() {
            problem = Arc::new(Distorted::new(program.clone(), distortion.clone(), 0)?);
            details += &format!(", with {distortion}");
        }
        Ok(Subject {
            problem,
            program: Some(program),
            instance: None,
            title: format!("{} ({details})", format::shortened(&command, 60)),
            keys: ProblemKeys::of_program(command, dimension, distortion),
            names: variables.names,
            start: variables.start,
        })
    }

    /// The options with this `budget`, or else with the journal's or the `usual` one, and that budget.
    pub(crate) fn options(
        &self,
        subject: &Subject,
        budget: Option<u64>,
        usual: u64,
    ) -> Result<(Options, u64)> {
        // The run says what is wrong with a journal that cannot be read.
        let earlier = self.journal.as_ref().and_then(|path| JournalSummary::read(path).ok());
        let is_default = budget.is_none();
        let budget = budget.or(earlier.as_ref().map(|earlier| earlier.budget)).unwrap_or(usual);
        let options = Options::new(budget)
            .default_budget(is_default)
            .threads(self.workers)
            .full_evaluation(self.full_evaluation);
        let mut options = self.seed.into_iter().fold(options, Options::seed);
        if let Some(path) = &self.linear {
            let dimension = subject.problem.bounds().dimension();
            let linear = input::read_linear(path, dimension, &subject.names, self.keep_feasible)?;
            options = options.linear(linear);
        }
        let Some(path) = &self.journal else { return Ok((options, budget)) };
        let named = earlier
            .iter()
            .flat_map(|earlier| &earlier.labels)
            .filter(|label| label.0 == NAME_LABEL);
        if let Some(((_, was), is)) = named.zip(&subject.names).find(|((_, was), is)| was != *is)
            && subject.names.contains(was)
        {
            let [was, is] = [was, is].map(|name| format::quoted(name, 40));
            bail!(
                "the journal {} has its variables in another order: {was} stands where {is} is now",
                path.display()
            );
        }
        let journal = match &subject.instance {
            Some(instance) => Journal::new(path).setting("problem", instance.identity()),
            None => {
                let command = self.program.title().unwrap_or_default();
                // A program may be mended or moved, so this is no reason to refuse.
                let mut labels = earlier.iter().flat_map(|earlier| &earlier.labels);
                if let Some((_, other)) =
                    labels.find(|(name, text)| name == PROGRAM_LABEL && *text != command)
                {
                    let other = format::quoted(other, 200);
                    console::tell(
                        "note",
                        format_args!(
                            "the journal was begun with {other}; its values are taken as they are"
                        ),
                    );
                }
                let journal = Journal::new(path).label(PROGRAM_LABEL, command);
                match &self.problem.distort {
                    distortion if distortion.is_none() => journal,
                    distortion => journal.setting("distortion", distortion),
                }
            }
        };
        let journal =
            subject.names.iter().fold(journal, |journal, name| journal.label(NAME_LABEL, name));
        Ok((options.journal(journal), budget))
    }
}
