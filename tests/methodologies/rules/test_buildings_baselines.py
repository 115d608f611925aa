"""AMS-II.E: a history before validation, a surveyed baseline, and the categories and leakage of new buildings."""

import pytest

from methodologies.buildings.comparison import select
from methodologies.buildings.expected import series
from methodologies.project_file import validate_project
from tests.methodologies.rules.builders import (
    GAS,
    billed,
    building,
    codes,
    errors,
    figures,
    heated,
    message,
    near,
    outcome,
    refused_at,
    shop,
    warnings,
    wood,
)
from tests.methodologies.rules.test_buildings import (
    HISTORY,
    MISSING,
    SHORT,
    SITE,
    TOO_FEW,
    WOOD_CO2,
    kitchen,
    office,
    peer,
    peers,
    stoves,
)
from tests.methodologies.rules.test_buildings_energy import generated, result, trace_text
from tests.methodologies.rules.test_requirements import requirements


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (["2017-07..2020-06"], set()),
        (["2017-07-02..2020"], SHORT),
        (["2017..2020-06-29"], SHORT),
        (["2017-07-01", "2019-06-30", "2020-06-30"], set()),
        (["2018-07-01", "2019-07-01", "2020-07-01"], SHORT),
        (["2018-06-30", "2019-06-30", "2020-07-01"], SHORT),
    ],
)
def test_the_history_ends_on_the_day_before_validation(days, expected):
    assert errors(shop([billed("900 MWh", when) for when in days], validation_start="2020-07-01")) == expected


def test_readings_and_deliveries_after_validation_began_are_not_history():
    gas = GAS | {"deliveries": [{"date": "2020-01-01", "quantity": "20 t", "ef": "58 t/TJ"}]}
    history = [billed("3000 MWh", "2017..2019"), heated("3 TJ", "2017..2019"), billed("9 GWh", "2020")]
    file = shop(history, more=[heated("1 TJ")], fuels=[gas], validation_start="2020-01-01")

    assert (figures(file)["baseline"], warnings(file)) == (near(556), set())
    assert "before validation began on 1 Jan 2020" in trace_text(file)


@pytest.mark.parametrize(("validation", "is_doubted"), [("2021-01-01", False), ("2021-01-02", True)])
def test_a_history_that_runs_past_the_measures_is_doubted(validation, is_doubted):
    assert ("history.after_measures" in warnings(shop(validation_start=validation))) == is_doubted


def test_validation_does_not_move_the_five_years_of_comparison_buildings():
    recent = peers(100, built="2020-06-01", first_occupied="2020-07-01")

    assert errors(office(recent, validation_start="2019-01-01")) == set()


def test_only_a_history_before_validation_needs_its_justification():
    assert requirements(shop(validation_start="2020-01-01"))["validation_start"]["standing"] == "open"
    assert "validation_start" not in requirements(shop())
    assert "validation_start" not in requirements(office([], validation_start="2020-01-01"))


def surveyed(history=(), year="2021", baseline="1000 t", use=(), **keys):
    """New stoves that burn a quarter as much as the old."""
    new_stoves = stoves("efficiency", 0.1, 0.4, year=year) | {"baseline": baseline}
    kitchens = [building(uses=["biomass"], stoves=new_stoves) | keys]
    return shop(history, use, periods=[year], buildings=kitchens, biomass={"fnrb": 0.5})


@pytest.mark.parametrize(
    ("file", "tonnes"),
    [
        (surveyed(), 1000),
        (surveyed(baseline="500000 kg"), 500),
        (surveyed(baseline="0 t"), 0),
        (surveyed(completed="2021-12-22"), 1000 * 10 / 365),
        (surveyed(year="2024", retired="2024-01-10"), 1000 * 10 / 366),
        (surveyed([wood("6000 t", HISTORY)]), 1000),
        (surveyed([wood("1 t", "2020"), wood("1 t", "2020-05")]), 1000),
    ],
)
def test_a_survey_replaces_the_history_of_biomass(file, tonnes):
    period = figures(file)

    assert [period[name] / WOOD_CO2 for name in ("baseline", "project", "leakage")] == near(
        [tonnes, tonnes / 4, tonnes * 0.75 * 0.05]
    )
    assert codes(period, "warning") <= {"period.late_start"}


@pytest.mark.parametrize(("read", "is_doubted"), [("3000 t", False), ("2900 t", True)])
def test_a_survey_above_a_whole_history_is_doubted(read, is_doubted):
    assert ("stoves.survey" in warnings(surveyed([wood(read, HISTORY)]))) == is_doubted


