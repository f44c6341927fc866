"""What the benchmarks share: a board filled with a synthetic export, and servers on loopback."""

import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import make_export

HERE = Path(__file__).resolve().parent
MANAGE = [sys.executable, str(HERE.parent / "manage.py")]
GOD_TOKEN = secrets.token_hex()


@dataclass(frozen=True)
class Server:
    port: int
    pid: int


@dataclass(frozen=True)
class Board:
    folder: Path

    @property
    def export(self) -> Path:
        return self.folder / "export"

    @property
    def environment(self) -> dict[str, str]:
        ours = {"DATA_DIR": str(self.folder / "board"), "GOD_TOKEN": GOD_TOKEN, "RATE_LIMITS": "off", "URL": ""}
        return os.environ | {f"OFFERBOARD_{name}": value for name, value in ours.items()}

    def manage(self, *arguments: str, **variables: str) -> str:
        done = subprocess.run(
            [*MANAGE, *arguments], env=self.environment | variables, stdout=subprocess.PIPE, text=True
        )
        if done.returncode:
            sys.exit(f"{arguments[0]} failed.")
        return done.stdout.strip()


@contextmanager
def filled_board(offers: int, keep: Path | None) -> Iterator[Board]:
    """In a temporary folder, or under `keep`, where a later run finds it. DATABASE_URL names the database."""
    with tempfile.TemporaryDirectory() as temporary:
        board = Board((keep or Path(temporary)).resolve() / str(offers))
        if not (board.export / "ids.json").exists():
            make_export.write_export(board.export, offers, seed=1, now=datetime.now(UTC))
        filled = board.folder / ("filled-postgresql" if os.environ.get("DATABASE_URL") else "filled-sqlite")
        if not filled.exists():
            start = time.monotonic()
            board.manage("import_nijobs", str(board.export))
            print(f"Imported {offers:,} offers in {time.monotonic() - start:.0f} s.", file=sys.stderr)
            filled.touch()
        yield board


@contextmanager
def serving(command: list[str], environment: Mapping[str, str], log: Path) -> Iterator[Server]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with log.open("w") as output:
        process = subprocess.Popen([*command, "--port", str(port)], env=environment, stdout=output, stderr=output)
    try:
        while not _answers(port):
            if process.poll() is not None:
                sys.exit(f"The server did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield Server(port, process.pid)
    finally:
        process.terminate()
        process.wait()


def _answers(port: int) -> bool:
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=30) as connection:
            connection.sendall(b"GET /offers HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n")
            return connection.recv(12).endswith(b"200")
    except OSError:
        return False
