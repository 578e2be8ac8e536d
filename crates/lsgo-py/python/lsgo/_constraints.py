"""SciPy's kinds of constraint, as inequalities that hold at or below 0 and equalities."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._forms import as_table, laid_out
from ._settings import Array, LinearRow


def refuse_truth_values(values: Any) -> None:
    """They would count as 0 and 1, and tell nothing of the way to a feasible point."""
    items = values if isinstance(values, list | tuple) else [values]
    kinds = set(map(type, items))
    if all(issubclass(kind, float) for kind in kinds):
        return
    if any(np.asarray(item).dtype == bool for item in items):
        raise TypeError(
            "a constraint must give a number that tells how far it is from its limit, not True or "
            "False: return the difference of the two sides, such as x[0] - 1, not x[0] >= 1"
        )


@dataclass(frozen=True)
class Limits:
    """Those of some constraint values, and which of them are to be kept feasible."""

    lower: Array
    upper: Array
    is_kept: NDArray[np.bool_]

    @staticmethod
    def joined(parts: Sequence["Limits"]) -> "Limits":
        """Those of all `parts`, one after another."""
        return Limits(
            np.concatenate([np.empty(0), *(part.lower for part in parts)]),
            np.concatenate([np.empty(0), *(part.upper for part in parts)]),
            np.concatenate([np.empty(0, bool), *(part.is_kept for part in parts)]),
        )

    def kinds(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_], NDArray[np.bool_]]:
        """Which values have a lower limit, which an upper one, and which are equalities instead."""
        is_equal = self.lower == self.upper
        return np.isfinite(self.lower) & ~is_equal, np.isfinite(self.upper) & ~is_equal, is_equal


@dataclass(frozen=True)
class Constraint:
    """Limits on function(x, *args). Without a function they are on matrix @ x, or else on x."""

    index: int
    function: Callable[..., Any] | None
    args: tuple[Any, ...]
    matrix: Any
    limits: Limits

    def values(self, points: Array, layout: str | None) -> Array:
        """A row of values for each row of `points`."""
        x = laid_out(points, layout)
        if self.function is not None:
            result = self.function(x.copy(order="K"), *self.args)
            refuse_truth_values(result)
            return as_table("a constraint's values", result, len(points), layout)
        if self.matrix is None:
            return points
        product = self.matrix @ (x.T if layout == "rows" else x)
        return np.asarray(product, dtype=float).reshape(-1, len(points)).T

    def limits_at(self, point: Array, layout: str | None) -> Limits:
        """The limits of each value. The function is called at `point`, to count them."""
        size = self.values(point[None], layout).shape[1]
        given = self.limits
        if not {given.lower.size, given.upper.size, given.is_kept.size} <= {1, size}:
            raise ValueError(f"constraint {self.index} has {size} values, but not so many limits")
        if not np.all(given.lower <= given.upper):
            raise ValueError(f"constraint {self.index} has a lower limit that is above its upper")
        return Limits(
            np.resize(given.lower, size),
            np.resize(given.upper, size),
            np.resize(given.is_kept, size),
        )

    def linear_rows(self, dimension: int) -> Iterator[LinearRow]:
        """Those of a constraint without a function."""
        limits = self.limits_at(np.zeros(dimension), None)
        sides = zip(limits.lower.tolist(), limits.upper.tolist(), strict=True)
        for row, (terms, (lower, upper)) in enumerate(
            zip(self.terms(dimension), sides, strict=True)
        ):
            yield *terms, lower, upper, bool(limits.is_kept[row])

    def terms(self, dimension: int) -> Iterator[tuple[list[int], list[float]]]:
        """The variables in each row of the matrix, and their coefficients."""
        if self.matrix is None:
            yield from (([variable], [1.0]) for variable in range(dimension))
        elif hasattr(self.matrix, "tocsr"):
            rows = self.matrix.reshape(-1, dimension).tocsr()
            for part in map(slice, rows.indptr[:-1], rows.indptr[1:]):
                yield rows.indices[part].tolist(), rows.data[part].astype(float).tolist()
        else:
            for row in np.asarray(self.matrix, dtype=float).reshape(-1, dimension):
                yield np.flatnonzero(row).tolist(), row[row != 0].tolist()


def parse(index: int, given: Any, dimension: int) -> Constraint:
    """One of SciPy's dictionaries, `NonlinearConstraint`, `LinearConstraint` or `Bounds`."""
    if isinstance(given, Mapping):
        kind, args = str(given.get("type")).lower(), given.get("args", ())
        if kind not in ("eq", "ineq") or not callable(given.get("fun")):
            raise ValueError("a constraint needs a 'type' of 'eq' or 'ineq', and a callable 'fun'")
        upper = np.array(0.0 if kind == "eq" else np.inf)
        limits = Limits(np.array(0.0), upper, np.asarray(given.get("keep_feasible", False), bool))
        return Constraint(index, given["fun"], tuple(args), None, limits)
    if not hasattr(given, "lb"):
        raise TypeError(
            "a constraint must be {'type': 'ineq', 'fun': f} for f(x) >= 0, {'type': 'eq', "
            f"'fun': f}}, or SciPy's NonlinearConstraint or LinearConstraint, not {given!r}"
        )
    matrix = getattr(given, "A", None)
    if matrix is not None and matrix.shape[-1] != dimension:
        raise ValueError(f"a matrix has {matrix.shape[-1]} columns for {dimension} variables")
    limits = Limits(
        np.asarray(given.lb, dtype=float),
        np.asarray(given.ub, dtype=float),
        np.asarray(getattr(given, "keep_feasible", False), dtype=bool),
    )
    return Constraint(index, getattr(given, "fun", None), (), matrix, limits)


def parse_all(given: Any, dimension: int) -> list[Constraint]:
    """One constraint, a list of them, or None."""
    items = given if isinstance(given, list | tuple) else [] if given is None else [given]
    return [parse(index, item, dimension) for index, item in enumerate(items)]


class Constraints:
    """The constraints that are computed in Python, with the `limits` of each."""

    def __init__(self, parts: list[Constraint], limits: list[Limits]) -> None:
        self.parts = parts
        self.sizes = [each.lower.size for each in limits]
        self.limits = Limits.joined(limits)
        self.has_lower, self.has_upper, self.is_equal = self.limits.kinds()
        is_kept = self.limits.is_kept
        self.guards = np.flatnonzero(np.r_[is_kept[self.has_lower], is_kept[self.has_upper]])
        self.has_guards = self.guards.size > 0

    def table(self, points: Array, layout: str | None) -> Array:
        """The values of the inequalities and then of the equalities, with a row for each point."""
        if not self.parts:
            return np.empty((len(points), 0))
        parts = [part.values(points, layout) for part in self.parts]
        for part, values, size in zip(self.parts, parts, self.sizes, strict=True):
            if values.shape[1] != size:
                now = values.shape[1]
                raise ValueError(f"constraint {part.index} had {size} values, and now {now}")
        values = np.hstack(parts)
        lower, upper = self.limits.lower, self.limits.upper
        columns = [
            lower[self.has_lower] - values.compress(self.has_lower, axis=1),
            values.compress(self.has_upper, axis=1) - upper[self.has_upper],
            values.compress(self.is_equal, axis=1) - lower[self.is_equal],
        ]
        return np.hstack(columns)

    def allows(self, table: Array) -> NDArray[np.bool_]:
        """For each row of a `table`, whether all hold that are to be kept feasible. NaN fails."""
        return np.asarray((table[:, self.guards] <= 0).all(axis=1))
