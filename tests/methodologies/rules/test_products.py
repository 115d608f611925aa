"""AMS-III.B: a process with several products. Its history emitted 300 TJ × 95 = 28,500 t."""

import pytest

from methodologies.calculation import calculate
from methodologies.common.data_review.pivot import PivotQuantity, pivot_of
from methodologies.common.readings.totals import Stream
from methodologies.project_file import validate_project
from tests.methodologies.rules.builders import (
    COAL,
    GAS,
    burnt,
    coal,
    errors,
    figures,
    made,
    message,
    near,
    periods_of,
    plant,
    reader,
    refused_at,
    warnings,
)

steam, power = reader("kiln", "output", product="steam"), reader("kiln", "output", product="power")
OLD = (steam("3000 t", "2018..2020"), power("30 GWh", "2018..2020"))
NEW = (steam("1000 t"), power("9 GWh"))


def mill(old_output=OLD, output=NEW, **keys):
    return plant(old_output=old_output, output=output, **keys)


def figure(file, ending):
    trace = calculate(validate_project(file)).trace()
    return next(node for key, node in trace["figures"].items() if key.endswith(ending))


@pytest.mark.parametrize(
    ("output", "ratio"),
    [
        (NEW, 0.3),
        ([steam("750 t"), power("9 GWh")], 0.25),
        ([steam("900 t"), power("9 GWh")], 0.3),
        ([steam("1 kt"), power("32400 GJ")], 0.3),
        ([steam("1000 t"), power("4 GWh", "2021-01..2021-06"), power("5000 MWh", "2021-07..2021")], 0.3),
        ([steam("1000 t"), power("0 GWh")], 0),
    ],
)
def test_the_lowest_ratio_counts(output, ratio):
    assert figures(mill(output=output))["baseline"] == near(28500 * ratio)


def test_products_in_one_unit_are_not_added():
    old = [steam("3000 t", "2018..2020"), made("300 t", "2018..2020", product="lime")]
    assert figures(mill(old, [steam("1000 t"), made("60 t", product="lime")]))["baseline"] == near(28500 * 0.2)


def test_one_named_product_counts_like_output_with_no_name():
    assert figures(mill(OLD[:1], NEW[:1]))["baseline"] == near(9500)


def test_the_trace_says_which_product_counts():
    (choice,) = figure(mill(), "lowest_ratio")["choices"]
    assert [(option["label"], option["chosen"]) for option in choice["options"]] == [
        ("Output “power”", True),
        ("Output “steam”", False),
    ]


def test_a_product_that_is_not_read_earns_nothing_and_says_so():
    file = mill(output=NEW[:1])
    assert figures(file)["baseline"] == 0
    assert message(file, "data.unread").startswith("Process kiln has no output “power” from 1 Jan 2021")
    assert "data.unread" not in warnings(mill(output=[steam("1000 t"), power("0 GWh")]))


def test_no_output_at_all_is_one_warning():
    assert message(mill(output=[], fuel=[]), "data.unread").count("Process kiln") == 1


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (OLD[:1], NEW, {"data.missing"}),
        ([OLD[0], power("0 GWh", "2018..2020")], NEW, {"data.missing"}),
        ([made("3000 t", "2018..2020")], NEW[:1], {"data.missing"}),
        (OLD, [*NEW, made("5 t")], {"data.missing"}),
        ([OLD[0], power("20 GWh", "2019..2020")], NEW, {"data.gap"}),
        ([OLD[0], power("0 GWh", "2018"), power("20 GWh", "2019..2020")], NEW, set()),
        ([*OLD, power("1 GWh", "2020-12")], NEW, {"data.overlap"}),
        (OLD, [*NEW, power("1 GWh", "2021-12")], {"data.overlap"}),
        (OLD, [*NEW, made("1 GWh", "2021-12", product="POWER")], {"data.overlap"}),
        (OLD, [NEW[0], power("9 t")], {"data.unit"}),
        ([*OLD, power("1 t", "2020-05-05")], NEW, {"data.unit"}),
    ],
)
def test_each_product_needs_its_own_readings(old, new, expected):
    assert errors(mill(old, new)) == expected


def test_errors_name_the_product():
    assert "no output “power” for 1 Jan 2018 to 31 Dec 2018" in message(
        mill([OLD[0], power("20 GWh", "2019..2020")]), "data.gap"
    )
    said = message(mill(output=[*NEW, made("5 t")]), "data.missing")
    assert "has output that names no product from 1 Jan 2021" in said
    assert "The history has output “power” and output “steam”." in said


@pytest.mark.parametrize(
    "lime", [made("0 t", "2020..2021", product="lime"), made("5 t", "2017", product="lime"), made("5 t", "2022")]
)
def test_a_product_that_was_made_neither_in_the_history_nor_in_the_year_is_ignored(lime):
    assert figures(mill(more=[lime]))["baseline"] == near(8550)


def test_output_with_no_name_is_a_product_of_its_own():
    file = mill(more=[made("500 t", "2018..2020"), made("100 t")])
    assert figures(file)["baseline"] == near(28500 * 0.2)


