"""Entering the user's constraints in the settings of a run."""

import dataclasses
import hashlib

import numpy as np

from . import _native
from ._constraints import Constraint, Constraints, Limits
from ._settings import EVALUATIONS_PER_VARIABLE, Array, Settings

# The setting of a journal whose run computes linear constraints itself.
LINEAR_SETTING = "linear constraints"


def register(parts: list[Constraint], layout: str | None, settings: Settings) -> Constraints:
    """Hands the linear `parts` to the run, and returns the others, which it calls once."""
    recorded = settings.recorded
    # A journal of release 1 holds the values of linear constraints among those of the others.
    is_old = recorded is not None and LINEAR_SETTING not in dict(recorded["settings"])
    is_linear = [part.function is None and not is_old for part in parts]
    enter_linear([part for part in parts if is_linear[part.index]], settings)
    computed = [part for part in parts if not is_linear[part.index]]
    point = counting_point(settings, is_called=bool(computed))
    limits = [part.limits_at(point, layout) for part in parts]
    enter_limits(limits, is_linear, settings)
    settings.limits = digest(parts, Limits.joined(limits)) if parts else None
    return Constraints(computed, [limits[part.index] for part in computed])


def register_told(
    inequalities: int, equalities: int, linear: list[Constraint], settings: Settings
) -> None:
    """The same for a caller who tells the values of all constraints but the `linear` ones."""
    if any(part.function is not None for part in linear):
        raise TypeError("linear takes only LinearConstraint and Bounds; tell the values of others")
    if inequalities + equalities > _native.MAX_CONSTRAINTS:
        raise ValueError(f"the number of constraints must be at most {_native.MAX_CONSTRAINTS}")
    lower = np.repeat([-np.inf, 0.0], [inequalities, equalities])
    told = Limits(lower, np.zeros(lower.size), np.zeros(lower.size, bool))
    enter_linear(linear, settings)
    limits = [part.limits_at(np.zeros(len(settings.lower)), None) for part in linear]
    enter_limits([told, *limits], [False] + [True] * len(linear), settings)


def enter_linear(parts: list[Constraint], settings: Settings) -> None:
    """Enters the rows of their matrices."""
    settings.linear = [row for part in parts for row in part.linear_rows(len(settings.lower))]


def enter_limits(limits: list[Limits], is_linear: list[bool], settings: Settings) -> None:
    """Enters how many values the run is to be told, and where each of its own comes from."""
    has_lower, has_upper, is_equal = Limits.joined(limits).kinds()
    is_told = ~np.repeat(np.array(is_linear, bool), [each.lower.size for each in limits])
    linear_sides = (has_lower.astype(int) + has_upper) * ~is_told
    blocks = [
        np.flatnonzero(has_lower & is_told),
        np.flatnonzero(has_upper & is_told),
        np.repeat(np.arange(is_told.size), linear_sides),
        np.flatnonzero(is_equal & is_told),
        np.flatnonzero(is_equal & ~is_told),
    ]
    settings.inequalities = int((has_lower & is_told).sum() + (has_upper & is_told).sum())
    settings.equalities = int((is_equal & is_told).sum())
    settings.given_values = is_told.size
    settings.sources = np.concatenate(blocks).tolist()


def counting_point(settings: Settings, is_called: bool) -> Array:
    """The start or the center. If a function `is_called` there, linear constraints may move it."""
    point = np.array(_native.center(settings))
    if settings.start is not None and len(settings.start) == len(point):
        point = np.clip(settings.start, settings.lower, settings.upper)
    if not is_called or not any(is_kept for *_, is_kept in settings.linear):
        return point
    # A run asks only for points at which those hold that are to be kept feasible.
    budget = min(settings.budget, EVALUATIONS_PER_VARIABLE * len(point))
    trial = dataclasses.replace(settings, budget=budget, journal=None, start=point.tolist())
    allowed = _native.AskTell(trial).ask()
    if allowed is None:
        raise ValueError(
            f"none of {budget} points met the linear constraints that have keep_feasible; "
            "they may contradict each other, or need an x0 that meets them"
        )
    return np.array(allowed[0])


def digest(parts: list[Constraint], limits: Limits) -> str:
    """What a journal can compare: the limits, the matrices, and what is kept feasible."""
    arrays = [limits.lower, limits.upper]
    for matrix in (part.matrix for part in parts if part.matrix is not None):
        is_dense = isinstance(matrix, np.ndarray)
        arrays += matrix.nonzero()
        arrays.append(np.ravel(matrix[matrix.nonzero()] if is_dense else matrix.tocsr().data))
    arrays.append(np.flatnonzero(limits.is_kept).astype(float))
    data = b"".join(np.asarray(array, dtype="<f8").tobytes() for array in arrays)
    return hashlib.sha256(data).hexdigest()[:16]
