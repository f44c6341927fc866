"""What visitors see. Only live offers are listed or shown here, whoever is signed in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from companies import limits
from companies.models import Company
from companies.refusals import NotFound
from companies.web.access import web_actor
from companies.web.paging import page_of
from offers import search
from offers.choices import State
from offers.models import Offer, OfferQuerySet
from offers.search import nearby

# Counting stops here, so that a page costs the same on a board of any size.
MOST_COUNTED = 1_000
DISTANCES_KM = (10, nearby.DEFAULT_KM, 50, 100, 250)
NOT_ON_CARDS = ("description", "requirements", "benefits", "extras")


def _listed(request: HttpRequest) -> OfferQuerySet:
    return Offer.objects.visible_to(web_actor(request)).live().select_related("company").defer(*NOT_ON_CARDS)


def _distance(request: HttpRequest) -> int:
    try:
        return min(max(int(request.GET.get("within_km", "")), 0), nearby.FARTHEST_KM)
    except ValueError:
        return nearby.DEFAULT_KM


@require_safe
def jobs(request: HttpRequest) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    place, distance = request.GET.get("near", "").strip(), _distance(request)
    too_long = max(len(query), len(place)) > limits.SEARCH_CHARACTERS
    offers = Offer.objects.none() if too_long else search.with_words(_listed(request), query)
    if place and not too_long:
        offers = search.near(offers, place, distance)
    context = {
        "query": query,
        "near": place,
        "within": distance,
        "distances": sorted({*DISTANCES_KM, distance}),
        "longest_query": limits.SEARCH_CHARACTERS,
        "too_long": too_long,
        "page": page_of(request, search.best_first(offers, query)),
        "count": offers.values("pk")[: MOST_COUNTED + 1].count(),
        "most_counted": MOST_COUNTED,
    }
    return render(request, "jobs/list.html", context, status=400 if too_long else 200)


@require_safe
def offer(request: HttpRequest, offer_id: str) -> HttpResponse:
    actor = web_actor(request)
    found = Offer.objects.visible_to(actor, ended=True).with_company().filter(pk=offer_id).first()
    if found is None:
        raise NotFound
    context = {"offer": found, "is_insider": actor.role_in(found.company_id) is not None}
    if found.is_live:
        return render(request, "jobs/offer.html", context)
    if found.state in (State.CLOSED, State.EXPIRED):
        # Edits to an ended offer are not screened, so its title is taken from when it last passed.
        approved = found.approved_revision()
        return render(
            request, "jobs/closed.html", context | {"title": approved and approved.snapshot["title"]}, status=410
        )
    # Only its own people get this far. They see what the public sees, and the way to the dashboard.
    return render(request, "404.html", {"own_offer_id": found.pk}, status=404)


@require_safe
def company(request: HttpRequest, company_id: str) -> HttpResponse:
    found = Company.objects.in_good_standing().filter(pk=company_id).first()
    if found is None:
        raise NotFound
    offers = _listed(request).filter(company=found).order_by("-publish_at", "id")
    return render(request, "jobs/company.html", {"company": found, "page": page_of(request, offers)})
