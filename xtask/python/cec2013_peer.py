"""Times the organizers' C++ for `cargo xtask bench`.

Each line of input names a function and a file of points (1000 doubles each). The answer is one
line: the seconds per call, and then the values.
"""

import sys
import time

import numpy as np
from cec2013lsgo.cec2013 import Benchmark


def main() -> None:
    """Answers requests until the input ends."""
    benchmark = Benchmark()
    for request in sys.stdin:
        number, path = request.strip().split(" ", 1)
        points = list(np.fromfile(path).reshape(-1, 1000))
        function = benchmark.get_function(int(number))
        function(points[0])  # The first call loads the data.
        started = time.perf_counter()
        values = list(map(function, points))
        seconds = (time.perf_counter() - started) / len(points)
        print(seconds, *values, flush=True)


if __name__ == "__main__":
    main()
