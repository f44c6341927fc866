from offers.models.offer import Job, Offer
from offers.models.queries import OfferQuerySet
from offers.models.revision import Revision

__all__ = ["Job", "Offer", "OfferQuerySet", "Revision"]
