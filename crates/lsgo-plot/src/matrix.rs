//! Which pairs of variables share a group, found beside true.

use std::fmt::Write;

use crate::svg::Svg;

const SIDE: f64 = 400.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 58.0;

/// More variables than this share a row and a column.
const RESOLUTION: usize = 400;

/// What is known of a pair. Where pairs share a cell, the later kind shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pair {
    Apart,
    Itself,
    Missed,
    Mistaken,
    Together,
}

const KINDS: [(Pair, &str, &str); 4] = [
    (Pair::Together, "#0072B2", "interacting"),
    (Pair::Missed, "#F0E442", "missed"),
    (Pair::Mistaken, "#D55E00", "wrongly joined"),
    (Pair::Itself, "#999999", "alone"),
];

/// Draws the pairs that share a group of `found` and, if it is known, beside them the `truth`.
/// Groups list variables below `dimension`.
pub fn group_matrix(
    title: &str,
    dimension: usize,
    found: &[Vec<usize>],
    truth: Option<&[Vec<usize>]>,
) -> Svg {
    let reference = truth.unwrap_or(found);
    let true_group = owners(reference, dimension);
    let found_group = owners(found, dimension);
    let mut order: Vec<usize> = (0..dimension).collect();
    order.sort_by_key(|&variable| (true_group[variable], found_group[variable]));
    let (size, mut rows) = (dimension.min(RESOLUTION), vec![0; dimension]);
    order
        .iter()
        .enumerate()
        .for_each(|(place, &variable)| rows[variable] = place * size / dimension);

    let mark = |cells: &mut [Pair], groups: &[Vec<usize>], if_true: Pair| {
        for group in groups {
            let mut members: Vec<_> =
                group.iter().map(|&variable| (rows[variable], true_group[variable])).collect();
            members.sort_unstable();
            members.dedup();
            for (&(row, first), &(column, second)) in
                members.iter().flat_map(|a| members.iter().map(move |b| (a, b)))
            {
                let pair = if first == second && first != ALONE { if_true } else { Pair::Mistaken };
                cells[row * size + column] = cells[row * size + column].max(pair);
            }
        }
    };
    let blank: Vec<_> = (0..size * size)
        .map(|at| if at % (size + 1) == 0 { Pair::Itself } else { Pair::Apart })
        .collect();
    let (mut ours, mut theirs) = (blank.clone(), blank);
    mark(&mut ours, reference, Pair::Missed);
    mark(&mut ours, found, Pair::Together);
    mark(&mut theirs, reference, Pair::Together);

    let panels = &[("found", &ours), ("true", &theirs)][..1 + usize::from(truth.is_some())];
    let mut svg =
        Svg::new(title, MARGIN + panels.len() as f64 * (SIDE + MARGIN), TOP + SIDE + 62.0);
    svg.heading(MARGIN, title);
    for (index, (name, cells)) in panels.iter().enumerate() {
        draw_panel(&mut svg, MARGIN + index as f64 * (SIDE + MARGIN), name, cells, size);
    }
    svg.text(
        (MARGIN, TOP + SIDE + 18.0),
        "start",
        &format!("Both axes hold the {dimension} variables, ordered by group."),
    );
    for (index, (_, color, name)) in
        KINDS.iter().filter(|kind| ours.contains(&kind.0) || theirs.contains(&kind.0)).enumerate()
    {
        let (x, y) = (MARGIN + 130.0 * index as f64, TOP + SIDE + 42.0);
        svg.rectangle((x, y - 6.0), (12.0, 12.0), &format!("fill=\"{color}\""));
        svg.text((x + 18.0, y), "start", name);
    }
    svg
}

const ALONE: usize = usize::MAX;

fn owners(groups: &[Vec<usize>], dimension: usize) -> Vec<usize> {
    let mut owners = vec![ALONE; dimension];
    for (index, group) in groups.iter().enumerate() {
        group.iter().for_each(|&variable| owners[variable] = index);
    }
    owners
}

fn draw_panel(svg: &mut Svg, left: f64, name: &str, cells: &[Pair], size: usize) {
    svg.text((left + SIDE / 2.0, TOP - 12.0), "middle", name);
    for (kind, color, _) in KINDS {
        let mut path = String::new();
        for (y, row) in cells.chunks(size.max(1)).enumerate() {
            let mut x = 0;
            for run in row.chunk_by(PartialEq::eq) {
                if run[0] == kind {
                    let _ = write!(path, "M{x} {y}h{0}v1h-{0}z", run.len());
                }
                x += run.len();
            }
        }
        let scale = SIDE / size.max(1) as f64;
        svg.add(format_args!(
            "<path transform=\"translate({left} {TOP}) scale({scale})\" fill=\"{color}\" shape-rendering=\"crispEdges\" d=\"{path}\"/>"
        ));
    }
    svg.rectangle((left, TOP), (SIDE, SIDE), "fill=\"none\" stroke=\"#777\"");
}
