from typing import Any

from django.db import migrations

OLD_COLUMNS = "title, body, company, places, tags, categories, types, attributes, facets"


def rebuild(schema_editor: Any, columns: str) -> None:
    """FTS5 cannot add a column to a table. On PostgreSQL the columns are only prefixes, so nothing changes there."""
    if schema_editor.connection.vendor != "sqlite":
        return
    schema_editor.execute("ALTER TABLE offers_search RENAME TO offers_search_old")
    schema_editor.execute(
        f"""CREATE VIRTUAL TABLE offers_search USING fts5(
            {columns}, tokenize = "ascii tokenchars '+#.'", detail = column, columnsize = 0
        )"""
    )
    schema_editor.execute(
        f"INSERT INTO offers_search (rowid, {OLD_COLUMNS}) SELECT rowid, {OLD_COLUMNS} FROM offers_search_old"
    )
    schema_editor.execute("DROP TABLE offers_search_old")


class Migration(migrations.Migration):
    dependencies = [("offers", "0004_views_keys_and_folded_text")]
    operations = [
        migrations.RunPython(
            lambda apps, schema_editor: rebuild(schema_editor, f"{OLD_COLUMNS}, details"),
            lambda apps, schema_editor: rebuild(schema_editor, OLD_COLUMNS),
        )
    ]
