"""`GET /offers`: its filters, its order, and the token that carries both to the next page."""

import base64
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.core import signing
from django.db.models import Case, CharField, F, Q, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce, Left, Lower
from django.utils import timezone

from companies import limits
from companies.actor import Actor
from companies.cursors import after
from offers import dates, search
from offers.choices import Status
from offers.dialects.nijobs import fields as f
from offers.dialects.nijobs.shapes import EMPLOYMENT_TYPES, JOB_TYPE_OF
from offers.dialects.nijobs.vocabulary import FIELDS, JOB_TYPES, TECHNOLOGIES
from offers.models import Offer, OfferQuerySet
from offers.search.finding import sum_of
from offers.search.index import Column, Term, matches
from offers.search.words import words

PAGE = 20
WEIGHTS = {Column.TITLE: 10} | dict.fromkeys(
    [Column.COMPANY, Column.TYPES, Column.CATEGORIES, Column.TAGS, Column.PLACES], 5
)
# Each word costs a look-up in each column. Further words still match, but add nothing to the rank.
RANKED_WORDS = 12
# The token holds the last result's sort key, and has to fit into an address.
SORTED_CHARACTERS = 200
SALT = "offers.dialects.nijobs.search"


def _job_type() -> Case:
    """`shapes.job_type`, in SQL."""
    finer = [
        When(employment_types__0=kind.value, extras__nijobs__open__jobType=job_type, then=Value(job_type))
        for job_type, kind in EMPLOYMENT_TYPES.items()
        if JOB_TYPE_OF[kind] != job_type
    ]
    plain = [When(employment_types__0=kind, then=Value(job_type)) for kind, job_type in JOB_TYPE_OF.items()]
    return Case(*finer, *plain, When(employment_types=[], then=Value("")), default=Value("OTHER"))


def _text(expression: Any) -> Any:
    return Lower(Left(Coalesce(expression, Value(""), output_field=CharField()), SORTED_CHARACTERS))


# A missing value is the smallest.
SORTS: dict[str, Any] = {
    "title": _text("title"),
    "publishDate": F("starts"),
    "publishEndDate": F("ends"),
    "jobMinDuration": Coalesce("min_months", -1),
    "jobMaxDuration": Coalesce("max_months", -1),
    "description": _text("description"),
    "vacancies": Coalesce("vacancies", -1),
    "jobType": _job_type(),
    "ownerName": _text("company__name"),
    "location": _text(KT("locations__0__text")),
}


class PageRules(f.Rules):
    """What is read from the query even when there is a token."""

    limit = f.Whole(0, PAGE, "must-be-int", default=0)
    showHidden = f.QueryFlag(default=False)


class NextPage(PageRules):
    queryToken = f.Anything()

    def validate_queryToken(self, token: Any) -> Any:
        try:
            return signing.loads(base64.urlsafe_b64decode(f"{token}==").decode(), salt=SALT)
        except (ValueError, signing.BadSignature):
            f.refuse("invalid-query-token")


class FirstPage(PageRules):
    value = f.Text(0, limits.SEARCH_CHARACTERS, required=False)
    jobType = f.OneOf(JOB_TYPES, required=False)
    fields = f.SomeOf(FIELDS, required=False)  # type: ignore[assignment]
    technologies = f.SomeOf(TECHNOLOGIES, required=False)
    jobMinDuration = f.Whole(message="must-be-int", required=False)
    jobMaxDuration = f.Whole(message="must-be-int", required=False)
    sortBy = f.OneOf(list(SORTS), required=False)
    descending = f.QueryFlag(required=False)


def find(actor: Actor, query: Mapping[str, Any]) -> tuple[list[Offer], str | None]:
    """A page of offers and, unless it is empty, the token for the next."""
    asked = (NextPage if query.get("queryToken") else FirstPage).check(query, "query")
    size, with_hidden = asked.pop("limit") or PAGE, asked.pop("showHidden") and actor.is_platform_admin
    asked, position = asked.get("queryToken", (asked, None))

    offers, order = _sorted(_filtered(_running(actor, with_hidden), asked), asked)
    if position:
        offers = offers.filter(after(order, [_revived(value) for value in position]))
    page = list(offers.select_related("company").order_by(*order)[:size])
    if not page:
        return [], None
    position = [_plain(getattr(page[-1], key.lstrip("-"))) for key in order]
    token = signing.dumps([asked, position], salt=SALT, compress=True)
    return page, base64.urlsafe_b64encode(token.encode()).decode().rstrip("=")


def with_shown_dates(offers: OfferQuerySet) -> OfferQuerySet:
    """The publication dates as NIJobs shows them: a draft may have none."""
    return offers.alias(starts=Coalesce("publish_at", "created_at"), ends=Coalesce("expires_at", Value(dates.LATEST)))


def _running(actor: Actor, with_hidden: bool) -> OfferQuerySet:
    offers, now = Offer.objects.visible_to(actor), timezone.now()
    if with_hidden:
        return with_shown_dates(offers.exclude(status=Status.CLOSED)).filter(Q(starts__lte=now, ends__gt=now))
    return offers.live().alias(starts=F("publish_at"), ends=F("expires_at"))


def _filtered(offers: OfferQuerySet, asked: Mapping[str, Any]) -> OfferQuerySet:
    if asked.get("value"):
        terms = [Term(word, WEIGHTS) for word in words(asked["value"])]
        offers = offers.filter(matches([terms])) if terms else offers.none()
    for param, facet in (("fields", "category"), ("technologies", "tag")):
        if param in asked:
            offers = search.with_facet(offers, facet, *asked[param])
    if "jobType" in asked:
        offers = offers.alias(job_type=_job_type()).filter(job_type=asked["jobType"])
    if asked.get("jobMinDuration"):
        offers = offers.filter(Q(max_months__gte=asked["jobMinDuration"]) | Q(max_months=None))
    if asked.get("jobMaxDuration"):
        offers = offers.filter(Q(min_months__lte=asked["jobMaxDuration"]) | Q(min_months=None))
    return offers


def _sorted(offers: OfferQuerySet, asked: Mapping[str, Any]) -> tuple[OfferQuerySet, list[str]]:
    descending = asked.get("descending", False) if "sortBy" in asked else True
    offers = offers.annotate(sort_key=SORTS[asked.get("sortBy", "publishDate")])
    order = ["-sort_key" if descending else "sort_key", "id"]
    weights = [
        Case(When(matches([[Term(word, [column])]]), then=weight), default=0)
        for word in words(asked.get("value", ""))[:RANKED_WORDS]
        for column, weight in WEIGHTS.items()
    ]
    return (offers.annotate(relevance=sum_of(weights)), ["-relevance", *order]) if weights else (offers, order)


def _plain(value: Any) -> Any:
    return {"at": value.isoformat()} if isinstance(value, datetime) else value


def _revived(value: Any) -> Any:
    return datetime.fromisoformat(value["at"]) if isinstance(value, dict) else value
