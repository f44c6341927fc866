import io
import os
import threading
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.core.wsgi import get_wsgi_application

from companies import limits

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django_application = get_wsgi_application()


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    """Django reads a chunked body as empty, so such a PATCH would succeed and change nothing."""
    if "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
        # One byte past the limit is enough for each door to refuse in its own format.
        body = environ["wsgi.input"].read(limits.UPLOAD_BYTES + 1)
        environ["wsgi.input"], environ["CONTENT_LENGTH"] = io.BytesIO(body), str(len(body))
    return django_application(environ, start_response)


def with_outbox() -> WSGIApplication:
    """What `serve` runs in each process. The worker starts here because threads do not survive a fork."""
    from config import background  # Needs the apps loaded.

    background.start(threading.Event())
    return application
