import doctest
import re
from pathlib import Path

import lsgo
import numpy as np
import pytest
from objectives import BOX, assert_same, pairs
from scipy import optimize, sparse


def test_the_examples_in_the_docstrings_hold():
    for module in (lsgo, lsgo._ask_tell):
        failed, attempted = doctest.testmod(module)
        assert failed == 0 < attempted


def test_the_examples_in_the_manual_run():
    names = ("README.md", "docs/python.md", "docs/constraints.md")
    pages = [Path(__file__).parents[3] / name for name in names]
    examples = re.findall(r"```python\n(.*?)```", "".join(map(Path.read_text, pages)), re.DOTALL)
    assert len(examples) == 10
    for example in examples:
        exec(example, {})


def test_it_follows_scipys_habits():
    seen = []

    def shifted(x, shift):
        seen.append(x)
        return optimize.rosen(x - shift)

    result = lsgo.minimize(shifted, optimize.Bounds(-5, 5), 1e4, seed=1, x0=[0] * 6, args=(2,))
    assert result.success and result.message == "the budget was spent"
    assert result.nfev == len(seen) == 10_000 and result["fun"] == shifted(result.x, 2)
    assert np.allclose(result.x, 3) and not seen[0].any()


def test_every_way_of_calling_makes_the_same_run():
    expected = lsgo.minimize(pairs, BOX, 900, seed=4)

    def scribbling(x):
        value, x[:] = np.array([pairs(x)]), 0
        return value

    assert_same(lsgo.minimize(scribbling, BOX, 900, seed=4), expected)
    assert_same(lsgo.minimize(pairs, BOX, 900, seed=4, vectorized=True), expected)
    assert_same(lsgo.minimize(lambda x: pairs(x.T), BOX, 900, seed=4, vectorized="rows"), expected)
    with lsgo.AskTell(BOX, 900, seed=4) as run:
        while not run.done:
            points = run.ask()
            for row in reversed(run.waiting):
                run.tell(pairs(points[row]), rows=[row])
    assert_same(run.result(), expected)


def test_the_other_layout_is_noticed_even_in_a_square_batch():
    with pytest.raises(ValueError, match="use vectorized='rows'"):
        lsgo.minimize(lambda x: x.sum(axis=1), [(0, 1)] * 16, 16, vectorized=True)


@pytest.mark.filterwarnings("ignore:this method")
@pytest.mark.parametrize("error", [TypeError("mine"), StopIteration(), KeyboardInterrupt()])
@pytest.mark.parametrize("how", [{}, {"workers": 3}, {"vectorized": True}])
def test_the_users_exception_comes_back_with_the_best_point(error, how):
    def fragile(x):
        if np.min(pairs(x)) < 1e-3:
            raise error
        return pairs(x)

    with pytest.raises(type(error)) as caught:
        lsgo.minimize(fragile, BOX, seed=1, **how)
    result = caught.value.lsgo_result
    assert caught.value is error and caught.traceback[-1].name == "fragile"
    assert not result.success and 1e-3 <= result.fun == pairs(result.x)


def test_a_callback_watches_and_stops():
    def raising(intermediate_result):
        assert intermediate_result.fun == pairs(intermediate_result.x)
        if intermediate_result.nfev > 100:
            raise StopIteration

    for callback in (
        raising,
        lambda state: state.nfev > 100,
        lambda xk, convergence: pairs(xk) < 1,
    ):
        result = lsgo.minimize(pairs, BOX, seed=1, callback=callback)
        assert result.stop_reason == "callback" and result.nfev < 1000 and not result.success
    with pytest.raises(ZeroDivisionError) as caught:
        lsgo.minimize(pairs, BOX, callback=lambda state: 1 / 0)
    assert caught.value.lsgo_result.nfev == 16


def test_targets_maxima_known_groups_and_progress(capsys):
    groups = np.arange(8).reshape(4, 2)
    result = lsgo.minimize(
        lambda x: 3 - pairs(x), BOX, maximize=True, target=2.99, groups=groups, progress=True
    )
    assert result.stop_reason == "target" and 2.99 <= result.fun <= 3
    assert result.grouping.groups == lsgo.group(pairs, BOX).groups == groups.tolist()
    assert f"{result.nfev:,}/8,000 evaluations" in capsys.readouterr().err


def test_nothing_but_nan_is_no_success():
    result = lsgo.minimize(lambda x: np.nan, BOX, 50)
    assert not result.success and "never returned a finite value" in result.message


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x, limit: limit - x[0] - x[1], "args": (1,)},
        [{"type": "eq", "fun": lambda x: x[0] + x[1] - 1}],
        optimize.NonlinearConstraint(lambda x: [x[0] + x[1], x[2]], -3, [1, np.inf]),
        optimize.LinearConstraint([[1, 1, 0]], 1, 1),
        optimize.LinearConstraint(sparse.csr_array([[-1, -1, 0], [0, 0, 1]]), [-1, 0]),
    ],
)
def test_scipys_constraints_keep_their_meaning(constraints, vectorized):
    result = lsgo.minimize(
        lambda x: ((x - 1) ** 2).sum(axis=0),
        BOX[:3],
        seed=1,
        constraints=constraints,
        vectorized=vectorized,
    )
    assert result.success and result.maxcv == 0
    assert np.allclose(result.x, [0.5, 0.5, 1], atol=1e-3)


def test_an_infeasible_problem_says_so_and_ask_tell_takes_constraints():
    result = lsgo.minimize(
        pairs, BOX, 2000, constraints={"type": "ineq", "fun": lambda x: x[0] - 7}
    )
    assert not result.success and "no feasible point" in result.message
    assert result.maxcv == pytest.approx(2)
    run = lsgo.AskTell(BOX, seed=1, inequalities=1)
    while not run.done:
        run.tell(pairs(run.ask().T), constraints=run.ask()[:, :1])
    assert run.best[1] == pytest.approx(1) and run.result().x[0] <= 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bounds": [(0, 1), (1, 0)]}, "variable 1 are reversed"),
        ({"bounds": [(0, 1), (0, np.nan)]}, "variable 1 is NaN"),
        ({"bounds": ([0] * 3, [1] * 3)}, r"list\(zip"),
        ({"bounds": range(10**12)}, "1 to 1000000 variables"),
        ({"budget": 0}, "at least 1"),
        ({"budget": 2.5}, "budget must be a whole number"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"x0": [9] * 8}, "variable 0 at 9.0, outside"),
        ({"algorithm": "dec-dg"}, "did you mean 'decc-dg'"),
        ({"workers": 10**6}, "1 to 1024"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"constraints": [pairs]}, "a constraint must be"),
        ({"fun": lambda x: None}, "a real number, not None"),
        ({"fun": lambda x: [None] * 16, "vectorized": True}, "must be real numbers"),
        ({"fun": lambda x: x}, r"one number, not shape \(8,\)"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises((TypeError, ValueError), match=message):
        lsgo.minimize(**{"fun": pairs, "bounds": BOX, **changes})
