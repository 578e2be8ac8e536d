//! A value for each variable, matched by name wherever the file has names.

mod across;
mod down;
mod json;
mod variables;

pub use self::variables::Variables;
use crate::error::Fault;
use crate::numbers::require_order;
use crate::{Error, Lines, Noted, Text, shown};

const FORMATS: &str = "a row or a column of numbers, a table with the columns name and value, \
    and JSON with the key best_point or with a number for each variable's name";

/// The values in the order of the file.
#[derive(Default)]
struct Entries {
    /// One for each value, or none.
    names: Vec<String>,
    values: Vec<f64>,
    notes: Vec<String>,
}

/// Reads a value for each of `dimension` variables, which have these `names` or none.
///
/// The file has a row or a column of numbers, perhaps below a line of names; or a name and a value
/// on each line; or JSON, as `lsgo run` saves it or as an object of numbers. Names are matched in any
/// order and letter case, and `x0`, `x1` and so on stand for the variables in their order.
/// The file may have [`Lines::MAX_BYTES`].
///
/// ```
/// use lsgo_input::{Lines, read_point};
///
/// let names = ["root", "tip"].map(String::from);
/// let lines = Lines::new("start.csv", "Tip;Root\n0,5;2\n".as_bytes());
/// assert_eq!(read_point(lines, 2, &names)?.value, [2.0, 0.5]);
/// # Ok::<(), lsgo_input::Error>(())
/// ```
pub fn read_point(
    lines: Lines<'_>,
    dimension: usize,
    names: &[String],
) -> Result<Noted<Vec<f64>>, Error> {
    let text = Text::read(lines.expecting(FORMATS), Lines::MAX_BYTES)?;
    text.exact()?;
    let numbers: Vec<_> = (0..dimension).map(|index| format!("x{index}")).collect();
    let named = Variables::new(names);
    let numbered = Variables::new(&numbers);
    let is_name = |name: &str| named.index(name).or_else(|| numbered.index(name)).is_some();

    let entries = if text.is_markup() {
        json::read(&text, is_name)?
    } else if let Some(entries) = down::with_header(&text)? {
        entries
    } else if let Some(entries) = down::pairs(&text, is_name)? {
        entries
    } else if let Some(entries) = across::named(&text, &named, dimension)? {
        entries
    } else if let Ok(Some(entries)) = across::named(&text, &numbered, dimension)
        && numbered.count_among(&entries.names) == dimension
    {
        entries
    } else {
        across::plain(&text, dimension, !names.is_empty())?
    };

    let is_numbered = numbered.count_among(&entries.names) == entries.names.len()
        && named.count_among(&entries.names) == 0;
    let point = if entries.names.is_empty() {
        by_position(entries.values, dimension)
    } else if is_numbered {
        numbered.arrange(&entries.names, &entries.values)
    } else if names.is_empty() {
        require_order(&entries.names).and_then(|()| by_position(entries.values, dimension))
    } else {
        named.arrange(&entries.names, &entries.values)
    };
    Ok(Noted::new(point.map_err(|fault| fault.at(text.name(), None))?, entries.notes))
}

fn by_position(values: Vec<f64>, dimension: usize) -> Result<Vec<f64>, Fault> {
    if values.len() == dimension {
        return Ok(values);
    }
    let found = shown::counted(values.len(), "value");
    let variables = shown::counted(dimension, "variable");
    Err(Fault::invalid(format_args!("the point has {found}, but the problem has {variables}")))
}
