"""Black-box access to a running board: start one, and make companies, users and tokens on it.

Everything here goes through the board's own commands and routes.
"""

import atexit
import contextlib
import functools
import os
import secrets
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psycopg
import requests

ROOT = Path(__file__).resolve().parent.parent
ADMIN = "root@example.com"
PASSWORD = "plum-Harbour-lantern-41"
ALL_SCOPES = ["jobs:read", "jobs:write"]
TIMEOUT = 30


@dataclass
class User:
    email: str
    password: str
    token: str

    @property
    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.token}"}


@dataclass
class Board:
    url: str
    admin_token: str
    god_token: str
    env: dict[str, str] | None = None
    process: subprocess.Popen[bytes] | None = None
    log: Path | None = None

    def call(self, method: str, path: str, user: User | None = None, **kwargs: Any) -> requests.Response:
        """One request to the board, as `user` or anonymously."""
        headers = {**(user.headers if user else {}), **kwargs.pop("headers", {})}
        return requests.request(method, self.url + path, headers=headers, timeout=TIMEOUT, **kwargs)

    def admin(self, method: str, path: str, **body: Any) -> Any:
        """One native API call as the platform admin; it must succeed."""
        headers = {"Authorization": f"Bearer {self.admin_token}"}
        reply = self.call(method, f"/api/v1/{path}", headers=headers, json=body or None)
        assert reply.ok, f"{method} /api/v1/{path}: {reply.status_code} {reply.text[:300]}"
        return reply.json() if reply.content else None

    def company(self, **fields: Any) -> str:
        """A new company with a complete profile; returns its id.

        Useful fields: name, max_active_offers (None: no cap), api_publishing.
        """
        profile = {
            "name": f"Company {secrets.token_hex(4)}",
            "bio": "We build routing software for ferries.",
            "contacts": ["hello@example.com"],
            "logo_url": "https://example.com/logo.png",
        }
        return self.admin("POST", "companies/", **{**profile, **fields})["id"]

    def user(
        self, company: str | None = None, role: str = "admin", scopes: list[str] = ALL_SCOPES, **flags: bool
    ) -> User:
        """A new user with a token. Roles: admin, member. Flags: is_staff, confidential_access, integrator."""
        email = f"user-{secrets.token_hex(5)}@example.com"
        self.admin("POST", "users/", email=email, password=PASSWORD, **flags)
        if company:
            self.admin("POST", f"companies/{company}/members/", email=email, role=role)
        token = self.admin("POST", "tokens/", user=email, name="acceptance", scopes=scopes)["token"]
        return User(email, PASSWORD, token)

    def block_offer(self, offer: str, reason: str = "Misleading pay") -> None:
        self.admin("POST", f"offers/{offer}/block/", reason=reason)

    def disable_company(self, company: str) -> None:
        self.admin("POST", f"companies/{company}/disable/", reason="Left the programme")

    def block_company(self, company: str) -> None:
        self.admin("POST", f"companies/{company}/block/", reason="Repeated abuse")

    def manage(self, *args: str) -> subprocess.CompletedProcess[str]:
        """Run a management command against this board's data."""
        return manage(self.env, *args)


def manage_command() -> list[str]:
    """BOARD_MANAGE names another way to run it, such as an installed `offerboard`."""
    return shlex.split(os.environ.get("BOARD_MANAGE", "")) or [sys.executable, str(ROOT / "manage.py")]


@contextlib.contextmanager
def empty_board(**settings: str) -> Iterator[dict[str, str]]:
    """The environment of a board with no data: a new folder and, under DATABASE_URL, a new database."""
    with _new_board() as env:
        yield env | settings


@contextlib.contextmanager
def ready_board(**settings: str) -> Iterator[tuple[dict[str, str], str]]:
    """The environment of a migrated board that has only its admin, and the admin's token. It is a copy, so quick."""
    original, token = _original(os.environ.get("DATABASE_URL"))
    with _new_board(copy_of=original) as env:
        yield env | settings, token


@functools.cache
def _original(database_url: str | None) -> tuple[dict[str, str], str]:
    cleanup = contextlib.ExitStack()
    atexit.register(cleanup.close)
    env = cleanup.enter_context(_new_board())
    return env, add_admin(env)


