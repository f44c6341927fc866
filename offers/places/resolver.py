"""Decides which place an address means. A wrong place is worse than none, so doubt widens the answer or drops it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from offers.places import address
from offers.places.address import Part
from offers.places.areas import Area, areas_named
from offers.places.countries import COUNTRIES
from offers.places.gazetteer import City, cities_named, is_small_us_town

# With no state or country to confirm it, weak evidence is believed only of a city this large.
_WELL_KNOWN = 200_000
# Aliases include old and poetic names, so a city's own name counts for more.
_ALIAS_DISCOUNT = 10
_NEARBY_DEGREES = 0.7

# Names of cities that more often mean something else when they stand alone.
_ORDINARY_WORD = re.compile(
    r"airport|all|any|apac|asia|bar|bay|best|campus|capital|cent(?:er|re|ro|rum|ral)|city|city cent(?:er|re)"
    r"|college|commerce|date|deal|delta|downtown|east|enterprise|europa|field|global|home|hospital|industrial|man"
    r"|march|marina|metro|midwest|mission|mobile|most|na|national|normal|north|of|office|ontario|open|plant"
    r"|police|sale|same|south|store|tba|tbd|temple|test|union|university|uptown|various|virtual|west"
)
# State codes that are also words, compass points or street types.
_ORDINARY_CODES = {"co", "ct", "de", "hi", "id", "in", "la", "me", "ne", "ok", "or"}
_CITY_STATES = {"GI", "HK", "MC", "MO", "SG"}
# As applicant tracking systems export it: "US, NY, New York", "GB, , Leeds", "US-TX-Austin".
_COUNTRY_FIRST = re.compile(r"([A-Z]{2})(?:, ?([A-Z0-9]{0,3}) ?,|-([A-Z]{2,3})-)(?! ?(?:USA?|United States)$)")


@dataclass(frozen=True)
class Place:
    city: str = ""
    region: str = ""  # The two-letter state code in the US, otherwise empty.
    country: str = ""  # ISO 3166 alpha-2.
    latitude: float | None = None  # Only cities have a position.
    longitude: float | None = None


class _Reading(NamedTuple):
    """One way to take the end of an address as an area."""

    area: Area
    name: str
    rest: list[Part]
    # Whether the area can be believed even if no city in it is found.
    stands_alone: bool


@lru_cache(maxsize=4096)  # A board's offers name the same few places again and again.
def resolve(text: str, prefer_country: str = "") -> Place | None:
    """The city, else the US state, else the country that the text names.

    Between cities of one name, one in `prefer_country` wins, then the most populous.
    """
    prefer = prefer_country.upper()
    text = text.strip()
    if (match := _COUNTRY_FIRST.match(text)) and match[1] in COUNTRIES:
        return _from_fields(match[1], match[2] or match[3] or "", address.split(text[match.end() :]))

    parts = address.split(text)
    if not parts:
        return None
    if any(_readings(parts)):
        return _from_parts(parts, prefer)
    first = " ".join(parts[0])
    if (len(first) > 2 or first in ("us", "uk")) and any(area.is_country for area in areas_named(first)):
        return _from_parts(parts[::-1], prefer)  # "Germany, Berlin"
    if place := _from_parts(parts, prefer):
        return place
    if len(parts) > 1 and address.is_street(parts[-1]):
        return _from_parts(parts[:-1], prefer)  # "Porto, Rua do Almada 5"
    return None


def _from_fields(country: str, division: str, parts: list[Part]) -> Place:
    whole = Area(country, is_country=True)
    area = next((area for area in areas_named(division.lower()) if area.country == country), whole)
    if area.is_country:
        return _from_readings([*_narrowed(_Reading(whole, "", parts, True))], "") or _area_place(whole)
    # The last field is free text, and often repeats the state.
    readings = [reading for reading in _readings(parts) if reading.area.country == country]
    for rest in (parts, *(reading.rest for reading in readings)):
        if city := _find_city(rest, area, ""):
            return city_place(city)
    return _area_place(area)


def _from_parts(parts: list[Part], prefer: str) -> Place | None:
    readings = [narrow for reading in _readings(parts) for narrow in _narrowed(reading)]
    if _ORDINARY_WORD.fullmatch(" ".join(parts[0])) and len(parts) == 1:
        return None
    # An area is taken at its word, or "California" would be a town. A province yields to a city of its name.
    certain = [reading for reading in readings if reading.stands_alone]
    if len(parts) == 1 and not any(one.rest or one.area.is_country or one.area.is_us_state for one in certain):
        certain = []
    if not certain and (city := _find_city(parts, None, prefer)):
        return city_place(city)
    return _from_readings(readings, prefer)


def _from_readings(readings: list[_Reading], prefer: str) -> Place | None:
    for reading in readings:
        if city := _find_city(reading.rest, reading.area, prefer) or _namesake(reading):
            return city_place(city)
        if reading.area.is_us_state and reading.rest:
            town = " ".join(reading.rest[-1])
            if is_small_us_town(town, reading.area.division):
                return _area_place(reading.area)  # "Salem, IN" is in Indiana, not in India.

    # "Smalltown, ON, CA" uses more of the address as Canada than as California.
    believed = [reading for reading in readings if reading.stands_alone and not _is_doubtful_code(reading)]
    best = min(believed, key=lambda one: (sum(map(len, one.rest)), one.area.country != prefer), default=None)
    return _area_place(best.area) if best else None


def _readings(parts: list[Part]) -> Iterator[_Reading]:
    """The areas that the last words could name. Only the longest name counts: New Mexico is not Mexico."""
    if not parts:
        return
    words = address.without_numbers(parts[-1])
    for start in range(max(0, len(words) - address.MAX_NAME_WORDS), len(words)):
        name, before = " ".join(words[start:]), words[:start]
        rest = [*parts[:-1], before] if address.without_numbers(before) else parts[:-1]
        areas = areas_named(name)
        for area in areas:
            is_whole_part = not address.without_numbers(before) and address.NUMBER not in parts[-1]
            if len(name) <= 3 and not (area.is_country or area.is_us_state):
                stands_alone = is_whole_part and bool(rest) and area.country in ("AU", "CA")
            else:
                stands_alone = is_whole_part or _is_unmistakable(name, area, before, parts[-1][len(words) :])
            yield _Reading(area, name, rest, stands_alone)
        if areas:
            return


def _is_unmistakable(name: str, area: Area, before: Part, after: Part) -> bool:
    """Whether an area is meant although no comma sets it apart: "Smalltown TX", but not "Air France"."""
    if name in ("usa", "uk", "united states") or before in (("northern",), ("southern",), ("central",), ("upstate",)):
        return True
    if not area.is_us_state:
        return False
    return address.POSTCODE in after or (len(name) == 2 and name not in _ORDINARY_CODES)


def _narrowed(reading: _Reading) -> Iterator[_Reading]:
    """A country together with the state or province written before it, if there is one."""
    if not reading.area.is_country:
        yield reading
        return
    is_settled = False
    for inner in _readings(reading.rest):
        if inner.area.country == reading.area.country and not inner.area.is_country:
            is_settled = inner.stands_alone and (inner.area.is_us_state or bool(inner.rest))
            yield inner._replace(stands_alone=inner.stands_alone and reading.stands_alone)
    # Once a state is named, neither a city in another state nor one named like the state must be found.
    if not is_settled:
        yield reading


def _is_doubtful_code(reading: _Reading) -> bool:
    """Provinces everywhere use the same letters as countries: "Bern, BE" is not in Belgium."""
    if len(reading.name) > 2 or reading.name in ("us", "uk", "gb") or not reading.area.is_country:
        return False
    return bool(reading.rest and cities_named(" ".join(reading.rest[-1])))


def _namesake(reading: _Reading) -> City | None:
    """The city that is meant when an area's name stands alone."""
    area, name = reading.area, reading.name
    if name == "new york" and (not reading.rest or address.is_street(reading.rest[-1])):
        return _find_city([("new", "york")], area, "")
    if name == "washington" and not reading.rest:
        return _find_city([(name,)], Area("US", "DC"), "")
    if area.is_country and area.country in _CITY_STATES and len(name) > 2:
        return _find_city([(name,)], area, "")
    return None


