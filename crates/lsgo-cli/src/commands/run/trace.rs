//! The turns of a run, for `--details`.

use lsgo_core::Turn;
use serde_json::{Value, json};

use crate::format;

/// Of a longer trace, the text has so many turns from each end.
const SHOWN_AT_EACH_END: usize = 100;

const ALIGNMENT: &str = "rrllrlrr";

pub(super) fn json(turn: &Turn) -> Value {
    json!({
        "start": turn.start,
        "evaluations": turn.evaluations,
        "method": turn.method,
        "reason": turn.reason.to_string(),
        "variables": turn.variables,
        "first_variable": turn.first_variable,
        "gain": turn.gain,
        "noise": turn.noise,
    })
}

/// A table of the `turns`, if there are any. The variables have these `names`, or none.
pub(super) fn text(turns: &[Turn], names: &[String]) -> Option<String> {
    if turns.is_empty() {
        return None;
    }
    let titles =
        ["start", "evaluations", "method", "reason", "variables", "first", "gain", "noise"];
    let mut rows = vec![titles.map(str::to_owned).to_vec()];
    let left_out = turns.len().saturating_sub(2 * SHOWN_AT_EACH_END);
    let row = |turn| row(turn, names);
    if left_out == 0 {
        rows.extend(turns.iter().map(row));
        return Some(format::table(ALIGNMENT, &rows));
    }
    rows.extend(turns[..SHOWN_AT_EACH_END].iter().map(row));
    rows.push(vec!["...".to_owned()]);
    rows.extend(turns[SHOWN_AT_EACH_END + left_out..].iter().map(row));
    let table = format::table(ALIGNMENT, &rows);
    Some(format!(
        "{table}\n  --json also has the {} between",
        format::counted(left_out as u64, "turn")
    ))
}

fn row(turn: &Turn, names: &[String]) -> Vec<String> {
    let first = match names.get(turn.first_variable) {
        Some(name) => format::printable(name),
        None => format!("x{}", turn.first_variable),
    };
    vec![
        format::count(turn.start),
        format::count(turn.evaluations),
        turn.method.to_owned(),
        turn.reason.to_string(),
        format::count(turn.variables as u64),
        first,
        format::value(turn.gain),
        format::value(turn.noise),
    ]
}

#[cfg(test)]
mod tests {
    use lsgo_core::Reason;

    use super::*;

    #[test]
    fn a_long_trace_shows_both_ends_and_counts_the_rest() {
        let turn = |start| Turn::new("lbfgs", Reason::Best, &[1, 2], start);
        let turns: Vec<_> = (0..203).map(turn).collect();
        let text = text(&turns, &["a", "tip"].map(String::from)).unwrap();
        let rows: Vec<Vec<_>> =
            text.lines().map(|line| line.split_whitespace().collect()).collect();
        assert_eq!(rows[1][..6], ["0", "0", "lbfgs", "best", "2", "tip"]);
        assert_eq!([100, 101, 102, 201].map(|row| rows[row][0]), ["99", "...", "103", "202"]);
        assert!(text.ends_with("the 3 turns between"), "{text}");
    }
}
