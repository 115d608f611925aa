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
    ("1\n2\n3", {}, "The block has 3 lines and no labels, and “Distance” has 2 rows"),
    ("Bus\tkm\tLNG\nB2\t70\t7", {"B2 Distance Jan": "70", "B2 lng Jan": "7"}, "of Bus B2, Jan 2013"),
    ("Bus\tQ1\tQ2\nB2\t70\t80", {}, "“B2 Q1” and “B2 Q2” would both go into the row “Bus B2, Distance”"),
    ("Month\tB2 LNG\tB9 LNG\tTotal LNG\nJan\t1\t2\t3\nFeb\t\t\t", {"B2 lng Jan": "1"}, "names: “B9 LNG”"),
    ("Month\tB9 LNG\nJan\t1", {}, "names: “B9 LNG”"),
    ("Month\tTotal LNG\nJan\t1", {"B1 lng Jan": "1"}, "check that it is of Bus B1 alone"),
    ("Jan\t70\t7\nFeb\t80\t8", {}, "2 columns of values"),
    ("B2\t4" + "\t" * 11 + "5\t9", {"B2 Distance Jan": "4", "B2 Distance Dec": "5"}, "Pasted 2 values"),
    (
        "Depot log\t\t\t\nBus\tMar-13\tFeb-13\tTotal\nb2\t1 200\t-\t1 200\nB9\t5\t6\t11\nTotal\t1 205\t6\t1 211",
        {"B2 Distance Mar": "1 200"},
        "no row for these names: “B9”",
    ),
    (
        "Bus\tWhat\t01/01/2013\t02/01/2013\nB1\tLNG (kg)\t7\t8\nB1\tkm\t70\t#N/A",
        {"B1 lng Jan": "7", "B1 lng Feb": "8", "B1 Distance Jan": "70"},
        "they are not numbers: “#N/A”",
    ),
    ("Month;B2;B1\n2013-05;1,5;2,5\n2014-06;3;4", {"B2 Distance May": "1,5", "B1 Distance May": "2,5"}, "here: 2014"),
    ("LNG\tJan\tFeb\nB1\t7\t", {"B1 lng Jan": "7"}, "into “Fuel lng”"),
    ("Distance (miles)\tJan\nB1\t7", {}, "the block is in mi, and the row in km"),
    ("B2" + "\t" * 12 + "9\t8", {}, "13 months would go beyond December"),
    ("B2\t2013-01\t5\nB2\t2013-02\t6", {"B2 Distance Jan": "5", "B2 Distance Feb": "6"}, "Pasted 2 values"),
    ("Jan-13\tB2\tLNG\t7\nJan-13\tB2\tkm\t70", {"B2 lng Jan": "7", "B2 Distance Jan": "70"}, "Pasted 2 values"),
    ("Year\tMonth\tBus\tkm\n2013\tMay\tB2\t5\n2014\tJun\tB2\t6", {"B2 Distance May": "5"}, "here: 2014"),
    ("02/01/2013\tB2\t5\n03/01/2013\tB2\t6", {"B2 Distance Feb": "5", "B2 Distance Mar": "6"}, "Pasted 2"),
    ("Jan\tB2\t5\nFeb\t\t6\nTotal\t\t11", {"B2 Distance Jan": "5"}, "lack a month or an id: “Feb 6”."),
    ("Month\tBus\tOdometer (km)\nJan\tB2\t5", {}, "(it has “Distance” and “Fuel lng”): “Odometer (km)”"),
    ("Month\tBus\tkm\tLNG cost\nJan\tB2\t5\t9", {"B2 Distance Jan": "5"}, "“LNG cost”"),
    ("Month\tBus\tkm\nJan\tB9\t5", {}, "names: “B9”"),
    ("Month\tBus no\tkm\nJan\t907\t5", {}, "names: “907”"),
    ("Month\tBus\tFuel type\tkg\nJan\tB2\tLNG\t7\nFeb\tB2\tCoal\t8", {"B2 lng Jan": "7"}, "“Coal kg”"),
    ("Bus\tWhat\tJan\nB1\tB2 km\t5", {}, "two ids"),
    ("Jan\tB2\t70\t7", {}, "2 columns of values"),
    ("Jan\tB2\t5\nJan\tB2\t6", {}, "“B2” has two lines for Jan"),
    ("14/01/2013\tB2\t5", {}, "single days"),
    ("Month\tKm driven\tRemarks\nJan\t5\tLate", {"B1 Distance Jan": "5"}, "headings. Nothing is stored"),
    ("Month\tkm\tRemarks\nJan\t5\tRun by B2", {}, "holds the id “B2”"),
    ("Log of B2\nWhat\tJan\nkm\t5", {}, "Three shapes work"),
    ("5\t6\tB2", {}, "holds the id “B2”"),
    ("1\t" * 100_001, {}, "too large"),
]


def test_a_pasted_block_finds_its_cells_and_says_what_did_not(owner, project):
    page = owner.browser().get(address(project, "grid"))

    for block, cells, report in BLOCKS:
        shown = send(page, pasted=block, action="paste", at_cursor="yes")
        assert (filled(shown), report in text_of(shown)) == (cells, True), block[:80]

    for block in ("1\t2", "Month\tkm\nJan\t5"):  # in the box, which has no cursor
        shown = send(page, pasted=block, action="paste")
        assert (filled(shown), "does not say which asset" in text_of(shown)) == ({}, True), block

    shown = send(page, pasted="B1\t5")  # with Save, which shows the block first
    assert readings(project) == []
    send(shown)
    assert readings(project) == [("B1", "distance", "2013-01-01", "2013-01-31", "5 km")]


