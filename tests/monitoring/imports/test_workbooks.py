"""Several sheets as one import, in pages and the API, and the starter workbooks. All the data is made up."""

import io
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from tests.cases import case
from tests.monitoring.imports.files import xlsx
from tests.pages import controls, send, text_of
from tests.people import Partner

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
BUSES = [f"B{number}" for number in range(1, 41)]
FLEET = [
    ["Fleet no", "Route no", "Seats", "Engine (kW)", "A/C", "Commissioned"],
    *([bus, 10 + at % 4, 82, 191, "Y", date(2013, 1, 1)] for at, bus in enumerate(BUSES)),
]


def blank(owner, name, *kept, **changes):
    """The project of a worked case, with nothing in it but its details and the `kept` sections."""
    document = {
        key: value if key in kept or key == "crediting_period" or not isinstance(value, list | dict) else []
        for key, value in case(name).items()
        if key != "bus_lifetime"
    }
    return Partner(owner, owner.imports(document | changes))


def across(year, value, assets=BUSES):
    return [["Bus", *(f"{month} {year}" for month in MONTHS)], *([asset, *[value] * 12] for asset in assets)]


def own_workbook(year):
    fills = [[date(year, month, 15), bus, 1500] for bus in BUSES for month in range(1, 13)]
    return xlsx(Fleet=FLEET, km=across(year, 5000), LNG=[["Date", "Bus", "Quantity (kg)"], *fills])


def upload(api, files):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return api.member.browser().post(f"/projects/{api.project.pk}/imports/", {"files": uploads}, follow=True)


def typed(page, values):
    """Fill in the preview's fields, each named by the end of its name. A pair is a number and its unit."""
    names, changes = list(controls(page)) + RADIOS.findall(page.text), {}
    for end, value in values.items():
        name = next(name for name in names if name.endswith(end))
        changes |= {name: value[0], f"{name}-unit0": value[1]} if isinstance(value, tuple) else {name: value}
    return changes


RADIOS = __import__("re").compile(r'type="(?:radio|checkbox)" name="([^"]+)"')


@pytest.mark.parametrize("kept", [("fuels", "periods"), ()])
def test_a_fleets_own_workbook_reaches_its_claim_with_one_form_and_the_next_years_asks_nothing(owner, kept):
    api = blank(owner, "buses-one-route", *kept)
    page = upload(api, {"depot.xlsx": own_workbook(2013)})
    print(text_of(page), controls(page))
    assert "4 new routes" in text_of(page)
    assert "suggested from the buses in your file" in text_of(page)
    assert "Store the import" not in text_of(page)
    values = {
        "-kind": "existing",
        "operational": ("40", "L/100km"),
        "data_year": "2011",
        "replaced_bus_age": "5",
        "mean_age": "6",
        "density": ("0.8", "kg/L"),
    }
    page = send(page, action="update", **typed(page, values))
    # 2,400,000 km x 0.00032 t/km x 41.4 GJ/t x 0.0726 t/GJ x 0.99^2 = 2,262.40; 720 t x 46.5 x 0.0543 = 1,817.96.
    assert "Claim after storing 444 t" in text_of(page)
    assert "The claim is now 444 t" in text_of(send(page, action="store"))
    assert (api.claims(), api.project.changes.count()) == ([444], 2)

    page = upload(api, {"depot 2014.xlsx": own_workbook(2014)})
    assert "What the claim also needs" not in text_of(page)
    assert controls(page)["periods-0-end"] == ["2014-12-31"]
    send(page, action="store")
    assert api.claims() == [444, 421]  # 2,262.40 x 0.99 - 1,817.96

    for item in api.listed("imports"):
        api.post(f"imports/{item['id']}/undo/")
    assert (api.listed(), api.listed("buses"), api.listed("routes")) == ([], [], [])
