"""Spreading a batch over workers, and handing on each result as it comes."""

import math
import os
import queue
import uuid
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing.pool import Pool
from typing import Any, TypeAlias

from . import _native
from ._objective import Objective, Responses
from ._settings import Array, count

Workers: TypeAlias = int | Executor | Pool | Callable[..., Iterable[Any]]

# A first row with the responses from there on, None to let the run look at the clock, or an
# exception. Raising one would turn the user's StopIteration into another. It is sent whether the
# run is about to end.
Stream: TypeAlias = Generator[tuple[int, Responses] | BaseException | None, bool | None, None]

POLL_SECONDS = 0.1


def usable_cores() -> int:
    """The cores that this process may run on, which a scheduler or `taskset` may have limited."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def worker_count(workers: Any) -> int:
    """The number of threads that `workers` asks for. As in SciPy, -1 is one for each core."""
    if workers == -1:
        return min(usable_cores(), _native.MAX_WORKERS)
    number = count("workers", workers)
    if not 1 <= number <= _native.MAX_WORKERS:
        raise ValueError(f"workers must be 1 to {_native.MAX_WORKERS}, or -1, not {workers}")
    return number


class PoolExecutor:
    """A `multiprocessing` pool as an executor, so that each result is recorded when it comes."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self._max_workers = getattr(pool, "_processes", None)

    def submit(self, function: Callable[..., Responses], *args: Any) -> Future[Responses]:
        """A pool cannot take a task back, so the task counts as running from the start."""
        future: Future[Responses] = Future()
        future.set_running_or_notify_cancel()
        self.pool.apply_async(
            function, args, callback=future.set_result, error_callback=future.set_exception
        )
        return future


def adapted(workers: Any) -> Any:
    """The user's `workers` as a number, an executor or a function like `map`."""
    if isinstance(workers, Pool):
        return PoolExecutor(workers)
    if hasattr(workers, "submit") or callable(workers):
        return workers
    return getattr(workers, "map", workers)


def evaluate(objective: Objective, points: Array, _token: str) -> Responses:
    """A task. Its token keeps Dask from making one task of equal points, which would hide noise."""
    return objective(points.copy())


class Workforce:
    """The user's workers, or threads of our own."""

    def __init__(self, objective: Objective, workers: Any) -> None:
        workers = adapted(workers)
        self.objective = objective
        self.is_foreign = hasattr(workers, "submit") or callable(workers)
        self.count = (
            getattr(workers, "_max_workers", None) if self.is_foreign else worker_count(workers)
        )
        self.workers, self.threads = workers, None
        if not self.is_foreign and self.count != 1:
            self.workers = self.threads = ThreadPoolExecutor(self.count, "lsgo")
        if hasattr(workers, "get_executor"):
            # A Dask client has futures of its own kind.
            self.workers = workers.get_executor()
        if isinstance(workers, ProcessPoolExecutor):
            # Processes that are forked later would share a journal's lock, and outlive a kill.
            workers.submit(int)

    def close(self) -> None:
        """Waits for the calls that are under way on our own threads."""
        if self.threads is not None:
            self.threads.shutdown(cancel_futures=True)

    def stream(self, points: Array) -> Stream:
        """The responses to `points`, in the order in which they come."""
        size = 1
        if self.objective.layout is not None:
            size = -(-len(points) // (self.count or usable_cores()))
            # In a square batch, a function that expects the other layout would go unnoticed.
            size -= size == points.shape[1] and size > 1
        pieces = {first: points[first : first + size] for first in range(0, len(points), size)}
        if hasattr(self.workers, "submit"):
            yield from self.submit(pieces)
            return
        mapped = self.workers(self.objective, [*pieces.values()]) if self.is_foreign else None
        results = None if mapped is None else iter(mapped)
        try:
            for first, piece in pieces.items():
                if (yield first, self.objective(piece) if results is None else next(results)):
                    return
        except StopIteration as error:
            yield error

    def submit(self, pieces: dict[int, Array]) -> Stream:
        """After a failure, the pieces before it and those under way are still finished.

        So are those on our own threads when the run ends, since it has to wait for them anyway.
        """
        finished: queue.SimpleQueue[Future[Responses]] = queue.SimpleQueue()
        waiting: dict[Future[Responses], int] = {}
        failures: dict[int, BaseException] = {}
        last_wanted = math.inf
        try:
            for first, piece in pieces.items():
                future = self.workers.submit(evaluate, self.objective, piece, uuid.uuid4().hex)
                waiting[future] = first
                future.add_done_callback(finished.put)
            while waiting and (last_wanted >= 0 or self.threads is not None):
                result, wanted = None, last_wanted
                try:
                    future = finished.get(timeout=POLL_SECONDS)
                    first = waiting.pop(future)
                    if not future.cancelled() or first <= last_wanted:
                        if (error := future.exception()) is None:
                            result = first, future.result()
                        else:
                            failures[first], wanted = error, min(wanted, first)
                except queue.Empty:
                    pass
                except KeyboardInterrupt as interrupt:
                    if -1 in failures:
                        raise
                    failures[-1], wanted = interrupt, -1
                wanted = -1 if (yield result) else wanted
                if wanted < last_wanted:
                    last_wanted = wanted
                    for later in [other for other, row in waiting.items() if row > wanted]:
                        later.cancel()
        finally:
            for future in waiting:
                future.cancel()
        if failures:
            yield failures[min(failures)]
