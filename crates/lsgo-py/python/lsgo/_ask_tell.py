"""A run whose caller owns the loop."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._constraints import parse_all, refuse_truth_values
from ._forms import with_gradients
from ._registration import register_told
from ._results import Result, attach, result_of, value_of
from ._settings import Array, Form, Path, Seed, count, reals, settings_for


def announced(residuals: int | None, terms: int | None, jac: bool) -> tuple[Form, int]:
    """The form of the answers, and how many `values` each has."""
    if (residuals is not None) + (terms is not None) + bool(jac) > 1:
        raise ValueError("residuals, terms and jac exclude each other, so give only one")
    if residuals is not None:
        return "residuals", count("the number of residuals", residuals)
    if terms is not None:
        return "terms", count("the number of terms", terms)
    return "gradient" if jac else "value", 1


class AskTell:
    """A run that hands out its batches and waits for their values.

    It is the run that `minimize` would make with the same arguments. Its thread ends with `result`,
    with a `with` block, or when it is dropped. With `budget=inf`, it goes on for as long as it is
    asked.

    >>> run = AskTell([(-5, 5)] * 10, budget=2000)
    >>> while not run.done:
    ...     run.tell((run.ask() ** 2).sum(axis=1))
    >>> run.result().fun < 1e-9
    True

    Under constraints, each point is also told the values of so many `inequalities`, which hold at
    or below 0, and then of so many `equalities`. SciPy's `LinearConstraint`s in `linear` need no
    values.

    In place of its value, each point may be told so many `residuals`, as in `least_squares`, or so
    many `terms`. With `jac=True`, it is told its gradient too.
    """

    def __init__(
        self,
        bounds: Any,
        budget: float | None = None,
        *,
        seed: Seed = None,
        rng: Seed = None,
        x0: ArrayLike | None = None,
        algorithm: str = "auto",
        residuals: int | None = None,
        terms: int | None = None,
        jac: bool = False,
        inequalities: int = 0,
        equalities: int = 0,
        linear: Any = (),
        tolerance: float = 1e-6,
        groups: Iterable[Iterable[int]] | None = None,
        maximize: bool = False,
        target: float | None = None,
        time_limit: float | None = None,
        journal: Path | None = None,
    ) -> None:
        form, self._width = announced(residuals, terms, jac)
        settings = settings_for(
            bounds,
            method=algorithm,
            budget=budget,
            usual_budget=None,
            seed=seed,
            rng=rng,
            x0=x0,
            journal=journal,
            groups=groups,
            maximize=maximize,
            target=target,
            time_limit=time_limit,
            tolerance=tolerance,
            form=form,
        )
        settings.size = self._width
        register_told(
            count("inequalities", inequalities),
            count("equalities", equalities),
            parse_all(linear, len(settings.lower)),
            settings,
        )
        self._settings = settings
        self._constraints = settings.inequalities + settings.equalities
        self._run = _native.AskTell(settings)
        self._result: Result | None = None

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return not self.waiting

    @property
    def waiting(self) -> list[int]:
        """The rows of the batch that have not been told."""
        return self._run.waiting()

    @property
    def best(self) -> tuple[Array, float] | None:
        """The best point of the batches that are complete, and its value."""
        return (
            self._run.best() if self._result is None else (self._result.x, value_of(self._result))
        )

    def ask(self) -> Array:
        """The batch that needs values, one point a row. It stays the same until all are told."""
        points = self._run.ask()
        if points is None:
            raise ValueError("the run is over; see done and result()")
        return points

    def tell(
        self,
        values: ArrayLike,
        *,
        jac: ArrayLike | None = None,
        constraints: ArrayLike | None = None,
        rows: Iterable[int] | None = None,
    ) -> None:
        """Gives the `values` of some `rows`, by default of all that are waiting.

        Residuals or terms, the gradients in `jac`, and `constraints` have a row for each point. All
        are in the journal when this returns.
        """
        told = self.waiting if rows is None else [count("a row", row) for row in rows]
        refuse_truth_values(constraints)
        table = reals("the constraints", () if constraints is None else constraints)
        if table.ndim == 2 and table.shape != (len(told), self._constraints):
            expected = (len(told), self._constraints)
            raise ValueError(f"the constraints must have the shape {expected}, not {table.shape}")
        self._run.tell(told, self._numbers(values, jac, len(told)), table.ravel())

    def _numbers(self, values: ArrayLike, jac: ArrayLike | None, points: int) -> Array:
        """The numbers of the run's form for so many `points`, row after row."""
        form = self._settings.form
        if (jac is not None) != (form == "gradient"):
            raise TypeError("tell takes jac if, and only if, the run was started with jac=True")
        numbers = reals("the values", values)
        if jac is not None and points > 0:
            batch = np.empty((points, len(self._settings.lower)))
            return with_gradients((numbers, jac), batch, "rows").ravel()
        expected = (points, self._width)
        if self._width > 1 and numbers.ndim > 1 and numbers.shape != expected:
            raise ValueError(f"the {form} must have the shape {expected}, not {numbers.shape}")
        return numbers.ravel()

    def result(self) -> Result:
        """Ends the run, as interrupted if it is not over, and gives its result."""
        if self._result is None:
            fields, error = self._run.finish()
            cautions = fields.pop("warnings")
            self._result = result_of(fields, self._settings)
            if error is not None:
                raise attach(self._result, error)
            for caution in cautions:
                warnings.warn(caution, RuntimeWarning, stacklevel=2)
        return self._result

    def __enter__(self) -> "AskTell":
        """Itself."""
        return self

    def __exit__(self, *exception: object) -> None:
        """Ends the run. Its `result` stays available."""
        self.result()
