"""The built-in problems and algorithms."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._native import Problem
from ._settings import count


def problem(
    name: str,
    dimension: int | None = None,
    instance: int = 0,
    *,
    shift: ArrayLike | None = None,
    distort: str | None = None,
) -> Problem:
    """A function of a suite, such as "cec2013:f8", as a fast callable.

    It takes one point, or a batch with one point a row. `dimension` scales its structure, and an
    `instance` above 0 redraws it. The official "cec2008:f2" needs the organizers' `shift`.
    `distort` adds noise, rounding or failures, such as "noise=1e-6,float32".
    """
    return Problem(
        name,
        None if dimension is None else count("dimension", dimension),
        count("instance", instance),
        None if shift is None else np.asarray(shift, dtype=float).ravel().tolist(),
        distort,
    )


def problems() -> list[str]:
    """The names that `problem` takes."""
    return _native.problems()


def algorithms() -> dict[str, str]:
    """The names that `minimize` takes as its `algorithm`, each with a summary."""
    return dict(_native.algorithms())
