"""Calls that users of SciPy are used to."""

import functools
import multiprocessing
import os
import pickle
import threading
from collections.abc import Mapping
from multiprocessing.pool import ThreadPool
from types import SimpleNamespace

import lsgo
import numpy as np
import pytest
from objectives import BOX, assert_same, pairs, slow_pairs
from scipy import optimize

pytestmark = pytest.mark.filterwarnings("ignore:this method")

START = np.zeros(len(BOX))


def through_scipy(fun=pairs, x0=START, bounds=BOX, **arguments):
    return optimize.minimize(fun, x0, method=lsgo.scipy_method, bounds=bounds, **arguments)


@pytest.mark.parametrize(
    "make",
    [
        int,
        np.uint8,
        np.random.default_rng,
        np.random.RandomState,
        np.random.SeedSequence,
        np.random.PCG64,
        lambda number: [number, 7],
        lambda number: number << 100,
    ],
)
def test_any_source_of_randomness_fixes_the_run_under_either_name(make):
    result = lsgo.minimize(pairs, BOX, 50, rng=make(1))
    assert_same(result, lsgo.minimize(pairs, BOX, 50, seed=make(1)))
    assert_same(result, lsgo.minimize(pairs, BOX, 50, seed=result.seed))
    assert lsgo.minimize(pairs, BOX, 50, rng=make(2)).seed != result.seed
    assert lsgo.group(pairs, BOX, rng=make(1)).seed == result.seed
    assert lsgo.AskTell(BOX, rng=make(1)).result().seed == result.seed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": 0, "rng": 0}, "give only one"),
        ({"rng": "1"}, "rng must be a whole number"),
        ({"rng": [0.5]}, "rng cannot seed"),
        ({"callback": lambda: None}, r"callback must take .* not \(\)"),
        ({"x0": np.full(8, 5.000001, "float32")}, "outside"),
        ({"x0": np.full(8, 5 + 1e-9)}, "outside"),
        ({"x0": np.zeros(3, "float32")}, "3"),
    ],
)
def test_a_bad_argument_is_refused_before_the_first_call(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        lsgo.minimize(lambda x: pytest.fail("called"), BOX, **arguments)


def with_label(callback):
    return functools.wraps(callback)(lambda state: callback(state, "label"))


def passed_on_with_label(callback):
    return functools.wraps(callback)(lambda *arguments: callback(*arguments, "label"))


def passed_on(callback):
    return functools.wraps(callback)(lambda *arguments: callback(*arguments))


@pytest.mark.parametrize(
    "callback",
    [
        lambda point, progress: pairs(point) < 1 and progress == 0,
        lambda xk, conv: pairs(xk) < 1,
        lambda xk, convergence=None: pairs(xk) < 1 and convergence == 0,
        lambda best, convergence=None: best.fun < 1 and convergence is None,
        lambda xk, convergence=None, limit=1: pairs(xk) < limit and convergence is None,
        lambda best, *, convergence: pairs(best) < 1,
        lambda x, f, context: pairs(x) == f < 1,
        functools.partial(lambda limit, point, conv: pairs(point) < limit, 1),
        passed_on(lambda point, conv: pairs(point) < 1),
        with_label(lambda state, label: state.fun < 1),
        passed_on_with_label(lambda state, label: state.fun < 1),
        passed_on_with_label(lambda xk, label: pairs(xk) < 1),
        lambda xk, limit=1: pairs(xk) < limit,
        lambda state, limit=1: state.fun < limit,
        lambda *, intermediate_result: intermediate_result.fun < 1,
    ],
)
def test_each_form_of_callback_gets_its_arguments(callback):
    expected = lsgo.minimize(pairs, BOX, seed=1, callback=lambda state: state.fun < 1)
    assert expected.stop_reason == "callback"
    assert_same(lsgo.minimize(pairs, BOX, seed=1, callback=callback), expected)


@pytest.mark.parametrize(
    ("x0", "bounds"),
    [
        (np.float32([0.1, -0.1]), [(-0.1, 0.1)] * 2),
        (np.float32([0.1, -0.1]).tolist(), optimize.Bounds(-0.1, 0.1)),
        (np.float32([0.1, -0.1]), [(0.1, 0.1), (-0.1, 0)]),
        (np.float16([0.3, -0.3]), [(-0.3, 0.3)] * 2),
        ([0.7, -0.7], np.float32([(-0.7, 0.7)] * 2)),
    ],
)
def test_a_start_that_rounding_has_left_outside_is_on_its_bound(x0, bounds):
    box = [(-0.1, 0.1)] * 2 if isinstance(bounds, optimize.Bounds) else bounds
    corner = [float(box[0][1]), float(box[1][0])]
    assert float(x0[0]) > corner[0]
    assert lsgo.minimize(sum, bounds, 1, x0=x0).x.tolist() == corner


def test_a_list_of_args_is_one_argument_as_in_scipys_minimize():
    def fun(x, *args):
        seen.add(repr(args))
        return pairs(x)

    seen = set()
    optimize.minimize(fun, START, args=[1, 2])
    lsgo.minimize(fun, BOX, 5, args=[1, 2])
    assert seen == {"([1, 2],)"}


def test_pools_give_the_same_result_and_pass_exceptions_on():
    expected = lsgo.minimize(pairs, BOX, 300, seed=1)
    with multiprocessing.get_context("spawn").Pool(2) as processes, ThreadPool(2) as threads:
        only_map = SimpleNamespace(map=threads.map)
        for workers in (processes, processes.map, threads, threads.imap, only_map, map):
            assert_same(lsgo.minimize(pairs, BOX, 300, seed=1, workers=workers), expected)
        with pytest.raises(ZeroDivisionError) as caught:
            lsgo.minimize(lambda x: 1 / int(x[0] == 0), BOX, x0=START, workers=threads)
        assert caught.value.lsgo_result.fun == 1
        with pytest.raises((pickle.PicklingError, AttributeError), match="local object"):
            lsgo.minimize(lambda x: 0, BOX, workers=processes)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="the system has no affinity")
