import pytest

from tests.dialects.talent.client import Talent


@pytest.fixture
def talent(company, owner):
    company.max_active_offers = None
    company.save()
    return Talent(owner, company)
