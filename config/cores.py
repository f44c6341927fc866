"""Giving each worker a core to itself, on Linux, when there are just as many workers as cores.

A worker's threads take turns at Python's lock, and swap at every query. Spread over cores, each swap empties the
processor's cache and leaves a core waiting. With cores to spare, the kernel is left to use them.
"""

import os
import sys
from contextlib import suppress

# A file in memory, of which a worker locks one byte for as long as it lives. So a replacement gets the vacant core.
_seats: int | None = None


def share_out(workers: int) -> None:
    """Before the workers are forked."""
    global _seats
    if sys.platform == "linux" and workers == len(os.sched_getaffinity(0)):
        with suppress(OSError):  # A sandbox may forbid any of this.
            _seats = os.memfd_create("offerboard-cores")


def take_one() -> None:
    """In a worker, before it starts any thread."""
    if sys.platform != "linux" or _seats is None:
        return
    import fcntl

    for core in sorted(os.sched_getaffinity(0)):
        try:
            fcntl.lockf(_seats, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, core)
        except OSError:
            continue
        with suppress(OSError):
            os.sched_setaffinity(0, {core})
            # A thread that is woken to take Python's lock then lets the one that is running finish its query.
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
        return
