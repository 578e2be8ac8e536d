"""A run whose caller owns the loop."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._results import Result, attach, result_of
from ._settings import Array, Path, Seed, count, reals, settings_for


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
    or below 0, and then of so many `equalities`.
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
        inequalities: int = 0,
        equalities: int = 0,
        tolerance: float = 1e-6,
        groups: Iterable[Iterable[int]] | None = None,
        maximize: bool = False,
        target: float | None = None,
        time_limit: float | None = None,
        journal: Path | None = None,
    ) -> None:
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
        )
        settings.inequalities = count("inequalities", inequalities)
        settings.equalities = count("equalities", equalities)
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
        return self._run.best() if self._result is None else (self._result.x, self._result.fun)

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
        constraints: ArrayLike | None = None,
        rows: Iterable[int] | None = None,
    ) -> None:
        """Gives the `values` of some `rows`, by default of all that are waiting.

        `constraints` has a row for each value. All are in the journal when this returns.
        """
        told = self.waiting if rows is None else [count("a row", row) for row in rows]
        table = reals("the constraints", () if constraints is None else constraints)
        if table.ndim == 2 and table.shape != (len(told), self._constraints):
            expected = (len(told), self._constraints)
            raise ValueError(f"the constraints must have the shape {expected}, not {table.shape}")
        numbers = reals("the values", values).ravel().tolist()
        self._run.tell(told, numbers, table.ravel().tolist())

    def result(self) -> Result:
        """Ends the run, as interrupted if it is not over, and gives its result."""
        if self._result is None:
            fields, error = self._run.finish()
            self._result = result_of(fields)
            if error is not None:
                raise attach(self._result, error)
        return self._result

    def __enter__(self) -> "AskTell":
        """Itself."""
        return self

    def __exit__(self, *exception: object) -> None:
        """Ends the run. Its `result` stays available."""
        self.result()
