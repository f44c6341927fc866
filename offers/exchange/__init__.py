"""Offers in and out: files, feeds, structured data and webhooks."""
