//! The options of a study's job array: ours and the user's, reconciled.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::directive::{Directive, Name};

const fn name(long: &'static str, shortest: &'static str, letter: Option<char>) -> Name {
    Name { long, shortest, letter }
}

const ARRAY: Name = name("array", "ar", Some('a'));
const CHDIR: Name = name("chdir", "ch", Some('D'));
const CPUS: Name = name("cpus-per-task", "cpus-per-t", Some('c'));
const EXPORT_FILE: Name = name("export-file", "export-", None);
const JOB_NAME: Name = name("job-name", "j", Some('J'));
const NO_REQUEUE: Name = name("no-requeue", "no-r", None);
const REQUEUE: Name = name("requeue", "req", None);
const WRAP: Name = name("wrap", "wr", None);

/// The job's streams. Their paths are patterns with `%`, and start from `--chdir` if that is given.
const STREAMS: [Name; 3] = [
    name("output", "ou", Some('o')),
    name("error", "er", Some('e')),
    name("input", "inp", Some('i')),
];

const PATHS: [Name; 4] = [
    CHDIR,
    name("bbf", "bbf", None),
    name("container", "conta", None),
    name("nodefile", "nodef", Some('F')),
];

/// These name hosts or, if they hold a slash, a file of them.
const HOSTS: [Name; 2] =
    [name("nodelist", "nodel", Some('w')), name("exclude", "exclud", Some('x'))];

/// What a job's script asks of Slurm.
pub(super) struct JobOptions {
    pub(super) tasks: usize,
    pub(super) threads: usize,
    pub(super) directives: Vec<Directive>,
}

impl JobOptions {
    /// From the `texts` that a user typed in the folder `here`.
    pub(super) fn new(
        tasks: usize,
        threads: Option<usize>,
        texts: &[String],
        here: &Path,
    ) -> Result<Self> {
        let mut given = Vec::new();
        for text in texts {
            given.extend(Directive::parse_all(text)?);
        }
        let range = format!("0-{}", tasks - 1);
        let mut threads = threads;
        for directive in &given {
            ensure!(!directive.is(WRAP), "--sbatch={directive} would run in place of the study");
            ensure!(
                !directive.is(ARRAY) || is_range(&directive.value, &range),
                "--sbatch={directive} contradicts --slurm {tasks}, which needs the tasks {range}. \
                 To run only 4 at a time, give --sbatch=--array={range}%4"
            );
            if directive.is(CPUS) {
                let cpus = directive.value.parse();
                let cpus = cpus.with_context(|| format!("--sbatch={directive} needs a number"))?;
                let threads = *threads.get_or_insert(cpus);
                ensure!(
                    cpus == threads,
                    "--sbatch={directive} contradicts the {threads} that --threads or another \
                     --sbatch asks for. --threads alone sets the processors of a task"
                );
            }
        }
        let threads = threads.unwrap_or(1);
        let has = |name: Name| given.iter().any(|directive| directive.is(name));
        let usual = [
            (Directive::new(JOB_NAME, "lsgo"), has(JOB_NAME)),
            (Directive::new(ARRAY, range), has(ARRAY)),
            (Directive::new(CPUS, threads), has(CPUS)),
            (Directive::new(REQUEUE, ""), has(REQUEUE) || has(NO_REQUEUE)),
        ];
        let mut directives: Vec<_> =
            usual.into_iter().filter_map(|(ours, is_given)| (!is_given).then_some(ours)).collect();
        for directive in &given {
            directives.push(anchored(directive, here, has(CHDIR))?);
        }
        Ok(Self { tasks, threads, directives })
    }

    /// Where the user's options send the logs, if they do.
    pub(super) fn logs(&self) -> Option<String> {
        let last = |name| self.directives.iter().rfind(|directive| directive.is(name));
        let [output, ..] = STREAMS;
        let mut parts = [CHDIR, output].into_iter().filter_map(last).peekable();
        parts.peek()?;
        let path: std::path::PathBuf = parts.map(|directive| &directive.value).collect();
        Some(path.display().to_string())
    }
}

