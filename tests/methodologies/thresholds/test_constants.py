"""The constants and tables that calculations read from files, each held to the value in its source."""

import hashlib
import tomllib
from pathlib import Path

import pytest

import methodologies
from methodologies.factors.constants import constant
from methodologies.factors.warming import report_for, warming_potential

FOLDER = Path(methodologies.__file__).parent

# By package, and then by where they are printed.
IN_THE_TEXTS = {
    "factors": {
        # Annex 1 of AMS-III.B, III.C and II.E
        "upstream_oil": "4.1 t/PJ",
        "upstream_coal_underground": "13.4 t/kt",
        "upstream_coal_surface": "0.8 t/kt",
        "upstream_gas_usa_canada": "160 t/PJ",
        "upstream_gas_eastern_europe_fsu": "921 t/PJ",
        "upstream_gas_western_europe": "105 t/PJ",
        "upstream_gas_rest_of_world": "296 t/PJ",
        "upstream_lng": "6 t/TJ",
        # AMS-III.AY
        "comparable_variation": "0.1",  # para 2(f)
        "reductions_limit": "60000 t",  # para 3
        "top_routes_share": "0.2",  # para 11(c)
        "improvement_rate": "0.99",  # para 12
        "no_improvement": "1",  # para 12
        "largest_market_share": "0.05",  # para 15
        "lifetime_probability": "0.975",  # the lower end of a 95% interval
        # AMS-II.E
        "lowest_service_level": "0.9",  # para 5
        "highest_service_level": "1.5",  # para 5
        "savings_limit": "60 GWh",  # para 8
        "history_years": "3",  # para 11
        "benchmark_share": "0.2",  # para 12
        "benchmark_sample": "100",  # para 12(b)
        "benchmark_years": "5",  # para 12(c)
        "degree_day_variation": "0.2",  # para 12(d)
        "operating_hours": "30",  # para 12(g)
        "grid_losses": "0.1",  # para 18
        "off_grid_losses": "0",  # para 18
        "biomass_calorific_value": "0.015 TJ/t",  # para 19
        # TOOL07
        "operating_weight_first": "0.5",
        "operating_weight_renewed": "0.25",
        "must_run_limit": "0.5",
        "build_margin_share": "0.2",
        # The calendar, and the product's own choice
        "days_per_year": "365.25 day/year",
        "cross_check_tolerance": "0.02",
    },
    "electric_vehicles.v16": {
        # AMS-III.C version 16.0
        "largest_blend": "0.2",  # the footnote to para 5
        "comparable_vehicles": "0.2",  # para 11
        "largest_penetration": "0.025",  # para 22
        "improvement_rate_vehicles": "0.99",  # para 31
        "bound_probability": "0.975",  # an end of a 95% interval, para 33
        "thriftiest_share": "0.2",  # para 34
        "no_improvement_vehicles": "1",  # 0.99 to the power of 0
        "survival_rate": "0.9",  # table 8
        # TOOL05
        "tool05_losses": "0.2",
        "tool05_off_grid_losses": "0",
        "tool05_grid_factor": "1.3 t/MWh",
    },
}
USUAL_PRACTICE = {
    "gross_to_net_gas": "0.9",
    "gross_to_net_other": "0.95",
    "thermal_per_electric": "3",
    "sample_probability": "0.95",  # an end of a 90% interval
    "sample_precision": "0.1",
    "biomass_projected_factor": "81.6 t/TJ",
    "biomass_net_to_gross": "0.95",
    "least_load_share": str(1 / 3),
    "first_year_of_ar4": "2013",
    "first_year_of_ar5": "2021",
    "materiality": "0.05",
    "microscale_materiality": "0.1",
    "sampling_confidence": "0.95",
    "sampling_expansion": "1.6",
    "microscale_reductions": "20000 t",
    "microscale_savings": "20 GWh",
}
CONSTANTS = [
    *((package, name, value, True) for package, values in IN_THE_TEXTS.items() for name, value in values.items()),
    *(("factors", name, value, False) for name, value in USUAL_PRACTICE.items()),
]


@pytest.mark.parametrize(("package", "name", "value", "confirmed"), CONSTANTS)
def test_a_constant_has_its_sources_value(package, name, value, confirmed):
    figure = constant(name, f"methodologies.{package}")
    number, _, unit = value.partition(" ")

    assert (figure.value, figure.unit.name, figure.origin.citation.confirmed) == (float(number), unit, confirmed)


def test_every_constant_is_held():
    in_files = {
        (".".join(file.parent.relative_to(FOLDER).parts), name)
        for file in FOLDER.rglob("constants.toml")
        for name in tomllib.loads(file.read_text("utf-8"))
    }

    assert in_files == {(package, name) for package, name, _, _ in CONSTANTS}


@pytest.mark.parametrize(
    ("table", "digest"),
    [
        ("ipcc_2006_fuels.csv", "3e5f000080564ba3735c12e291c478a0315a0fbcab8b3921016a747bc89f4e39"),
        ("grid_default_lambda.csv", "74359d20f4548ae75ccdf677b0647beacc5125a3eaba4fa0f9777d6fa3f216ef"),
    ],
)
def test_a_published_table_is_as_it_was_transcribed(table, digest):
    """Whoever corrects a cell holds it against IPCC's or TOOL07's table first, and then renews the digest."""
    text = (FOLDER / "factors" / table).read_text("utf-8")

    assert hashlib.sha256(text.encode()).hexdigest() == digest


@pytest.mark.parametrize(("year", "methane"), [(2012, 21), (2013, 25), (2020, 25), (2021, 28)])
def test_the_warming_potential_of_methane_by_year(year, methane):
    assert warming_potential("CH4", report_for(year)).value == methane


# AR4 gives HFC-32 675, HFC-125 3,500, HFC-134a 1,430 and HFC-143a 4,470.
@pytest.mark.parametrize(
    ("blend", "potential"),
    [
        ("R-410A", 0.5 * 675 + 0.5 * 3500),
        ("R-404A", 0.44 * 3500 + 0.52 * 4470 + 0.04 * 1430),
        ("R-407C", 0.23 * 675 + 0.25 * 3500 + 0.52 * 1430),
    ],
)
def test_a_blend_counts_by_the_mass_of_its_parts(blend, potential):
    assert warming_potential(blend, "AR4").value == pytest.approx(potential)
