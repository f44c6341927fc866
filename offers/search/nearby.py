"""Finding offers by where they are. `at` and its parts are filters for sites."""

from django.db import connection
from django.db.models import F, Q
from django.db.models.lookups import LessThanOrEqual

from offers.models import OfferQuerySet, Site
from offers.places import Place, Point, chord, resolve
from offers.search import finding

DEFAULT_KM = 30
FARTHEST_KM = 10_000
# A few centimetres, so that rounding never keeps a point out of a circle of no size around itself.
SLACK = 1e-8


def near(offers: OfferQuerySet, text: str, kilometres: float = DEFAULT_KM) -> OfferQuerySet:
    """Those near a city, or inside a state or country. An unknown place is looked for in the locations as written."""
    return offers.filter(around(text, kilometres))


def around(text: str, kilometres: float) -> Q:
    """The filter of `near`. Making it takes a query, so keep it to use it again."""
    sites = Site.objects.filter(at(resolve(text), text, kilometres))
    if connection.vendor == "sqlite" and sites[finding.CROWD :].exists():
        return finding.walking(sites.values("listing"))
    return finding.having(sites)


def at(place: Place | None, text: str, kilometres: float) -> Q:
    """`place` is what the text resolves to."""
    if place is None:
        return Q(caseless_text__contains=text.strip().casefold())
    if place.latitude is not None and place.longitude is not None:
        return within(Point.at(place.latitude, place.longitude), kilometres) | reaching(place)
    inside = Q(country=place.country, region=place.region) if place.region else Q(country=place.country)
    return inside | reaching(place)


def within(centre: Point, kilometres: float) -> Q:
    radius = chord(kilometres) + SLACK
    x, y, z = F("x") - centre.x, F("y") - centre.y, F("z") - centre.z
    # The band of latitude rules most sites out before any arithmetic.
    return Q(z__range=(centre.z - radius, centre.z + radius)) & Q(LessThanOrEqual(x * x + y * y + z * z, radius**2))


def reaching(place: Place) -> Q:
    """Sites that stand for the whole state or country that the place is in."""
    nationwide = Q(reach=Site.Reach.COUNTRY, country=place.country)
    if not place.region:
        return nationwide
    return nationwide | Q(reach=Site.Reach.REGION, country=place.country, region=place.region)
