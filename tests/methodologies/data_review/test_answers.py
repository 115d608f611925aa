"""Explaining a warning, and filling a gap."""

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.methodologies.data_review.depot import BUSES, depot, heated_shop, reading_of
from tests.methodologies.rules import builders as b

MARCH = [(bus, "2021-03") for bus in BUSES]


def explained(file):
    covers = [figures for check in b.outcome(file)["checks"] for figures in check["covers"]]
    return file | {"answers": [{"subject": "March", "explanation": "They ran on a hired tank.", "covers": covers}]}


def filled(file):
    """Return the file with all its gaps filled, and the fills."""
    found = calculate(validate_project(file))
    fills = found.review.fills([check.key for check in found.periods[0].checks])
    return file | {"readings": file["readings"] + [fill.reading | {"estimated": "Lost."} for fill in fills]}, fills


def test_one_answer_covers_many_assets_and_changes_no_figure():
    before, after = b.figures(depot(lost=MARCH)), b.figures(explained(depot(lost=MARCH)))

    assert [check["answered"] for check in before["checks"] + after["checks"]] == [False, True]
    assert (before["tonnes_in_doubt"] > 0, after["tonnes_in_doubt"]) == (True, 0)
    assert after["reductions"] == before["reductions"]


@pytest.mark.parametrize(
    ("measure", "month", "quantity", "holds"),
    [
        ("distance", "2021-03", "6000 km", False),
        ("distance", "2021-08", "5100 km", True),
        ("fuel", "2021-08", "1790 kg", True),
    ],
)
def test_an_answer_lapses_only_when_its_own_figures_change(measure, month, quantity, holds):
    file = explained(depot(lost=MARCH))

    reading_of(file, "B1", measure, month)["quantity"] = quantity

    assert [check["answered"] for check in b.figures(file)["checks"]] == [holds]


def test_an_answer_holds_for_the_rest_when_one_asset_is_mended():
    answers = explained(depot(lost=MARCH))["answers"]

    [check] = b.figures(depot(lost=MARCH[1:]) | {"answers": answers})["checks"]

    assert (check["assets"], check["answered"]) == (BUSES[1:], True)


def test_an_answer_does_not_stretch_to_a_further_asset():
    answers = explained(depot(lost=MARCH[1:]))["answers"]

    [check] = b.figures(depot(lost=MARCH) | {"answers": answers})["checks"]

    assert not check["answered"]


@pytest.mark.parametrize("bills", [False, True], ids=["a warning for dated fills", "an error for bills"])
def test_a_gap_is_filled_at_the_highest_ordinary_intensity(bills):
    file, [fill] = filled(depot(lost=[("B1", "2021-03")], bills=bills))

    period = b.figures(file)

    assert fill.reading["quantity"] == "1840 kg"  # September's, for the same distance
    assert period["checks"] == []
    assert period["reductions"] == pytest.approx(b.figures(depot())["reductions"] - 0.04 * b.GAS_CO2)
    [listed] = period["estimated_readings"]
    assert (listed["asset"], listed["reason"], listed["tonnes"]) == ("B1", "Lost.", pytest.approx(1.84 * b.GAS_CO2))


def test_a_gap_is_filled_alike_before_and_after_a_wrong_unit_is_mended():
    (_, [before]), (_, [after]) = (filled(depot(lost=[("B1", "2021-03")], in_miles=own)) for own in (["B1"], []))

    assert before.reading == after.reading


def test_a_month_that_is_partly_lost_gets_only_the_rest():
    file = depot()
    reading_of(file, "B1", "fuel", "2021-06")["quantity"] = "600 kg"

    _, [fill] = filled(file)

    assert fill.reading["quantity"] == "1240 kg"


def test_several_gaps_of_one_series_are_one_error_and_each_is_filled_once():
    file = heated_shop(lost=["2021-03", "2021-10"])

    _, fills = filled(file)

    assert [check["severity"] for check in b.outcome(file)["checks"]] == ["error"]
    assert [fill.reading["start"] for fill in fills] == ["2021-03-01", "2021-10-01"]


def test_a_doubt_about_one_energy_does_not_stop_the_filling_of_another():
    file = heated_shop(unit="MJ")
    file["readings"].remove(reading_of(file, "shop", "electricity", "2021"))
    file["readings"] += [b.billed("66 MWh", f"2021-{month:02}") for month in range(1, 12)]
    file["readings"].append(b.billed("0 MWh", "2021-12"))
    file["readings"][:1] = [b.billed("83 MWh", f"{year}-{at:02}") for year in (2018, 2019, 2020) for at in range(1, 13)]

    _, [fill] = filled(file)

    assert (fill.reading["measure"], fill.reading["quantity"]) == ("electricity", "73.08 MWh")  # as in February


def test_a_gap_in_a_history_is_filled_with_0():
    file, fills = filled(b.shop(history=[b.billed("1000 MWh", "2018"), b.billed("1000 MWh", "2020")]))

    assert {fill.reading["quantity"] for fill in fills} == {"0 MWh"}
    assert b.figures(file)["baseline"] == pytest.approx(2000 / 3 * 0.5, rel=0.01)


def test_a_buildings_lost_winter_is_not_filled_at_the_level_of_its_autumn():
    file, _ = filled(heated_shop(lost=["2021-01", "2021-02", "2021-12"]))

    period = b.figures(file)

    assert period["checks"] == []
    assert period["reductions"] == pytest.approx(b.figures(heated_shop())["reductions"], rel=0.01)


@pytest.mark.parametrize(
    ("measure", "quantity", "too_high"),
    [("fuel", "180 kg", True), ("distance", "9000 km", True), ("fuel", "18000 kg", False)],
)
def test_a_slip_in_an_estimate_is_doubted(measure, quantity, too_high):
    file = depot()
    reading_of(file, "B1", measure, "2021-06").update(quantity=quantity, estimated="A guess.")

    [check] = b.figures(file)["checks"]

    assert (check["code"], check["assets"], check["too_high"]) == ("data.month", ["B1"], too_high)


def test_an_estimate_that_inflates_a_history_is_doubted():
    file = heated_shop()
    for month in range(1, 13):
        reading = reading_of(file, "shop", "fuel", f"2019-{month:02}")
        reading.update(quantity=f"{float(reading['quantity'].split()[0]) * 1.6:g} GJ", estimated="A guess.")

    [check] = b.figures(file)["checks"]

    assert (check["code"], check["too_high"]) == ("history.year", True)


def test_an_estimate_is_doubted_once_the_real_readings_have_arrived():
    file, _ = filled(depot(lost=[("B1", "2021-03")]))
    file["readings"].append(reading_of(depot(), "B1", "fuel", "2021-03"))

    [check] = b.figures(file)["checks"]

    assert check["message"].endswith("Remove the estimates.")
    assert (check["tonnes_at_stake"], check["too_high"]) == (pytest.approx(1.84 * b.GAS_CO2), False)


def test_marking_a_reading_as_estimated_changes_the_fingerprint_and_no_figure():
    marked = depot()
    marked["readings"][-1]["estimated"] = "A guess."

    plain, other = (calculate(validate_project(file)) for file in (depot(), marked))

    assert plain.fingerprint != other.fingerprint
    assert plain.as_json()["periods"][0]["reductions"] == other.as_json()["periods"][0]["reductions"]