def test_a_survey_replaces_no_other_history():
    both = {"use": [billed("800 MWh")], "uses": ["biomass", "electricity"]}

    assert figures(surveyed([billed("3000 MWh", HISTORY)], **both))["baseline"] == near(500 + 1000 * WOOD_CO2)
    assert errors(surveyed([billed("3000 MWh", "2019..2020")], **both)) == SHORT
    assert "history.electricity" in warnings(surveyed(**both))


@pytest.mark.parametrize(
    ("history", "code"),
    [([], "history.short"), ([wood("9 t", "2020")], "history.short"), ([billed("9 MWh", HISTORY)], "data.missing")],
)
def test_stoves_without_a_history_or_a_survey_are_told_of_the_survey(history, code):
    file = surveyed(history, baseline=None, use=[billed("1 MWh")])

    assert errors(file) == {code}
    assert "survey" in message(file, code)


def test_a_survey_needs_its_declaration_and_its_source():
    def unsourced(file):
        return {point["about"]["field"] for point in requirements(file)["sources"]["points"]}

    read = kitchen(stoves("efficiency", 0.1, 0.4))

    assert ("stove_survey" in requirements(surveyed()), "stove_survey" in requirements(read)) == (True, False)
    assert unsourced(surveyed()) - unsourced(read) == {"sources.stoves.baseline"}


def test_no_history_is_due_for_a_survey_or_for_generation():
    def due_in_2020(file):
        expected = series(validate_project(file))
        return {one.key for one in expected if any(span.last.year == 2020 for span in one.due)}

    solar = shop(more=[generated("1 MWh")], buildings=[building(uses=["electricity", "generation"])])

    assert due_in_2020(kitchen(stoves("efficiency", 0.1, 0.4))) == {"biomass"}
    assert due_in_2020(surveyed()) == set()
    assert due_in_2020(solar) == {"electricity"}
    assert due_in_2020(shop(buildings=[building(uses=["generation"])])) == {"generation"}


def test_a_history_that_runs_past_the_measures_is_due_on_both_sides_of_them():
    _, history, *_ = series(validate_project(shop(validation_start="2021-03-01")))

    assert list(map(str, history.due)) == ["1 Mar 2018 to 31 Dec 2020", "1 Jan 2021 to 28 Feb 2021"]


@pytest.mark.parametrize(("stated", "share"), [({}, 0.05), ({"net_to_gross": 0.9}, 0.1)])
def test_a_new_building_leaks_a_share_of_its_benchmarks_biomass(stated, share):
    # Half of the best 20 burn 1 kg per m², which ranks below the 21st's 10.5 kg of CO₂ from electricity.
    compared = [*peers(10, biomass="1 t"), *peers(100)[10:]]
    file = office(compared, {"completed": "2021-12-22"}, more=[wood("50 t")], biomass={"fnrb": 0.5} | stated)

    assert figures(file)["leakage"] == near(0.5 * 2 * WOOD_CO2 * 10 / 365 * share)


def test_a_benchmark_without_biomass_has_no_leakage():
    assert figures(office(peers(100), more=[wood("1 t")], biomass={"fnrb": 0.5}))["leakage"] == 0


@pytest.mark.parametrize(("has_stoves", "tonnes"), [(False, 1000), (True, 400)])
def test_a_plans_biomass_leakage(has_stoves, tonnes):
    plan = {"id": "1", "start": "2021-01-01", "buildings": 1, "biomass_use": "1000 t", "biomass_saving": 0.4}
    file = shop(planned_buildings=[plan | {"stoves": has_stoves}], biomass={"fnrb": 0.5})

    assert result(file)["estimate"]["years"][0]["leakage"] == near(0.05 * tonnes * WOOD_CO2)


def left_out(site, **keys):
    """Why one comparison building of the site's category does not qualify, or None if it does."""
    project = validate_project(office([peer(1, **{"category": site["category"]} | keys)], site))
    return select(project, project.buildings[0]).left_out.get("C1")


NO_HOME = "It is not stated to be a year-round residence."
FEW_HOURS = "It runs 29 hours a week, not 30."


@pytest.mark.parametrize(
    ("own", "compared", "reason"),
    [
        (True, None, NO_HOME),
        (True, True, NO_HOME),
        (None, True, NO_HOME),
        (False, None, FEW_HOURS),
        (False, False, FEW_HOURS),
        (None, False, FEW_HOURS),
        (None, None, FEW_HOURS),
    ],
)
def test_a_category_of_the_users_own_says_which_test_applies(own, compared, reason):
    site = {"category": "multi-family", "residential": own}
    passing = {"year_round": True, "hours_per_week": None} if reason == NO_HOME else {"hours_per_week": 30}

    assert left_out(site, residential=compared, hours_per_week=29) == reason
    assert left_out(site, residential=compared, **passing) is None


