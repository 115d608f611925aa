"""The servers and installations that the fault scenarios share."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.faults.servers import PostgreSQL, Redis
from tests.faults.site import Site


@pytest.fixture
def stack():
    with ExitStack() as own:
        yield own


def started(stack, server):
    server.start()
    stack.callback(server.crash)
    return server


@pytest.fixture
def postgresql(stack):
    return started(stack, PostgreSQL(Path(stack.enter_context(tempfile.TemporaryDirectory()))))


@pytest.fixture
def redis(stack):
    return started(stack, Redis())


@pytest.fixture
def embedded(stack, tmp_path):
    return Site(stack, tmp_path / "data")


@pytest.fixture
def deployed(stack, tmp_path, postgresql, redis):
    return Site(stack, tmp_path / "data", DATABASE_URL=postgresql.url, REDIS_URL=redis.url)


@pytest.fixture(params=["embedded", "deployed"])
def site(request):
    return request.getfixturevalue(request.param)
