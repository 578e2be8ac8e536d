//! The start of a journal: what identifies its run.
//!
//! A sealed preamble has the magic text, the format and the length of the sealed description that
//! follows. Two slots for the best point come next, and then the records.
//!
//! Format 2 ends the description with the form of the answers. That of format 1 is always a value,
//! and its records are the same, so such a journal is continued as it is.

use std::fs::File;

use super::error::{FORMAT, JournalFault};
use super::storage::{SEAL, numbers, put_numbers, read_at, seal, unseal};
use crate::answer::{Goal, Layout};
use crate::{Bounds, Constraints, Form};

const MAGIC: &[u8; 16] = b"lsgo journal\r\n\x1a\0";
const PREAMBLE: usize = MAGIC.len() + 4 + 8 + SEAL;

/// The first format that records the form.
const FORMAT_WITH_FORM: u32 = 2;

#[derive(Debug, Clone)]
pub(super) struct Header {
    pub(super) seed: u64,
    /// The first budget. Records may raise it.
    pub(super) budget: u64,
    pub(super) goal: Goal,
    pub(super) bounds: Bounds,
    /// The starting point, or nothing.
    pub(super) start: Vec<f64>,
    pub(super) settings: Vec<(String, String)>,
    pub(super) labels: Vec<(String, String)>,
}

impl Header {
    /// The numbers in the best answer and its point together.
    pub(super) fn best_size(&self) -> usize {
        self.goal.layout.width() + self.bounds.dimension()
    }

    /// The bytes of a slot: an answer, its point and a checksum.
    pub(super) fn slot_size(&self) -> usize {
        8 * self.best_size() + SEAL
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let constraints = self.goal.layout.constraints();
        let inequalities = constraints.inequalities() as u64;
        let equalities = constraints.equalities() as u64;
        let mut body = Vec::new();
        for count in [self.seed, self.budget, inequalities, equalities] {
            body.extend(count.to_le_bytes());
        }
        put_numbers(&mut body, &[self.goal.sign, constraints.tolerance()]);
        for list in [self.bounds.lower(), self.bounds.upper(), &self.start] {
            body.extend((8 * list.len() as u64).to_le_bytes());
            put_numbers(&mut body, list);
        }
        for pairs in [&self.settings, &self.labels] {
            body.extend((pairs.len() as u64).to_le_bytes());
            for text in pairs.iter().flat_map(|(name, value)| [name, value]) {
                body.extend((text.len() as u64).to_le_bytes().into_iter().chain(text.bytes()));
            }
        }
        for count in code_of(self.goal.layout.form()) {
            body.extend(count.to_le_bytes());
        }
        seal(&mut body, 0);
        let mut bytes =
            [&MAGIC[..], &FORMAT.to_le_bytes(), &(body.len() as u64).to_le_bytes()].concat();
        seal(&mut bytes, 0);
        [bytes, body].concat()
    }

    /// The header of a file of `length` bytes, and where it ends.
    pub(super) fn read(file: &File, length: u64) -> Result<(Self, u64), JournalFault> {
        let mut preamble = vec![0; length.min(PREAMBLE as u64) as usize];
        read_at(file, 0, &mut preamble)?;
        if !preamble.starts_with(MAGIC) {
            return Err(if length == 0 { JournalFault::Empty } else { JournalFault::NotAJournal });
        }
        let fields = unseal(&preamble).and_then(|fields| fields.strip_prefix(MAGIC));
        let (format, rest) =
            fields.and_then(<[u8]>::split_first_chunk).ok_or(JournalFault::Damaged)?;
        let format = u32::from_le_bytes(*format);
        if !(1..=FORMAT).contains(&format) {
            return Err(JournalFault::Format(format));
        }
        let size = Fields(rest).count().ok_or(JournalFault::Damaged)?;
        if size > length - PREAMBLE as u64 {
            return Err(JournalFault::Empty);
        }
        let mut body = vec![0; size as usize];
        read_at(file, PREAMBLE as u64, &mut body)?;
        let header = unseal(&body).and_then(|body| Self::parse(Fields(body), format));
        Ok((header.ok_or(JournalFault::Damaged)?, PREAMBLE as u64 + size))
    }

