"""Objectives that are rounded, noisy or unreliable."""

import math

import lsgo
import numpy as np
import pytest
from objectives import BOX, pairs

DEVIATION = 0.5


def noisy(sign=1):
    rng = np.random.default_rng(7)
    return lambda x: sign * pairs(x) + DEVIATION * rng.standard_normal()


@pytest.mark.parametrize(
    "objective",
    [
        lambda x: np.float32(pairs(x)),
        lambda x: round(pairs(x), 5),
        lambda x: pairs(x.round(4)),
        lambda x: pairs(x) - 1e7,
        lambda x: math.log(pairs(x) + 1e-30),
    ],
    ids=["single precision", "rounded value", "rounded point", "offset", "logarithm"],
)
def test_an_inexact_value_is_minimized_and_needs_no_estimate(objective):
    result = lsgo.minimize(objective, BOX, 3000, seed=1)
    assert pairs(result.x) < 1e-4
    assert (result.estimate, result.standard_error) == (None, None)


@pytest.mark.parametrize("failure", [math.nan, 1e20])
def test_failures_are_counted_and_do_not_mislead(failure):
    rng = np.random.default_rng(7)
    has_failed = []

    def unreliable(x):
        has_failed.append(rng.random() < 0.05)
        return failure if has_failed[-1] else pairs(x)

    result = lsgo.minimize(unreliable, BOX, 3000, seed=1)
    assert pairs(result.x) < 1e-8
    assert result.failures == pytest.approx(sum(has_failed), rel=0.2)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_estimate_is_the_true_value_within_its_error(sign):
    result = lsgo.minimize(noisy(sign), BOX, 4000, seed=1, maximize=sign < 0)
    assert pairs(result.x) < DEVIATION
    assert result.standard_error < DEVIATION / 4
    assert result.estimate == pytest.approx(sign * pairs(result.x), abs=4 * result.standard_error)
    assert result["estimate"] == result.estimate and f"estimate={result.estimate}" in repr(result)


def test_the_noise_is_not_lost_where_the_value_is_near_zero():
    assert lsgo.minimize(noisy(), BOX, 4000, seed=1).noise == pytest.approx(DEVIATION, rel=0.6)


def test_a_noisy_run_that_is_interrupted_has_an_estimate():
    def interrupt(state):
        if state.nfev > 2000:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        lsgo.minimize(noisy(), BOX, math.inf, seed=1, callback=interrupt)
    result = caught.value.lsgo_result
    assert pairs(result.x) < 2 * DEVIATION
    assert result.estimate == pytest.approx(pairs(result.x), abs=2 * DEVIATION)


def test_a_clean_run_reports_no_roughness():
    result = lsgo.minimize(pairs, BOX, 500, seed=1)
    assert (result.estimate, result.noise, result.failures) == (None, None, 0)


def test_a_constant_objective_gets_a_note():
    assert "the same value" in lsgo.minimize(lambda x: 3.0, BOX, 200, seed=1).message
