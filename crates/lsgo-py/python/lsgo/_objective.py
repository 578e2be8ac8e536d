"""Calling the user's functions on a batch. An executor may pickle all of this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._constraints import Constraints
from ._settings import Array, reals


def as_value(result: Any) -> float:
    """The one real number that an objective has returned."""
    if isinstance(result, str | bytes) or result is None or np.iscomplexobj(result):
        raise TypeError(f"the objective must return a real number, not {result!r}")
    if isinstance(result, np.ndarray | list | tuple):
        if np.size(result) != 1:
            raise ValueError(f"the objective must return one number, not shape {np.shape(result)}")
        return as_value(np.asarray(result).item())
    return float(result)


def layout_of(vectorized: bool | str) -> str | None:
    """Whether the points of a batch are its "columns" or its "rows", if there are batches."""
    if vectorized not in (False, True, "columns", "rows"):
        raise ValueError(f"vectorized must be False, True or 'rows', not {vectorized!r}")
    return vectorized if isinstance(vectorized, str) else "columns" if vectorized else None


@dataclass(frozen=True)
class Objective:
    """The user's function with its arguments and constraints."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    layout: str | None
    constraints: Constraints

    def __call__(self, points: Array) -> Array:
        """The value and the constraint values for each row. Without a layout, there is one row."""
        x = points[0] if self.layout is None else points.T if self.layout == "columns" else points
        # The function may change its argument, and the constraints need it too.
        result = self.function(x.copy(order="K") if self.constraints.parts else x, *self.args)
        values = np.array([as_value(result)]) if self.layout is None else self.batch(result, x)
        columns = [values[:, None], *self.constraints.columns(x, self.layout)]
        return np.ascontiguousarray(np.hstack(columns))

    def batch(self, result: Any, x: Array) -> Array:
        """The values that a vectorized function has returned for `x`."""
        points = x.shape[self.layout == "columns"]
        values = reals("the objective's values", result)
        if values.size != points:
            hint = "; for one point a row, use vectorized='rows'" * (self.layout == "columns")
            raise ValueError(
                f"the objective got {points} points as the {self.layout} of the shape {x.shape} "
                f"and must return a value for each, not the shape {values.shape}{hint}"
            )
        return values.ravel()
