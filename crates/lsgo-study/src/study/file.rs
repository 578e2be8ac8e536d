//! Study files. `docs/studies.md` lists their keys.

use std::collections::BTreeSet;

use lsgo_bench::{Distortion, Instance, ProblemId, Suite};
use lsgo_cc::Algorithm;
use lsgo_cc::catalog::{ALGORITHMS, Composition};
use lsgo_core::find_by_name;
use lsgo_core::limits::MAX_DIMENSION;

use super::values::{self, Table, Value};
use super::{MAX_ALGORITHMS, MAX_PROBLEMS, MAX_RUNS, Study, check_label};
use crate::Error;

const KEYS: [&str; 11] = [
    "problems",
    "algorithms",
    "runs",
    "budget",
    "seed",
    "accounting",
    "milestones",
    "dimensions",
    "instances",
    "distortions",
    "custom",
];
const PARTS: [&str; 4] = ["grouping", "islands", "scheduler", "optimizer"];
const CUSTOM_KEYS: [&str; 7] =
    ["label", "algorithm", "settings", PARTS[0], PARTS[1], PARTS[2], PARTS[3]];

impl Study {
    /// The most bytes in a study file.
    pub const MAX_FILE_BYTES: usize = 1 << 20;

    /// Reads a study file. A fault is reported with its line and, for a name, the nearest right one.
    ///
    /// ```
    /// let error = lsgo_study::Study::from_toml("problems = ['cec2013']\nrun = 5").unwrap_err();
    /// assert_eq!(error.to_string(), "line 2: unknown key 'run'; did you mean 'runs'?");
    /// ```
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        if text.len() > Self::MAX_FILE_BYTES {
            return Err(Error::File {
                line: 1,
                message: "a study file has at most 1 MB".to_owned(),
            });
        }
        let document = values::parse(text)?;
        let root = Value::root(text, &document);
        let table = root.table(&KEYS)?;
        let study = Self::default()
            .read_settings(&table)?
            .read_problems(&table)?
            .read_algorithms(&table)?;
        for (key, example, is_empty) in [
            ("problems", "cec2013", study.problems.is_empty()),
            ("algorithms", "decc-dg", study.algorithms.is_empty()),
        ] {
            if is_empty {
                let message =
                    format_args!("the study has no {key}; list them like {key} = [\"{example}\"]");
                return Err(table.get(key).unwrap_or(root).error(message));
            }
        }
        Ok(study)
    }

    fn read_settings(mut self, table: &Table<'_>) -> Result<Self, Error> {
        let count =
            |key, least, most| table.get(key).map(|value| value.count(least, most)).transpose();
        self.runs = count("runs", 1, MAX_RUNS as u64)?.map_or(self.runs, |runs| runs as usize);
        self.budget = count("budget", 1, u64::MAX)?;
        self.seed = count("seed", 0, u64::MAX)?.unwrap_or(self.seed);
        if let Some(value) = table.get("accounting") {
            self.accounting = value.blame(value.text()?.parse())?;
        }
        if let Some(value) = table.get("milestones") {
            let milestone = |item: Value<'_>| item.count(1, self.budget.unwrap_or(u64::MAX));
            self.milestones =
                Some(value.items().into_iter().map(milestone).collect::<Result<_, _>>()?);
        }
        Ok(self)
    }

    /// A problem that is named twice, as by itself and by its suite, counts once.
    fn read_problems(mut self, table: &Table<'_>) -> Result<Self, Error> {
        let counts = |key, least, most| -> Result<Vec<Option<u64>>, Error> {
            let counts = table.items(key).into_iter().map(|item| item.count(least, most).map(Some));
            let counts: BTreeSet<_> = counts.collect::<Result<_, _>>()?;
            Ok(if counts.is_empty() { vec![None] } else { counts.into_iter().collect() })
        };
        let (dimensions, draws) =
            (counts("dimensions", 1, MAX_DIMENSION as u64)?, counts("instances", 0, u64::MAX)?);
        let distortions = read_distortions(table)?;
        let mut seen = BTreeSet::new();
        for item in table.items("problems") {
            for id in problems_named(item)?.into_iter().filter(|&id| seen.insert(id)) {
                let variants = dimensions.len() * draws.len() * distortions.len();
                if self.problems.len() + variants > MAX_PROBLEMS {
                    let message = format_args!(
                        "a study has at most {MAX_PROBLEMS} problems, \
                         with all dimensions, instances and distortions"
                    );
                    return Err(item.error(message));
                }
                for dimension in &dimensions {
                    let dimension = dimension.map_or(id.dimension(), |size| size as usize);
                    for draw in &draws {
                        let clean = Instance::new(id)
                            .with_dimension(dimension)
                            .with_draw(draw.unwrap_or(0));
                        for distortion in distortions.iter().cloned() {
                            self = self.instance(clean.clone().with_distortion(distortion));
                        }
                    }
                }
            }
        }
        Ok(self)
    }

    /// Custom algorithms come last, unless the list of algorithms gives their labels a place.
    fn read_algorithms(mut self, table: &Table<'_>) -> Result<Self, Error> {
        let (mut listed, mut custom) = (table.items("algorithms"), table.items("custom"));
        if let Some(extra) = listed.iter().chain(&custom).nth(2 * MAX_ALGORITHMS) {
            return Err(
                extra.error(format_args!("a study has at most {MAX_ALGORITHMS} algorithms"))
            );
        }
        for item in listed.iter_mut().filter(|item| !item.is_table()) {
            let name = item.text()?;
            if let Some(position) =
                custom.iter().position(|&table| label_of(table).is_ok_and(|label| label == name))
            {
                *item = custom.remove(position);
            }
        }
        for item in listed.into_iter().chain(custom) {
            self = if item.is_table() {
                self.read_custom(item)?
            } else {
                item.blame(self.algorithm(item.text()?))?
            };
            let ((info, algorithm), earlier) = self.algorithms.split_last().expect("one was added");
            item.blame(check_label(&info.label).and_then(|()| algorithm.check()))?;
            if earlier.iter().any(|(other, _)| other.label == info.label) {
                return Err(item.error(format_args!("the study has '{}' twice", info.label)));
            }
        }
        Ok(self)
    }

    fn read_custom(self, item: Value<'_>) -> Result<Self, Error> {
        let (table, label) = (custom_table(item)?, label_of(item)?);
        let (name, mut algorithm) =
            match (table.get("algorithm"), PARTS.iter().find_map(|key| table.get(key))) {
                (Some(_), Some(part)) => {
                    return Err(
                        part.error(format_args!("give either algorithm or {}, not both", part.key))
                    );
                }
                (Some(name), None) => {
                    (name.text()?.trim().to_lowercase(), name.blame(ALGORITHMS.get(name.text()?))?)
                }
                (None, Some(_)) => compose(&table)?,
                (None, None) => {
                    return Err(item.error(format_args!(
                        "'{label}' needs an algorithm, or one of {}",
                        PARTS.join(", ")
                    )));
                }
            };
        for setting in table.get("settings").map(Value::entries).transpose()?.unwrap_or_default() {
            setting.blame(algorithm.set(setting.key, &setting.plain()?))?;
        }
        Ok(self.named_algorithm(label.to_owned(), name, algorithm))
    }
}

