//! An order of rows and variables that brings a sparse matrix near its diagonal.

/// A row or a column with so many times the median's entries would join everything, and goes last.
const DENSE_OVER_MEDIAN: usize = 10;

/// The place of each variable, by a search in breadth (Cuthill and McKee, 1969).
pub(super) fn places_of_variables(rows: &[&[usize]], dimension: usize) -> Vec<usize> {
    let longest_row = sparse_limit(rows.iter().map(|row| row.len()), dimension);
    let mut columns = vec![Vec::new(); dimension];
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.len() <= longest_row) {
        row.iter().for_each(|&variable| columns[variable].push(index));
    }
    let longest_column = sparse_limit(columns.iter().map(Vec::len), rows.len());
    let (mut starts, last): (Vec<_>, Vec<_>) = (0..dimension)
        .partition(|&variable| (1..=longest_column).contains(&columns[variable].len()));
    // The ends of a chain have the fewest neighbors.
    let neighbors = |variable: usize| columns[variable].iter().map(|&row| rows[row].len()).sum();
    starts.sort_by_cached_key::<usize, _>(|&variable| neighbors(variable));

    let mut is_waiting = vec![false; dimension];
    starts.iter().for_each(|&variable| is_waiting[variable] = true);
    let mut is_followed = vec![false; rows.len()];
    let mut order = Vec::with_capacity(dimension);
    let mut visited = 0;
    for start in starts {
        order.extend(std::mem::take(&mut is_waiting[start]).then_some(start));
        while let Some(&variable) = order.get(visited) {
            visited += 1;
            for &row in &columns[variable] {
                if !std::mem::replace(&mut is_followed[row], true) {
                    order.extend(
                        rows[row].iter().filter(|&&at| std::mem::take(&mut is_waiting[at])),
                    );
                }
            }
        }
    }
    let mut places = vec![0; dimension];
    for (place, variable) in order.into_iter().chain(last).enumerate() {
        places[variable] = place;
    }
    places
}

/// The `rows` by the first of the `places` of their variables, with dense and empty ones last.
pub(super) fn sorted<'a>(rows: &[&'a [usize]], places: &[usize]) -> Vec<&'a [usize]> {
    let longest = sparse_limit(rows.iter().map(|row| row.len()), places.len());
    let mut rows = rows.to_vec();
    rows.sort_by_cached_key(|row| {
        let first = row.iter().map(|&variable| places[variable]).min();
        (row.is_empty(), row.len() > longest, first)
    });
    rows
}

/// The most entries that still count as sparse among lists of these `lengths`, which could each
/// have so many `places`.
fn sparse_limit(lengths: impl Iterator<Item = usize>, places: usize) -> usize {
    let mut lengths: Vec<_> = lengths.filter(|&length| length > 0).collect();
    lengths.sort_unstable();
    let median = lengths.get(lengths.len() / 2).copied().unwrap_or(0);
    // In a small matrix, one that is more than half full is dense too.
    (places / 2).clamp(median, DENSE_OVER_MEDIAN * median)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_chain_becomes_a_band_despite_a_dense_row_and_a_shared_variable() {
        let shared = 101;
        let link = |at: usize| vec![(at * 37 + 5) % 101, (at * 37 + 42) % 101, shared];
        let mut rows: Vec<_> = (0..100).map(link).collect();
        rows.push((0..=shared).collect());
        let rows: Vec<_> = rows.iter().map(Vec::as_slice).collect();
        let places = places_of_variables(&rows, shared + 1);
        assert_eq!(places[shared], shared);
        for (place, row) in sorted(&rows, &places)[..100].iter().enumerate() {
            assert_eq!(places[row[0]].min(places[row[1]]), place);
            assert_eq!(places[row[0]].abs_diff(places[row[1]]), 1);
        }
    }
}
