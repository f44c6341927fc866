"""The `offerboard` command, which is also manage.py."""

import os
import sys

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import Error as DatabaseError

from companies.refusals import Refusal

# Commands that need tables. `serve` and `worker` see to that themselves, once their arguments are checked.
NEEDS_TABLES = {
    "export_offers",
    "import_nijobs",
    "import_offers",
    "changepassword",
    "clearsessions",
    "createsuperuser",
    "createtoken",
    "dumpdata",
    "runserver",
    "shell",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        django.setup()
        if sys.argv[1:2] and sys.argv[1] in NEEDS_TABLES and not {"-h", "--help"} & set(sys.argv):
            from config.database import migrate_if_needed  # Needs the apps loaded.

            migrate_if_needed()
        execute_from_command_line()
    except DatabaseError as error:
        _fail(f"Database error: {error}")
    except BrokenPipeError:
        # The reader of our output has gone, as with `| head`. Python must not try to flush it again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (ImproperlyConfigured, Refusal, OSError) as error:
        _fail(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


def _fail(message: str) -> None:
    if "--traceback" in sys.argv:
        raise
    sys.exit(message)