/// In the order of the file, and each once.
fn read_distortions(table: &Table<'_>) -> Result<Vec<Distortion>, Error> {
    let mut seen = BTreeSet::new();
    let mut distortions = Vec::new();
    for item in table.items("distortions") {
        let distortion: Distortion = item.blame(item.text()?.parse())?;
        if seen.insert(distortion.to_string()) {
            distortions.push(distortion);
        }
    }
    if distortions.is_empty() {
        distortions.push(Distortion::default());
    }
    Ok(distortions)
}

fn custom_table(custom: Value<'_>) -> Result<Table<'_>, Error> {
    // TOML puts the keys that follow a table's heading into that table.
    match custom.entries()?.into_iter().find(|entry| KEYS.contains(&entry.key)) {
        Some(entry) => {
            Err(entry.error("this key of the study must stand before the first [[custom]]"))
        }
        None => custom.table(&CUSTOM_KEYS),
    }
}

fn label_of(custom: Value<'_>) -> Result<&str, Error> {
    custom_table(custom)?
        .get("label")
        .ok_or_else(|| custom.error("a custom algorithm needs a label"))?
        .text()
}

fn compose(table: &Table<'_>) -> Result<(String, Box<dyn Algorithm>), Error> {
    if let Some(islands) = table.get("grouping").and(table.get("islands")) {
        return Err(islands.error("give either grouping or islands, not both"));
    }
    let setters = [
        Composition::grouping,
        Composition::island,
        Composition::scheduler,
        Composition::optimizer,
    ];
    let mut composition = Composition::default();
    for (key, set) in PARTS.into_iter().zip(setters) {
        for name in
            if key == "islands" { table.items(key) } else { table.get(key).into_iter().collect() }
        {
            composition = name.blame(set(composition, name.text()?))?;
        }
    }
    Ok(composition.build()?)
}

fn problems_named(item: Value<'_>) -> Result<Vec<ProblemId>, Error> {
    let name = item.text()?;
    if name.contains(':') {
        return Ok(vec![item.blame(name.parse())?]);
    }
    let suites = Suite::all().map(|suite| (suite.to_string(), suite.problems().collect()));
    let functions = Suite::all().flat_map(Suite::problems).map(|id| (id.to_string(), vec![id]));
    item.blame(find_by_name("problem", name, suites.chain(functions)))
}
