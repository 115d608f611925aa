"""A grid's emission factor by TOOL07. Generation is in GWh and emissions in kt, so that a ratio is in t/MWh."""

from datetime import date

import pytest

from methodologies.common.grids.newest import BuildMarginCandidate, select
from methodologies.factors.default_lambda import default_lambda
from tests.methodologies.rules.builders import GRID, near, shop, taxis
from tests.methodologies.rules.test_grids import BUILD, document, plant
from tests.methodologies.thresholds.outcomes import Outcome


# The other plants give 3,600 GWh in five years.
@pytest.mark.parametrize(("hydro", "errors"), [(719.9, set()), (720, {"grid.simple"})])
def test_the_simple_margin_needs_under_half_from_must_run_plants(hydro, errors):
    file = document(hydro)
    file["grids"][0]["power_units"][0]["generation"] = "101 GWh"
    outcome = Outcome(file)

    assert outcome.errors == errors
    if not errors:
        assert outcome.chosen("simple") == [True]


@pytest.mark.parametrize(
    ("share", "value"), [(0.4999, 0), (0.5, 0.05), (0.5453, 0.05), (0.5454, 0.1), (0.9986, 0.95), (0.9987, 1)]
)
def test_the_default_lambda_steps_up_on_its_boundaries(share, value):
    assert default_lambda(share).value == value


def adjusted(lowest, **settings):
    loads = [{"year": year, "lowest": load, "highest": 900} for year, load in lowest.items()]
    return Outcome(document(operating_margin="simple_adjusted", loads=loads, **settings))


@pytest.mark.parametrize(
    ("lowest", "settings", "codes"),
    [
        ({2020: 300}, {}, set()),
        ({2020: 299.9}, {}, {"grid.lambda"}),
        ({2020: 299.9}, {"hours_share": 0.1}, set()),
        ({2019: 1}, {}, {"grid.load"}),
        ({2019: 299.9, 2020: 300}, {"data_year": 2020}, {"grid.lambda"}),
        ({2017: 1, 2018: 300, 2019: 300, 2020: 300}, {"data_year": 2020}, set()),
    ],
)
def test_the_default_lambda_needs_a_lowest_load_of_a_third_of_the_highest(lowest, settings, codes):
    assert adjusted(lowest, **settings).codes == codes


def test_the_trace_shows_why_the_default_lambda_applies():
    outcome = adjusted({2020: 300})

    choices = outcome.figure("adjusted_margin")["choices"]
    assert [option["chosen"] for choice in choices for option in choice["options"]] == [True, True]
    assert not outcome.figure("load_share")["citation"]["confirmed"]


@pytest.mark.parametrize(("settings", "pooled"), [({}, False), ({"data_year": 2020}, True)])
def test_only_a_margin_that_is_fixed_in_advance_pools_three_years(settings, pooled):
    outcome = Outcome(document(method="weighted_average", **settings))

    assert outcome["project"] == near(10 * (1840 / 3100 if pooled else 640 / 1100))
    assert bool(outcome.notes("data:2020/weighted_average")) == pooled
    assert [year["data_year"] for year in outcome.json["grids"][0]["years"]] == (
        [2020] if pooled else [2020, 2019, 2018, 2017, 2016]
    )


def test_the_trace_tells_must_run_plants_from_the_others():
    outcome = Outcome(document())
    hydro, others = (outcome.figure(f"plants:2020/{kind}/generation") for kind in ("must_run", "others"))

    assert [(hydro["symbol"], hydro["value"]), (others["symbol"], others["value"])] == [
        ("EG_LCMR", 300),
        ("EG_OM", 800),
    ]
    assert outcome.chosen("build_margin") == [False, *[True] * 5, False, False]


def changed(plants=None, units=None, **settings):
    file = document(**settings)
    for section, change in (("power_plants", plants), ("power_units", units)):
        file["grids"][0][section] = change(file["grids"][0][section]) if change else file["grids"][0][section]
    return Outcome(file)


def test_a_grid_needs_no_must_run_plant_but_some_generation():
    def idle(plants):
        return [each | {"generation": "0 GWh", "co2": "0 t"} for each in plants]

    assert Outcome(document(0))["project"] == near(10 * (0.8 + BUILD) / 2)
    assert Outcome(document(0, method="weighted_average"))["project"] == near(8)
    assert "No plant has generated" in changed(idle).said("data.missing")


def test_a_plants_fuel_goes_before_its_efficiency():
    def by_fuel(plants):
        gas = plants[1] | {"co2": None, "fuels": {"gas": "2000 TJ"}, "efficiency": 0.1, "main_fuel": "gas"}
        return [gas]

    assert changed(by_fuel, years=[2020], method="weighted_average")["project"] == near(10 * 2000 * 54.3 / 200_000)


