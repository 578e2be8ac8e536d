//! The imports within `lsgo-core` point one way, between its files and between its folders.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// What each file or folder imports from.
type Graph = BTreeMap<PathBuf, BTreeSet<PathBuf>>;

/// The code of each file below `folder`, without its tests, by its path within `root`.
fn read_sources(root: &Path, folder: &Path, sources: &mut BTreeMap<PathBuf, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            read_sources(root, &path, sources);
        } else {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("\nmod tests {").next().unwrap();
            sources.insert(path.strip_prefix(root).unwrap().to_owned(), code.to_owned());
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The name of the item that `line` defines for other files, if any.
fn definition(line: &str) -> Option<&str> {
    // Enums with names are indented within their macro.
    let is_exported = line.starts_with("pub") || line.starts_with("    pub enum");
    let kinds = ["struct", "enum", "trait", "type", "const", "fn"];
    words(line).skip_while(|word| !kinds.contains(word)).nth(1).filter(|_| is_exported)
}

/// The names that `code` imports from its own crate. Re-exports are not uses.
fn imports(code: &str) -> impl Iterator<Item = &str> {
    let statements = code.split("\nuse ").skip(1).map(|rest| rest.split(';').next().unwrap());
    let is_own = |text: &&str| matches!(words(text).next(), Some("crate" | "super" | "self"));
    let lists = statements.filter(is_own).map(|text| text.rsplit("::").next().unwrap());
    lists.flat_map(words)
}

fn imports_between_files() -> Graph {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/lsgo-core/src");
    let mut sources = BTreeMap::new();
    read_sources(&root, &root, &mut sources);
    let mut homes = BTreeMap::new();
    for (path, code) in &sources {
        for name in code.lines().filter_map(definition) {
            let other = homes.insert(name, path);
            assert!(other.is_none_or(|other| other == path), "{name} has two meanings");
        }
    }
    let used_by = |code| imports(code).filter_map(|name| Some((*homes.get(name)?).clone()));
    sources.iter().map(|(path, code)| (path.clone(), used_by(code).collect())).collect()
}

fn imports_between_folders(files: &Graph) -> Graph {
    let folder = |path: &PathBuf| PathBuf::from(path.iter().next().unwrap());
    let mut folders = Graph::new();
    for (file, used) in files {
        let others = used.iter().map(folder).filter(|other| *other != folder(file));
        folders.entry(folder(file)).or_default().extend(others);
    }
    folders
}

/// What is left after taking away, again and again, all that imports nothing.
fn cycles(mut graph: Graph) -> Graph {
    while let Some(leaf) = graph.keys().find(|&node| graph[node].is_empty()).cloned() {
        graph.remove(&leaf);
        for used in graph.values_mut() {
            used.remove(&leaf);
        }
    }
    graph
}

#[test]
fn the_core_has_no_circular_imports() {
    let mut files = imports_between_files();
    assert_eq!(cycles(files.clone()), Graph::new());
    assert_eq!(cycles(imports_between_folders(&files)), Graph::new());

    // One import the wrong way would be seen.
    files.get_mut(Path::new("variables/bounds.rs")).unwrap().insert("evaluator/mod.rs".into());
    assert_ne!(cycles(files), Graph::new());
}
