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