/// Whether `value` is the `range`, perhaps with a limit on the tasks at a time.
fn is_range(value: &str, range: &str) -> bool {
    let (tasks, limit) = value.split_once('%').unwrap_or((value, "1"));
    (tasks == range || format!("{tasks}-0") == range) && limit.parse::<usize>().is_ok()
}

/// With its path made absolute, if it has one. The job is not submitted from the user's folder.
fn anchored(directive: &Directive, here: &Path, has_chdir: bool) -> Result<Directive> {
    let value = &directive.value;
    let is_any = |names: &[Name]| names.iter().any(|&name| directive.is(name));
    let is_stream = is_any(&STREAMS) && !has_chdir && !value.eq_ignore_ascii_case("none");
    let is_path = is_stream
        || is_any(&PATHS)
        || (is_any(&HOSTS) && value.contains('/'))
        // A number there is a file descriptor.
        || (directive.is(EXPORT_FILE) && value.parse::<u32>().is_err());
    ensure!(
        !(value.starts_with("~/") && (is_path || is_any(&STREAMS))),
        "--sbatch={directive}: neither the shell nor Slurm expands this ~; write $HOME instead"
    );
    let mut anchored = directive.clone();
    if is_path && !value.is_empty() && Path::new(value).is_relative() {
        // A backslash would switch a pattern's replacements off, and then be dropped.
        let is_unfit = |c: char| c.is_control() || (is_stream && c == '\\');
        let folder = here.to_str().filter(|folder| !folder.contains(is_unfit));
        let folder = folder.with_context(|| {
            format!("--sbatch={directive} is a path in {here:?}, a name that Slurm cannot be told")
        })?;
        let folder = if is_stream { folder.replace('%', "%%") } else { folder.to_owned() };
        anchored.value = format!("{}/{value}", folder.trim_end_matches('/'));
    }
    Ok(anchored)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job(threads: Option<usize>, text: &str) -> Result<JobOptions> {
        JobOptions::new(8, threads, &[text.to_owned()], Path::new("/my 5%"))
    }

    fn lines(text: &str) -> String {
        let directives = job(None, text).unwrap().directives;
        directives.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_contradiction_is_refused_in_every_spelling() {
        let arrays = ["--array=0-3", "--arr=1-8", "--array 0-7:2", "-a0-3", "-a 0-7%", "-Ha3"];
        let others = ["--cpus-per-task=4", "--cpus-per-t 1", "-c4", "-t 5 -c x", "--wra=ls"];
        for text in arrays.into_iter().chain(others) {
            assert!(job(Some(2), text).is_err(), "{text}");
        }
        assert!(job(None, "-c2 -c3").is_err());
        assert!(job(Some(2), "-Aa --acc=a --cpus-per-gpu=3 -C c -c2").is_ok());
    }

    #[test]
    fn an_option_of_the_user_takes_the_place_of_ours() {
        assert_eq!(lines("-t5"), "--job-name=lsgo --array=0-7 --cpus-per-task=1 --requeue -t5");
        let all = "-J mine --array=0-7%2 -c4 --no-requeue";
        assert_eq!((lines(all).as_str(), job(None, all).unwrap().threads), (all, 4));
    }

    #[test]
    fn a_relative_path_starts_from_the_users_folder() {
        for (typed, line) in [
            ("--output=%a.log", r#"--output="/my 5%%/%a.log""#),
            ("--err logs/e", r#"--err "/my 5%%/logs/e""#),
            ("-iin", r#"-i"/my 5%%/in""#),
            ("-o /tmp/log -e none", "-o /tmp/log -e none"),
            ("-o log -D work", r#"-o log -D "/my 5%/work""#),
            ("-x n1 -w ./hosts", r#"-x n1 -w "/my 5%/./hosts""#),
            ("--export=ALL --export-file=env", r#"--export=ALL --export-file="/my 5%/env""#),
        ] {
            assert!(lines(typed).ends_with(&format!("--requeue {line}")), "{}", lines(typed));
        }
        assert!(job(None, "--output=~/log").is_err() && job(None, "-D ~/work").is_err());
        assert_eq!(job(None, "-o log -D work").unwrap().logs().unwrap(), "/my 5%/work/log");
    }
}
