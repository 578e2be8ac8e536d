//! An HTML page that needs no other file, no script and no network.

use std::fmt::{Display, Write};

use crate::text::html;

/// An HTML page in the style of the reports.
#[derive(Debug)]
pub struct Page(String);

impl Page {
    /// A page with only its `title`.
    pub fn new(title: &str) -> Self {
        let (title, style) = (html(title), include_str!("style.css"));
        Self(format!(
            "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n\
             <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
             <link rel=icon href=\"data:,\">\n<title>{title}</title>\n<style>\n{style}</style>\n<main>\n<h1>{title}</h1>\n"
        ))
    }

    /// Adds markup as it is.
    pub fn add(&mut self, markup: impl Display) {
        let _ = writeln!(self.0, "{markup}");
    }

    /// Adds an element that holds `text`. The `tag` may be followed by attributes.
    pub fn text(&mut self, tag: &str, text: &str) {
        let name = tag.split(' ').next().unwrap_or(tag);
        self.add(format_args!("<{tag}>{}</{name}>", html(text)));
    }

    /// Adds markup that is folded away under `summary`.
    pub fn fold(&mut self, summary: &str, markup: &str) {
        self.add(format_args!("<details><summary>{}</summary>\n{markup}</details>", html(summary)));
    }

    /// The whole document.
    pub fn finish(self) -> String {
        self.0 + "</main>\n</html>\n"
    }
}
