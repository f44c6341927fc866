from offers.admin import companies, offers  # noqa: F401  (importing them registers their pages)
