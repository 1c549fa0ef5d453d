import socket

import pytest

from tests.planning.targets import scattered
from turtlegp import InputError, RoutesSettings, Search, TrainSettings, train
from turtlegp.evolution import cluster

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")


def test_a_cluster_that_loses_a_worker_gives_the_local_result():
    target = scattered(3, (9, 6, 9), 0.5, 0.25)

    def evolved(address, on_progress):
        own = RoutesSettings(population=4, region_blocks=60)
        settings = TrainSettings("routes", cluster=address, engine_settings=(own,))
        return train(target, settings, Search(generations=8, on_progress=on_progress)).body

    # The local run comes first so that the workers find the kernels compiled.
    local = evolved(None, lambda progress: None)
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as pool:
        doomed = psutil.Process(pool.workers[0].pid)

        def kill_a_worker(progress):
            if progress.generation == 1:
                doomed.kill()

        assert evolved(pool.scheduler_address, kill_a_worker) == local
        assert not doomed.is_running()


def test_an_address_with_no_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with (
            pytest.raises(InputError, match="No Dask scheduler"),
            cluster.workers(Search(), address),
        ):
            pass
