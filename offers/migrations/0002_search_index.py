from typing import Any

from django.db import migrations

CREATE = {
    # The words arrive folded and separated by spaces, so FTS5 only has to leave them whole.
    "sqlite": [
        """CREATE VIRTUAL TABLE offers_search USING fts5(
            title, body, company, places, tags, categories, types, attributes, facets,
            tokenize = "ascii tokenchars '+#.'", detail = column, columnsize = 0
        )"""
    ],
    "postgresql": [
        "CREATE TABLE offers_search (id bigserial PRIMARY KEY, words tsvector NOT NULL)",
        "CREATE INDEX offers_search_words ON offers_search USING gin (words)",
    ],
}


def create(apps: Any, schema_editor: Any) -> None:
    for statement in CREATE[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


def drop(apps: Any, schema_editor: Any) -> None:
    schema_editor.execute("DROP TABLE offers_search")


class Migration(migrations.Migration):
    dependencies = [("offers", "0001_initial")]
    operations = [migrations.RunPython(create, drop)]
