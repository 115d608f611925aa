"""Fuel values, and upstream leakage."""

import pytest

from methodologies.factors.warming import gas_named
from tests.methodologies.rules.builders import COAL, DIESEL, GAS, burnt, bus_line, coal, heated, near, plant, shop
from tests.methodologies.thresholds.outcomes import Outcome

BARE_GAS = {"id": "gas", "type": "natural_gas"}
MINED = COAL | {"mining": "underground"}


def kiln(gas, amount="2000 t", old=COAL, **keys):
    return Outcome(plant(fuel=[burnt(amount)], fuels=[old, gas], **keys))


def delivery(day="2021-06-01", quantity="10 t", **values):
    return {"date": day, "quantity": quantity} | values


@pytest.mark.parametrize(
    ("gas", "ncv", "chosen"),
    [
        (GAS | {"deliveries": [delivery(ncv="47 GJ/t")]}, 47, [True, False, False]),
        (BARE_GAS | {"deliveries": [delivery(ncv="47 GJ/t")]}, 47, [True, False, False]),
        (GAS | {"deliveries": [delivery(ef="55 t/TJ")]}, 50, [False, True, False]),
        (BARE_GAS, 48, [False, False, True]),
    ],
)
def test_the_trace_shows_which_source_gave_a_value(gas, ncv, chosen):
    outcome = kiln(gas)
    figure = outcome.figure("values_of:gas/ncv")

    assert (figure["value"], outcome.chosen("values_of:gas/ncv")) == (near(ncv), chosen)
    assert figure["choices"][0]["options"][1]["remark"] == ("Stated." if "ncv" in gas else "Not stated.")


@pytest.mark.parametrize(
    ("day", "ncv"), [("2020-12-31", 50), ("2021-01-01", 47), ("2021-12-31", 47), ("2022-01-01", 50)]
)
def test_a_delivery_counts_in_its_own_year(day, ncv):
    assert kiln(GAS | {"deliveries": [delivery(day, ncv="47 GJ/t")]})["project"] == near(2 * ncv * 56)


@pytest.mark.parametrize(("quantity", "ncv"), [("0 t", 50), ("1 kg", 47)])
def test_a_delivery_of_nothing_has_no_weight_and_is_doubted(quantity, ncv):
    outcome = kiln(GAS | {"deliveries": [delivery(quantity=quantity, ncv="47 GJ/t")]})

    assert (outcome["project"], "data.ignored" in outcome.codes) == (near(2 * ncv * 56), ncv == 50)


def test_deliveries_by_mass_and_by_volume_give_a_mean_by_mass():
    deliveries = [delivery(ncv="47000 MJ/t"), delivery(quantity="12500 m3", ncv="0.04 GJ/m3")]  # 10 t each
    outcome = kiln(BARE_GAS | {"density": "0.8 kg/m3", "deliveries": deliveries})

    mean = outcome.figure("values_of:gas/ncv")
    assert (mean["value"], mean["unit"]) == (near(48_500), "MJ/t")
    assert [outcome.figure(f"delivery:{number}/net_energy")["value"] for number in (1, 2)] == near([470, 500])


def test_a_delivery_in_energy_weighs_by_its_mass():
    deliveries = [delivery(ncv="47 GJ/t"), delivery(quantity="1500 GJ", ncv="50 GJ/t")]  # 10 t and 30 t

    assert kiln(BARE_GAS | {"deliveries": deliveries}).figure("values_of:gas/ncv")["value"] == near(1970 / 40)


def test_a_fuel_may_be_read_by_mass_and_by_energy():
    outcome = Outcome(plant(fuel=[burnt("1000 t", "2021-01..2021-06"), burnt("50 TJ", "2021-07..2021")]))

    assert outcome["project"] == near(100 * 56)


# IPCC's range for natural gas is 46.5 to 50.4 GJ/t, and 54.3 to 58.3 t/TJ.
@pytest.mark.parametrize(
    ("key", "unit", "inside", "outside"),
    [
        ("ncv", "GJ/t", 46.5, 46.49),
        ("ncv", "GJ/t", 50.4, 50.41),
        ("ef", "t/TJ", 54.3, 54.29),
        ("ef", "t/TJ", 58.3, 58.31),
    ],
)
def test_a_value_is_doubted_outside_ipccs_range(key, unit, inside, outside):
    assert "fuel.range" not in kiln(GAS | {key: f"{inside} {unit}"}).codes
    assert kiln(GAS | {key: f"{outside} {unit}"}).about("fuel.range") == f"fuels gas {key}"


def test_a_doubted_mean_names_its_days_and_a_stated_value_does_not():
    assert "for 1 Jan 2021" in kiln(GAS | {"deliveries": [delivery(ncv="40 GJ/t")]}).said("fuel.range")
    assert "2021" not in kiln(GAS | {"ncv": "40 GJ/t"}).said("fuel.range")


@pytest.mark.parametrize(("basis", "symbol", "ncv"), [("net", "NCV", 50), ("gross", "GCV", 45)])
def test_a_gross_value_is_shown_as_such_and_counts_nine_tenths(basis, symbol, ncv):
    outcome = kiln(GAS | {"energy_basis": basis})

    assert (outcome.figure("fuel:gas/ncv")["symbol"], outcome["project"]) == (symbol, near(2 * ncv * 56))
    if basis == "gross":
        assert not outcome.figure("net_calorific_value")["citation"]["confirmed"]


@pytest.mark.parametrize(
    ("gas", "amount", "remedy"),
    [
        (GAS, "9 m3", "Enter its density per m3, or a calorific value per m3."),
        (GAS | {"ncv": "36 MJ/Nm3"}, "9 m3", "Enter a calorific value per m3."),
    ],
)
def test_a_unit_that_does_not_fit_says_what_would_help(gas, amount, remedy):
    assert kiln(gas, amount).said("data.unit").endswith(remedy)


