"""Large-scale black-box optimization by cooperative coevolution.

>>> import lsgo
>>> result = lsgo.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 100, budget=20_000)
>>> result.fun < 1e-12
True
"""

from ._ask_tell import AskTell
from ._catalog import algorithms, problem, problems
from ._least_squares import least_squares
from ._native import VERSION, JournalError, Problem
from ._results import Groups, LeastSquaresResult, Pattern, Result, State, read_journal
from ._run import group, minimize
from ._scipy import scipy_method

__version__: str = VERSION

__all__ = [
    "AskTell",
    "Groups",
    "JournalError",
    "LeastSquaresResult",
    "Pattern",
    "Problem",
    "Result",
    "State",
    "algorithms",
    "group",
    "least_squares",
    "minimize",
    "problem",
    "problems",
    "read_journal",
    "scipy_method",
]
