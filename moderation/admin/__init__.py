from moderation.admin import appeals, phrases, records, reviews  # noqa: F401  (importing them registers their pages)
