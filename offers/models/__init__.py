from offers.models.listing import Attribute, Listing, Site
from offers.models.offer import Job, Offer
from offers.models.queries import OfferQuerySet
from offers.models.records import FoldedText, IdempotencyKey, ViewCount
from offers.models.revision import Revision

__all__ = [
    "Attribute",
    "FoldedText",
    "IdempotencyKey",
    "Job",
    "Listing",
    "Offer",
    "OfferQuerySet",
    "Revision",
    "Site",
    "ViewCount",
]
