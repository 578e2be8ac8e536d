//! What scripts rely on: flags, JSON keys, CSV columns, and the catalog's names and settings.
//!
//! Each file in `tests/releases` was recorded from the binary of a release. It has a line for each
//! subject, with its facts. Facts may be added to the command, but none may go.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const SEPARATOR: &str = " | ";

const COMMANDS: [&str; 8] = ["list", "eval", "group", "run", "journal", "study", "report", "carp"];

const INPUTS: [(&str, &str); 4] = [
    ("point.txt", "1 2\n"),
    ("bounds.csv", "name,lower,upper\nwidth,0,1\nheight,0,1\n"),
    ("streets.csv", "from,to,cost,demand\n1,2,3,1\n2,3,4,1\n3,1,5,0\n"),
    ("study.toml", "problems = ['cec2010:f1']\nalgorithms = ['de', 'pso']\nruns = 2\nbudget = 200"),
];

/// Each call's JSON is kept as NAME.json. Between them, they give every key a value.
const CALLS: [(&str, &str); 14] = [
    ("list", "list"),
    ("list-one", "list decc-dg"),
    ("eval", "eval cec2008:f1 --dimension 2 --points point.txt"),
    ("group", "group cec2010:f4 --dimension 40 --method dg --seed 1"),
    ("run", "run cec2010:f4 --dimension 40 --budget 9000 --seed 1"),
    ("run-decc", "run cec2010:f4 --dimension 40 --budget 900 --seed 1 --algorithm decc-i"),
    ("run-cut", "run cec2010:f4 --dimension 40 --budget 7 --seed 1 --algorithm decc-dg"),
    ("run-program", "run --bounds bounds.csv --inequalities 1 --budget 9 --seed 1 --journal j"),
    ("journal", "journal j --save saved.json"),
    ("journal-csv", "journal j --save saved.csv"),
    ("study", "study study.toml --out results"),
    ("report", "report results"),
    ("carp", "carp streets.csv --depot 1 --capacity 9 --iterations 9 --seed 1"),
    ("carp-check", "carp streets.csv --depot 1 --capacity 9 --check carp.json"),
];

const PROGRAM: [&str; 4] = ["--", "sh", "-c", "while read point; do echo 1.5 -1.5; done"];

const TABLES: [&str; 7] = [
    "saved.csv",
    "results/summary.csv",
    "results/runs.csv",
    "results/comparisons.csv",
    "results/milestones.csv",
    "results/ranking.csv",
    "results/curves.csv",
];

type Facts = BTreeMap<String, BTreeSet<String>>;

/// Finds the facts of a binary by using it.
struct Survey {
    binary: PathBuf,
    folder: TempDir,
    facts: Facts,
}

impl Survey {
    fn of(binary: PathBuf) -> Facts {
        let mut survey = Self { binary, folder: TempDir::new().unwrap(), facts: Facts::new() };
        for command in COMMANDS {
            survey.flags(command);
        }
        survey.outputs();
        survey.catalog();
        survey.facts
    }

    fn add(&mut self, subject: &str, fact: impl Into<String>) {
        self.facts.entry(subject.to_owned()).or_default().insert(fact.into());
    }

