"""Runs without bounds, and runs without a budget."""

import math

import lsgo
import numpy as np
import pytest
from objectives import BOX, pairs
from scipy import optimize

START = np.zeros(8)

OPEN_BOUNDS = [
    None,
    [None] * 8,
    [(None, 3)] * 8,
    [(0, None), (-5, 5)] * 4,
    np.full((8, 2), [-np.inf, np.inf]),
    [(-1e10, 1e10)] * 8,
    [(-1e308, 1e308)] * 8,
    optimize.Bounds(),
    optimize.Bounds(0, np.inf),
]


@pytest.mark.parametrize("bounds", OPEN_BOUNDS)
def test_every_entry_takes_open_bounds(bounds):
    options = {"seed": 1, "target": 1e-9}
    direct = lsgo.minimize(pairs, bounds, x0=START, **options)
    assert direct.stop_reason == "target"

    with lsgo.AskTell(bounds, x0=START, **options) as run:
        while not run.done:
            run.tell(pairs(run.ask().T))
    assert np.array_equal(run.result().x, direct.x)

    method = lsgo.scipy_method
    through = optimize.minimize(pairs, START, method=method, bounds=bounds, options=options)
    assert np.array_equal(through.x, direct.x)


def test_an_open_side_leaves_the_other_in_force():
    result = lsgo.minimize(lambda x: x @ x, [(2, None), (None, -3), (None, None)], 500, seed=1)
    assert result.x == pytest.approx([2, -3, 0], abs=1e-5)


def test_constraints_need_no_bounds():
    plane = optimize.LinearConstraint(np.ones(4), 8, np.inf)
    result = lsgo.minimize(lambda x: x @ x, x0=np.zeros(4), constraints=plane, seed=1)
    assert result.success and result.fun == pytest.approx(16, abs=1e-3)


def test_what_cannot_be_open_is_named():
    with pytest.raises(TypeError, match="with a start x0"):
        lsgo.minimize(pairs)
    with pytest.raises(ValueError, match="variable 1 has the open range .* use auto"):
        lsgo.minimize(pairs, [(0, 1), (0, None)], algorithm="de")
    with pytest.raises(ValueError, match="variable 1 is NaN"):
        lsgo.minimize(pairs, [(None, 1), (math.nan, None)])


@pytest.mark.parametrize(
    ("rule", "value"),
    [("time_limit", 0.05), ("target", 1e-6), ("callback", lambda state: state.nfev > 100)],
)
def test_any_stop_rule_can_replace_the_budget(rule, value):
    assert lsgo.minimize(pairs, BOX, math.inf, seed=1, **{rule: value}).stop_reason == rule


@pytest.mark.parametrize("time_limit", [None, math.inf])
def test_an_endless_call_is_refused(time_limit):
    with pytest.raises(ValueError, match="needs a time_limit, a target or a callback"):
        lsgo.minimize(pairs, BOX, np.inf, time_limit=time_limit)


def test_a_journal_without_a_budget_resumes_only_with_a_stop_rule(tmp_path):
    journal = tmp_path / "journal"
    first = lsgo.minimize(pairs, BOX, np.inf, seed=1, target=1, journal=journal)
    assert lsgo.minimize(pairs, BOX, target=1e-6, journal=journal).replayed >= first.nfev
    with pytest.raises(ValueError, match="without a budget"):
        lsgo.minimize(pairs, BOX, journal=journal)


def test_ask_and_tell_needs_no_stop_rule():
    with lsgo.AskTell(BOX, np.inf) as run:
        run.tell(pairs(run.ask().T))
    assert run.result().stop_reason == "interrupted"


@pytest.mark.parametrize(("budget", "has_note"), [(None, True), (2000, False)])
def test_a_note_tells_when_the_default_budget_comes_before_the_time_limit(budget, has_note):
    result = lsgo.minimize(pairs, BOX[:2], budget, time_limit=1e4, seed=1)
    assert ("the default budget of 2000" in result.message) == has_note
