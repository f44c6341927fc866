"""Offline geocoding: from what someone typed to a city, a US state or a country."""

from offers.places.countries import COUNTRIES
from offers.places.distance import KM_PER_MILE, Point, chord, nearest_city
from offers.places.resolver import Place, resolve

__all__ = ["COUNTRIES", "KM_PER_MILE", "Place", "Point", "chord", "nearest_city", "resolve"]