def test_a_monthly_log_goes_to_the_vehicles_that_it_names(owner):
    file = case("vehicles-mixed-fleet")
    group = next(group for group in file["vehicle_groups"] if group["kind"] == "electric")
    vehicles = [{"id": f"CT-0{n}", "group": group["id"], "in_service": file["start_date"]} for n in (1, 3, 4)]
    project = owner.imports(file | {"vehicle_groups": [group], "vehicles": vehicles, "readings": []})
    browser = owner.browser()
    log = (
        "Month\tCab no\tKm driven\tCharged (kWh)\tRemarks\n"
        "Nov-21\tCT-03\t4,260\t836.3\tOdometer misread\nNov-21\tCT-04\t4,317\t686\t\n"
    )

    def pasted(block, **query):
        shown = send(browser.get(address(project, "grid", **query)), pasted=block, action="paste")
        cells = re.findall(r'value="([^"]+)"[^>]*title="Vehicle (\S+), (\w+), (\w+) \d+"', shown.text)
        return {" ".join(place): value for value, *place in cells}, text_of(shown)

    fourth = {"CT-04 Distance Nov": "4317", "CT-04 Electricity Nov": "686"}
    cells, shown = pasted(log)
    assert cells == {"CT-03 Distance Nov": "4260", "CT-03 Electricity Nov": "836.3"} | fourth
    assert "8,577" in shown  # 4,260 km + 4,317 km
    assert "Not pasted" not in shown
    assert pasted(log, asset="CT-04")[0] == fourth
    assert pasted(log, asset="CT-01")[0] == {}
    assert pasted("CT-03 km\tNov\n2021\t5", asset="CT-01")[0] == {}


GAS = {"gas Jan": "1", "gas Feb": "2"}
BOTH = GAS | {"Output Jan": "7", "Output Feb": "8"}
# The rows are Output, Fuel gas and Fuel oil. Each block is pasted into January of the row that is named first.
BOILER_BLOCKS = [
    ("gas", "1\n2\n3", GAS | {"gas Mar": "3"}, "one month after another"),
    ("gas", "1\n2", GAS, "into “Fuel gas” of Process boiler, Jan 2021 to Feb 2021"),
    ("gas", "1\n" * 13, {}, "beyond December"),
    ("Output", "7\n1", {}, "could be months, or the rows of this table"),
    ("Output", "7\t1\n8\t2", {}, "could be months, or the rows of this table"),
    ("Output", "7\t1\n8\t2\n9\t3", {}, "Copy it with its months and with labels such as “Output” and “Fuel gas”"),
    ("Output", "7\t8\t9\n1\t2\t3", BOTH | {"Output Mar": "9", "gas Mar": "3"}, "the rows as they stand here"),
    ("Output", "Month\tTotal gas (Sm3)\nJan-21\t1\nFeb-21\t2", GAS, "Pasted 2 values"),
    ("Output", "Jan-21\t1\t7\nFeb-21\t2\t8", {}, "2 columns of values, and nothing says which is which"),
    ("Output", "Gas (Sm3)\tSteam (t)\n1\t7\n2\t8\n", BOTH, "Pasted 4 values"),
    ("Output", "Month\tGas\tTotal steam\tHFO (t)\nJan\t1\t7\t5\nFeb\t2\t8\t5\nTOTAL\t3\t15", BOTH, "“HFO (t)”"),
    ("Output", "Month\tEast gas\tWest gas\nJan\t1\t2", {}, "would both go into the row"),
]


def test_a_block_of_one_process_is_pasted_where_only_one_way_fits(owner):
    history = {"asset": "boiler", "start": "2020-01-01", "end": "2020-12-31"}
    file = case("switch-corn-mill") | {
        "start_date": "2021-01-01",
        "crediting_period": {"start": "2021-01-01", "years": 10},
        "periods": [{"start": "2021-01-01", "end": "2021-12-31"}],
        "fuels": [{"id": "gas", "type": "natural_gas"}, {"id": "oil", "type": "residual_fuel_oil"}],
        "processes": [{"id": "boiler", "switch_date": "2021-01-01"}],
        "readings": [
            history | {"measure": "output", "quantity": "900 t"},
            history | {"measure": "fuel", "fuel": "oil", "quantity": "70 t"},
        ],
    }
    browser = owner.browser()
    page = browser.get(address(owner.imports(file), "grid"))
    pattern = r'name="([^"]+)" value="([^"]*)"[^>]*title="Process boiler, (?:Fuel )?(\w+), (\w+) 2021"'
    january = {row: name for name, _, row, month in re.findall(pattern, page.text) if month == "Jan"}

    for row, block, cells, report in BOILER_BLOCKS:
        shown = send(page, pasted=block, pasted_at=january[row], action="paste")
        found = {f"{row} {month}": value for _, value, row, month in re.findall(pattern, shown.text) if value}
        assert (found, report in text_of(shown)) == (cells, True), block

    assert "Fuel oil · t · only if used" in text_of(page)
    assert "24 months with a gap" in text_of(page)  # of the output and the gas, and none of the oil
    [export] = re.findall(r'href="([^"]+)">Export all readings', page.text)
    assert "2020-12-31" in browser.get(export).getvalue().decode()