def test_all_cores_are_those_that_the_process_may_use():
    def fun(x):
        threads.add(threading.get_ident())
        return slow_pairs(x)

    threads = set()
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        lsgo.minimize(fun, BOX, 40, workers=-1)
    finally:
        os.sched_setaffinity(0, cores)
    assert len(threads) == 1


def test_a_result_is_a_mapping_and_still_one_object():
    result, other = (lsgo.minimize(pairs, BOX, 20, seed=1) for _ in range(2))
    assert isinstance(result, Mapping) and list(result) == result.keys()
    assert len(result) == len(result.values()) == len({**result})
    assert dict(result.items())["fun"] == result.get("fun") == result.fun
    assert result.get("jac", 7) == 7 and "jac" not in result
    assert result != other and len({result, other}) == 2
    assert np.array([result, other]).tolist() == [result, other]
    assert_same(pickle.loads(pickle.dumps(result)), result)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bounds", [BOX, BOX[:1], optimize.Bounds(-5, 5)])
@pytest.mark.parametrize("budget", ["budget", "maxfev", "maxfun"])
def test_the_method_makes_the_run_of_minimize(bounds, budget):
    def shifted(x, shift):
        return pairs(x - shift)

    result = through_scipy(shifted, bounds=bounds, args=(2,), options={budget: 500, "rng": 3})
    assert isinstance(result, optimize.OptimizeResult) and result.success and result.status == 0
    assert_same(result, lsgo.minimize(shifted, BOX, 500, x0=START, args=(2,), seed=3))


def test_the_method_keeps_to_constraints():
    plane = optimize.LinearConstraint([[1] * 8], ub=4)
    expected = optimize.minimize(pairs, START, method="SLSQP", constraints=plane, tol=1e-12)
    result = through_scipy(constraints=plane, options={"seed": 1})
    assert result.maxcv == 0 and result.fun == pytest.approx(expected.fun, rel=1e-4)
    impossible = {"type": "ineq", "fun": lambda x: x[0] - 7}
    assert through_scipy(constraints=impossible, options={"maxfev": 99}).status == 2


def test_the_method_warns_of_what_it_does_not_use():
    options = {"seed": 1, "maxfev": 60, "workers": 4, "sead": 1}
    with pytest.warns(optimize.OptimizeWarning, match="not use hess, sead, tol") as caught:
        result = through_scipy(slow_pairs, hess=np.diag, tol=1e-3, options=options)
    assert caught[0].filename == __file__
    assert_same(result, lsgo.minimize(pairs, BOX, 60, x0=START, seed=1))


def test_the_method_calls_back_as_scipys_minimize_does():
    def stop(intermediate_result):
        assert isinstance(intermediate_result, optimize.OptimizeResult)
        raise StopIteration

    theirs = optimize.minimize(pairs, START, callback=stop)
    ours = through_scipy(callback=stop)
    assert (ours.status, ours.success, ours.nit) == (theirs.status, theirs.success, theirs.nit)

    points = []
    result = through_scipy(callback=lambda p: points.append(p) or True, options={"maxiter": 3})
    assert (result.status, result.nit, len(points)) == (1, 3, 3)
    assert np.array_equal(points[-1], result.x)
    assert through_scipy(callback=lambda point, state: state.nit == 2).nit == 2


def test_basin_hopping_may_step_out_of_the_box():
    local = {"method": lsgo.scipy_method, "bounds": BOX, "options": {"maxfev": 1000, "seed": 1}}
    result = optimize.basinhopping(pairs, START, niter=3, stepsize=50, minimizer_kwargs=local)
    assert result.fun < 1e-6 and result.nfev == 4000 and result.minimization_failures == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bounds": [(0, np.nan)] * 8}, "variable 0 is NaN"),
        ({"bounds": None, "options": {"algorithm": "de"}}, "de needs a finite box"),
        ({"bounds": BOX[:3]}, "x0 has 8 variables, but there are bounds for 3"),
        ({"options": {"budget": 5, "maxfev": 6}}, "sets the budget a second time"),
    ],
)
def test_the_method_names_bad_input(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        through_scipy(**arguments)