def _find_city(parts: list[Part], area: Area | None, prefer: str) -> City | None:
    """The city in the last part, or within a known area in the last part that has one."""
    for index in reversed(range(len(parts))):
        part, previous = parts[index], parts[index - 1] if index else ()
        if index < len(parts) - 1 and address.is_street(part):
            continue
        for name in address.city_names(part):
            cities = _candidates(name, area, prefer)
            if suburb := _suburb(previous, cities):
                return suburb
            # "Alameda 5" is a street and "Smallville, Kent" a county, but "Dublin 2" and "Soho, London" are cities.
            if not area and (part[-1] == address.NUMBER or (previous and not address.is_street(previous))):
                cities = [city for city in cities if city.population >= _WELL_KNOWN or city.country == prefer]
            if cities:
                return cities[0]
        # What was not understood may be the very thing that tells two cities apart.
        if not area or area == Area("US", is_country=True):
            break
    return None


def _candidates(name: str, area: Area | None, prefer: str) -> list[City]:
    """The cities of that name in the area, likeliest first."""
    cities = cities_named(name)
    if area:
        cities = [city for city in cities if city.country == area.country and area.division in ("", city.division)]
    elif _ORDINARY_WORD.fullmatch(name):
        return []
    else:
        cities = [city for city in cities if not city.by_alias or city.population >= _WELL_KNOWN / 2]
    return sorted(
        cities,
        key=lambda city: (city.country != prefer, -city.population / (_ALIAS_DISCOUNT if city.by_alias else 1)),
    )


def _suburb(part: Part, cities: list[City]) -> City | None:
    """The narrower place in "Matosinhos, Porto"."""
    if not part or not cities:
        return None
    for suburb in cities_named(" ".join(part)):
        if not suburb.by_alias and any(_is_near(suburb, city) for city in cities[:3]):
            return suburb
    return None


def _is_near(one: City, other: City) -> bool:
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    return one.country == other.country and math.hypot(east, one.latitude - other.latitude) < _NEARBY_DEGREES


def city_place(city: City) -> Place:
    return Place(city.name, city.division if city.country == "US" else "", city.country, city.latitude, city.longitude)


def _area_place(area: Area) -> Place:
    return Place(region=area.division if area.is_us_state else "", country=area.country)
