"""Output of several products, and electricity that a building makes itself."""

import json

import pytest

from config.reading import read_command
from tests.cases import case
from tests.monitoring.imports.steps import asked, document, settled, sure
from tests.people import Partner

DAYS = "2022-01-01,2022-01-31"


@pytest.fixture
def new(owner):
    return Partner(owner, owner.imports(case("switch-two-products") | {"readings": []}))


@pytest.fixture
def known(owner):
    """On a plant that has readings of the products power and steam."""
    return Partner(owner, owner.imports("switch-two-products"))


def added(api):
    readings = (each for each in api.listed() if (each.get("start") or each["date"]) >= "2022")
    return sorted((each.get("product") or each.get("fuel", ""), each["quantity"]) for each in readings)


def test_a_column_of_products(new):
    rows = f"plant,{DAYS},Steam,2700,t\nplant,{DAYS},Lime,40,t\n"
    item = sure(new, {"log.csv": f"Process,Start,End,Product,Quantity,Unit\n{rows}"})
    assert added(new) == [("Lime", "40 t"), ("Steam", "2700 t")]
    assert [total["what"] for total in item["preview"]["totals"]] == ["Output Steam", "Output Lime"]


def test_a_product_takes_its_stored_spelling(known):
    sure(known, {"log.csv": f"Process,Start,End,Made,Quantity,Unit\nplant,{DAYS},STEAM,2700,t\n"})
    assert added(known) == [("steam", "2700 t")]


def test_a_suppliers_column_of_products_names_the_fuel(known):
    sure(known, {"bills.csv": f"Process,Start,End,Product,Quantity,Unit\nplant,{DAYS},Natural gas,9,TJ\n"})
    assert added(known) == [("gas", "9 TJ")]


def test_a_column_for_each_known_product(known):
    sure(known, {"log.csv": f"Process,Start,End,Steam (t),Power (MWh),Gas (TJ)\nplant,{DAYS},2700,750,9\n"})
    assert added(known) == [("gas", "9 TJ"), ("power", "750 MWh"), ("steam", "2700 t")]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("Each is a product", [("HP steam", "2700 t"), ("LP steam", "310 t")]),
        ("They are parts", [("", "3010 t")]),
    ],
)
def test_several_columns_of_output_are_added_only_if_the_user_says_so(new, answer, expected):
    settled(new, {"log.csv": f"Process,Start,End,HP steam (t),LP steam (t)\nplant,{DAYS},2700,310\n"}, answer)
    assert added(new) == expected


def test_labels_of_output_may_be_products(new):
    rows = f"plant,{DAYS},Steam (t),2700\nplant,{DAYS},Power generated (MWh),750\nplant,{DAYS},Gas (TJ),9\n"
    settled(new, {"log.csv": f"Process,Start,End,Item,Value\n{rows}"}, "Each is a product")
    assert added(new) == [("Power generated", "750 MWh"), ("Steam", "2700 t"), ("gas", "9 TJ")]


def test_rows_for_the_same_days_may_be_of_products(new):
    rows = f"plant,{DAYS},A+,2700\nplant,{DAYS},A,40\n"
    settled(new, {"log.csv": f"Process,Start,End,Grade,Output (t)\n{rows}"}, "They are of the products")
    assert added(new) == [("A", "40 t"), ("A+", "2700 t")]


def test_one_product_does_not_contest_another(known):
    item = known.upload({"lime.csv": "Process,Start,End,Product,Output (t)\nplant,2021-01-01,2021-12-31,lime,40\n"})
    assert asked(item) == []


def test_output_with_no_product_beside_products_is_doubted(known):
    item = known.upload({"log.csv": f"Process,Start,End,Output (t)\nplant,{DAYS},2700\n"}, store=True)
    assert item["state"] == "ready"
    assert "Some output of plant names no product" in item["preview"]["warnings"][0]


def test_dated_bills_with_a_standstill(new):
    rows = "plant,2022-04-30,,11\nplant,2022-05-01,2022-08-31,0\nplant,2022-09-30,,12\n"
    sure(new, {"gas.csv": f"Process,Date,End,Gas (TJ)\n{rows}"})
    assert [each.get("date") for each in new.listed()] == ["2022-04-30", None, "2022-09-30"]


def test_the_command_keeps_products_apart(tmp_path, capsys):
    (path := tmp_path / "log.csv").write_text(
        "Kiln,Day,What,t\nK,2022-01-14,Lime,5\nK,2022-01-15,lime,2\nK,2022-01-14,Ash,1\n"
    )
    arguments = [str(path), "--asset", "Kiln", "--date", "Day", "--value", "t", "--unit", "t", "--product", "What"]
    assert read_command([*arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["products"] == {"Lime": {"t": 7}, "Ash": {"t": 1}}
    read_command(arguments)
    assert capsys.readouterr().out.splitlines()[-1] == "K,2022-01-14,2022-01-14,1,t,Ash"


def test_generation_is_the_output_of_a_process(new):
    sure(new, {"log.csv": f"Process,Start,End,Generation (MWh)\nplant,{DAYS},750\n"})
    assert [each["measure"] for each in new.listed()] == ["output"]


@pytest.mark.parametrize(
    ("uses", "expected"),
    [([], {"electricity": "900 kWh"}), (["generation"], {"electricity": "900 kWh", "generation": "70 kWh"})],
)
def test_solar_electricity_is_read_where_a_building_uses_it(owner, uses, expected):
    file = document("buildings")
    file["buildings"][0]["uses"] += uses
    api = Partner(owner, owner.imports(file))
    headings = "Electricity (kWh),Solar electricity (kWh),Solar exported (kWh)"
    sure(api, {"log.csv": f"Building,Start,End,{headings}\nHall,{DAYS},900,70,12\n"})
    assert {each["measure"]: each["quantity"] for each in api.listed()} == expected
