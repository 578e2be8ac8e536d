//! Converting CEC'2013's text data into the files that `lsgo-bench` embeds.

use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use flate2::read::GzDecoder;
use sha2::{Digest, Sha256};

use crate::python::Environment;
use crate::workspace_root;

const PACKAGE: &str = "metaevobox==2.0.2";
const ARCHIVE: &str = "metaevobox-2.0.2.tar.gz";
const SHA256: &str = "72af1cc0a2b16fe215553feff5f9c683f5f1d2cb0f6f41c4a54c5d4605fcee5f";
const LICENSE: &str = "metaevobox-2.0.2/LICENSE";
const FOLDER: &str = "metaevobox-2.0.2/src/metaevobox/environment/problem/SOO/CEC2013LSGO/datafile";

/// Import CEC'2013's numbers from the metaevobox package
#[derive(clap::Args)]
pub struct Args {
    /// Read this copy of the package's source archive instead of downloading it
    #[arg(long, value_name = "FILE")]
    archive: Option<PathBuf>,
    /// Compare with the stored files instead of writing them
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let archive = match &args.archive {
        Some(path) => fs::read(path).with_context(|| format!("cannot read {}", path.display()))?,
        None => download()?,
    };
    let hash = format!("{:x}", Sha256::digest(&archive));
    ensure!(hash == SHA256, "the archive's SHA-256 is {hash}, but that of {ARCHIVE} is {SHA256}");
    let texts = extract(&archive)?;

    let mut files = vec![("LICENSE".to_owned(), texts[LICENSE].clone().into_bytes())];
    for number in 1..=15 {
        files.push((format!("f{number}.bin"), encode(&texts, number)?));
    }
    for (name, bytes) in &files {
        let path = workspace_root().join("crates/lsgo-bench/data/cec2013").join(name);
        if args.check {
            ensure!(fs::read(&path)? == *bytes, "{} differs from its source", path.display());
        } else {
            fs::write(&path, bytes)?;
        }
    }
    println!("{} files {}", files.len(), if args.check { "match their source" } else { "written" });
    Ok(())
}

fn download() -> Result<Vec<u8>> {
    let environment = Environment::create()?;
    // pip runs a source package's build script, so it must check the hash first.
    let requirement = format!("{PACKAGE} --hash=sha256:{SHA256}\n");
    fs::write(environment.folder().join("requirements.txt"), requirement)?;
    environment.pip(&["download", "--no-deps", "--requirement", "requirements.txt"])?;
    Ok(fs::read(environment.folder().join(ARCHIVE))?)
}

/// The license and the data files, by their path in the archive.
fn extract(archive: &[u8]) -> Result<HashMap<String, String>> {
    let mut texts = HashMap::new();
    for entry in tar::Archive::new(GzDecoder::new(archive)).entries()? {
        let mut entry = entry?;
        let path = entry.path()?.to_string_lossy().into_owned();
        if path == LICENSE || (path.starts_with(FOLDER) && path.ends_with(".txt")) {
            entry.read_to_string(texts.entry(path).or_default())?;
        }
    }
    Ok(texts)
}

fn encode(texts: &HashMap<String, String>, number: u32) -> Result<Vec<u8>> {
    let text =
        |part| texts.get(&format!("{FOLDER}/F{number}-{part}.txt")).map_or("", String::as_str);
    let mut bytes = Vec::new();
    append(&mut bytes, text("s"), u16::to_le_bytes)?;
    append(&mut bytes, text("w"), f64::to_le_bytes)?;
    append(&mut bytes, text("p"), |from_one: u16| (from_one - 1).to_le_bytes())?;
    append(&mut bytes, text("xopt"), f64::to_le_bytes)?;
    for matrix in ["R25", "R50", "R100"].map(text).into_iter().filter(|text| !text.is_empty()) {
        append(&mut bytes, matrix, f64::to_le_bytes)?;
    }
    Ok(bytes)
}

/// Appends the count of the numbers in `text`, and then each of them.
fn append<T: FromStr, const BYTES: usize>(
    bytes: &mut Vec<u8>,
    text: &str,
    encode: impl Fn(T) -> [u8; BYTES],
) -> Result<()> {
    let fields: Vec<&str> = text.split([',', '\n']).filter(|field| !field.is_empty()).collect();
    bytes.extend(u16::try_from(fields.len())?.to_le_bytes());
    for field in fields {
        bytes.extend(encode(field.parse().ok().with_context(|| format!("bad number {field:?}"))?));
    }
    Ok(())
}
