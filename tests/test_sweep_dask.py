"""A sweep on a real Dask cluster, on this machine's loopback interface."""

import os
import signal

import pytest

import pdca
from tests.test_sweep import CALL, CERTAIN, CHANCY, assert_same

distributed = pytest.importorskip("distributed")


class DieOnce(distributed.WorkerPlugin):
    """Kills the first worker to start on its third batch, and notes that in `marker`."""

    def __init__(self, marker):
        self.marker, self.started = marker, 0

    def transition(self, key, start, finish, **details):
        self.started += finish == "executing"
        if self.started == 3 and not self.marker.exists():
            self.marker.touch(exist_ok=False)
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def test_the_table_survives_a_worker_killed_midway(tmp_path):
    games, marker = CERTAIN + CHANCY, tmp_path / "killed"
    expected = pdca.sweep(games, **CALL)
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path / "dask"),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        before = set(client.run(os.getpid).values())
        client.register_plugin(DieOnce(marker))
        table = pdca.sweep(games, **CALL, executor=client.get_executor(), out=tmp_path / "out")
        assert_same(table, expected)
        assert marker.exists()
        assert len(before - set(client.run(os.getpid).values())) == 1
        assert_same(pdca.sweep(games, **CALL, executor=client), expected)