    fn call(&self, arguments: &[&str]) -> String {
        let mut command = Command::new(&self.binary);
        let output = command.args(arguments).current_dir(&self.folder).output().unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{arguments:?}: {complaint}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.folder.path().join(file)).unwrap()
    }

    fn flags(&mut self, command: &str) {
        for entry in flag_entries(&self.call(&[command, "--help"])) {
            let words: Vec<_> = entry.split_whitespace().collect();
            let long = words.iter().position(|word| word.starts_with("--")).unwrap();
            let subject = format!("flag {command} {}", words[long]);
            let takes_value = words.get(long + 1).is_some_and(|word| word.starts_with('<'));
            self.add(&subject, if takes_value { "takes a value" } else { "switch" });
            for short in &words[..long] {
                self.add(&subject, format!("also {}", short.trim_end_matches(',')));
            }
            for choice in words.windows(2).filter(|pair| pair[0] == "-" && pair[1].ends_with(':')) {
                self.add(&subject, format!("may be {}", choice[1].trim_end_matches(':')));
            }
            for remark in words.join(" ").split(['[', ']']) {
                match remark.split_once(": ") {
                    // A default of several words is prose, which may be put in other words.
                    Some(("default", value)) if !value.contains(' ') => {
                        self.add(&subject, format!("default {value}"));
                    }
                    Some(("alias" | "aliases", aliases)) => {
                        for alias in aliases.split(", ") {
                            self.add(&subject, format!("also {alias}"));
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    fn outputs(&mut self) {
        for (file, contents) in INPUTS {
            fs::write(self.folder.path().join(file), contents).unwrap();
        }
        for (name, call) in CALLS {
            let mut arguments: Vec<_> = call.split(' ').chain(["--json"]).collect();
            if arguments.contains(&"--bounds") {
                arguments.extend(PROGRAM);
            }
            let json = self.call(&arguments);
            self.keys(&format!("json {}", arguments[0]), "", &serde_json::from_str(&json).unwrap());
            fs::write(self.folder.path().join(format!("{name}.json")), json).unwrap();
        }
        self.keys("json --save", "", &serde_json::from_str(&self.read("saved.json")).unwrap());
        for table in TABLES {
            for (position, column) in
                self.read(table).lines().next().unwrap().split(',').enumerate()
            {
                self.add(&format!("csv {table}"), format!("{position} {column}"));
            }
        }
    }

    /// A null promises its key, and no type.
    fn keys(&mut self, command: &str, path: &str, value: &Value) {
        let subject = format!("{command} .{}", path.trim_start_matches('.'));
        self.facts.entry(subject.clone()).or_default();
        let kind = match value {
            Value::Null => return,
            Value::Bool(_) => "boolean",
            Value::Number(number) if number.is_f64() => "real",
            Value::Number(_) => "integer",
            Value::String(_) => "string",
            Value::Array(elements) => {
                for element in elements {
                    self.keys(command, &format!("{path}[]"), element);
                }
                "array"
            }
            Value::Object(members) => {
                for (key, member) in members {
                    // The names of settings are the catalog's.
                    let key = if path.ends_with("settings") { "*" } else { key };
                    self.keys(command, &format!("{path}.{key}"), member);
                }
                "object"
            }
        };
        self.add(&subject, kind);
    }

    fn catalog(&mut self) {
        let lists: BTreeMap<String, Vec<Value>> =
            serde_json::from_str(&self.read("list.json")).unwrap();
        for (list, entries) in lists {
            for entry in entries {
                let subject = format!("{list} {}", entry["name"].as_str().unwrap());
                let facts = self.facts.entry(subject).or_default();
                for (name, value) in entry["settings"].as_object().into_iter().flatten() {
                    facts.insert(format!("{name}={}", value.as_str().unwrap()));
                }
                for key in ["dimension", "lower", "upper"] {
                    facts.extend(entry.get(key).map(|value| format!("{key}={value}")));
                }
                if entry["default"] == true {
                    facts.insert("default".to_owned());
                }
            }
        }
    }
}

/// Each flag of a `help` text with its description, which is indented further than any flag.
fn flag_entries(help: &str) -> Vec<String> {
    const FLAG_INDENT: usize = 6;
    let mut entries: Vec<String> = Vec::new();
    for line in help.lines().filter(|line| !line.trim().is_empty()) {
        match entries.last_mut() {
            Some(entry) if line.len() - line.trim_start().len() > FLAG_INDENT => {
                entry.push_str(line)
            }
            _ => entries.push(line.trim_start().to_owned()),
        }
    }
    entries.retain(|entry| entry.starts_with('-'));
    entries
}

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases")
}

/// What the `record` promises and the `facts` lack.
fn broken_promises(record: &str, facts: &Facts) -> Vec<String> {
    let mut broken = Vec::new();
    for line in record.lines() {
        let mut promised = line.split(SEPARATOR);
        let subject = promised.next().unwrap();
        let Some(found) = facts.get(subject) else {
            broken.push(format!("{subject} is gone"));
            continue;
        };
        for fact in promised.filter(|&fact| !found.contains(fact)) {
            broken.push(format!("{subject} has lost '{fact}', and has {found:?}"));
        }
    }
    broken
}

#[test]
fn the_command_keeps_what_each_release_promised() {
    let mut facts = Survey::of(env!("CARGO_BIN_EXE_lsgo").into());
    for file in fs::read_dir(releases()).unwrap() {
        let path = file.unwrap().path();
        let broken = broken_promises(&fs::read_to_string(&path).unwrap(), &facts);
        assert!(broken.is_empty(), "{}: {broken:#?}", path.display());
    }

    facts.remove("flag run --budget");
    facts.insert("json run .seed".to_owned(), ["string".to_owned()].into());
    assert_eq!(broken_promises(include_str!("../releases/1.txt"), &facts).len(), 2);
}

#[test]
#[ignore = "it writes the record of the binary in LSGO_RELEASE, as tests/releases/new.txt"]
fn record_a_release() {
    let facts = Survey::of(std::env::var_os("LSGO_RELEASE").expect("LSGO_RELEASE is set").into());
    let mut record = String::new();
    for (subject, facts) in &facts {
        let parts: Vec<_> = [subject].into_iter().chain(facts).map(String::as_str).collect();
        record += &parts.join(SEPARATOR);
        record.push('\n');
    }
    assert_eq!(broken_promises(&record, &facts), [""; 0]);
    fs::write(releases().join("new.txt"), record).unwrap();
}
