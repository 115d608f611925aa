"""The table of paragraphs on a methodology's reference page."""

import html
import re

import pytest

from methodologies.registry import METHODOLOGIES
from tests.pages import text_of

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("methodology", METHODOLOGIES, ids=lambda each: f"{each.text.code}-{each.text.version}")
def test_each_clause_has_a_row_whose_links_lead_to_what_they_name(client, methodology):
    page = client.get(f"/methodologies/{methodology.text.code}/{methodology.text.version}/").text
    table = re.search(r'<section id="paragraphs">.*?</section>', page, re.DOTALL)[0]
    names = [html.unescape(name).lower() for name in re.findall(r'<th scope="row">([^<]+)', table)]
    links = set(re.findall(r'<a href="#([^"]+)">([^<]+)</a>', table))
    ids = re.findall(r' id="([^"]+)"', page)
    following = dict(zip(ids, re.split(r' id="[^"]+"', page)[1:], strict=True))

    assert names == [clause.name.lower() for clause in methodology.clauses]
    assert len(following) == len(ids)
    assert len(links) > 10
    assert [anchor for anchor, title in links if title not in following.get(anchor, "")] == []


def test_a_row_says_how_its_clause_is_treated_or_why_it_is_not(client):
    text = text_of(client.get("/methodologies/AMS-III.C/16.0/"))

    assert "Para 19 Boundary Declared The boundary has the vehicles, their area and their charging Para 20" in text
    assert "Para 13 Entry into force Not applicable It only dates this version. Para 14" in text
    assert "Vehicle is not comparable (error)" in text
    assert "Para 11(b) Capacity and power are within 20% of the baseline vehicle's Computed" in text
    assert "Note Tonnetrace does not calculate AMS-I.F." in text
