import pytest

from tests.reviewing import Parties


@pytest.fixture
def parties(owner):
    return Parties(owner)


@pytest.fixture
def review(parties):
    return parties.draft(1).go("submit start")


@pytest.fixture
def validated(parties):
    return parties.validated()
