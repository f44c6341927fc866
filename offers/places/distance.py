"""Positions as points on a sphere of radius one. Comparing distances then takes only arithmetic, in any database."""

import math
from array import array
from functools import cache
from itertools import chain
from typing import NamedTuple

from offers.places import gazetteer
from offers.places.resolver import Place, city_place

EARTH_RADIUS_KM = 6371.0088
KM_PER_MILE = 1.609344


class Point(NamedTuple):
    x: float
    y: float
    z: float

    @classmethod
    def at(cls, latitude: float, longitude: float) -> "Point":
        north, east = math.radians(latitude), math.radians(longitude)
        return cls(math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north))


def chord(kilometres: float) -> float:
    """The straight line between two points that are this far apart on the surface."""
    return 2 * math.sin(min(kilometres / EARTH_RADIUS_KM, math.pi) / 2)


def nearest_city(point: Point) -> Place:
    x, y, z = point
    closeness = [x * a + y * b + z * c for a, b, c in zip(*_city_points(), strict=True)]
    return city_place(gazetteer.city_numbered(closeness.index(max(closeness))))


@cache
def _city_points() -> "list[array[float]]":
    points = (Point.at(latitude, longitude) for latitude, longitude in gazetteer.positions())
    figures = array("d", chain.from_iterable(points))
    return [figures[axis::3] for axis in range(3)]
