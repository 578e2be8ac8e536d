import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import lsgo
import pytest
from objectives import BOX, assert_same, pairs
from scipy.optimize import LinearConstraint

pytestmark = pytest.mark.filterwarnings("ignore:this method")


def start(code, *arguments):
    header = "import os, sys, time, lsgo\nfrom objectives import *\n"
    command = [sys.executable, "-c", header + code, *map(str, arguments)]
    return subprocess.Popen(command, cwd=Path(__file__).parent, stdout=subprocess.PIPE, text=True)


KILLED = """
def logged(x):
    os.write(1, b"call\\n")
    return slow_pairs(x)

lsgo.minimize(logged, BOX, 1200, seed=5, journal=sys.argv[1], workers=int(sys.argv[2]))
"""


@pytest.mark.parametrize("workers", [1, 4])
def test_after_two_kills_the_same_call_ends_with_the_same_bits(tmp_path, workers):
    journal, calls = tmp_path / "run.journal", 0
    for _ in range(2):
        with start(KILLED, journal, workers) as process:
            calls += sum(process.stdout.readline() == "call\n" for _ in range(150))
            assert pairs((best := lsgo.read_journal(journal)).x) == best.fun
            process.kill()
            calls += len(process.stdout.readlines())
    result = lsgo.minimize(pairs, BOX, journal=journal)
    assert 0 <= calls - result.replayed <= 2 * workers
    assert_same(result, lsgo.minimize(pairs, BOX, 1200, seed=5))
    assert lsgo.minimize(pairs, BOX, 1500, journal=journal).replayed == 1200


def test_a_journal_of_another_run_or_in_use_is_refused(tmp_path):
    journal = tmp_path / "run.journal"
    with lsgo.AskTell(BOX, journal=journal), pytest.raises(lsgo.JournalError, match="in use"):
        lsgo.minimize(pairs, BOX, journal=journal)
    with pytest.raises(lsgo.JournalError, match="number of variables is 8, not 6"):
        lsgo.minimize(pairs, BOX[:6], journal=journal)


@pytest.mark.parametrize(
    "call",
    ["slow_pairs, BOX", "slow_pairs, BOX, workers=4", "lsgo.problem('cec2013:f8')", "sum, BOX"],
)
def test_ctrl_c_raises_with_the_best_point(call):
    code = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)

def announce(state):
    if state.nit == 1:
        print(flush=True)

try:
    lsgo.minimize({call}, budget=1e12, callback=announce)
except KeyboardInterrupt as interrupt:
    print(interrupt.lsgo_result.stop_reason, interrupt.lsgo_result.x.size > 0)
"""
    with start(code) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "interrupted True\n"


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads as Linux does")
def test_dropping_ask_tell_leaves_no_thread_behind():
    before = len(os.listdir("/proc/self/task"))
    for _ in range(50):
        lsgo.AskTell(BOX).ask()
    # The system may list the last one for a moment after it has been joined.
    assert len(os.listdir("/proc/self/task")) <= before + 1


def test_threads_that_are_waited_for_at_the_time_limit_are_counted():
    calls = []

    def slow(x):
        calls.append(x)
        time.sleep(0.3)
        return 1

    assert lsgo.minimize(slow, BOX, workers=2, time_limit=0.1).nfev == len(calls) > 0


def test_a_journal_notices_other_limits(tmp_path):
    def run(row, limit):
        constraint = LinearConstraint([row] * 8, ub=limit)
        return lsgo.minimize(pairs, BOX, 50, constraints=constraint, journal=tmp_path / "j")

    assert [run(1, 4).replayed, run(1, 4).replayed] == [0, 50]
    for row, limit in ((1, 0), (2, 4)):
        with pytest.raises(lsgo.JournalError, match="digest of the constraints"):
            run(row, limit)
