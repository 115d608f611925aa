"""Searching a project for a record or a file."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from frontend.addresses import address
from projects import evidence
from tests.cases import case
from tests.pages import text_of
from tests.people import Partner


@pytest.fixture
def search(owner):
    document = case("buses-one-route")
    bus = document["buses"][0]
    document["buses"] += [
        bus | {"id": "B-170", "name": "Río Claro express"},
        bus | {"id": "17", "identifier": "KA 01-F 4242", "former_ids": ["Old_9"]},
    ]
    document["meters"] = [{"id": "M1", "identifier": "SN/88.17"}]
    project = owner.imports(document)
    owner.imports(document | {"meters": [{"id": "Elsewhere"}]})
    evidence.upload(actor=owner.actor, project=project, file=SimpleUploadedFile("Invoice <May>.pdf", b"%PDF-1.4"))
    partner = Partner(owner, project)
    partner.store(partner.upload({"km_may.csv": "Bus,Date,km\nB1,2014-05-13,210\n"}))
    browser = owner.browser()
    return lambda query: browser.get(address(project, "search", q=query))


def found(response):
    return re.findall(r'<th scope="row"><a href="[^"]+">([^<]+)</a>', response.text)


def test_records_and_files_are_found_however_they_are_typed(search):
    expected = {
        "b170": ["B-170"],
        "EXPRESS rio": ["B-170"],
        "ka01f4242": ["17"],
        "old 9": ["17"],
        "17": ["17", "M1", "B-170"],  # the whole id comes first
        "bus 17": ["17", "B-170"],
        "sn 8817": ["M1"],
        "may": ["km_may.csv", "Invoice &lt;May&gt;.pdf"],  # the import's file once, though it is also evidence
        "elsewhere": [],
    }
    assert {query: found(search(query)) for query in expected} == expected
    assert "Formerly Old_9" in text_of(search("old9"))
    assert "Nothing in this project matches “elsewhere”" in text_of(search("elsewhere"))
    assert "Type at least one letter or digit" in text_of(search("-\0%"))
