"""The worker. Each task has a thread to itself, so that a slow webhook receiver never holds up mail."""

import threading

from companies import outbox
from config import retention
from offers.actions import remind_of_endings
from offers.exchange.webhooks import sending, watching

# A task, and the seconds that it waits after finding nothing to do.
TASKS = (
    (outbox.deliver_due, 1),
    (sending.deliver_due, 1),
    (watching.announce_due, 5),
    (remind_of_endings, 15),
    (retention.prune, 3_600),
)


def start(stop: threading.Event) -> list[threading.Thread]:
    threads = [threading.Thread(target=outbox.work, args=[task, pause, stop], daemon=True) for task, pause in TASKS]
    for thread in threads:
        thread.start()
    return threads
