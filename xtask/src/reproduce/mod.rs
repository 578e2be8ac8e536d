//! The five papers' tables and figures, made again from our own runs.

mod claims;
mod lab;
mod measure;
mod page;
mod papers;

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use lsgo_study::{Table, write_atomically};

use self::lab::Lab;
use self::page::Page;
use crate::carp::mei2014;
use crate::carp::shelf::Shelf;
use crate::workspace_root;

/// Run what a paper's tables and figures need, and write them with the published numbers
#[derive(clap::Args)]
pub struct Args {
    paper: Paper,

    /// The runs for each cell [default: 25, and 1 for mei2014]
    #[arg(long, conflicts_with = "quick", value_parser = clap::value_parser!(u16).range(1..))]
    runs: Option<u16>,

    /// For mei2014, which `all` leaves out: a folder with the ten EGL-G instances, at any depth
    #[arg(long, value_name = "DIR", required_if_eq("paper", "mei2014"))]
    instances: Option<PathBuf>,

    /// Two short runs on small problems, which only prove that everything works
    #[arg(long)]
    quick: bool,

    /// Where runs are kept, so that all papers and later calls share them [default: target/reproduction]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Write the pages to docs/reproduction, not beside the runs
    #[arg(long, conflicts_with = "quick")]
    docs: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Paper {
    Chen2010,
    Omidvar2011,
    Li2014,
    Mahdavi2014,
    Bali2015,
    Mei2014,
    All,
}

type Reproduce = fn(&Lab) -> Result<Page>;

const PAPERS: [(Paper, Reproduce); 5] = [
    (Paper::Chen2010, papers::chen2010),
    (Paper::Omidvar2011, papers::omidvar2011),
    (Paper::Li2014, papers::li2014),
    (Paper::Mahdavi2014, papers::mahdavi2014),
    (Paper::Bali2015, papers::bali2015),
];

pub fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace_root().join("target/reproduction"));
    let out = if args.quick { out.join("quick") } else { out };
    let lab = Lab::new(
        out.join("runs"),
        if args.quick { 2 } else { args.runs.unwrap_or(25).into() },
        args.quick,
    );
    let folder = if args.docs { workspace_root().join("docs/reproduction") } else { out.clone() };
    fs::create_dir_all(&folder)?;
    let write = |name: &str, text: &str| {
        write_atomically(&folder.join(name), |out| out.write_all(text.as_bytes()))
    };

    if let (Paper::Mei2014, Some(instances)) = (args.paper, args.instances.clone()) {
        let page = mei2014::page(
            &Shelf { instances, runs: out.join("carp") },
            args.runs.unwrap_or(1).into(),
            args.quick,
        )?;
        println!("{page}");
        return Ok(write("mei2014.md", &page)?);
    }

    let (mut summary, mut total) =
        (Table::new(&["paper"], ["sound means", "agree", "share"]), (0, 0));
    let row = |name: &str, (sound, agreeing): (usize, usize)| {
        [
            name.to_owned(),
            sound.to_string(),
            agreeing.to_string(),
            format!("{:.1} %", 100.0 * agreeing as f64 / sound as f64),
        ]
    };
    for (_, reproduce) in
        PAPERS.iter().filter(|(paper, _)| [*paper, Paper::All].contains(&args.paper))
    {
        let page = reproduce(&lab)?;
        ensure!(page.agreement().0 == page.sound_means(), "a mean of {} was left out", page.paper);
        write(&format!("{}.md", page.paper), &page.markdown(&lab))?;
        for (name, figure) in &page.figures {
            write(name, &figure.to_string())?;
        }
        summary.push(row(page.paper, page.agreement()));
        total = (total.0 + page.agreement().0, total.1 + page.agreement().1);
    }
    if args.paper == Paper::All {
        summary.push(row("all", total));
        write(
            "agreement.md",
            &format!(
                "# Agreement with the published means\n\n{}\n\n{}",
                lab.description(),
                summary.markdown()
            ),
        )?;
    }
    println!("{}\nThe pages are in {}.", summary.plain(), folder.display());
    Ok(())
}
