"""Black-box suites for the dialects, against `serve` with two workers."""

import pytest

from tests.board import started


@pytest.fixture(scope="session")
def board():
    with started(DJANGO_SETTINGS_MODULE="tests.conformance.settings") as fresh:
        yield fresh
