"""Each door as the round-trip test uses it. A module in this folder is one door, and has:

- `bodies`: a strategy for what a client of this door sends to make a live offer;
- `create(user, company, body)`: sends it, and returns the offer's id;
- `send_back(user, offer_id, title=None, **edit)`: reads the offer and writes back all that it read, as the door's
  clients do, with a new title and further keys of the door's own if they are given. It asserts that the door accepted;
- `edits`: pairs of such further keys and the fields of the offer that they change, with their new values.
"""

import pkgutil
from importlib import import_module

DOORS = {module.name: import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)}
