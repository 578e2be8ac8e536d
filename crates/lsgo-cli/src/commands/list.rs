//! `lsgo list`.

use anyhow::Result;
use lsgo_bench::Suite;
use lsgo_cc::catalog::{self, Catalog};
use lsgo_core::Configurable;
use serde_json::{Map, Value, json};

use crate::status::Status;
use crate::{console, format};

/// List the problems, the algorithms and their parts
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Show one algorithm's settings instead
    algorithm: Option<String>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

struct Section {
    title: &'static str,
    text: String,
    json: Value,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let sections = match &args.algorithm {
        Some(name) => vec![settings(&mut *catalog::ALGORITHMS.get(name)?)],
        None => vec![
            problems(),
            entries("algorithms", &catalog::ALGORITHMS, catalog::DEFAULT_ALGORITHM, false)?,
            entries("groupings", &catalog::GROUPINGS, catalog::DEFAULT_GROUPING, true)?,
            entries("schedulers", &catalog::SCHEDULERS, catalog::DEFAULT_SCHEDULER, true)?,
            entries("optimizers", &catalog::OPTIMIZERS, catalog::DEFAULT_OPTIMIZER, true)?,
        ],
    };
    if args.json {
        let keys = sections.into_iter().map(|section| (section.title.to_owned(), section.json));
        console::print_json(&keys.collect::<Map<_, _>>())?;
    } else {
        let blocks: Vec<_> =
            sections.iter().map(|part| format!("{}\n{}", part.title, part.text)).collect();
        console::print(blocks.join("\n\n"))?;
    }
    Ok(Status::Finished)
}

fn problems() -> Section {
    let (mut rows, mut objects) = (Vec::new(), Vec::new());
    for id in Suite::all().flat_map(Suite::problems) {
        let (lower, upper) = id.range().into_inner();
        let (name, dimension, summary) = (id.to_string(), id.dimension(), id.description());
        objects.push(json!({
            "name": name, "dimension": dimension, "lower": lower, "upper": upper, "summary": summary,
        }));
        rows.push(vec![name, format!("{dimension} in"), format!("[{lower}, {upper}]"), summary]);
    }
    Section { title: "problems", text: format::table("lrll", &rows), json: objects.into() }
}

fn entries<T: ?Sized + Configurable>(
    title: &'static str,
    catalog: &Catalog<T>,
    default: &str,
    shows_settings: bool,
) -> Result<Section> {
    let (mut rows, mut objects) = (Vec::new(), Vec::new());
    for entry in catalog.entries() {
        let (name, summary, mut thing) = (entry.name(), entry.summary(), entry.build()?);
        let (is_default, settings) = (name == default, settings_object(&mut *thing));
        objects.push(json!({ "name": name, "summary": summary, "default": is_default, "settings": settings }));
        rows.push(vec![
            name.to_owned(),
            format!("{summary}{}", if is_default { " (default)" } else { "" }),
        ]);
        if shows_settings && !settings.is_empty() {
            let settings: Vec<_> = thing.settings().iter().map(ToString::to_string).collect();
            rows.push(vec![String::new(), format!("  {}", settings.join(","))]);
        }
    }
    Ok(Section { title, text: format::table("ll", &rows), json: objects.into() })
}

fn settings(part: &mut (impl Configurable + ?Sized)) -> Section {
    let rows: Vec<_> = part.settings().iter().map(|setting| vec![setting.to_string()]).collect();
    Section {
        title: "settings",
        text: format::table(
            "l",
            &if rows.is_empty() { vec![vec!["none".to_owned()]] } else { rows },
        ),
        json: settings_object(part).into(),
    }
}

/// Each setting's value by name, as text that `--set` accepts.
pub(super) fn settings_object(part: &mut (impl Configurable + ?Sized)) -> Map<String, Value> {
    part.settings()
        .iter()
        .map(|setting| (setting.name().to_owned(), setting.value().into()))
        .collect()
}
