import pytest

from tests.cases import case
from tests.monitoring.imports.steps import project
from tests.people import Partner


@pytest.fixture
def api(owner):
    """On a project with the buses B1 and B2, and no readings."""
    return Partner(owner, owner.imports(case("buses-one-route") | {"readings": []}))


@pytest.fixture
def halls(owner):
    """On a project with the buildings Hall and Annex, which use electricity and gas."""
    return project(owner, "buildings")


@pytest.fixture
def buses(owner):
    """On a project of 2022 with the buses B1 and B2."""
    return project(owner, "buses")
