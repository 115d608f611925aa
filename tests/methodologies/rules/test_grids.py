"""A grid's factor from its plants. Generation is in GWh and emissions in kt, so that a ratio is in t/MWh."""

from datetime import date

import pytest

from methodologies.calculation import calculate
from methodologies.common.grids.newest import BuildMarginCandidate, select
from methodologies.factors.default_lambda import default_lambda
from methodologies.project_file import RefusedError, validate_project
from tests.methodologies.rules.builders import refused_at


def plant(name, year, generation, co2, **more):
    return {"name": name, "year": year, "generation": f"{generation} GWh", "co2": f"{co2} kt", **more}


def document(hydro=300, years=range(2016, 2021), number=1, **calculation):
    """Coal gives 500 GWh at 1.0, and 600 at 0.9 in 2020. Gas gives 200 at 0.5. 10 MWh are charged in 2020."""
    plants = [
        each
        for year in years
        for each in (
            plant("Coal", year, *((600, 540) if year == 2020 else (500, 500)), must_run=False),
            plant("Gas", year, 200, 100, must_run=False),
            plant("Hydro", year, hydro, 0, must_run=True),
        )
    ]
    units = [plant(f"U{at}", 2020, 100, 50 if at < 2 else 90, commissioned=f"{2020 - at}-01-01") for at in range(7)]
    days = {"start": "2020-01-01", "end": "2020-12-31"}
    return {
        "format": 1,
        "name": "Made up",
        "methodology": "AMS-III.C",
        "start_date": "2020-01-01",
        "crediting_period": {"start": "2020-01-01", "years": 7, "number": number},
        "periods": [days],
        "fuels": [{"id": "diesel", "type": "diesel"}, {"id": "gas", "type": "natural_gas"}],
        "grids": [
            {
                "id": "G",
                "calculation": {"method": "combined_margin"} | calculation,
                "power_plants": plants,
                "power_units": units,
            }
        ],
        "vehicle_groups": [
            {"id": "vans", "kind": "electric", "grid": "G", "baseline": {"fuel": "diesel", "consumption": "4 MJ/km"}}
        ],
        "vehicles": [{"id": "V", "group": "vans", "in_service": "2020-01-01"}],
        "readings": [
            {"asset": "V", "measure": "service", "quantity": "50000 km", **days},
            {"asset": "V", "measure": "electricity", "quantity": "10 MWh", **days},
        ],
    }


def result(source):
    found = calculate(validate_project(source))
    found.trace()
    return found.as_json()


def margins(source):
    return {each["name"]: each["value"] for each in result(source)["grids"][0]["years"][0]["margins"]}


BUILD = (2 * 50 + 3 * 90) / 500  # the five newest give 500 GWh, and 20% is 220


def test_all_margins_of_one_year():
    assert margins(document()) == pytest.approx(
        {
            "weighted_average": 640 / 1100,
            "share": 1500 / 5100,
            "simple": 640 / 800,
            "simple_adjusted": 640 / 800,  # λ is 0 under 50%
            "average": 640 / 1100,
            "build": BUILD,
            "combined_margin": (0.8 + BUILD) / 2,
        }
    )


@pytest.mark.parametrize(
    ("settings", "factor"),
    [
        ({}, (0.8 + BUILD) / 2),
        ({"number": 2}, 0.25 * 0.8 + 0.75 * BUILD),
        ({"data_year": 2020}, (1840 / 2200 + BUILD) / 2),
        ({"method": "weighted_average", "lag": 1}, 600 / 1000),
        ({"operating_margin": "average", "years": [2020]}, (640 / 1100 + BUILD) / 2),
        ({"operating_margin": "simple_adjusted", "hours_share": 0.25}, (0.75 * 0.8 + BUILD) / 2),
        ({"operating_margin": "simple_adjusted", "hydro": 1200}, (0.85 * 0.8 + BUILD) / 2),  # 6,000 of 9,600: λ = 0.15
    ],
)
def test_the_project_takes_the_factor_of_its_method(settings, factor):
    assert result(document(**settings))["periods"][0]["project"] == pytest.approx(10 * factor)


@pytest.mark.parametrize(
    ("settings", "code", "message"),
    [
        ({"hydro": 720}, "grid.simple", "gave 50% from 2016 to 2020"),
        ({"years": range(2017, 2021)}, "data.missing", "no power plants for 2016"),
        ({"years": range(2015, 2021), "lag": 1}, "data.missing", "no units for 2019"),
        ({"hydro": 3000, "operating_margin": "average"}, "data.missing", "Add the next older ones"),
    ],
)
def test_a_condition_that_fails_blocks_the_period(settings, code, message):
    [check] = result(document(**settings))["periods"][0]["checks"]

    assert check["code"] == code
    assert message in check["message"]


@pytest.mark.parametrize(
    ("emissions", "tonnes"),
    [
        ({"fuels": {"gas": "40 kt"}}, 40_000 * 46.5 * 0.0543),  # IPCC's lower bounds
        ({"efficiency": 0.5, "main_fuel": "gas"}, 200_000 * 3.6 * 0.0543 / 0.5),
    ],
)
def test_a_plants_emissions_from_its_fuel_or_its_efficiency(emissions, tonnes):
    source = document(years=[2020], method="weighted_average")
    source["grids"][0]["power_plants"][1] |= {"co2": None} | emissions

    assert margins(source)["weighted_average"] == pytest.approx((540_000 + tonnes) / 1_100_000)


def test_a_plant_without_emissions_is_not_taken_as_clean():
    source = document()
    del source["grids"][0]["power_plants"][0]["co2"]

    with pytest.raises(RefusedError) as refused:
        validate_project(source)

    assert refused.value.faults[0].place == "grids[0].power_plants[0].co2"