@pytest.mark.parametrize(("registered", "left"), [(1099, True), (1100, False)])
def test_the_build_margin_needs_generation_outside_the_cdm(registered, left):
    outcome = changed(
        units=lambda units: [*units, plant("Wind", 2020, registered, 0, commissioned="2020-06-01", cdm=True)]
    )

    assert ("no more in 2020 than its registered" in outcome.said("data.missing")) != left
    assert outcome.errors == (set() if left else {"data.missing"})


def test_too_few_units_are_counted_without_the_registered_ones():
    outcome = changed(units=lambda units: [*units[:2], units[2] | {"cdm": True}])

    assert "Its 2 units of 2020 outside the CDM give 200 GWh" in outcome.said("data.missing")


def selected(*units, needed=100):
    """Each unit is its first day and its generation, and then True if it is registered. The data is of 2020."""
    listed = [
        BuildMarginCandidate(at, date.fromisoformat(day), generation, bool(registered))
        for at, (day, generation, *registered) in enumerate(units)
    ]
    return select(listed, needed, 2020)


def recent(*generation):
    return [(f"{2020 - at}-01-01", each) for at, each in enumerate(generation)]


@pytest.mark.parametrize(
    ("generation", "count", "rule"),
    [
        ((25, 25, 25, 25, 1, 9), 5, "The five newest"),
        ((20, 20, 20, 20, 20, 9), 5, "The newest that give 20%"),
        ((20, 20, 20, 20, 19.9, 9), 6, "The newest that give 20%"),
        ((200, 100, 100, 100), 4, "The five newest"),  # fewer than five are the whole grid
        ((200, 100, 100, 99.9), None, None),
        ((20, 20, 20, 20, 19.9), None, None),
    ],
)
def test_the_five_newest_or_the_newest_fifth(generation, count, rule):
    selection = selected(*recent(*generation))

    assert (selection and len(selection.chosen)) == count
    assert selection is None or selection.rule.startswith(rule)


@pytest.mark.parametrize(
    ("day", "remarks"),
    [
        ("2010-12-31", ["A registered CDM project.", "Among the newest.", "Over ten years old."]),
        ("2010-12-30", ["Registered, and needed.", "Over ten years old, and needed.", "Over ten years old."]),
    ],
)
def test_a_unit_is_old_once_it_has_run_for_over_ten_years(day, remarks):
    selection = selected(*recent(20, 20, 20, 20), ("2012-01-01", 10, True), (day, 20), ("2005-01-01", 20))

    assert list(selection.remarks.values())[4:] == remarks
    assert ("over ten years old" in selection.rule) == ("needed" in remarks[0])


def test_a_recent_unit_that_is_not_needed_says_so():
    assert list(selected(*recent(*[20] * 6)).remarks.values())[-2:] == ["Among the newest.", "Not needed."]


@pytest.mark.parametrize(("factor", "doubted"), [(0.0049, True), (0.005, False), (2, False), (2.01, True)])
def test_a_factor_is_doubted_outside_those_of_real_grids(factor, doubted):
    outcome = Outcome(taxis(grids=[GRID | {"factor": f"{factor * 1000:g} kg/MWh"}]))

    stakes = [check["tonnes_at_stake"] for check in outcome.checks if check["code"] == "grid.range"]
    assert stakes == pytest.approx([2 * abs(factor - 0.6)] * doubted)


@pytest.mark.parametrize(("losses", "doubted"), [(0.3, False), (0.301, True)])
def test_losses_are_doubted_above_30_percent(losses, doubted):
    outcome = Outcome(shop(grids=[GRID | {"losses": losses}]))

    assert (outcome["reductions"], "grid.range" in outcome.codes) == (near(100 / (1 - losses)), doubted)


def test_each_figure_cites_its_step_of_tool07():
    file = document(operating_margin="simple_adjusted")
    file["grids"][0]["power_plants"][-2] |= {"co2": None, "efficiency": 0.5, "main_fuel": "gas"}
    outcome = Outcome(file)
    steps = {"must_run_share": 3, "emissions_by_efficiency": 4, "simple": 4, "adjusted_margin": 4}
    steps |= {"needed_generation": 5, "build_margin": 5, "combined_margin": 6}

    for name, step in steps.items():
        assert f"step {step}" in outcome.figure(name)["citation"]["source"]


@pytest.mark.parametrize(("factor", "doubted"), [("54.3 t/TJ", False), ("54.2 t/TJ", True)])
def test_a_doubt_about_a_plants_fuel_reaches_the_period(factor, doubted):
    file = document(years=[2020], method="weighted_average")
    file["fuels"][1]["ef"] = factor
    file["grids"][0]["power_plants"][1] |= {"co2": None, "fuels": {"gas": "2000 TJ"}}

    assert ("fuel.range" in Outcome(file).codes) == doubted
