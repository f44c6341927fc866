"""A queue for SQLite's one write lock.

SQLite has none: a writer that finds the lock taken sleeps for longer and longer, so the lock stands idle while several
wait, and the one who has waited longest is the least likely to get it. Here each is woken as the last one finishes.
This only orders the board's own transactions. What keeps them apart is still SQLite's lock.
"""

import sqlite3
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import monotonic
from typing import IO

from django.core.files import locks


@cache
def _threads_lock(database: str) -> threading.Lock:
    return threading.Lock()


class Turn:
    """One connection's place. Threads queue in their process, and the first of each waits for a lock on a file."""

    def __init__(self, database: str) -> None:
        self.threads, self.path = _threads_lock(database), Path(f"{database}-turn")
        self.file: IO[bytes] | None = None
        self.is_ours = False

    def wait(self, seconds: float) -> None:
        """Whether or not this raises, `give_way` must follow."""
        deadline = monotonic() + seconds
        self.is_ours = self.threads.acquire(timeout=seconds)
        if self.is_ours:
            with suppress(OSError):  # A full or read-only disk is for SQLite to report.
                self.file = self.file or self.path.open("ab")
                locks.lock(self.file, locks.LOCK_EX)
        if not self.is_ours or monotonic() > deadline:
            raise sqlite3.OperationalError("database is locked")

    def give_way(self) -> None:
        if self.is_ours:
            self.is_ours = False
            try:
                if self.file:
                    locks.unlock(self.file)
            finally:
                self.threads.release()

    def close(self) -> None:
        self.give_way()
        if self.file:
            self.file.close()
            self.file = None
