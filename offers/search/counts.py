"""How many offers each filter would leave. The work is bounded, so a large board gives "at least this many"."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context, Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Q
from django.utils.translation import gettext as _

from offers import money
from offers.choices import EmploymentType
from offers.models import Listing, OfferQuerySet, Site
from offers.places import COUNTRIES, resolve
from offers.search import nearby
from offers.search.filters import YEARLY_PAY, JobSearch

MOST_COUNTED = 1_000
MOST_OPTIONS = 6
MOST_CURRENCIES = 2
DISTANCES_KM = (10, nearby.DEFAULT_KM, 50, 100, 250)
ROUND_FIGURE = Context(prec=2, rounding=ROUND_DOWN)


class Row(NamedTuple):
    key: int
    remote: bool
    places: str
    company_id: str
    company_name: str
    types: list[str]
    currency: str
    has_pay: bool
    yearly: float | None


@dataclass(frozen=True)
class Sample:
    """The newest offers that a search finds. Unless it is `partial`, those are all of them."""

    rows: list[Row]
    partial: bool


@dataclass(frozen=True)
class Option:
    label: str
    count: int
    at_least: bool
    chosen: bool
    # What a click does to the address: parameters to new values, or to None.
    change: Mapping[str, Any]


def pay_label(amount: Decimal, currency: str) -> str:
    return _("%(amount)s %(currency)s a year or more") % {"amount": money.format_amount(amount), "currency": currency}


def distance_label(kilometres: int) -> str:
    return _("Within %(distance)s km") % {"distance": kilometres}


class Counts:
    """For a valid search. It takes two queries, and one more for each of place, job type and pay that is chosen."""

    def __init__(self, search: JobSearch, offers: OfferQuerySet) -> None:
        self.search, self.offers, self.asked = search, offers, search.cleaned_data
        self.found = self._read()

    def groups(self) -> list[tuple[str, list[Option]]]:
        place = resolve(self.asked["near"]) if self.asked["near"] else None
        groups = [
            (_("Distance"), self._distances()) if place and place.city else (_("Place"), self._places()),
            (_("Workplace"), self._remote()),
            (_("Job type"), self._types()),
            (_("Pay"), self._pay()),
            (_("Company"), self._companies()),
        ]
        useful = ((name, [option for option in options if option.count or option.chosen]) for name, options in groups)
        return [(name, options) for name, options in useful if options]

    def _read(self, **instead: Any) -> Sample:
        newest = self.search.offers(self.offers, **instead).order_by("-publish_at", "id")[: MOST_COUNTED + 1]
        listings = Listing.objects.filter(pk__in=newest.values("search_row")).annotate(
            has_pay=Q(offer__pay_min__isnull=False) | Q(offer__pay_max__isnull=False), yearly=YEARLY_PAY
        )
        rows = listings.values_list(
            *("pk", "remote", "places", "company_id", "company__name"),
            *("offer__employment_types", "offer__pay_currency", "has_pay", "yearly"),
        )
        return Sample([Row(*row) for row in rows], len(rows) > MOST_COUNTED)

    def _with(self, **instead: Any) -> Sample:
        """An option that widens or replaces a choice is counted without that choice."""
        return self.found if instead.items() <= self.asked.items() else self._read(**instead)

    def _option(self, label: str, count: int, sample: Sample, chosen: bool, **values: Any) -> Option:
        """One that excludes the others of its group. Once it is chosen, it has what the search finds."""
        if chosen:
            return Option(label, len(self.found.rows), self.found.partial, True, dict.fromkeys(values))
        return Option(label, count, sample.partial, False, values)

    def _places(self) -> list[Option]:
        named = Counter(
            (city or COUNTRIES.get(country, country), _address(city, region, country))
            for places, offers in Counter(row.places for row in self.found.rows).items()
            for city, region, country in set(map(_searchable, json.loads(places)))
            for _offer in range(offers)
        )
        places = sorted(named, key=lambda place: (-named[place], place))[:MOST_OPTIONS]
        sample, labels = self._with(near=""), Counter(label for label, _text in places)
        counts = _count_sites(sample, [(text, self.asked["within_km"]) for _label, text in places])
        options = (
            self._option(label if labels[label] == 1 else text, count, sample, text == self.asked["near"], near=text)
            for (label, text), count in zip(places, counts, strict=True)
        )
        return sorted(options, key=lambda option: -option.count)

    def _distances(self) -> list[Option]:
        distances = sorted({*DISTANCES_KM, self.asked["within_km"]})
        sample = self._with(within_km=distances[-1])
        counts = _count_sites(sample, [(self.asked["near"], distance) for distance in distances])
        return [
            self._option(distance_label(km), count, sample, km == self.asked["within_km"], within_km=km)
            for km, count in zip(distances, counts, strict=True)
        ]

    def _remote(self) -> list[Option]:
        count = sum(row.remote for row in self.found.rows)
        return [self._option(_("Remote"), count, self.found, self.asked["remote"], remote=1)]

    def _types(self) -> list[Option]:
        sample, chosen = self._with(type=[]), set(self.asked["type"])
        counts = Counter(name for row in sample.rows for name in set(row.types))
        return [
            self._option(str(label), counts[name], sample, True, type=name)
            if chosen == {name}
            else Option(str(label), counts[name], sample.partial, name in chosen, {"type": sorted(chosen ^ {name})})
            for name, label in EmploymentType.choices
        ]

    def _pay(self) -> list[Option]:
        stated = sum(row.has_pay for row in self.found.rows)
        options = [self._option(_("Pay is stated"), stated, self.found, self.asked["has_pay"], has_pay=1)]
        sample, chosen = self._with(min_pay=None, currency=""), (self.asked["currency"], self.asked["min_pay"])
        paid = [(row.currency, row.yearly) for row in sample.rows if row.yearly is not None and row.currency]
        steps = {chosen} if self.asked["min_pay"] is not None else set()
        for currency, _offers in Counter(sorted(currency for currency, _pay in paid)).most_common(MOST_CURRENCIES):
            steps |= {(currency, step) for step in _quartiles(pay for unit, pay in paid if unit == currency)}
        for currency, step in sorted(steps):
            lowest = float(step)
            count = sum(unit == currency and pay >= lowest for unit, pay in paid)
            values = {"min_pay": money.format_amount(step, grouped=False), "currency": currency}
            options.append(self._option(pay_label(step, currency), count, sample, (currency, step) == chosen, **values))
        return options

    def _companies(self) -> list[Option]:
        counts = Counter(sorted((row.company_name, row.company_id) for row in self.found.rows))
        return [
            self._option(name, count, self.found, key == self.asked["company"], company=key)
            for (name, key), count in counts.most_common(MOST_OPTIONS)
        ]


def _searchable(place: list[Any]) -> tuple[str, str, str]:
    """A town with no position is found only through its country, so it counts under that."""
    city, region, country, latitude, _longitude = place
    return (city, region, country) if latitude is not None or not city else ("", "", country)


def _address(city: str, region: str, country: str) -> str:
    return ", ".join(filter(None, [city, city and region, COUNTRIES.get(country, country)]))


def _count_sites(sample: Sample, circles: list[tuple[str, int]]) -> list[int]:
    """For each place and distance, how many of these offers are there, by the filter's own condition."""
    counts = {
        f"circle{number}": Count("listing", distinct=True, filter=nearby.at(resolve(text), text, kilometres))
        for number, (text, kilometres) in enumerate(circles)
    }
    found = Site.objects.filter(listing__in=[row.key for row in sample.rows]).aggregate(**counts) if counts else {}
    return [found[name] for name in counts]


def _quartiles(amounts: Iterable[float]) -> set[Decimal]:
    """Round figures that divide these amounts, so that the steps suit any currency and any trade."""
    ordered = sorted(amounts)
    steps = (ROUND_FIGURE.create_decimal(int(ordered[len(ordered) * quarter // 4])) for quarter in (1, 2, 3))
    return {Decimal(int(step)) for step in steps if step}
