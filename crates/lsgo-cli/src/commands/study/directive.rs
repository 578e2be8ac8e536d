//! Options of `sbatch`: from what a user typed to the `#SBATCH` lines of a script.
//!
//! No shell reads such a line. `sbatch` splits it at blanks and cuts it at `#`, except within
//! quotes, and takes the character after a backslash as it is.

use std::fmt;

use anyhow::{Result, ensure};

/// The short options that take no value. Another may follow them at once, as in `-Hc4`.
const FLAGS: &str = "HOQVWhsuv";

/// All spellings of one option.
#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) long: &'static str,
    /// `sbatch` takes any start of the long name that no other option has. This is the shortest.
    pub(super) shortest: &'static str,
    pub(super) letter: Option<char>,
}

/// One option. It displays as it must stand after `#SBATCH`.
#[derive(Debug, Clone)]
pub(super) struct Directive {
    /// As it was typed, with its hyphens.
    name: String,
    separator: &'static str,
    pub(super) value: String,
}

impl Directive {
    pub(super) fn new(name: Name, value: impl ToString) -> Self {
        let value = value.to_string();
        let separator = if value.is_empty() { "" } else { "=" };
        Self { name: format!("--{}", name.long), separator, value }
    }

    /// The options in `text`. A value reaches to the next word that begins like an option, and
    /// needs quotes only if it holds such a word.
    pub(super) fn parse_all(text: &str) -> Result<Vec<Self>> {
        ensure!(
            begins_like_option(text) && !text.contains(char::is_control),
            "--sbatch takes one line such as --time=2:00:00, not '{}'",
            text.escape_debug()
        );
        let mut directives = Vec::new();
        let mut rest = text.to_owned();
        while !rest.is_empty() {
            let (name, after) = split_name(&rest);
            let is_flag = name.len() == 2 && FLAGS.contains(&name[1..]);
            if is_flag && after.starts_with(|c: char| c.is_ascii_alphabetic()) {
                directives.push(Self {
                    name: name.to_owned(),
                    separator: "",
                    value: String::new(),
                });
                rest = format!("-{after}");
                continue;
            }
            let assigned = after.strip_prefix('=').filter(|_| name.starts_with("--"));
            let (value, next) = split_value(assigned.unwrap_or(after));
            let separator = match assigned {
                Some(_) => "=",
                None if after.starts_with(' ') && !value.is_empty() => " ",
                None => "",
            };
            directives.push(Self { name: name.to_owned(), separator, value });
            rest = next.to_owned();
        }
        Ok(directives)
    }

    pub(super) fn is(&self, name: Name) -> bool {
        match self.name.strip_prefix("--") {
            Some(long) => long.starts_with(name.shortest) && name.long.starts_with(long),
            None => self.name.chars().nth(1) == name.letter,
        }
    }
}

fn begins_like_option(text: &str) -> bool {
    let name = text.strip_prefix("--").or_else(|| text.strip_prefix('-'));
    name.is_some_and(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// For a `text` that begins like an option.
fn split_name(text: &str) -> (&str, &str) {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    let long = || text.find(|c| !is_in_name(c)).unwrap_or(text.len());
    text.split_at(if text.starts_with("--") { long() } else { 2 })
}

/// The value at the start of `text`, and the options after it. A quotation mark counts only if it
/// opens the value or follows `=`, and is closed; any other is the user's text, as in `Bob's`.
fn split_value(text: &str) -> (String, &str) {
    let mut value = String::new();
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        let after = &rest[character.len_utf8()..];
        let word = rest.trim_start_matches(' ');
        let may_open =
            matches!(character, '"' | '\'') && (value.is_empty() || value.ends_with('='));
        if character == ' ' && (word.is_empty() || begins_like_option(word)) {
            return (value, word);
        } else if character == ' ' && value.is_empty() {
            rest = word;
        } else if may_open && let Some((quoted, next)) = after.split_once(character) {
            value.push_str(quoted);
            rest = next;
        } else {
            value.push(character);
            rest = after;
        }
    }
    (value, "")
}

impl fmt::Display for Directive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut value = String::new();
        for character in self.value.chars() {
            // Anywhere in a line, these words would begin a heterogeneous job's next part.
            let ends_keyword = character.eq_ignore_ascii_case(&'b')
                && ["hetjo", "packjo"].iter().any(|start| ends_ignoring_case(&value, start));
            if matches!(character, '"' | '\\') || ends_keyword {
                value.push('\\');
            }
            value.push(character);
        }
        let is_plain = !value.contains(|c: char| c.is_whitespace() || "\"'#\\".contains(c));
        let quote = if is_plain { "" } else { "\"" };
        write!(f, "{}{}{quote}{value}{quote}", self.name, self.separator)
    }
}

fn ends_ignoring_case(text: &str, end: &str) -> bool {
    let tail = text.get(text.len().saturating_sub(end.len())..);
    tail.is_some_and(|tail| tail.eq_ignore_ascii_case(end))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn lines(text: &str) -> Vec<String> {
        Directive::parse_all(text).unwrap().iter().map(ToString::to_string).collect()
    }

    #[test]
    fn a_value_is_quoted_where_sbatch_would_cut_it() {
        for (typed, line) in [
            ("--time=2:00:00", "--time=2:00:00"),
            ("--exclusive ", "--exclusive"),
            ("--nice=-5", "--nice=-5"),
            ("--partition short", "--partition short"),
            ("--job-name=my study", r#"--job-name="my study""#),
            ("--job-name='my study'", r#"--job-name="my study""#),
            ("-J my - study", r#"-J "my - study""#),
            ("-Jmy study", r#"-J"my study""#),
            ("--comment=run#3", r#"--comment="run#3""#),
            ("--comment=it's Bob's", r#"--comment="it's Bob's""#),
            (r#"--comment=a "b" c\d"#, r#"--comment="a \"b\" c\\d""#),
            (r#"--comment="use -O3""#, r#"--comment="use -O3""#),
            ("--job-name=HetJob", r#"--job-name="HetJo\b""#),
        ] {
            assert_eq!(lines(typed), [line]);
        }
    }

    #[test]
    fn one_text_may_hold_several_options() {
        assert_eq!(
            lines("-Hc4 --hold --job-name=a b  -p short"),
            ["-H", "-c4", "--hold", r#"--job-name="a b""#, "-p short"]
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn any_text_is_refused_or_gives_lines_with_closed_quotes(text in "-[-aHcé='\" #\\\\]{0,12}") {
            for directive in Directive::parse_all(&text).unwrap_or_default() {
                let line = directive.to_string().replace(r"\\", "").replace("\\\"", "");
                prop_assert!([0, 2].contains(&line.matches('"').count()), "{line}");
            }
        }
    }
}
