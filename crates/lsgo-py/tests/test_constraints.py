"""Linear constraints, those that protect the objective, and those that are refused."""

import shutil
from pathlib import Path

import lsgo
import numpy as np
import pytest
from objectives import BOX, Counted, assert_same, pair_residuals, pairs
from scipy import optimize, sparse

pytestmark = pytest.mark.filterwarnings("ignore:this method")

JOURNALS = Path(__file__).parent / "journals"
FIRST_TWO = np.eye(8)[:2]

# Each keeps x[0] at or above 1.5, and asks for x[1] <= 0 without protection.
GUARDS = [
    optimize.LinearConstraint(FIRST_TWO, [1.5, -np.inf], [np.inf, 0], [True, False]),
    optimize.Bounds([1.5] + [-9] * 7, [9, 0] + [9] * 6, [True] + [False] * 7),
    optimize.NonlinearConstraint(lambda x: [-x[0], x[1]], -9, [-1.5, 0], keep_feasible=[1, 0]),
]


@pytest.mark.parametrize("guard", GUARDS)
@pytest.mark.parametrize("how", [{}, {"workers": 3}, {"vectorized": True}])
@pytest.mark.parametrize("x0", [None, np.zeros(8)])
def test_the_objective_is_not_called_where_a_guard_fails(guard, how, x0):
    arguments = {"x0": x0, "budget": 300, "seed": 1, "constraints": guard, **how}
    value, residuals = Counted(pairs), Counted(pair_residuals)
    results = [
        lsgo.minimize(value, BOX, **arguments),
        lsgo.least_squares(residuals, bounds=np.transpose(BOX), **arguments),
    ]
    for result, counted in zip(results, (value, residuals), strict=True):
        assert result.success and len(counted.points) <= result.nfev <= 300
        assert min(x[0] for x in counted.points) >= 1.5


def test_a_linear_guard_protects_the_other_constraints_too():
    other = Counted(lambda x: 3 - x[0])
    constraints = [{"type": "ineq", "fun": other}, GUARDS[0]]
    assert lsgo.minimize(pairs, BOX, 300, seed=1, constraints=constraints).success
    assert min(x[0] for x in other.points) >= 1.5


def test_only_the_marked_inequalities_are_guards():
    start = [2.0, 1, 0, 0, 0, 0, 0, 0]
    equalities = [
        optimize.LinearConstraint(FIRST_TWO, 0, 0, keep_feasible=True),
        optimize.NonlinearConstraint(lambda x: x[0], 0, 0, keep_feasible=True),
    ]
    for constraint in GUARDS + equalities:
        result = lsgo.minimize(pairs, BOX, 1, x0=start, constraints=constraint)
        assert result.fun == pairs(result.x) and result.maxcv > 0


def test_a_guard_that_never_holds_means_no_call():
    never = optimize.NonlinearConstraint(lambda x: np.nan, 0, 1, keep_feasible=True)
    result = lsgo.least_squares(pytest.fail, np.zeros(2), budget=50, constraints=never)
    assert not result.success and result.status == 0


def test_dense_and_sparse_matrices_make_the_same_run():
    def solve(matrix):
        constraint = optimize.LinearConstraint(matrix, [-1, 2], [0.5, 2])
        return lsgo.minimize(pairs, BOX, 300, seed=1, constraints=constraint)

    # An entry that is given twice is their sum.
    doubled = sparse.coo_array(([0.5, 1, 0.5], ([0, 1, 0], [0, 1, 0])), shape=(2, 8))
    for matrix in (doubled, sparse.csc_matrix(FIRST_TWO.astype(int))):
        assert_same(solve(matrix), solve(FIRST_TWO))


@pytest.mark.parametrize(
    "truth", [lambda x: bool(x[0] > 0), lambda x: x[0] > 0, lambda x: x > 0, lambda x: [1.0, True]]
)
def test_a_truth_value_is_refused(truth):
    with pytest.raises(TypeError, match="not True or False: return the difference"):
        lsgo.minimize(pytest.fail, BOX, constraints={"type": "ineq", "fun": truth})
    with pytest.raises(TypeError, match="not True or False"):
        lsgo.AskTell(BOX, inequalities=1).tell(1, constraints=truth(np.ones(1)), rows=[0])


def test_a_journal_of_linear_constraints_resumes_and_notices_others(tmp_path):
    def solve(constraints):
        return lsgo.minimize(pairs, BOX, 50, constraints=constraints, journal=tmp_path / "journal")

    first = solve(GUARDS[0])
    assert solve(GUARDS[0]).replayed == first.nfev
    with pytest.raises(lsgo.JournalError, match="another run"):
        solve(optimize.LinearConstraint(FIRST_TWO, GUARDS[0].lb, GUARDS[0].ub))


def test_a_journal_of_release_1_resumes(tmp_path):
    """That release wrote it with this call and a budget of 20."""
    constraints = [
        optimize.LinearConstraint(FIRST_TWO, [-1, 2], [0.5, 2]),
        {"type": "ineq", "fun": lambda x: 3 - x[2]},
        optimize.LinearConstraint(sparse.csr_array(np.ones((1, 8))), ub=9),
        optimize.Bounds(-4, 4),
    ]
    journal = shutil.copy(JOURNALS / "release-1", tmp_path)
    recorded, counted = lsgo.read_journal(journal), Counted(pairs)
    arguments = {"x0": np.zeros(8), "constraints": constraints, "seed": 1, "journal": journal}
    result = lsgo.minimize(counted, BOX, 2000, **arguments)
    assert recorded.nfev == 20 and len(counted.points) == result.nfev - 20
    assert result.maxcv < recorded.maxcv