@pytest.mark.parametrize(("own", "words"), [(True, "not to be residential"), (False, "stated to be residential")])
def test_a_comparison_building_that_contradicts_the_new_one_is_left_out(own, words):
    assert words in left_out({"category": "hostel", "residential": own}, residential=not own, year_round=True)


def test_another_category_does_not_take_over_the_new_buildings_answer():
    assert left_out({"category": "hostel", "residential": True}, category="clinic") == "Its category is clinic."


@pytest.mark.parametrize("spelling", ["Multi-family low-rise", "Multifamily (low-rise)", "multi_family_lowrise"])
def test_spellings_of_a_residential_category(spelling):
    assert left_out({"category": spelling}, category="multi_family_low_rise", year_round=True) is None
    assert left_out({"category": spelling}) == NO_HOME
    assert "category" in left_out({"category": spelling}, category="multi_family_high_rise", year_round=True)


@pytest.mark.parametrize("category", ["single_family", "multi_family_low_rise", "multi_family_high_rise"])
def test_a_residential_category_cannot_be_stated_otherwise(category):
    assert left_out({"category": category, "residential": True}, residential=True) == NO_HOME
    assert refused_at(office([], {"category": category, "residential": False})).startswith("buildings[0].residential")


@pytest.mark.parametrize("category", ["Office", "hotel", "warehouse", "mercantile", "school", "hospital"])
def test_another_known_category_cannot_be_stated_residential(category):
    file = office([peer(1, category=category, residential=True)])

    assert left_out({"category": category, "residential": False}, residential=False, hours_per_week=29) == FEW_HOURS
    assert refused_at(file).startswith("comparison_buildings[0].residential")


@pytest.mark.parametrize(
    ("site", "is_doubted"),
    [
        ({"category": "clinic"}, True),
        ({"category": "clinic", "residential": False}, False),
        ({"category": "clinic", "residential": True}, False),
        ({"category": "single family"}, False),
        ({"category": "hotel"}, False),
    ],
)
def test_a_category_of_the_users_own_must_say_whether_it_is_residential(site, is_doubted):
    period = outcome(office([], site))

    assert (codes(period, "error"), "benchmark.category" in codes(period, "warning")) == (TOO_FEW, is_doubted)


@pytest.mark.parametrize(("annex", "is_doubted"), [("Hostel", True), ("flats", False)])
def test_two_new_buildings_of_one_category_must_agree(annex, is_doubted):
    file = office([], {"category": "hostel", "residential": False})
    file["buildings"].append(file["buildings"][0] | {"id": "annex", "category": annex, "residential": True})

    assert ("benchmark.category" in codes(outcome(file), "warning")) == is_doubted


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"built": "2016-01-01", "first_occupied": "2016-01-01"}, None),
        ({"built": "2020-12-31", "first_occupied": "2020-12-31"}, None),
        ({"built": "2021-01-01"}, "It was built on 1 Jan 2021"),
        ({"first_occupied": "2015-12-31"}, "It was first occupied on 31 Dec 2015"),
        ({"hdd": 1201}, "Its 1,201 heating degree days are more than 20% from 1,000"),
        ({"cdd": 399}, "Its 399 cooling degree days are more than 20% from 500"),
        ({"hours_per_week": None}, "Its weekly hours are not stated"),
        ({"district": "Centre", "socioeconomic_class": "Middle"}, None),
        ({"district": "harbour"}, "It is in the district harbour"),
        ({"registered": True}, "It is part of a registered project"),
    ],
)
def test_each_building_that_is_left_out_has_its_reason(keys, reason):
    found = left_out(SITE, **keys)

    assert found is None if reason is None else found.startswith(reason)


@pytest.mark.parametrize(("count", "standing"), [(100, "met"), (99, "unmet")])
def test_the_requirement_of_100_comparison_buildings(count, standing):
    assert requirements(office(peers(count)) | {"periods": []})["benchmark_sample"]["standing"] == standing


@pytest.mark.parametrize(
    ("classes", "standing"),
    [
        (None, "open"),
        (["low", "Middle", "high"], "met"),
        (["low", "middle"], "unmet"),
        (["low", "middle", "Low"], "unmet"),
        (["low", "high", "highest"], "unmet"),
    ],
)
def test_three_socioeconomic_classes_include_the_buildings(classes, standing):
    study = classes and {"socioeconomic_classes": classes}

    assert requirements(office([], benchmark_study=study))["socioeconomic_classes"]["standing"] == standing


def test_a_meter_of_the_history_that_another_replaced_needs_its_removal():
    file = shop([billed("3000 MWh", HISTORY, meter="old")], meters=[{"id": "old"}])

    assert errors(file) == MISSING
    assert "its meter a day of removal" in message(file, "data.missing")
