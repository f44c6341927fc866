from offers.models.offer import Job, Offer
from offers.models.queries import OfferQuerySet
from offers.models.records import FoldedText, IdempotencyKey, ViewCount
from offers.models.revision import Revision

__all__ = ["FoldedText", "IdempotencyKey", "Job", "Offer", "OfferQuerySet", "Revision", "ViewCount"]
