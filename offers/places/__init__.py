"""Offline geocoding: from what someone typed to a city, a US state or a country."""

from offers.places.countries import COUNTRIES
from offers.places.resolver import Place, resolve

__all__ = ["COUNTRIES", "Place", "resolve"]
