from django.apps import AppConfig
from django.urls import register_converter
from django.utils.translation import gettext_lazy as _

from companies.ids import IdConverter


class CompaniesConfig(AppConfig):
    name = "companies"
    verbose_name = _("Companies and accounts")

    def ready(self) -> None:
        register_converter(IdConverter, "id")
