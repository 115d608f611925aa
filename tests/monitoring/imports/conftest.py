import pytest

from tests.cases import case
from tests.people import Partner


@pytest.fixture
def api(owner):
    """On a project with the buses B1 and B2, and no readings."""
    return Partner(owner, owner.imports(case("buses-one-route") | {"readings": []}))
