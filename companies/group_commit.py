"""Short writes that wait for SQLite's lock at the same time share one commit, and so one wait for the disk.

The first in the queue runs them all, in order. Nobody is answered before the commit, and a write that fails takes no
other with it.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from contextvars import copy_context
from typing import Any, Generic, TypeVar

from django.db import OperationalError, connection, transaction

Result = TypeVar("Result")


class _Write(Generic[Result]):
    result: Result

    def __init__(self, work: Callable[[], Result]) -> None:
        # The context holds the caller's language and request id.
        self.work, self.context = work, copy_context()
        self.error: BaseException | None = None
        self.is_settled = False


class _Spoilt(Exception):
    """A write failed halfway."""


_queue: deque[_Write[Any]] = deque()
_head_of_queue = threading.Lock()


def atomically(work: Callable[[], Result]) -> Result:
    """As `work()` inside `transaction.atomic()`. It may be called in another thread, and again after a rollback."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        with transaction.atomic():
            return work()
    write = _Write(work)
    _queue.append(write)
    while not _head_of_queue.acquire(timeout=connection.settings_dict["OPTIONS"]["timeout"] or 1):
        with suppress(ValueError):  # If it has left the queue, it is being written, and the outcome must be awaited.
            _queue.remove(write)
            raise OperationalError("database is locked")
    try:
        while not write.is_settled:
            _let_others_join()
            _commit_queue()
    finally:
        _head_of_queue.release()
    if write.error:
        raise write.error
    return write.result


def _let_others_join() -> None:
    """Threads that are ready to run go first. Otherwise they would slow this one while it holds the lock."""
    queued = 0
    while queued < len(_queue):
        queued = len(_queue)
        time.sleep(0)


def _commit_queue() -> None:
    group: list[_Write[Any]] = []
    try:
        with transaction.atomic():
            for write in _take_queued():
                group.append(write)
                _run(write)
    except _Spoilt:
        # This is rare, so the others are run again. A savepoint for each would slow every write.
        _queue.extendleft(reversed(group[:-1]))
        group = group[-1:]
    except BaseException as error:
        # Without a group, it was the lock that could not be had, and the whole queue has waited for it.
        group = group or list(_take_queued())
        for write in group:
            write.error = error
    for write in group:
        write.is_settled = True


def _take_queued() -> Iterator[_Write[Any]]:
    """This ends: each thread has one write in the queue at most, and then waits."""
    with suppress(IndexError):
        while True:
            yield _queue.popleft()


def _run(write: _Write[Any]) -> None:
    database = connection.connection
    rows_changed, write.error = database.total_changes, None
    try:
        write.result = write.context.run(write.work)
    except Exception as error:
        write.error = error
    # SQLite rolls back by itself when the disk is full.
    if connection.needs_rollback or not database.in_transaction:
        write.error = write.error or OperationalError("The transaction was rolled back.")
        raise _Spoilt
    if write.error and database.total_changes != rows_changed:
        raise _Spoilt
