import pickle

import lsgo
import numpy as np
import pytest
from objectives import assert_same


def test_a_problem_takes_points_and_batches_in_any_form():
    problem = pickle.loads(pickle.dumps(lsgo.problem("CEC2013:F13", instance=2)))
    assert (problem.name, problem.dimension, problem.official) == ("cec2013:f13", 905, False)
    points = np.random.default_rng(1).integers(-99, 99, (5, 905))
    values = [problem(point) for point in points.astype(float)]
    misaligned = np.frombuffer(b" " + points.astype(float).tobytes(), offset=1).reshape(5, 905)
    for batch in (points, points.tolist(), misaligned, np.asfortranarray(points, dtype=float)):
        assert problem(batch).tolist() == [problem(point) for point in batch] == values
    assert problem(np.empty((0, 905))).shape == (0,)
    with pytest.raises(ValueError, match=r"905 variables.*\[1000\]"):
        problem(np.zeros(1000))


def test_a_value_is_the_organizers():
    # CEC'2013 f1 at the origin.
    assert lsgo.problem("cec2013:f1")(np.zeros(1000)) == pytest.approx(209833896353.3435, rel=1e-12)
    assert "cec2010:f20" in lsgo.problems() and "ccvil" in lsgo.algorithms()


def test_a_problem_is_minimized_natively_with_the_same_result():
    problem = lsgo.problem("cec2010:f14", dimension=40)
    expected = lsgo.minimize(lambda x: problem(x), problem.bounds, 5000, seed=1)
    assert_same(lsgo.minimize(problem, budget=5000, seed=1), expected)
    assert sorted(map(sorted, lsgo.group(problem, seed=1).groups)) == sorted(
        map(sorted, problem.groups)
    )
    assert lsgo.minimize(problem, [(0, 1)] * 40, 100, vectorized=True).x.max() <= 1


def test_a_classic_problem_is_minimized_from_its_start():
    problem = lsgo.problem("classic:f1", dimension=4)
    assert problem.start.tolist() == [-1.2, 1, -1.2, 1]
    assert lsgo.minimize(problem, budget=1).fun == pytest.approx(48.4)
    assert lsgo.minimize(problem, budget=1, x0=np.ones(4)).fun == 0
    assert lsgo.problem("cec2013:f1").start is None


def test_a_distorted_problem_is_noisy_and_a_seed_still_fixes_its_run():
    problem = pickle.loads(pickle.dumps(lsgo.problem("classic:f1", 4, distort="noise")))
    assert (problem.distortion, problem.official) == ("noise=1e-3", False)
    values = problem(np.tile(problem.start, (4000, 1)))
    assert values.std() == pytest.approx(0.0484, rel=0.05)
    first = lsgo.minimize(problem, budget=500, seed=1)
    assert_same(lsgo.minimize(problem, budget=500, seed=1), first)
    with pytest.raises(ValueError, match="did you mean 'noise'"):
        lsgo.problem("classic:f1", distort="noize")


def test_the_constraints_of_a_problem_are_never_dropped():
    problem = lsgo.problem("constrained:f19", dimension=10)
    assert len(lsgo.minimize(problem, budget=300, seed=1).pattern.constraints) > 0
    with pytest.raises(ValueError, match="has constraints"):
        lsgo.minimize(problem, budget=300, constraints={"type": "ineq", "fun": lambda x: x[0]})
