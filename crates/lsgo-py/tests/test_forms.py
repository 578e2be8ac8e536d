"""Residuals, terms and gradients."""

import multiprocessing
import pickle

import lsgo
import numpy as np
import pytest
from objectives import BOX, Counted, pair_gradient, pair_residuals, pair_terms, pairs
from scipy import optimize

pytestmark = pytest.mark.filterwarnings("ignore:this method")

START = np.zeros(len(BOX))
SIDES = np.transpose(BOX)
BELOW = {"type": "ineq", "fun": lambda x: 0.5 - x[0]}


def fit(fun=pair_residuals, budget=300, **arguments):
    return lsgo.least_squares(fun, **{"bounds": SIDES, "budget": budget, "seed": 1, **arguments})


def add_up(fun=pair_terms, budget=300, **arguments):
    return lsgo.minimize(fun, BOX, budget, terms=True, **{"seed": 1, **arguments})


def descend(fun=pairs, budget=300, jac=pair_gradient, **arguments):
    return lsgo.minimize(fun, BOX, budget, jac=jac, **{"seed": 1, **arguments})


FORMS = [(fit, pair_residuals), (add_up, pair_terms), (descend, pairs)]


def assert_same(result, expected):
    assert (result.nfev, result.history) == (expected.nfev, expected.history)
    for name in ("x", "fun", "jac", "terms"):
        assert np.array_equal(getattr(result, name), getattr(expected, name))


@pytest.mark.parametrize("bounds", [(-np.inf, np.inf), (0, [2, 9]), optimize.Bounds([0, 0], 2)])
def test_a_fit_agrees_with_scipy(bounds):
    def misfit(x, times, *, data):
        return x[0] * np.exp(-x[1] * times) - data

    times = np.linspace(0, 3, 20)
    data = 2.5 * np.exp(-1.3 * times) + 0.05 * np.sin(9 * times)
    arguments = {"bounds": bounds, "args": [times], "kwargs": {"data": data}}
    theirs = optimize.least_squares(misfit, [1, 1], **arguments)
    with np.errstate(over="ignore", invalid="ignore"):
        ours = lsgo.least_squares(misfit, [1, 1], seed=1, **arguments)
    assert ours.success and ours.status > 0 and ours["cost"] == pytest.approx(theirs.cost)
    assert np.allclose(ours.x, theirs.x, atol=1e-4)
    assert np.array_equal(ours.fun, misfit(ours.x, times, data=data))
    assert_same(pickle.loads(pickle.dumps(ours)), ours)


def test_the_result_has_the_numbers_at_its_point():
    result = add_up(lambda x: -pair_terms(x), maximize=True)
    assert np.array_equal(result["terms"], -pair_terms(result.x)) and "jac" not in result
    assert result.fun == pytest.approx(-pairs(result.x))
    result = descend()
    assert np.array_equal(result["jac"], pair_gradient(result.x)) and result.terms is None


def test_a_fit_stops_by_its_cost():
    result = fit(budget=None, target=0.01)
    assert (result.stop_reason, result.status) == ("target", 2) and result.cost <= 0.01
    result = fit(callback=lambda state: state.cost == state.fun)
    assert (result.nit, result.status, result.success) == (1, -2, False)
    assert fit(lambda x: [np.nan, 1]).status == 0


@pytest.mark.parametrize(("solve", "function"), FORMS)
@pytest.mark.parametrize("how", [{}, {"x0": START}, {"workers": 3}, {"vectorized": True}])
@pytest.mark.parametrize("budget", [1, 7])
def test_every_call_is_counted(solve, function, how, budget):
    counted = Counted(function)
    assert solve(counted, budget, seed=None, **how).nfev == len(counted.points) == budget


@pytest.mark.parametrize(("solve", "function"), FORMS)
@pytest.mark.parametrize("constraints", [(), BELOW])
def test_every_way_of_calling_makes_the_same_run(solve, function, constraints):
    expected = solve(constraints=constraints)
    for how in ({"workers": 3}, {"workers": map}, {"vectorized": True}):
        assert_same(solve(constraints=constraints, **how), expected)


def test_rows_processes_and_a_reused_array_make_the_same_run():
    def reusing(x):
        buffer[:] = pair_residuals(x)
        return buffer

    buffer = np.empty(8)
    assert_same(fit(reusing, workers=lambda f, points: [*map(f, points)]), fit())
    assert_same(fit(lambda x: pair_residuals(x.T).T, vectorized="rows"), fit())
    both = descend(lambda x: (pairs(x.T), pair_gradient(x.T).T), jac=True, vectorized="rows")
    assert_same(both, descend())
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        for solve in (fit, descend):
            assert_same(solve(budget=40, workers=pool), solve(budget=40))


@pytest.mark.parametrize(
    ("solve", "form", "answer"),
    [
        (fit, {"residuals": 8}, lambda x: {"values": pair_residuals(x).T}),
        (add_up, {"terms": 8}, lambda x: {"values": pair_terms(x).T}),
        (descend, {"jac": True}, lambda x: {"values": pairs(x), "jac": pair_gradient(x).T}),
    ],
)
def test_ask_tell_makes_the_same_run(solve, form, answer):
    plane = optimize.LinearConstraint(np.ones(8), ub=4)
    with lsgo.AskTell(BOX, 300, seed=1, inequalities=1, linear=plane, **form) as run:
        while not run.done:
            points = run.ask()
            run.tell(**answer(points.T), constraints=points[:, :1] - 0.5)
    assert_same(run.result(), solve(constraints=[BELOW, plane]))
    assert run.best[1] == run.result().history[-1][1]


