//! The check on a workspace of two small libraries, of which `upper` may use `lower`.

use std::fs;
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;

use super::{link, rustdoc, signatures};

const LIBRARY: &str = "
    pub struct Plot { pub width: u32, marks: Vec<u8> }
    impl Plot {
        pub fn new(width: u32) -> Self { loop {} }
        pub fn title(&self) -> &str { loop {} }
        pub fn add<T: Into<f64>>(&mut self, x: T) {}
    }
    impl From<u8> for Plot { fn from(_: u8) -> Self { loop {} } }
    impl Iterator for Plot { type Item = i8; fn next(&mut self) -> Option<Self::Item> { None } }
    pub enum Mark { Dot(f32), Line { length: u16 } }
    pub trait Draw { fn draw(&self, plot: &mut Plot) -> Option<Mark>; }
    pub fn each(visit: impl Fn(&Plot) -> bool) {}
    #[non_exhaustive] pub enum Unit { Point }
    pub struct Size { pub across: u8 }
    impl<'a> View<'a> { pub fn cut<'b>(&'b self) -> &'b u8 { self.0 } }
    impl<'a> View<'a> { pub fn all(&self) -> &'a u8 { self.0 } }
    pub struct View<'a>(&'a u8);
    pub const fn zero() {}
    pub const LIMIT: usize = 1;
    #[doc(hidden)] pub fn joint(_: i16) {}
";

const MOVED: &str = "pub use lower::{Draw, LIMIT, Mark, Plot, Size, Unit, View, each, zero};";

static RELEASE: LazyLock<Value> = LazyLock::new(|| described("", LIBRARY));

fn described(lower: &str, upper: &str) -> Value {
    let workspace = TempDir::new().unwrap();
    let root = workspace.path();
    let manifest = "[workspace]\nresolver = '3'\nmembers = ['lower', 'upper']";
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    for (name, source, needs) in [("lower", lower, ""), ("upper", upper, "lower.path = '../lower'")]
    {
        let package = format!("name = '{name}'\nversion = '0.1.0'\nedition = '2024'");
        let manifest = format!("[package]\n{package}\n[dependencies]\n{needs}");
        fs::create_dir_all(root.join(name).join("src")).unwrap();
        fs::write(root.join(name).join("Cargo.toml"), manifest).unwrap();
        fs::write(root.join(name).join("src/lib.rs"), format!("#![allow(warnings)]{source}"))
            .unwrap();
    }
    link::link(&rustdoc::describe(root, &root.join("target")).unwrap()).unwrap()
}

fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(LIBRARY.to_owned(), |source, (old, new)| {
        assert!(source.contains(old), "{old}");
        source.replace(old, new)
    })
}

fn changes(present: &Value) -> Vec<String> {
    signatures::compare(&RELEASE, present).changes.iter().map(ToString::to_string).collect()
}

/// Makes each edit, of old text into new, and expects one change with the third text for each.
#[track_caller]
fn assert_found(breaks: &[(&str, &str, &str)]) {
    let edits: Vec<_> = breaks.iter().map(|&(old, new, _)| (old, new)).collect();
    let found = changes(&described(&edited(&edits), MOVED));
    assert_eq!(found.len(), breaks.len(), "{found:#?}");
    for (_, _, expected) in breaks {
        assert!(found.iter().any(|change| change.contains(expected)), "{expected} in {found:#?}");
    }
}

/// Everything is in a private module of the other crate, and much is spelled differently.
fn rearranged() -> Value {
    let source = edited(&[
        ("new(width: u32) -> Self", "new(pixels: u32) -> Plot"),
        ("add<T: Into<f64>>(&mut self, x: T)", "add<X>(&mut self, x: X) where X: Into<f64>"),
        ("Vec<u8>", "String, pub height: u32"),
        ("impl<'a> View<'a> { pub fn cut", "impl View<'_> { pub fn cut"),
        ("{ Point }", "{ Point, Pixel }"),
        ("joint(_: i16)", "joint()"),
        ("Mark", "Symbol"),
        ("Option<Symbol>;", "Option<Symbol>; fn clear(&self) {}"),
    ]);
    let lower = format!("mod inner {{ {source} }} pub use inner::*; pub fn added() {{}}");
    described(&lower, &format!("{} pub type Mark = lower::Symbol;", MOVED.replace("Mark, ", "")))
}

#[test]
fn moving_renaming_and_adding_change_no_signature() {
    assert_eq!(changes(&rearranged()), [""; 0]);
    assert_eq!(changes(&described(LIBRARY, "pub use lower::*;")), [""; 0]);
}

#[test]
fn every_changed_type_is_found_also_after_a_move() {
    assert_found(&[
        ("pub width: u32", "pub width: u64", "Plot::width"),
        ("new(width: u32)", "new(width: usize)", "Plot::new"),
        ("title(&self) -> &str", "title(&self) -> String", "Plot::title"),
        ("T: Into<f64>", "T: Into<f64> + Copy", "Plot::add"),
        ("From<u8> for Plot { fn from(_: u8)", "From<u16> for Plot { fn from(_: u16)", "From<u8>"),
        ("all(&self) -> &'a u8", "all(&self) -> &u8", "View::all"),
        ("Item = i8", "Item = i64", "Plot::Item"),
        ("Dot(f32)", "Dot(f64)", "Mark::Dot::0"),
        ("length: u16", "length: u8", "Mark::Line::length"),
        ("plot: &mut Plot", "plot: &Plot", "Draw::draw"),
        ("-> bool", "-> u8", "upper::each"),
        ("LIMIT: usize", "LIMIT: u64", "upper::LIMIT"),
    ]);
}

#[test]
fn whatever_is_removed_or_newly_required_is_found() {
    assert_found(&[
        ("pub fn title", "fn title", "Plot::title"),
        ("Option<Mark>;", "Option<Mark>; fn clear(&self);", "with clear"),
        ("Dot(f32),", "Dot(f32), Cross,", "with Cross"),
        ("across: u8", "across: u8, pub down: u8", "with down"),
        ("Vec<u8>", "std::sync::MutexGuard<'static, u8>", "Send for upper::Plot"),
        ("const fn zero", "fn zero", "was const"),
    ]);
    assert_found(&[
        ("Option<Mark>;", "Option<Mark>; fn any<T>(&self) {}", "usable as dyn"),
        ("pub enum Mark", "#[non_exhaustive] pub enum Mark", "Mark\n  was exhaustive"),
        ("across: u8", "across: u8, down: u8", "Size\n  was exhaustive"),
    ]);
}

#[test]
fn a_path_that_is_dropped_or_hidden_is_gone() {
    let upper = "pub use lower::{Draw, Mark, Plot, Size, Unit, View, zero}; #[doc(hidden)] pub use lower::each;";
    let found = changes(&described(LIBRARY, upper));
    assert_eq!(found.len(), 2, "{found:#?}");
    assert_eq!(found[0], "upper::LIMIT\n  was constant: usize\n  is  gone");
}
