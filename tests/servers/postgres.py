"""A PostgreSQL server that a test may stop and start."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.board import free_port

PASSWORD = "quay-side-7"


class Server:
    def __init__(self, programs, folder):
        self.programs, self.folder, self.port = programs, folder, free_port()
        self.url = f"postgres://offerboard:{PASSWORD}@127.0.0.1:{self.port}/postgres"

    def run(self, program, *args):
        owner = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        command = [self.programs / program, "-D", f"{self.folder}/data", *args]
        subprocess.run(command, user=owner, cwd=self.folder, stdout=subprocess.DEVNULL, check=True)

    def start(self):
        options = f"-p {self.port} -k {self.folder} -c listen_addresses=127.0.0.1 -c fsync=off"
        self.run("pg_ctl", "-l", f"{self.folder}/log", "-o", options, "-w", "start")

    def stop(self):
        self.run("pg_ctl", "-m", "immediate", "stop")


@contextmanager
def own_server():
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), *filter(None, [shutil.which("initdb")])]
    if not found:
        pytest.skip("PostgreSQL's server programs are not installed")
    with tempfile.TemporaryDirectory(prefix="postgres-") as folder:
        if os.geteuid() == 0:
            shutil.chown(folder, "postgres")
        server = Server(Path(found[0]).parent, folder)
        server.run("initdb", "-U", "offerboard", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync")
        server.start()
        try:
            yield server
        finally:
            server.stop()