@contextlib.contextmanager
def _new_board(copy_of: dict[str, str] | None = None) -> Iterator[dict[str, str]]:
    with tempfile.TemporaryDirectory(prefix="board-") as scratch, contextlib.ExitStack() as cleanup:
        env = {key: value for key, value in os.environ.items() if key != "DJANGO_SETTINGS_MODULE"}
        env |= {"OFFERBOARD_DATA_DIR": str(Path(scratch, "data")), "DJANGO_SUPERUSER_PASSWORD": PASSWORD}
        if "BOARD_MANAGE" not in env:
            env["DJANGO_SETTINGS_MODULE"] = "tests.served_settings"
        if copy_of:
            shutil.copytree(copy_of["OFFERBOARD_DATA_DIR"], env["OFFERBOARD_DATA_DIR"])
        if url := env.get("DATABASE_URL"):
            name = f"board_{secrets.token_hex(6)}"
            template = urlsplit(copy_of["DATABASE_URL"]).path[1:] if copy_of else "template1"
            _on_server(url, f"CREATE DATABASE {name} TEMPLATE {template}")
            cleanup.callback(_on_server, url, f"DROP DATABASE {name} WITH (FORCE)")
            env["DATABASE_URL"] = urlsplit(url)._replace(path=f"/{name}").geturl()
        yield env


def _on_server(url: str, statement: str) -> None:
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(statement)


def add_admin(env: dict[str, str]) -> str:
    for step in (["createsuperuser", "--noinput", "--email", ADMIN], ["createtoken", ADMIN]):
        done = manage(env, *step)
        assert done.returncode == 0, f"{step[0]}: {done.stderr[-300:]}"
    return done.stdout.strip()


@contextlib.contextmanager
def sqlite_board() -> Iterator[dict[str, str]]:
    """As `empty_board`, but on SQLite whatever DATABASE_URL says."""
    with tempfile.TemporaryDirectory(prefix="board-") as folder:
        env = {key: value for key, value in os.environ.items() if key not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")}
        yield env | {"OFFERBOARD_DATA_DIR": folder}


def manage(env: dict[str, str], *args: str, stdin: str | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*manage_command(), *args], env=env, input=stdin, capture_output=True, text=True, timeout=120)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_healthy(url: str, process: subprocess.Popen[bytes], log: Path) -> None:
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline and process.poll() is None:
        with contextlib.suppress(requests.RequestException):
            if requests.get(f"{url}/healthz", timeout=2).ok:
                return
        time.sleep(0.05)
    raise RuntimeError(f"the board did not start: {log.read_text()[-600:]}")


@contextlib.contextmanager
def started(*args: str, **settings: str) -> Iterator[Board]:
    """Serve a board that has only its admin on loopback, with two workers. `args` go to `serve`."""
    defaults = {"OFFERBOARD_GOD_TOKEN": secrets.token_hex(16), "OFFERBOARD_RATE_LIMITS": "contract"}
    with contextlib.ExitStack() as cleanup:
        if "--demo" in args or settings.keys() & {"DATABASE_URL", "OFFERBOARD_DATA_DIR"}:
            env, token = cleanup.enter_context(empty_board(**defaults | settings)), ""
        else:
            env, token = cleanup.enter_context(ready_board(**defaults | settings))
        board = cleanup.enter_context(serving(env, token, *args))
        board.admin_token = token or add_admin(env)
        yield board


@contextlib.contextmanager
def serving(env: dict[str, str], token: str, *args: str, wait: bool = True) -> Iterator[Board]:
    """Run `serve` in this environment, on a port of its own."""
    with tempfile.NamedTemporaryFile(prefix="board-log-") as output:
        port, log = free_port(), Path(output.name)
        command = [*manage_command(), "serve", "--port", str(port), "--workers", "2", *args]
        process = subprocess.Popen(command, env=env, stdout=output, stderr=output, start_new_session=True)
        try:
            board = Board(f"http://127.0.0.1:{port}", token, env.get("OFFERBOARD_GOD_TOKEN", ""), env, process, log)
            if wait:
                wait_until_healthy(board.url, process, log)
            yield board
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)
            process.wait(timeout=TIMEOUT)
