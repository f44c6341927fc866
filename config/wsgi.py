import gc
import os

import django
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup(set_prefix=False)

from config import background, cores  # noqa: E402
from config.handler import Handler  # noqa: E402

application = Handler()


def with_outbox() -> Handler:
    """What `serve` runs in each process. The worker starts here because threads do not survive a fork."""
    cores.take_one()
    background.start_beside_server()
    get_resolver().url_patterns  # noqa: B018 (it imports every view)
    # What is loaded by now stays for good, so the collector need not look at it again.
    gc.freeze()
    return application
