"""What the user's functions return, as the numbers of an answer."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._settings import Array, Form, reals

# SciPy's values of `jac` that ask for differences.
DIFFERENCES = ("2-point", "3-point", "cs")


def asks_for_differences(jac: Any) -> bool:
    """Whether `jac` is one of SciPy's ways to say that there are no derivatives."""
    return jac is None or jac is False or (isinstance(jac, str) and jac in DIFFERENCES)


def form_for(terms: Any, jac: Any) -> Form:
    """The form that these arguments of `minimize` announce."""
    if not isinstance(terms, bool | np.bool_):
        raise TypeError(f"terms must be True or False, not {terms!r}; a call shows their number")
    if asks_for_differences(jac):
        return "terms" if terms else "value"
    if jac is not True and not callable(jac):
        raise TypeError(f"jac must be a function, True or None, not {reprlib.repr(jac)}")
    if terms:
        raise ValueError("terms and jac exclude each other: give the terms, or their sum with jac")
    return "gradient"


@dataclass(frozen=True)
class WithGradient:
    """A function and its gradient as one function. An executor may pickle it."""

    function: Callable[..., Any]
    gradient: Callable[..., Any]

    def __call__(self, x: Array, *args: Any) -> tuple[Any, Any]:
        """The function gets a copy, since it may change its argument."""
        return self.function(x.copy(order="K"), *args), self.gradient(x, *args)


def laid_out(points: Array, layout: str | None) -> Array:
    """The rows of `points` as the user's functions get them. Without a `layout`, there is one."""
    return points[0] if layout is None else points.T if layout == "columns" else points


def count_points(x: Array, layout: str | None) -> int:
    """`x` is one point, or a batch in the given `layout`."""
    return 1 if layout is None else int(x.shape[layout == "columns"])


def as_value(result: Any) -> float:
    """The one real number that an objective has returned."""
    if isinstance(result, str | bytes) or result is None or np.iscomplexobj(result):
        raise TypeError(f"the objective must return a real number, not {result!r}")
    if isinstance(result, np.ndarray | list | tuple):
        if np.size(result) != 1:
            raise ValueError(
                f"the objective must return one number, not shape {np.shape(result)}; "
                "for the parts of a sum, use terms=True"
            )
        return as_value(np.asarray(result).item())
    return float(result)


def as_values(result: Any, x: Array, layout: str | None) -> Array:
    """The value for each point of `x`."""
    if layout is None:
        return np.array([as_value(result)])
    points = count_points(x, layout)
    values = reals("the objective's values", result)
    if values.size != points:
        hint = "; for one point a row, use vectorized='rows'" * (layout == "columns")
        raise ValueError(
            f"the objective got {points} points as the {layout} of the shape {x.shape} "
            f"and must return a value for each, not the shape {values.shape}{hint}"
        )
    return values.ravel()


def as_table(what: str, result: Any, points: int, layout: str | None) -> Array:
    """A row for each of so many `points`, from a function that returns some numbers for each."""
    values = reals(what, result)
    values = values.T if layout == "columns" else values
    if points > 1 and values.shape[:1] != (points,):
        raise ValueError(
            f"a vectorized function must return {what} for each of {points} {layout}, "
            f"but it returned the shape {np.shape(result)}"
        )
    return values.reshape(points, -1)


def with_gradients(result: Any, x: Array, layout: str | None) -> Array:
    """A row with the value and the gradient for each point of `x`."""
    if not isinstance(result, tuple | list) or len(result) != 2:
        raise TypeError(
            "with jac=True, the objective must return a pair of its value and its gradient, "
            f"not {reprlib.repr(result)}"
        )
    values = as_values(result[0], x, layout)
    gradients = reals("the gradient", result[1])
    # An axis of length 1 more or less cannot be mistaken.
    if gradients.shape != x.shape and gradients.squeeze().shape != x.squeeze().shape:
        raise ValueError(f"the gradient must have the shape of x, {x.shape}, not {gradients.shape}")
    gradients = gradients.reshape(x.shape)
    table = np.empty((len(values), 1 + x.size // len(values)))
    table[:, 0] = values
    table[:, 1:] = gradients.T if layout == "columns" else gradients
    return table


def as_numbers(form: Form, result: Any, x: Array, layout: str | None) -> Array:
    """A row for each point of `x`. It may share the memory of the objective's `result`."""
    if form == "value":
        return as_values(result, x, layout)[:, None]
    if form == "gradient":
        return with_gradients(result, x, layout)
    return as_table(f"the {form}", result, count_points(x, layout), layout)