# Each unit is its year and its generation, with a c if it is registered. 20% is 100, and the data is of 2020.
@pytest.mark.parametrize(
    ("units", "chosen"),
    [
        ("20:30 19:30 18:30 17:30 16:30 15:30", "20 19 18 17 16"),  # five give 150; four would do for 20%
        ("20:10 19:10 18:10 17:10 16:10 15:45 14:80 13:9", "20 19 18 17 16 15 14"),  # the one that crosses is whole
        ("20:10 19:10 18:10 17:10 16:10 15:50 14:80", "20 19 18 17 16 15"),  # exactly 20% is enough
        ("20:90c 19:30 18:30 17:30 16:30 15:30", "19 18 17 16 15"),
        ("20:60 19:60 09:60 08:60 07:60 18:60c", "20 19"),  # without the old ones, 20% is still there
        ("20:30 19:30 09:60 08:60 07:60 18:25c 17:25c 16:25c", "20 19 18 17"),
        ("20:30 09:20 08:40 07:60 06:60 18:25c", "20 18 09 08"),
        ("20:10 19:10 18:10 17:10 16:10", None),
        ("20:60 19:60", None),
    ],
)
def test_which_units_make_the_build_margin(units, chosen):
    listed = [
        BuildMarginCandidate(at, date(2000 + int(each[:2]), 6, 1), float(each[3:].rstrip("c")), each.endswith("c"))
        for at, each in enumerate(units.split())
    ]

    selection = select(listed, 100, 2020)

    assert (selection and " ".join(f"{each.commissioned:%y}" for each in selection.chosen)) == chosen


@pytest.mark.parametrize(("share", "value"), [(0, 0), (0.4999, 0), (0.5, 0.05), (0.5454, 0.1), (0.9, 0.6), (1, 1)])
def test_default_lambda(share, value):
    assert default_lambda(share).value == value


def warnings(source):
    return {
        each["code"]: " ".join([each["message"], *each["details"]]) for each in result(source)["periods"][0]["checks"]
    }


@pytest.mark.parametrize(
    ("field", "at", "change", "said"),
    [
        ("power_plants", -3, {"co2": "540 t"}, "Coal, 2020: 540 t for 600 GWh"),
        ("power_plants", -3, {"generation": "0 GWh"}, "for 0 GWh"),
        ("power_plants", -3, {"year": 2001}, "1,000 GWh in 2019 and 500 GWh in 2020"),
        ("power_plants", -1, plant("gas", 2020, 200, 100, must_run=False), "Gas, 2020: listed 2 times"),
        ("power_units", 0, {"generation": "100000 GWh"}, "more than all plants generated"),
        ("power_units", 0, {"commissioned": "2031-01-01"}, "commissioned later"),
    ],
)
def test_impossible_rows_are_named(field, at, change, said):
    source = document()
    assert not warnings(source)
    source["grids"][0][field][at] |= change

    assert said in warnings(source)["grid.plants"]


def test_a_calculated_factor_is_held_to_the_range_of_real_grids():
    source = document(method="weighted_average")
    for each in source["grids"][0]["power_plants"]:
        each["co2"] = each["co2"].replace("kt", "t")

    assert "real grids have" in warnings(source)["grid.range"]


def test_a_unit_that_has_not_run_makes_no_other_one_old():
    source = document()
    source["grids"][0]["power_units"].append(plant("Planned", 2020, 0, 0, commissioned="2029-06-01", cdm=True))

    assert margins(source)["build"] == pytest.approx(BUILD)


def test_fixed_data_from_long_before_the_crediting_period():
    source = document(years=range(2008, 2013), method="weighted_average", data_year=2012)

    assert "data of 2012" in warnings(source)["grid.data_year"]


def load_checks(*lowest, **settings):
    """The checks about λ, where the highest load is 900 MW and the lowest are those of 2020, 2019 and so on."""
    loads = [{"year": 2020 - back, "lowest": megawatts, "highest": 900} for back, megawatts in enumerate(lowest)]
    source = document(hydro=1200, **{"operating_margin": "simple_adjusted", "loads": loads} | settings)
    [period] = result(source)["periods"]
    return {check["code"]: check["message"] for check in period["checks"] if check["code"].startswith("grid.l")}


@pytest.mark.parametrize(
    ("lowest", "settings", "code", "named"),
    [
        ((299.9,), {}, "grid.lambda", "In 2020 the lowest load was 33.32%"),
        ((300, 300, 299), {"data_year": 2020}, "grid.lambda", "In 2018"),
        ((), {}, "grid.load", "for 2020,"),
        ((300,), {"data_year": 2020}, "grid.load", "for 2018 and 2019,"),
    ],
)
def test_the_default_lambda_needs_a_lowest_load_of_a_third_of_the_highest(lowest, settings, code, named):
    [(found, message)] = load_checks(*lowest, **settings).items()

    assert (found, named in message) == (code, True)


@pytest.mark.parametrize(
    ("lowest", "settings"),
    [
        ((300, 1), {}),
        ((300, 900, 300, 1), {"data_year": 2020}),
        ((1,), {"hours_share": 0}),
        ((), {"hours_share": 0.2}),
        ((), {"operating_margin": "average"}),
    ],
)
def test_an_even_load_or_a_stated_lambda_needs_no_more(lowest, settings):
    assert load_checks(*lowest, **settings) == {}


@pytest.mark.parametrize(("rows", "place"), [([(2020, 901)], "[0].lowest"), ([(2020, 1), (2020, 2)], "[0].year")])
def test_loads_that_contradict_themselves_are_refused(rows, place):
    loads = [{"year": year, "lowest": lowest, "highest": 900} for year, lowest in rows]

    assert refused_at(document(operating_margin="simple_adjusted", loads=loads)) == f"grids[0].calculation.loads{place}"