def test_letter_case_and_spaces_make_no_other_product():
    old = [made("3000 t", "2018..2020", product="Hot water"), OLD[1]]
    new = [made("300 t", "2021-01", product=" hot  WATER "), made("300 t", "2021-02", product="hot water"), NEW[1]]
    assert figures(mill(old, new))["baseline"] == near(28500 * 0.2)


@pytest.mark.parametrize("reading", [burnt("1 TJ", product="steam"), made("1 t", product=" ")])
def test_only_output_has_a_product_and_it_is_not_blank(reading):
    assert "product" in refused_at(mill(more=[reading]))


@pytest.mark.parametrize(("tonnes", "has_grown"), [(401.5, False), (401.6, True)])
def test_growth_of_a_product_that_does_not_count(tonnes, has_grown):
    file = mill([steam("1096 t", "2018..2020"), OLD[1]], [steam(f"{tonnes} t"), NEW[1]])
    assert ("daily output “steam”" in message(file, "output.growth")) == has_grown


def test_late_calibration_can_change_which_product_counts():
    old, new = [steam("3000 t", "2018..2020", meter="M"), OLD[1]], [steam("1000 t", meter="M"), NEW[1]]
    file = mill(old, new, meters=[{"id": "M", "max_error": 0.1}])
    assert figures(file)["baseline"] == near(28500 * 900 / 3300)


def test_leakage_takes_the_old_fuel_by_the_lowest_ratio():
    file = mill(programme=True, fuels=[COAL | {"upstream_ch4": "100 t/PJ"}, GAS])
    assert figures(file)["leakage"] == near((0.1 * 296 - 0.3 * 0.3 * 100) * 28)


def test_each_year_has_its_own_lowest_product():
    more = [steam("600 t", "2022"), power("10 GWh", "2022"), burnt("70 TJ", "2022")]
    (period,) = periods_of(mill(more=more, periods=["2021..2022"]))
    assert [year["baseline"] for year in period["years"]] == near([8550, 5700])


def test_a_plans_output_is_not_compared_with_one_of_several_products():
    plan = {"id": "plan", "start": "2021-01-01", "baseline_output": "10 GWh", "baseline_fuel": "coal"}
    plan |= {"baseline_use": "100 TJ", "fuel": "gas", "use": "100 TJ"}
    keys = calculate(validate_project(mill(planned_processes=[plan]))).trace()["figures"]
    assert "period:1/estimate/by_baseline" in keys
    assert not any(key.endswith("activity_ratio") for key in keys)


def test_a_stream_without_a_product_is_written_as_before():
    fields = {"asset": "kiln", "measure": "output", "fuel": "", "gas": "", "meter": "", "route": "", "unit": "t"}
    assert Stream(*fields.values()).as_json() == fields


def seasonal(slip=lambda month: 1, heat_in=lambda year: 1):
    """A plant that makes heat in winter, and power all year at an efficiency of 20%. Its fuel follows both."""
    readings = []
    for year in range(2018, 2022):
        for number, heat in enumerate((30, 27, 20, 9, 0, 0, 0, 0, 4, 12, 22, 29), 1):
            month, fuel, made_heat = f"{year}-{number:02}", burnt if year == 2021 else coal, heat * heat_in(year)
            made_power = 2 + number % 3 / 10
            readings += [
                made(f"{made_heat} TJ", month, product="heat"),
                power(f"{made_power} TJ", month),
                fuel(f"{(made_heat * 1.2 + made_power * 5) * slip(month):.3f} TJ", month),
            ]
    return plant([], [], [], [], readings)


@pytest.mark.parametrize("year_of_little_heat", [None, 2019, 2021])
def test_the_data_review_takes_a_changing_mix_of_products_as_ordinary(year_of_little_heat):
    file = seasonal(heat_in=lambda year: 0.4 if year == year_of_little_heat else 1)
    assert warnings(file) - {"output.growth", "claim.deficit"} == set()


@pytest.mark.parametrize(("month", "times"), [("2021-02", 0.1), ("2021-11", 0), ("2019-11", 10)])
def test_the_data_review_finds_fuel_that_fits_no_product(month, times):
    found = warnings(seasonal(lambda other: times if other == month else 1))
    assert found & {"data.month", "data.no_energy"}


def test_the_data_review_shows_one_product_and_adds_none_to_another():
    lime = [made("3000 t", "2018..2020", "oven", product="lime"), made("900 t", "2021", "oven", product="lime")]
    more = [*lime, coal("300 TJ", "2018..2020", "oven"), burnt("90 TJ", "2021", "oven")]
    processes = [{"id": name, "switch_date": "2021-01-01"} for name in ("kiln", "oven")]
    file = mill(output=[steam("750 t"), NEW[1]], more=more, processes=processes)
    pivot = pivot_of(calculate(validate_project(file)).review.table, 1, PivotQuantity.ACTIVITY, None)
    assert [(row["product"], row["total"]) for row in map(pivot.row_as_json, (0, 1))] == [("steam", 750), ("lime", 900)]
    assert pivot.totals(pivot.rows).unit == ""
