import os
import signal
import sys

import pytest

from tests.board import started
from tests.servers.tools import until, workers_of


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="It needs two cores, on Linux")
def test_two_workers_on_two_cores_take_one_each_and_a_replacement_takes_the_vacant_one():
    allowed = os.sched_getaffinity(0)
    cores = sorted(allowed)[:2]

    def seats(board):
        return sorted(sorted(os.sched_getaffinity(pid)) for pid in workers_of(board))

    os.sched_setaffinity(0, cores)
    try:
        with started() as board:
            until(lambda: seats(board) == [[core] for core in cores])
            lost = workers_of(board)[0]
            os.kill(lost, signal.SIGKILL)

            until(lambda: lost not in workers_of(board))
            until(lambda: seats(board) == [[core] for core in cores])
            assert board.call("GET", "/offers").ok
            os.killpg(board.process.pid, signal.SIGKILL)  # A worker that is still starting would miss a SIGTERM.
    finally:
        os.sched_setaffinity(0, allowed)
