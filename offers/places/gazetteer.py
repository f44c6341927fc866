"""Look-ups in the table of cities that scripts/build-gazetteer writes."""

import gzip
import io
import threading
from array import array
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import accumulate
from typing import NamedTuple


class City(NamedTuple):
    name: str
    country: str
    division: str  # The state code in the US, GeoNames' first-level code elsewhere.
    latitude: float
    longitude: float
    population: int
    by_alias: bool


class _Lines:
    """Sorted lines, searched by bisection. Even splitting them apart would take several times the memory."""

    def __init__(self, text: bytes) -> None:
        self.text = text.rstrip(b"\n") + b"\n"
        self.starts = array("I", accumulate(map(len, io.BytesIO(self.text)), initial=0))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, number: int) -> bytes:
        return self.text[self.starts[number] : self.starts[number + 1] - 1]

    def __iter__(self) -> Iterator[bytes]:
        return map(self.__getitem__, range(len(self)))


class _Tables(NamedTuple):
    cities: _Lines
    aliases: _Lines
    small_towns: _Lines


_loading = threading.Lock()


def cities_named(key: str) -> list[City]:
    """The cities that have this folded name as their own or as an alias."""
    tables = _tables()
    own = [_city(key, row, by_alias=False) for row in _rows(tables.cities, key)]
    return own + [city_numbered(int(number), by_alias=True) for (number,) in _rows(tables.aliases, key)]


def positions() -> Iterator[tuple[float, float]]:
    """The latitude and longitude of every city, in the order of their numbers."""
    for line in _tables().cities:
        *_names, latitude, longitude, _thousands = line.split(b"\t")
        yield float(latitude), float(longitude)


def city_numbered(number: int, *, by_alias: bool = False) -> City:
    key, *row = _tables().cities[number].decode().split("\t")
    return _city(key, row, by_alias=by_alias)


def is_small_us_town(key: str, state: str) -> bool:
    """Whether the state has a town too small for the table that shares this name with a city abroad."""
    return any(state in row for row in _rows(_tables().small_towns, key))


def _city(key: str, row: list[str], *, by_alias: bool) -> City:
    name, country, division, latitude, longitude, thousands = row
    return City(
        name or key.title(), country, division, float(latitude), float(longitude), int(thousands) * 1000, by_alias
    )


def _rows(lines: _Lines, key: str) -> list[list[str]]:
    start = bisect_left(lines, f"{key}\t".encode())
    end = bisect_left(lines, f"{key}\n".encode(), start)  # Newline is the character after tab.
    return [lines[number].decode().split("\t")[1:] for number in range(start, end)]


def _tables() -> _Tables:
    with _loading:
        return _load()


@cache
def _load() -> _Tables:
    text = gzip.decompress(files("offers.places").joinpath("cities.tsv.gz").read_bytes())
    return _Tables(*map(_Lines, text.split(b"\n\n")))
