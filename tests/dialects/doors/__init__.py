"""Each door as the round-trip test uses it. A module in this folder is one door, and has:

- `bodies`: a strategy for what a client of this door sends to make a live offer;
- `create(user, company, body)`: sends it, and returns the offer's id;
- `send_back(user, offer_id, title=None)`: reads the offer and writes back all that it read, as the door's clients do,
  with a new title if one is given. It asserts that the door accepted.
"""

import pkgutil
from importlib import import_module

DOORS = {module.name: import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)}
