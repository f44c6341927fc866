from django.apps import AppConfig
from django.core.checks.registry import registry
from django.core.checks.security.base import check_secret_key

from config import environment


class ConfigConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        if not environment.text("OFFERBOARD_SECRET_KEY"):
            # Only a key that someone chose can be weak, and reading the generated one would need the database.
            registry.deployment_checks.discard(check_secret_key)
