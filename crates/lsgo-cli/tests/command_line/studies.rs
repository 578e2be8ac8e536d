//! `lsgo study` and `lsgo report`.

use std::fs;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

pub(crate) const LABEL: &str = r#"=1+1 <b id=x>&amp; "q" 'r' a_b 5% | é"#;

/// A folder to work in, with `study.toml`.
pub(crate) struct Desk(pub(crate) TempDir);

impl Desk {
    pub(crate) fn new(runs: usize) -> Self {
        let study = format!(
            "problems = ['cec2010:f1', 'cec2010:f9']\ndimensions = [10]\nalgorithms = ['ccvil', 'random']\n\
             runs = {runs}\nbudget = 2e4\n[[custom]]\nlabel = '''{LABEL}'''\noptimizer = 'de'\n"
        );
        let desk = Self(TempDir::new().unwrap());
        desk.write("study.toml", study);
        desk
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lsgo"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    fn attempt(&self, arguments: &str) -> (Option<i32>, String) {
        let Output { status, stderr, .. } =
            self.command(arguments).env("PATH", "").output().unwrap();
        (status.code(), String::from_utf8(stderr).unwrap())
    }

    #[track_caller]
    pub(crate) fn lsgo(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    /// The `runs.csv` of a study after it has been completed.
    fn runs(&self, file: &str, folder: &str) -> String {
        self.lsgo(&format!("study {file} --out {folder}"));
        self.lsgo(&format!("report {folder}"));
        self.read(&format!("{folder}/runs.csv"))
    }
}

#[test]
fn a_killed_study_goes_on_to_the_same_results() {
    let desk = Desk::new(20);
    for awaited in [0, 5] {
        let mut study =
            desk.command("study study.toml --out killed").stdout(Stdio::null()).spawn().unwrap();
        let stored = desk.0.path().join(format!("killed/runs/cec2010_f9_d10/ccvil/{awaited}.json"));
        while !stored.exists() {
            assert!(study.try_wait().unwrap().is_none() || stored.exists());
        }
        study.kill().and_then(|()| study.wait()).unwrap();
    }
    let tally: serde_json::Value =
        serde_json::from_str(&desk.lsgo("study study.toml --out killed --json")).unwrap();
    assert!(tally["reused"].as_u64() > Some(20), "{tally}");
    assert_eq!(desk.runs("study.toml", "killed"), desk.runs("study.toml", "unbroken"));
}

#[test]
fn a_study_file_may_be_saved_by_any_editor() {
    let desk = Desk::new(1);
    let text = format!("\u{feff}{}", desk.read("study.toml").replace('\n', "\r\n"));
    desk.write("bom.toml", &text);
    desk.write("utf16.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    desk.write("latin1.toml", text.chars().skip(1).map(|c| c as u8).collect::<Vec<_>>());
    let expected = desk.runs("study.toml", "clean");
    assert_eq!(
        [desk.runs("bom.toml", "bom"), desk.runs("utf16.toml", "utf16")],
        [expected.as_str(); 2]
    );
    assert!(
        desk.attempt("study latin1.toml --out x").1.contains("line 7: this is not Unicode text")
    );
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let desk = Desk::new(1);
    desk.write("typo.toml", "problems = ['cec2010']\nalgorithms = ['mlc']");
    desk.write("shift.toml", "problems = ['cec2008']\nalgorithms = ['de']");
    for (arguments, message) in [
        (
            "study typo.toml --out x",
            "typo.toml: line 2: unknown algorithm 'mlc'; did you mean 'mlcc'?",
        ),
        ("study shift.toml --out x", "with --shift FILE"),
        ("study study.toml --out x --shard 2/2", "I from 0 to N − 1, not 2/2"),
        ("study study.toml --out x --threads 0", "threads or workers must be 1 to"),
        ("study study.toml --out x --slurm 0", "--slurm must be 1 to"),
        ("study study.toml --out x --slurm 2 --sbatch=-a0-7", "-a0-7 contradicts --slurm 2"),
        ("study study.toml --out x --slurm 2 --sbatch=-c0", "threads or workers must be 1 to"),
        ("study study.toml --out typo.toml", "is a file, not a folder"),
        ("report x", "x does not exist"),
        ("run miccc:f1 --report x/run.html", "the folder x does not exist"),
        ("group miccc:f1 --plot x.png", "must end in .svg"),
    ] {
        let (status, error) = desk.attempt(arguments);
        assert!(status == Some(2) && error.contains(message), "{arguments}: {error}");
        assert!(!desk.0.path().join("x").exists(), "{arguments}");
    }
}

#[test]
fn a_label_stays_text_in_tables_and_spreadsheets() {
    let desk = Desk::new(1);
    assert!(
        desk.runs("study.toml", "out")
            .contains(r#","'=1+1 <b id=x>&amp; ""q"" 'r' a_b 5% | é",0,"#)
    );
    assert!(
        desk.read("out/tables.md")
            .contains(r#"| =1+1 &lt;b id=x&gt;&amp;amp; "q" 'r' a\_b 5% \| é |"#)
    );
    assert!(desk.read("out/tables.tex").contains(r"5\% \textbar{} é"));
}

#[cfg(unix)]
#[test]
fn the_slurm_script_does_its_shards_whatever_the_folder_is_called() {
    let (desk, folder) = (Desk::new(2), "a'b\"$(false);%j\n`c`");
    desk.write(
        "job.sh",
        desk.lsgo(&format!(
            "study study.toml --out {folder} --slurm 2 --sbatch=--time=5 --print-script"
        )),
    );
    assert!(
        desk.read("job.sh").contains("#SBATCH --array=0-1\n")
            && desk.read("job.sh").contains("#SBATCH --time=5\n")
    );
    for task in ["0", "1"] {
        let job = Command::new("sh")
            .arg(desk.0.path().join("job.sh"))
            .env("SLURM_ARRAY_TASK_ID", task)
            .output();
        assert!(job.unwrap().stdout.starts_with(b"6 runs done"));
    }
    assert_eq!(desk.runs("study.toml", folder), desk.runs("study.toml", "local"));
    let (status, error) = desk.attempt("study study.toml --out local --slurm 2");
    assert!(status == Some(1) && error.contains("sbatch is not on this machine's PATH"), "{error}");
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn several_processes_share_a_folder_without_locks() {
    use rustix::io::Errno;

    let desk = Desk::new(2);
    desk.write("no_locks.c", include_str!("no_locks.c"));
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "no_locks.c", "-o", "no_locks.so"]).current_dir(&desk.0);
    assert!(compiler.status().unwrap().success());
    let expected = desk.runs("study.toml", "alone");
    let errors = [Errno::NOSYS, Errno::NOLCK, Errno::OPNOTSUPP].map(Errno::raw_os_error);
    for error in errors.into_iter().chain([0]) {
        let start = |()| {
            let mut study = desk.command(&format!("study study.toml --out {error} --json"));
            study.env("LD_PRELOAD", desk.0.path().join("no_locks.so"));
            study.env("FLOCK_ERRNO", error.to_string()).stdout(Stdio::piped()).spawn().unwrap()
        };
        for study in [(); 3].map(start) {
            assert!(study.wait_with_output().unwrap().status.success(), "error {error}");
        }
        desk.lsgo(&format!("report {error}"));
        assert_eq!(desk.read(&format!("{error}/runs.csv")), expected);
        let cell = desk.0.path().join(format!("{error}/runs/cec2010_f1_d10/ccvil"));
        assert_eq!(fs::read_dir(cell).unwrap().count(), 2, "no draft stays behind");
    }
}
