"""Each file in `doubtful/` hides one fault, which its `about` explains with the right claim."""

import json
from pathlib import Path

import pytest

from tests.methodologies.data_review.believable import KINDS
from tests.methodologies.data_review.trial import LEAST_NOTICED, outcomes, tally
from tests.methodologies.rules.builders import outcome

FOLDER = Path(__file__).parent / "doubtful"
# The code, words of the true cause, and the tonnes between the shown and the right claim.
EXPECTED = {
    "benchmark-holiday-homes": ("benchmark.category", "lived in all year", None),
    "building-history-twice": ("data.twice", "inside a bill", 600),
    "building-replaced-meter-never-read": ("meter.removed", "wing2 was installed then and has no readings", 270),
    "building-therms-taken-as-net": ("fuel.basis", "nearly always gross", 18),
    "building-yearly-history-part-year": ("history.seasons", "know no seasons", 2258),
    "bus-data-year-after-the-old-bus-went": ("baseline.data_year", "replaced on 1 Jan 2016", 43),
    "bus-lng-total-for-the-calendar-year": ("data.edge", "begins before the first day", 14),
    "bus-without-lng-hidden-by-fleet-reading": ("data.implausible", "Bus B4", 62),
    "fleet-baseline-digits-swapped": ("data.implausible", "47.8 would fit", 240),
    "fleet-fills-left-out": ("data.no_energy", "10 buses", 56),
    "fleet-km-as-miles": ("data.peers", "read as miles", 162),
    "gas-ncv-per-m3-not-range-checked": ("fuel.range", "20 MJ/m³", 3052),
    "hybrid-every-other-month": ("data.no_energy", "no diesel in Feb 2021, Apr 2021", 14),
    "meter-fails-its-timely-calibration": ("meter.failed", "15% off", 857),
    "new-building-heating-not-entered": ("benchmark.carrier", "heating is probably not entered", 224),
    "one-small-delivery-sets-the-year": ("fuel.delivery", "1 delivery", 750),
    "refrigerant-charged-before-completion": ("data.edge", "shortly before its completion", 77),
    "sample-credits-vehicles-known-to-be-idle": ("sample.idle", "40% of the vehicles stood still", 374),
    "stoves-measured-wood-ignored": ("stoves.measured", "900 t of biomass", 680),
    "switch-dated-bills-stop-in-july": ("data.no_energy", "Aug 2021 to Dec 2021", 2800),
    "switch-gas-total-for-the-calendar-year": ("data.edge", "begins before the first day", 2138),
    "switch-history-bills-and-deliveries": ("data.twice", "inside a bill", 3800),
    "switch-history-year-of-fuel-lost": ("data.no_energy", "no coal in Jan 2019 to Dec 2019", -3800),
    "switch-zero-fuel-with-output": ("data.no_energy", "Aug 2021 to Dec 2021", 2800),
    "vehicle-odometer-typo": ("data.odometer_leap", "1,660,010 km", 299),
}


def checks_of(name):
    return outcome(json.loads((FOLDER / f"{name}.json").read_text()))["checks"]


@pytest.mark.parametrize("name", sorted({path.stem for path in FOLDER.iterdir()} - {"clean-buses"}))
def test_a_hidden_fault_is_named_with_its_cause_and_its_tonnes(name):
    code, cause, tonnes = EXPECTED[name]

    [check] = [each for each in checks_of(name) if each["code"] == code]

    assert cause in check["message"]
    stake = check["tonnes_at_stake"] and check["tonnes_at_stake"] * (1 if check["too_high"] else -1)
    assert stake == (tonnes and pytest.approx(tonnes, rel=0.02))


def test_a_clean_fleet_gets_no_warning():
    assert checks_of("clean-buses") == []


def test_ordinary_faults_are_noticed_and_clean_projects_left_alone():
    """This is a small part of what `make doubts` measures."""
    found = [each for kind in KINDS for seed in range(6) for each in outcomes(kind, seed)]

    clean, false_alarms, faulty, noticed = tally(found)

    assert (clean, false_alarms) == (24, 0)
    assert faulty > 100
    assert noticed >= LEAST_NOTICED * faulty
