"""The monthly grid: its measures together, its totals, and blocks that are pasted from a spreadsheet."""

import re

import pytest

from frontend.addresses import address
from tests.cases import case
from tests.frontend.test_reading_forms import enter, readings
from tests.pages import send, text_of


@pytest.fixture
def project(owner):
    return owner.imports(case("buses-one-route") | {"readings": []})


def filled(page):
    """The cells that hold something, as in {"B1 Distance Jan": "5"}."""
    cells = re.findall(r'value="([^"]+)"[^>]*title="Bus (\w+), (?:Fuel )?(\w+), (\w+) 2013"', page.text)
    return {" ".join(place): value for value, *place in cells}


def test_km_and_lng_are_saved_together_and_added_up_across_units(owner, project):
    browser = owner.browser()
    enter(browser.get(address(project, "grid", of="distance")), {"Bus B2, Jan 2013": "1000"}, unit="mi")
    back = address(project, "history")
    typed = {
        "Bus B1, Distance, Jan 2013": "500",
        "Bus B1, Distance, Feb 2013": "20.5",
        "Bus B1, Fuel lng, Jan 2013": "7",
    }

    saved = enter(browser.get(address(project, "grid", next=back)), typed, unit__distance="km")

    assert saved.redirect_chain == [(back, 302)]
    assert sorted(reading[-1] for reading in readings(project)) == ["1000 mi", "20.5 km", "500 km", "7 kg"]
    shown = text_of(browser.get(address(project, "grid")))
    assert "Bus B1 Distance · km 520.5 Bus B1 Fuel lng · kg 7 Bus B2 Distance · mi 1,000" in shown
    assert "Total of 2 Distance · km 2,109.34 20.5 2,129.84" in shown  # 1,000 mi are 1,609.344 km


BLOCKS = [
    ("1\t2\r\n3\t\r\n", {"B1 Distance Jan": "1", "B1 Distance Feb": "2", "B2 Distance Jan": "3"}, "into “Distance”"),
    ("-\t-\n3\t-", {"B2 Distance Jan": "3"}, "Pasted 1 value"),
    ("January 2013\nBus\tFeb\tMar\nB1\t4", {"B1 Distance Feb": "4"}, "months by their headings"),
    ("1\n\n3", {"B1 Distance Jan": "1"}, "they go beyond the last row: line 3"),
    (
        "Depot log\t\t\t\nBus\tMar-13\tFeb-13\tTotal\nb2\t1 200\t-\t1 200\nB9\t5\t6\t11\nTotal\t1 205\t6\t1 211",
        {"B2 Distance Mar": "1 200"},
        "no free row for these names: “B9”",
    ),
    (
        "Bus\tWhat\t01/01/2013\t02/01/2013\nB1\tLNG (kg)\t7\t8\nB1\tkm\t70\t#N/A",
        {"B1 lng Jan": "7", "B1 lng Feb": "8", "B1 Distance Jan": "70"},
        "they are not numbers: “#N/A”",
    ),
    ("Month;B2;B1\n2013-05;1,5;2,5\n2014-06;3;4", {"B2 Distance May": "1,5", "B1 Distance May": "2,5"}, "here: 2014"),
    ("LNG\tJan\tFeb\nB1\t7\t", {"B1 lng Jan": "7"}, "into “Fuel lng”"),
    ("Distance (miles)\tJan\nB1\t7", {}, "the block is in mi, and the row in km"),
    ("B2" + "\t" * 12 + "9\t9", {"B2 Distance Dec": "9"}, "they go beyond December"),
    ("B1\t2013-01\t5\nB1\t2013-02\t6", {}, "Import"),
    ("1\t" * 100_001, {}, "too large"),
]


def test_a_pasted_block_finds_its_cells_and_says_what_did_not(owner, project):
    page = owner.browser().get(address(project, "grid"))

    for block, cells, report in BLOCKS:
        shown = send(page, pasted=block, action="paste")
        assert (filled(shown), report in text_of(shown)) == (cells, True), block[:80]

    shown = send(page, pasted="B1\t5")  # with Save, which shows the block first
    assert readings(project) == []
    send(shown)
    assert readings(project) == [("B1", "distance", "2013-01-01", "2013-01-31", "5 km")]
