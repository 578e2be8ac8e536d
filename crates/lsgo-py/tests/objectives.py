"""Objectives that other processes can import."""

import time

import numpy as np

BOX = [(-5, 5)] * 8


def pairs(x):
    """The same bits for one point and for each column of a batch. The minimum is 0, at all ones."""
    a, b = x[0::2] - 1, x[0::2] - x[1::2]
    return sum(a * a + b * b)


def slow_pairs(x):
    time.sleep(0.002)
    return pairs(x)


def assert_same(result, expected):
    assert (result.fun, result.nfev, result.history) == (
        expected.fun,
        expected.nfev,
        expected.history,
    )
    assert np.array_equal(result.x, expected.x)


def pair_residuals(x):
    """`pairs` is the sum of their squares."""
    return np.concatenate([x[0::2] - 1, x[0::2] - x[1::2]])


def pair_terms(x):
    return pair_residuals(x) ** 2


def pair_gradient(x):
    gradient = np.empty_like(x)
    gradient[1::2] = 2 * (x[1::2] - x[0::2])
    gradient[0::2] = 2 * (x[0::2] - 1) - gradient[1::2]
    return gradient


class Counted:
    """A function that keeps the points at which it was called."""

    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, x):
        self.points.extend(np.atleast_2d(x.T).copy())
        return self.function(x)
