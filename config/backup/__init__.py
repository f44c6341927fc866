"""The whole board as one file, which either database can write and read. docs/backup.md has the format."""

from config.backup.restoring import restore
from config.backup.taking import take

__all__ = ["restore", "take"]
