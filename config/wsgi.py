import os

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup(set_prefix=False)

from config import background  # noqa: E402
from config.handler import Handler  # noqa: E402

application = Handler()


def with_outbox() -> Handler:
    """What `serve` runs in each process. The worker starts here because threads do not survive a fork."""
    background.start_beside_server()
    return application
