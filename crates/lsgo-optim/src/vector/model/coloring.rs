//! Variables that share no row can move in one probe (Curtis, Powell and Reid, 1974).

use std::mem::replace;

/// For each of `dimension` variables, the `rows` that hold it.
pub(super) fn transpose<'a>(
    rows: impl Iterator<Item = (usize, &'a Vec<usize>)>,
    dimension: usize,
) -> Vec<Vec<usize>> {
    let mut columns = vec![Vec::new(); dimension];
    for (row, variables) in rows {
        variables.iter().for_each(|&j| columns[j].push(row));
    }
    columns
}

/// The order in which variables choose their colors: shared ones, and then the others from neighbor to
/// neighbor. That gives a shuffled band about as few colors as one in order.
fn choosing_order(rows: &[Vec<usize>], columns: &[Vec<usize>]) -> Vec<usize> {
    /// A variable is shared if it is in so many times the mean number of rows.
    const SHARED: usize = 4;
    let entries: usize = columns.iter().map(Vec::len).sum();
    let mut is_listed: Vec<bool> =
        columns.iter().map(|rows| rows.len() * columns.len() > SHARED * entries).collect();
    let mut order: Vec<usize> = (0..columns.len()).filter(|&j| is_listed[j]).collect();
    let mut is_visited = vec![false; rows.len()];
    let mut seeds: Vec<usize> = (0..columns.len()).filter(|&j| !columns[j].is_empty()).collect();
    seeds.sort_by_key(|&j| columns[j].len());
    for seed in seeds {
        let mut next = order.len();
        order.extend((!replace(&mut is_listed[seed], true)).then_some(seed));
        while let Some(&j) = order.get(next) {
            for &row in columns[j].iter().filter(|&&row| !replace(&mut is_visited[row], true)) {
                order.extend(
                    rows[row].iter().filter(|&&other| !replace(&mut is_listed[other], true)),
                );
            }
            next += 1;
        }
    }
    order
}

/// Sets of variables of which no row holds two. Those in no row are left out.
pub(super) fn color(rows: &[Vec<usize>], columns: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut colors: Vec<Vec<usize>> = Vec::new();
    let mut color_of = vec![None; columns.len()];
    // For each color, the last variable that had a neighbor of it.
    let mut barred_for: Vec<usize> = Vec::new();
    for j in choosing_order(rows, columns) {
        let neighbors = columns[j].iter().flat_map(|&row| &rows[row]);
        neighbors
            .filter_map(|&other| color_of[other])
            .for_each(|color: usize| barred_for[color] = j);
        let color = barred_for.iter().position(|&barred| barred != j).unwrap_or(colors.len());
        if color == colors.len() {
            colors.push(Vec::new());
            barred_for.push(j);
        }
        colors[color].push(j);
        color_of[j] = Some(color);
    }
    colors
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn colors_of(rows: &[Vec<usize>], dimension: usize) -> Vec<Vec<usize>> {
        color(rows, &transpose(rows.iter().enumerate(), dimension))
    }

    #[test]
    fn a_band_of_three_takes_three_colors_and_a_shared_variable_one_more() {
        let band: Vec<_> = (0..98).map(|j| vec![j, j + 1, j + 2]).collect();
        assert_eq!(colors_of(&band, 100).len(), 3);
        let shared: Vec<_> = band.iter().map(|row| [&row[..], &[100]].concat()).collect();
        assert_eq!(colors_of(&shared, 101).len(), 4);
    }

    proptest! {
        #[test]
        fn each_variable_of_a_row_has_a_color_of_its_own(
            rows in prop::collection::vec(prop::collection::btree_set(0..30usize, 0..6), 0..40),
        ) {
            let rows: Vec<Vec<usize>> = rows.into_iter().map(Vec::from_iter).collect();
            let colors = colors_of(&rows, 30);
            for row in &rows {
                let touched = colors.iter().filter(|color| color.iter().any(|j| row.contains(j)));
                prop_assert_eq!(touched.count(), row.len());
            }
        }
    }
}
