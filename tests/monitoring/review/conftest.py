import pytest

from tests.reviewing import Parties


@pytest.fixture
def parties(owner):
    return Parties(owner)
