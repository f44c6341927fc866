"""The XML feed that Indeed defined and other aggregators read: every open job, once for each of its places."""

import hashlib
import re
from collections.abc import Iterable, Iterator

from django.utils import timezone

from companies.mail import absolute_url
from offers import money
from offers.choices import Workplace
from offers.exchange.posting import local_time, remote_countries, whole_posting
from offers.exchange.xmltext import DECLARATION, cdata_element, element
from offers.models import Offer

# The words in this file are the format's, and so are not translated.
JOB_TYPES = {"full_time": "fulltime", "part_time": "parttime", "per_diem": "perdiem"}
REMOTE_TYPES: dict[str, str] = {Workplace.REMOTE: "Fully remote", Workplace.HYBRID: "Hybrid remote"}
SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "$", "INR": "₹", "JPY": "¥", "BRL": "R$"}
EMAIL = re.compile(r"[^\s@:]+@[\w-]+(\.[\w-]+)+")

# City, state, country.
Place = tuple[str, str, str]


def document(publisher: str, batches: Iterable[list[Offer]]) -> Iterator[str]:
    yield f"{DECLARATION}<source>{element('publisher', publisher)}{element('publisherurl', absolute_url('/'))}\n"
    for offers in batches:
        yield "".join(job for offer in offers for job in _jobs(offer))
    yield "</source>\n"


def _jobs(offer: Offer) -> Iterator[str]:
    required = {
        "title": offer.title,
        "date": local_time(offer.publish_at),
        "requisitionid": offer.reference,
        "url": absolute_url(f"{offer.get_absolute_url()}?source=Indeed"),
        "company": offer.company.name,
        "sourcename": offer.company.name,
        "description": whole_posting(offer),
    }
    optional = {
        "email": _public_email(offer),
        "expirationdate": timezone.localdate(offer.expires_at).isoformat(),
        "salary": _salary(offer),
        "jobtype": ", ".join(JOB_TYPES.get(kind, kind) for kind in offer.employment_types),
        "remotetype": REMOTE_TYPES.get(offer.workplace, ""),
        "category": ", ".join(offer.categories),
    }
    common = _elements(required | {name: text for name, text in optional.items() if text})
    for position, place in enumerate(_places(offer)):
        # A further place is numbered by what it is, so that its number outlives the removal of another.
        suffix = f"-{hashlib.sha256(repr(place).encode()).hexdigest()[:8]}" if position else ""
        city, state, country = place
        own = {"referencenumber": offer.pk + suffix, "city": city, "state": state, "country": country, "postalcode": ""}
        yield f"<job>{common}{_elements(own)}</job>\n"


def _elements(values: dict[str, str]) -> str:
    return "".join(cdata_element(name, text) for name, text in values.items())


def _places(offer: Offer) -> list[Place]:
    if offer.workplace == Workplace.REMOTE:
        return [("Remote", "", country) for country in remote_countries(offer) or [""]]
    places = (
        (place["city"] or ("" if place["country"] else place["text"]), place["region"], place["country"])
        for place in offer.locations
    )
    return list(dict.fromkeys(places)) or [("", "", "")]


def _public_email(offer: Offer) -> str:
    """Anyone can fetch the feed, so only an address that the board's pages show already."""
    contacts = (offer.apply_email, *offer.contacts, *offer.company.contacts)
    return next((contact for contact in contacts if EMAIL.fullmatch(contact)), "")


def _salary(offer: Offer) -> str:
    symbol = SYMBOLS.get(offer.pay_currency, f"{offer.pay_currency} ")
    low, high = (
        "" if amount is None else symbol + money.format_amount(amount, grouped=False)
        for amount in (offer.pay_min, offer.pay_max)
    )
    if not (low or high):
        return ""
    if not low:
        amounts = f"Up to {high}"
    elif not high:
        amounts = f"From {low}"
    else:
        amounts = low if low == high else f"{low} - {high}"
    return f"{amounts} per {offer.pay_period}" if offer.pay_period else amounts
