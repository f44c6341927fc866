"""Runs `serve` again for each line that it reads, and prints its process id, then `gone` when it has ended.

Each is a fork, made after the imports and before any connection, so fifty starts do not cost fifty imports.
"""

import os
import sys

import django
from django.core.management import call_command, load_command_class
from django.urls import get_resolver

django.setup()

from moderation.screen import built_in, fitted  # noqa: E402

get_resolver().check()
load_command_class("config", "serve")
built_in(), fitted()

for _line in sys.stdin:
    if pid := os.fork():
        print(pid, flush=True)
        os.waitpid(pid, 0)
        print("gone", flush=True)
    else:
        os.setsid()
        os.dup2(2, 1)
        try:
            call_command("serve", *sys.argv[1:])
        finally:
            os._exit(1)
