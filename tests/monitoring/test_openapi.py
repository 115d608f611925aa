"""Generated requests against the schema that the server publishes."""

import re
from collections import Counter

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from django.urls import resolve
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pydantic import BaseModel
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from projects.accounts import issue_token
from tests.world import World, routes

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


def descendants(kind):
    for each in kind.__subclasses__():
        yield from (each, *descendants(each))


def test_the_schema_is_valid(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "openapi.yaml")

    written = (tmp_path / "openapi.yaml").read_text()
    assert "/api/v1/projects/{project_id}/readings/" in written
    assert re.findall(r"schemas/(?:Kind|State|\w+__\w+)\b", written) == [], "these names can stand for several things"
    published = set(re.findall(r"schemas/(\w+)", written))
    models = Counter(each.__name__ for each in set(descendants(BaseModel)) if ".api." in each.__module__)
    assert [name for name, count in models.items() if count > 1 and name in published] == []


@pytest.fixture
def world(owner):
    return World(owner)


@pytest.fixture
def application(world):
    """As Django's test client does, it keeps the connection that holds the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_no_request_gives_a_500_or_a_reply_outside_the_schema(owner, world, application):
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    headers = {"Authorization": f"Bearer {issue_token(membership=owner.membership, name='Test')}", "If-Match": "*"}
    parameters, succeeded = {name: own for name, own, _ in routes()}, set()
    keys = dict.fromkeys(("project_id", "import_id", "job_id", "review_id", "document_id"), world.project.pk)
    samples = keys | {
        "kind": "a",
        "action": "a",
        "label": "a",
        "number": 1,
        "version": 1,
        "id": "a",
        "key": "a",
        "sha256": "a",
    }

    def exercise(operation):
        name = resolve(operation.path.format(**samples)).view_name
        existing = resolve(world.address(name, parameters[name]).partition("?")[0]).kwargs

        @settings(max_examples=4, phases=[Phase.generate])
        @given(st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode), st.booleans())
        def send(case, astray):
            real = {
                key: str(value) for key, value in existing.items() if key in ("project_id", "review_id") or not astray
            }
            case.path_parameters = case.path_parameters | real
            with transaction.atomic():
                if case.call_and_validate(headers=headers, checks=CHECKS).status_code < 300:
                    succeeded.add(operation.label)
                transaction.set_rollback(True)

        send()

    operations = [each.ok() for each in schema.get_all_operations()]
    for operation in operations:
        exercise(operation)

    assert len(succeeded) > len(operations) / 2