def test_ask_tell_names_bad_input():
    with pytest.raises(ValueError, match="exclude each other"):
        lsgo.AskTell(BOX, terms=2, jac=True)
    with pytest.raises(ValueError, match=r"residuals must have the shape \(1, 3\), not \(3, 1\)"):
        lsgo.AskTell(BOX, residuals=3).tell(np.ones((3, 1)), rows=[0])
    with pytest.raises(ValueError, match="has 2 values, but 3 are needed"):
        lsgo.AskTell(BOX, terms=3).tell([1, 2], rows=[0])
    with pytest.raises(TypeError, match="jac"):
        lsgo.AskTell(BOX, jac=True).tell(1, rows=[0])


@pytest.mark.parametrize(("solve", "function"), FORMS)
def test_a_journal_resumes_without_another_call(solve, function, tmp_path):
    counted, journal = Counted(function), tmp_path / "journal"
    first = solve(counted, journal=journal, callback=lambda state: state.nit == 1)
    assert first.stop_reason == "callback"
    result = solve(counted, seed=None, journal=journal)
    assert (result.replayed, result.nfev) == (first.nfev, len(counted.points))
    assert_same(result, solve())
    with pytest.raises(lsgo.JournalError, match="another run"):
        lsgo.minimize(pairs, BOX, journal=journal)


@pytest.mark.parametrize("how", [{}, {"workers": 2}])
def test_a_changing_length_keeps_the_best_point(how):
    def shrinking(x):
        return pair_residuals(x)[int(x.any()) :]

    with pytest.raises(ValueError, match="residuals must stay .* was 8 and is now 7") as caught:
        fit(shrinking, x0=START, **how)
    result = caught.value.lsgo_result
    assert (result.cost, result.status) == (2, -1) and not result.x.any()


def test_a_failure_of_the_first_call_comes_back_as_any_other():
    with pytest.raises(ZeroDivisionError) as caught:
        fit(lambda x: 1 / 0)
    assert caught.value.lsgo_result.nfev == 1


@pytest.mark.parametrize(
    ("solve", "arguments", "message"),
    [
        (fit, {"maximize": True}, "cannot maximize"),
        (fit, {"loss": "huber"}, "only loss='linear'"),
        (fit, {"sead": 1}, "unexpected keyword argument 'sead'"),
        (fit, {"max_nfev": 5}, "give only one"),
        (fit, {"bounds": BOX}, r"must be \(lower, upper\)"),
        (fit, {"bounds": (0, 1)}, "without x0"),
        (fit, {"x0": [0, 0]}, r"2 here, not the shapes \(8,\)"),
        (fit, {"fun": lambda x: []}, "number of residuals must be 1 to"),
        (fit, {"fun": lambda x: None}, "residuals must be real numbers"),
        (fit, {"fun": lambda x: [x, 1]}, "residuals must be an array of numbers"),
        (fit, {"fun": lambda x: x[:3].T, "vectorized": True}, "residuals for each of"),
        (add_up, {"jac": True}, "exclude each other"),
        (descend, {"jac": "exact"}, "jac must be a function"),
        (descend, {"jac": True}, "a pair of its value and its gradient"),
        (descend, {"jac": lambda x: x[1:]}, r"shape of x, \(8,\), not \(7,\)"),
    ],
)
def test_bad_input_is_named(solve, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        solve(**arguments)


def test_scipys_other_options_are_taken_or_named():
    with pytest.warns(RuntimeWarning, match="does not use method, xtol$") as caught:
        result = fit(budget=None, max_nfev=5, jac="2-point", loss="linear", method="lm", xtol=1)
    assert result.nfev == 5 and caught[0].filename == __file__


def test_the_method_of_scipy_passes_gradients_on():
    def through_scipy(fun, jac):
        options = {"seed": 1, "maxfev": 300, "workers": 2}
        method = lsgo.scipy_method
        return optimize.minimize(fun, START, method=method, jac=jac, bounds=BOX, options=options)

    expected = descend(x0=START)
    for fun, jac in [(pairs, pair_gradient), (lambda x: (pairs(x), pair_gradient(x)), True)]:
        result = through_scipy(fun, jac)
        assert result.history == expected.history and np.array_equal(result.jac, expected.jac)
    for jac in (None, False, "2-point"):
        assert "jac" not in through_scipy(pairs, jac)


def test_a_wrong_gradient_causes_a_warning_and_a_note():
    with pytest.warns(RuntimeWarning, match="gradient seems to be wrong") as caught:
        result = descend(jac=lambda x: 2 * pair_gradient(x))
    assert caught[0].filename == __file__ and str(caught[0].message) in result.notes


def test_the_pattern_has_the_constraints_in_their_given_order():
    constraints = [
        optimize.LinearConstraint(np.eye(60)[:2], [1, -3], [1, 3]),
        optimize.NonlinearConstraint(lambda x: x[2:5] ** 3, [1, -np.inf, -8], [1, np.inf, 8]),
    ]
    result = lsgo.least_squares(
        lambda x: x**3 - 2, np.full(60, 0.5), budget=300, seed=1, constraints=constraints
    )
    assert [row.tolist() for row in result.pattern.objective] == [[j] for j in range(60)]
    assert [row.tolist() for row in result.pattern.constraints] == [[0], [1], [2], [], [4]]


def test_a_large_fit_has_a_shorter_default_budget():
    result = lsgo.least_squares(
        lambda x: np.r_[x - 1, x + 1], np.zeros(30), algorithm="lbfgs", bounds=(-5, 5)
    )
    assert result.nfev == 21_500