    fn parse(mut fields: Fields<'_>, format: u32) -> Option<Self> {
        let seed = fields.count()?;
        let budget = fields.count()?;
        let constraints = Constraints::new(fields.size()?, fields.size()?).ok()?;
        let sign = f64::from_bits(fields.count()?);
        let tolerance = f64::from_bits(fields.count()?);
        let bounds = Bounds::new(fields.numbers()?, fields.numbers()?).ok()?;
        let constraints = constraints.with_tolerance(tolerance).ok()?;
        let start = fields.numbers()?;
        let settings = fields.pairs()?;
        let labels = fields.pairs()?;
        let form = if format >= FORMAT_WITH_FORM { fields.form()? } else { Form::Value };
        let maximizes = sign < 0.0;
        form.check(maximizes).ok()?;
        let goal = Goal::new(maximizes, Layout::new(constraints, form, bounds.dimension()));
        Some(Self { seed, budget, goal, bounds, start, settings, labels })
    }

    /// Names the first thing in which a `given` run differs from this one, its budget aside.
    pub(super) fn require_same(&self, given: &Self) -> Result<(), JournalFault> {
        let both = [self, given];
        let compare = |name: &str, [recorded, given]: [String; 2]| match recorded == given {
            true => Ok(()),
            false => Err(JournalFault::Differs { name: name.to_owned(), recorded, given }),
        };
        for (name, _) in self.settings.iter().chain(&given.settings) {
            let value = |header: &Self| {
                let setting = header.settings.iter().find(|(other, _)| other == name);
                setting.map_or("unset".to_owned(), |(_, value)| value.clone())
            };
            compare(name, both.map(value))?;
        }
        type Fact = fn(&Header) -> String;
        let facts: [(_, Fact); 8] = [
            ("number of variables", |h| h.bounds.dimension().to_string()),
            ("answer", |h| h.goal.layout.form().to_string()),
            ("seed", |h| h.seed.to_string()),
            ("aim", |h| if h.goal.sign < 0.0 { "to maximize" } else { "to minimize" }.to_owned()),
            ("number of inequalities", |h| h.goal.layout.constraints().inequalities().to_string()),
            ("number of equalities", |h| h.goal.layout.constraints().equalities().to_string()),
            ("tolerance", |h| format!("{:?}", h.goal.layout.constraints().tolerance())),
            ("starting point", |h| if h.start.is_empty() { "unset" } else { "given" }.to_owned()),
        ];
        facts.into_iter().try_for_each(|(name, fact)| compare(name, both.map(fact)))?;
        for (name, lists) in [
            ("lower bound", both.map(|header| header.bounds.lower())),
            ("upper bound", both.map(|header| header.bounds.upper())),
            ("start", both.map(|header| &header.start[..])),
        ] {
            if let Some(at) = lists[0].iter().zip(lists[1]).position(|(a, b)| a != b) {
                compare(
                    &format!("{name} of variable {at}"),
                    lists.map(|list| format!("{:?}", list[at])),
                )?;
            }
        }
        Ok(())
    }
}

/// The kind of a `form` and its count, as [`Fields::form`] reads them.
fn code_of(form: Form) -> [u64; 2] {
    match form {
        Form::Value => [0, 0],
        Form::Residuals(count) => [1, count as u64],
        Form::Terms(count) => [2, count as u64],
        Form::Gradient => [3, 0],
    }
}

/// The bytes that are still to be read.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn count(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?))
    }

    fn size(&mut self) -> Option<usize> {
        self.count()?.try_into().ok()
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let size = self.size()?;
        self.0.split_off(..size)
    }

    fn numbers(&mut self) -> Option<Vec<f64>> {
        Some(numbers(self.bytes()?).collect())
    }

    fn form(&mut self) -> Option<Form> {
        let kind = self.count()?;
        let count = self.size()?;
        let forms = [Form::Value, Form::Residuals(count), Form::Terms(count), Form::Gradient];
        forms.into_iter().find(|&form| code_of(form)[0] == kind)
    }

    fn pairs(&mut self) -> Option<Vec<(String, String)>> {
        let count = self.count()?;
        let mut text = || String::from_utf8(self.bytes()?.to_vec()).ok();
        (0..count).map(|_| Some((text()?, text()?))).collect()
    }
}
