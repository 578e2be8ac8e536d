//! Rustdoc's description of a crate in JSON: making it, and finding one's way in it.
//!
//! Its `index` has the crate's own items by their ids, and its `paths` say where these and the
//! items of other crates are defined. An enum of the format is an object with a single key.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{cargo, output};

/// Private items are needed to follow re-exports, and to know which types can be constructed.
const FLAGS: &str = "-Z unstable-options --output-format json --cap-lints allow \
                     --document-private-items --document-hidden-items";

struct Library {
    package: String,
    name: String,
}

/// Describes each library of the `workspace` that can be published, with all its features.
pub(super) fn describe(workspace: &Path, build: &Path) -> Result<Vec<Value>> {
    let libraries = libraries(workspace)?;
    let mut command = cargo_on(&libraries, "doc", workspace, build);
    command.args(["--no-deps", "--lib", "--all-features"]);
    // The format is unstable, and this is how a stable toolchain is made to write it.
    output(command.env("RUSTC_BOOTSTRAP", "1").env("RUSTDOCFLAGS", FLAGS))?;
    libraries.iter().map(|each| read(&build.join(format!("doc/{}.json", each.name)))).collect()
}

/// Removes the libraries of the `workspace` from the `build` folder, and leaves their dependencies.
pub(super) fn clean(workspace: &Path, build: &Path) -> Result<()> {
    output(&mut cargo_on(&libraries(workspace)?, "clean", workspace, build)).map(drop)
}

fn libraries(workspace: &Path) -> Result<Vec<Library>> {
    let metadata = output(cargo(workspace).args(["metadata", "--no-deps", "--format-version=1"]))?;
    let metadata: Value = serde_json::from_slice(&metadata)?;
    let mut libraries = Vec::new();
    for package in list(&metadata["packages"]).iter().filter(|each| each["publish"].is_null()) {
        for target in list(&package["targets"]).iter().filter(|each| each["kind"][0] == "lib") {
            let package = text(&package["name"]).to_owned();
            libraries.push(Library { package, name: text(&target["name"]).to_owned() });
        }
    }
    ensure!(!libraries.is_empty(), "{} has no library", workspace.display());
    Ok(libraries)
}

fn cargo_on(libraries: &[Library], task: &str, workspace: &Path, build: &Path) -> Command {
    let mut command = cargo(workspace);
    command.args([task, "--quiet", "--target-dir"]).arg(build);
    for library in libraries {
        command.args(["--package", &library.package]);
    }
    command
}

fn read(file: &Path) -> Result<Value> {
    let json = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(serde_json::from_slice(&json)?)
}

/// The item with this `id`, or null if another crate has it.
pub(super) fn item<'a>(description: &'a Value, id: &Value) -> &'a Value {
    &description["index"][id.to_string()]
}

/// The name and the contents of an enum's variant.
pub(super) fn variant(value: &Value) -> (&str, &Value) {
    match value.as_object().filter(|object| object.len() == 1).and_then(|one| one.iter().next()) {
        Some((name, contents)) => (name, contents),
        None => (text(value), &Value::Null),
    }
}

/// Whether an item is promised to users. Those of enums and traits have no visibility of their own.
pub(super) fn is_promised(item: &Value) -> bool {
    let is_visible = item["visibility"] == "public" || item["visibility"] == "default";
    is_visible && !list(&item["attrs"]).iter().any(|each| each["other"] == "#[doc(hidden)]")
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
