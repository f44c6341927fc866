from itertools import islice
from typing import Any

from django.db import migrations

from offers.search.listings import rows_of

BATCH = 500


def fill(apps: Any, schema_editor: Any) -> None:
    def insert(name: str, rows: list[dict[str, Any]]) -> None:
        # A later version of rows_of() may know columns that do not exist yet.
        model = apps.get_model("offers", name)
        columns = {field.attname for field in model._meta.fields}
        model.objects.bulk_create(model(**{key: row[key] for key in row.keys() & columns}) for row in rows)

    offers = apps.get_model("offers", "Offer").objects.defer("description").iterator(BATCH)
    while batch := [rows_of(offer) for offer in islice(offers, BATCH)]:
        insert("Listing", [rows.listing for rows in batch])
        insert("Site", [site for rows in batch for site in rows.sites])
        insert("Attribute", [attribute for rows in batch for attribute in rows.attributes])


def empty(apps: Any, schema_editor: Any) -> None:
    apps.get_model("offers", "Listing").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("offers", "0006_listings")]
    operations = [migrations.RunPython(fill, empty)]
