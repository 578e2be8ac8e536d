import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import lsgo
import pytest
from distributed import Client, LocalCluster
from objectives import BOX, assert_same, pairs, slow_pairs

pytestmark = pytest.mark.filterwarnings("ignore:this method")


def test_any_workers_give_the_same_result_and_our_threads_end():
    expected, threads = lsgo.minimize(pairs, BOX, 500, seed=1), threading.active_count()
    assert_same(lsgo.minimize(lambda x: pairs(x), BOX, 500, seed=1, workers=5), expected)
    assert threading.active_count() == threads
    assert_same(lsgo.minimize(pairs, BOX, 500, seed=1, workers=3, vectorized=True), expected)
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, spawn) as processes, ThreadPoolExecutor(2) as pool:
        for workers in (processes, pool, pool.map):
            assert_same(lsgo.minimize(pairs, BOX, 500, seed=1, workers=workers), expected)


def test_sixteen_workers_are_at_work_at_once():
    barrier = threading.Barrier(16, timeout=60)
    assert lsgo.minimize(lambda x: barrier.wait(), BOX, 16, workers=16).fun == 0


def test_a_serial_method_says_so():
    with pytest.warns(RuntimeWarning, match="mostly serial"):
        lsgo.minimize(pairs, BOX, 300, algorithm="mts-ls1", workers=8)


def test_a_dask_cluster_may_lose_a_worker():
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill(state):
            if state.nfev > 100 and victims:
                threading.Timer(0.01, os.kill, (victims.pop(), signal.SIGKILL)).start()

        result = lsgo.minimize(
            slow_pairs, BOX, 400, seed=1, workers=client.get_executor(), callback=kill
        )
        assert not victims
        assert_same(result, lsgo.minimize(pairs, BOX, 400, seed=1))
        assert lsgo.minimize(pairs, BOX, 30, workers=client).nfev == 30
