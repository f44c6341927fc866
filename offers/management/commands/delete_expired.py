from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import timezone

from companies.actor import Actor
from companies.refusals import Refusal
from offers import actions
from offers.choices import Status
from offers.models import Offer

CENTURY = 36_500


class Command(BaseCommand):
    help = "Delete the offers that expired long ago, and print how many. Drafts and anything under a sanction stay."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--days", type=int, required=True, help="How long an expired offer is kept.")

    def handle(self, *args: Any, days: int, **options: Any) -> None:
        if not 0 <= days <= CENTURY:
            raise CommandError(f"--days must be from 0 to {CENTURY}.")
        expired = Offer.objects.filter(deleted_at=None, expires_at__lte=timezone.now() - timedelta(days=days))
        deleted = 0
        for offer_id, version in list(expired.exclude(status=Status.DRAFT).values_list("pk", "version")):
            try:
                # The version spares an offer that is reopened while this runs.
                actions.delete_offer(Actor.system(), offer_id, expected_version=version)
            except Refusal:
                continue
            deleted += 1
        self.stdout.write(f"Deleted {deleted} expired offers.")
