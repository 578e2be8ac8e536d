"""Calling the user's functions on a batch. An executor may pickle all of this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ._constraints import Constraints
from ._forms import as_numbers, laid_out
from ._settings import Array, Form

# For some points: a row of numbers for each at which the objective was called, a row of constraint
# values for each, and whether it was called.
Responses: TypeAlias = tuple[Array, Array, list[bool]]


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
    form: Form
    layout: str | None
    constraints: Constraints

    def __call__(self, points: Array) -> Responses:
        """The responses to the rows of `points`. Without a layout, there is one row."""
        if not self.constraints.has_guards:
            # The function may change its argument, and the constraints need it too.
            numbers = self.numbers(points.copy() if self.constraints.parts else points)
            return numbers, self.constraints.table(points, self.layout), [True] * len(points)
        table = self.constraints.table(points, self.layout)
        is_allowed = self.constraints.allows(table)
        numbers = self.numbers(points[is_allowed]) if is_allowed.any() else np.empty((0, 1))
        return numbers, table, is_allowed.tolist()

    def numbers(self, points: Array) -> Array:
        """They are copied, since the function may write its next result to the same array."""
        x = laid_out(points, self.layout)
        result = self.function(x, *self.args)
        return np.array(as_numbers(self.form, result, x, self.layout), order="C")
