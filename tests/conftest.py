import pytest
from hypothesis import HealthCheck, settings

from config import memory

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    memory.settle()  # as the server does


@pytest.fixture
def database(db, request, monkeypatch):
    """A test that is rolled back never commits, so there what waits for a commit runs at once."""
    commits = {"transactional_db", "live_server"} & set(request.fixturenames)
    if not commits:
        monkeypatch.setattr("django.db.transaction.on_commit", lambda action: action())
    yield
    if commits:
        from monitoring.integrity import guards

        guards.take_off()  # so that the tables can be emptied, which puts them on again


@pytest.fixture
def owner(database):
    from tests.people import Member  # not at the top: the methodologies' tests also run without Django

    return Member()