@pytest.mark.parametrize(("amount", "errors"), [("0 m3", set()), ("0.001 m3", {"data.unit"})])
def test_nothing_burnt_needs_no_density(amount, errors):
    assert kiln(GAS, amount).errors == errors


@pytest.mark.parametrize(("amount", "tonnes"), [("0 GJ", 0), ("1 GJ", 0.056)])
def test_the_smallest_amount_emits(amount, tonnes):
    assert kiln(GAS, amount)["project"] == near(tonnes)


def test_a_bound_that_ipcc_has_not_confirmed_needs_a_stated_value():
    def errors(fuel_type):
        return Outcome(bus_line(fuels=[{"id": "diesel", "type": fuel_type}, GAS])).errors

    assert (errors("diesel"), errors("lubricants")) == (set(), {"data.missing"})


def under_a_programme(gas=GAS, old=MINED, **keys):
    """100 TJ of gas replace 100 TJ of coal, which are 4 kt."""
    return kiln(gas, "100 TJ", old, programme=True, **keys)


@pytest.mark.parametrize(
    ("region", "per_pj"),
    [(None, 296), ("usa_canada", 160), ("eastern_europe_fsu", 921), ("western_europe", 105), ("rest_of_world", 296)],
)
def test_methane_by_region_against_surface_coal(region, per_pj):
    outcome = under_a_programme(old=COAL | {"mining": "surface"}, gas_region=region)

    assert outcome["leakage"] == near((0.1 * per_pj - 4 * 0.8) * 28)
    assert ("105, not 106" in outcome.notes("project_methane")) == (region == "western_europe")
    assert "0.8" in outcome.notes("baseline_methane")
    assert [outcome.figure(f"{side}_methane")["symbol"] for side in ("project", "baseline")] == ["CH4_PJ", "CH4_BL"]


# The coal would have given 4 × 13.4 = 53.6 t of methane.
@pytest.mark.parametrize(("per_pj", "leakage"), [(535, 0), (536, 0), (537, 0.1 * 28)])
def test_upstream_leakage_is_never_negative(per_pj, leakage):
    outcome = under_a_programme(GAS | {"upstream_ch4": f"{per_pj} t/PJ"})

    assert (outcome["leakage"], outcome.notes("baseline_methane")) == (near(leakage), "")


@pytest.mark.parametrize(("lng", "factor", "per_tj"), [(True, None, 6), (True, "9 t/TJ", 9), (False, "9 t/TJ", 0)])
def test_the_co2_of_lng_counts_only_for_lng(lng, factor, per_tj):
    outcome = under_a_programme(GAS | {"upstream_ch4": "536 t/PJ", "lng": lng, "upstream_lng_co2": factor})

    assert (outcome["leakage"], "data.ignored" in outcome.codes) == (near(100 * per_tj), not lng)


def test_the_fuel_of_buses_is_lng_without_being_marked():
    outcome = Outcome(bus_line(fuels=[DIESEL, GAS | {"upstream_lng_co2": "9 t/TJ"}], programme=True))

    # 0.5 TJ of LNG, and 0.6132 TJ of diesel
    assert outcome["leakage"] == near((0.5 * 0.296 - 0.6132 * 0.0041) * 28 + 0.5 * 9)
    assert "data.ignored" not in outcome.codes


@pytest.mark.parametrize(("fuel_type", "field"), [("bituminous_coal", "mining"), ("peat", "upstream_ch4")])
def test_a_fuel_without_an_upstream_factor_blocks(fuel_type, field):
    assert under_a_programme(old=COAL | {"type": fuel_type}).about("data.missing") == f"fuels coal {field}"


@pytest.mark.parametrize(("amount", "errors"), [("0 GJ", set()), ("1 GJ", {"data.missing"})])
def test_a_fuel_that_is_not_burnt_needs_no_upstream_factor(amount, errors):
    fuels = [MINED, GAS, {"id": "peat", "type": "peat"}]

    assert Outcome(plant(more=[burnt(amount, fuel="peat")], fuels=fuels, programme=True)).errors == errors


def test_coal_that_is_bought_by_volume_is_mined_by_mass():
    by_volume = COAL | {"mining": "surface", "ncv": "20 GJ/m3", "density": "0.8 t/m3"}  # 25 GJ/t

    assert under_a_programme(old=by_volume)["leakage"] == near((29.6 - 4 * 0.8) * 28)


@pytest.mark.parametrize(
    ("fuel", "errors"),
    [
        ({"type": "lignite", "sampled": True}, {"data.missing"}),
        ({"type": "lignite"}, set()),
        ({"type": "lignite", "sampled": True, "ef": "100 t/TJ"}, set()),
    ],
)
def test_only_a_sampled_coal_needs_its_own_factor(fuel, errors):
    assert Outcome(plant([coal("300 TJ", "2018..2020")], fuels=[{"id": "coal"} | fuel, GAS])).errors == errors


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("r134A", "HFC-134a"), ("hfc 32", "HFC-32"), ("R410a", "R-410A"), ("sf6", "SF6"), ("R-0", None)],
)
def test_a_gas_is_known_by_its_usual_spellings(spelling, name):
    assert gas_named(spelling) == name


def test_only_a_fuel_switch_needs_the_tests_of_a_sampled_coal():
    fuels = [{"id": "gas", "type": "lignite", "sampled": True}]

    assert Outcome(shop(more=[heated("1 TJ")], fuels=fuels))["project"] == near(400 + 101)
