//! Members and their values.

use std::ops::RangeBounds;

use ndarray::{Array2, ArrayView2, ArrayViewMut2};

use crate::{Bounds, Evaluator, InputError, Rng, SettingValue, Stop, Subspace, index_of_min};

/// A fixed number of members, one to a row, each with its latest value.
///
/// It starts with no variables. Its memory is reused when their number changes.
#[derive(Debug, Clone)]
pub struct Population {
    members: Array2<f64>,
    values: Vec<f64>,
}

impl From<usize> for Population {
    fn from(size: usize) -> Self {
        Self::new(size)
    }
}

impl Population {
    /// Room for `size` members.
    pub fn new(size: usize) -> Self {
        Self { members: Array2::zeros((size.min(isize::MAX as usize), 0)), values: Vec::new() }
    }

    /// The number of members.
    #[inline]
    pub fn size(&self) -> usize {
        self.members.nrows()
    }

    /// The number of variables.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.members.ncols()
    }

    /// The members, one to a row.
    pub fn members(&self) -> ArrayView2<'_, f64> {
        self.members.view()
    }

    /// The members, to change them. Their values are then stale.
    pub fn members_mut(&mut self) -> ArrayViewMut2<'_, f64> {
        self.members.view_mut()
    }

    /// One member.
    ///
    /// # Panics
    /// If there is no such member.
    #[inline]
    #[track_caller]
    pub fn member(&self, index: usize) -> &[f64] {
        self.members.row(index).to_slice().expect("rows are contiguous")
    }

    /// One member, to change it. Its value is then stale.
    ///
    /// # Panics
    /// If there is no such member.
    #[inline]
    #[track_caller]
    pub fn member_mut(&mut self, index: usize) -> &mut [f64] {
        self.members.row_mut(index).into_slice().expect("rows are contiguous")
    }

    /// The value of each member at the last evaluation; empty before the first.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The index of the member with the lowest value.
    pub fn best(&self) -> usize {
        index_of_min(&self.values)
    }

    /// The index of the member with the highest value, the last among equals.
    pub fn worst(&self) -> usize {
        let values = &self.values;
        (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
    }

    /// Overwrites a member and, if the population has been evaluated, its value.
    ///
    /// # Panics
    /// If there is no such member, or `member` has another length.
    #[inline]
    #[track_caller]
    pub fn replace(&mut self, index: usize, member: &[f64], value: f64) {
        self.member_mut(index).copy_from_slice(member);
        if let Some(stored) = self.values.get_mut(index) {
            *stored = value;
        }
    }

    /// Replaces each member by the one of `rivals` with the same index, if
    /// `wins(index, own value, rival's value)`.
    ///
    /// # Panics
    /// If the two have different shapes, or only `rivals` has been evaluated.
    #[inline]
    pub fn select(&mut self, rivals: &Self, mut wins: impl FnMut(usize, f64, f64) -> bool) {
        for (index, &value) in rivals.values.iter().enumerate() {
            if wins(index, self.values[index], value) {
                self.replace(index, rivals.member(index), value);
            }
        }
    }

    /// Draws uniform members in `space`. The first is the user's starting point, if there is one.
    pub fn draw(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let drawn = self.draw_within(space.bounds(), space.start(), rng);
        drawn.map_err(|error| space.refuse(error))
    }

    /// Like [`draw`](Self::draw), over all variables of the problem.
    pub fn draw_points(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let start = evaluator.start().map(|start| start.iter().copied());
        self.draw_within(evaluator.bounds(), start, rng).map_err(|error| evaluator.refuse(error))
    }

    /// Draws members unless there are some with the dimension of `space`.
    pub fn draw_if_needed(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.dimension() == space.dimension() { Ok(()) } else { self.draw(space, rng) }
    }

    /// Evaluates the members in `space`.
    pub fn evaluate(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        space.evaluate(self.members.view(), &mut self.values)
    }

    /// Evaluates members that have all variables of the problem.
    pub fn evaluate_points(&mut self, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        evaluator.evaluate_points(self.members.view(), &mut self.values)
    }

    /// The usual start of a phase: draws members if needed, and evaluates them in the context.
    pub fn refresh(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.draw_if_needed(space, rng)?;
        self.evaluate(space)
    }

    /// Like [`refresh`](Self::refresh), but values from an earlier phase stand.
    pub fn evaluate_if_new(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.draw_if_needed(space, rng)?;
        if self.values.is_empty() { self.evaluate(space) } else { Ok(()) }
    }

    /// Takes the size and the dimension of `other`. What the members hold is then unspecified.
    pub fn match_shape(&mut self, other: &Self) {
        self.reshape(other.size(), other.dimension());
    }

    /// Takes a new `size` and `dimension`. What the members hold is then unspecified.
    pub fn reshape(&mut self, size: usize, dimension: usize) {
        if self.members.dim() != (size, dimension) {
            self.refill((size, dimension), |entries| entries.resize(size * dimension, 0.0));
        }
    }

    /// Becomes a copy of some `columns` of `whole`, not yet evaluated.
    ///
    /// # Panics
    /// If `whole` has no such column.
    pub fn borrow_columns(&mut self, whole: &Self, columns: &[usize]) {
        self.refill((whole.size(), columns.len()), |entries| {
            for member in (0..whole.size()).map(|index| whole.member(index)) {
                entries.extend(columns.iter().map(|&column| member[column]));
            }
        });
    }

    /// Writes the members back to the `columns` of `whole` that they were borrowed from, which
    /// then has no values.
    ///
    /// # Panics
    /// If `whole` has no such column, or fewer members.
    pub fn return_columns(&self, whole: &mut Self, columns: &[usize]) {
        whole.values.clear();
        for index in 0..self.size() {
            let target = whole.member_mut(index);
            for (&column, &x) in columns.iter().zip(self.member(index)) {
                target[column] = x;
            }
        }
    }

    fn draw_within(
        &mut self,
        bounds: &Bounds,
        start: Option<impl Iterator<Item = f64>>,
        rng: &mut Rng,
    ) -> Result<(), InputError> {
        let members = self.size();
        InputError::require(members > 0, "the size of a population", "at least 1", 0)?;
        InputError::require_population(members, bounds.dimension())?;
        self.members = rng.points(members, bounds);
        self.values.clear();
        for (x, given) in self.member_mut(0).iter_mut().zip(start.into_iter().flatten()) {
            *x = given;
        }
        Ok(())
    }

    fn refill(&mut self, shape: (usize, usize), fill: impl FnOnce(&mut Vec<f64>)) {
        let (mut entries, _) = std::mem::take(&mut self.members).into_raw_vec_and_offset();
        entries.clear();
        fill(&mut entries);
        self.members = Array2::from_shape_vec(shape, entries).expect("the entries fill the shape");
        self.values.clear();
    }
}

/// A population is set by its size.
impl SettingValue for Population {
    type Limit = usize;

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        usize::parse(name, text).map(Self::new)
    }

    fn show(&self) -> String {
        self.size().show()
    }

    fn check(&self, name: &str, range: &impl RangeBounds<usize>) -> Result<(), InputError> {
        self.size().check(name, range)
    }
}
