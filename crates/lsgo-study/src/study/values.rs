//! The values of a TOML text, each with its place for error messages.

use std::fmt::Display;

use lsgo_core::{find_by_name, parse_count};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Error;

/// The value of one key.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    text: &'a str,
    pub(super) key: &'a str,
    offset: usize,
    value: &'a DeValue<'a>,
}

/// The values of a table by their right names, in the order of the text.
pub(super) struct Table<'a>(Vec<Value<'a>>);

fn error_at(text: &str, offset: usize, message: impl Display) -> Error {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    Error::File { line, message: message.to_string() }
}

pub(super) fn parse(text: &str) -> Result<DeValue<'_>, Error> {
    let table = DeTable::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let start =
            text.get(..offset).and_then(|before| before.rfind('\n')).map_or(0, |end| end + 1);
        let is_typeset = text[start..]
            .lines()
            .next()
            .is_some_and(|line| line.contains(['\u{a0}', '“', '”', '‘', '’']));
        let hint =
            if is_typeset { " (this line has a no-break space or a curly quote)" } else { "" };
        error_at(text, offset, format_args!("{}{hint}", error.message()))
    })?;
    Ok(DeValue::Table(table.into_inner()))
}

impl<'a> Value<'a> {
    pub(super) fn root(text: &'a str, value: &'a DeValue<'a>) -> Self {
        Self { text, key: "the file", offset: 0, value }
    }

    pub(super) fn error(self, message: impl Display) -> Error {
        error_at(self.text, self.offset, message)
    }

    /// Gives an error this value's place.
    pub(super) fn blame<T>(self, result: Result<T, impl Display>) -> Result<T, Error> {
        result.map_err(|error| self.error(error))
    }

    fn mismatch(self, expected: &str) -> Error {
        self.error(format_args!(
            "{} must be {expected}, but here is a value of type {}",
            self.key,
            self.value.type_str()
        ))
    }

    fn inner(self, key: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { key, offset: value.span().start, value: value.get_ref(), ..self }
    }

    /// The items of a list. Anything else is a list of one.
    pub(super) fn items(self) -> Vec<Self> {
        match self.value {
            DeValue::Array(items) => items.iter().map(|item| self.inner(self.key, item)).collect(),
            _ => vec![self],
        }
    }

    pub(super) fn is_table(self) -> bool {
        self.value.is_table()
    }

    /// The entries of a table under the keys that the text gives them.
    pub(super) fn entries(self) -> Result<Vec<Self>, Error> {
        let DeValue::Table(table) = self.value else { return Err(self.mismatch("a table")) };
        let mut entries: Vec<_> =
            table.iter().map(|(key, value)| self.inner(key.get_ref(), value)).collect();
        entries.sort_by_key(|entry| entry.offset);
        Ok(entries)
    }

    /// A table that may have these `keys`, in any letter case.
    pub(super) fn table(self, keys: &[&'static str]) -> Result<Table<'a>, Error> {
        let mut table = Table(Vec::new());
        for entry in self.entries()? {
            let key =
                entry.blame(find_by_name("key", entry.key, keys.iter().map(|&key| (key, key))))?;
            if table.get(key).is_some() {
                return Err(entry.error(format_args!("{key} is given twice")));
            }
            table.0.push(Self { key, ..entry });
        }
        Ok(table)
    }

    pub(super) fn text(self) -> Result<&'a str, Error> {
        self.value.as_str().ok_or_else(|| self.mismatch("text in quotes"))
    }

    /// As a setting is written on the command line.
    pub(super) fn plain(self) -> Result<String, Error> {
        Ok(match self.value {
            DeValue::String(text) => text.to_string(),
            DeValue::Integer(number) if number.radix() == 10 => number.as_str().to_owned(),
            DeValue::Float(number) => number.as_str().to_owned(),
            DeValue::Boolean(flag) => flag.to_string(),
            DeValue::Array(_) => {
                self.items().into_iter().map(Self::plain).collect::<Result<Vec<_>, _>>()?.join("/")
            }
            _ => return Err(self.mismatch("a decimal number, text, true or false")),
        })
    }

    /// A whole number from `least` to `most`.
    pub(super) fn count(self, least: u64, most: u64) -> Result<u64, Error> {
        match self.blame(parse_count(self.key, &self.plain()?))? {
            count if count < least => {
                Err(self.error(format_args!("{} must be at least {least}, not {count}", self.key)))
            }
            count if count > most => {
                Err(self.error(format_args!("{} must be at most {most}, not {count}", self.key)))
            }
            count => Ok(count),
        }
    }
}

impl<'a> Table<'a> {
    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.0.iter().copied().find(|value| value.key == key)
    }

    /// The items under `key`; none if it is absent.
    pub(super) fn items(&self, key: &str) -> Vec<Value<'a>> {
        self.get(key).map(Value::items).unwrap_or_default()
    }
}
