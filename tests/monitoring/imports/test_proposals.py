"""Which column is given which role, and sheets whose values go across."""

import pytest

from monitoring.imports.reader.units import unit_in
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import asked, choose, project, readings, settled, sure


def found(api):
    """Each reading as its asset, its measure, its first day and its quantity."""
    return sorted(
        f"{each['asset']} {each['measure']} {each.get('date') or each['start']} {each['quantity']}"
        for each in api.listed()
    )


HALL = ["Hall electricity 2022-01-01 900 kWh"]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ("Name,Where,Month,kWh\nAcme Power,Hall,2022-01,900", HALL),
        ("Building,Month,Floor area (m2),Hours,Amount,Demand (kW),Usage (kWh)\nHall,2022-01,500,744,81.50,9,900", HALL),
        ("Building,Month,Peak (kWh),Off-peak (kWh),Total (kWh)\nHall,2022-01,600,300,900", HALL),
        ("Building,Month,Import (kWh),Export (kWh)\nHall,2022-01,900,40", HALL),
        ("Building,Month,Electricity (kWh),Electricity (kBtu)\nHall,2022-01,900,3071", HALL),
        ({"Hall electricity.csv": "Month,kWh\n2022-01,900"}, HALL),
        ("Use in January 2022\nBuilding,Electricity (kWh)\nHall,900", HALL),
        ("Building,Month,Gas (kWh)\nHall,2022-01,900", ["Hall fuel 2022-01-01 900 kWh"]),
        ("Building,Month,用电量(万kWh)\nHall,2022-01,0.09", HALL),
        ("Building;Month;Газ, тыс. м3\nHall;2022-01;0,9", ["Hall fuel 2022-01-01 900 m3"]),
        (
            "Building,Month,Gas for hot water (m3),Water (m3),CO2 (kg)\nHall,2022-01,9,5,17",
            ["Hall fuel 2022-01-01 9 m3"],
        ),
        ('Building,Month,kWh,Cost\nHall,2022-01,"9,000","$1,350.00"', ["Hall electricity 2022-01-01 9000 kWh"]),
        ("Building,Month,Electricity (kWh)\nHall,2022-01,900\nEnd of report", HALL),
        (
            "Building,Item,Jan 2022,Feb 2022\nHall,Electricity (kWh),900,\nHall,Cost (EUR),81,\nHall,Gas (m3),,7",
            [*HALL, "Hall fuel 2022-02-01 7 m3"],
        ),
        ("Building,Month,kWh ×1000\nHall,2022-01,0.9", HALL),
        ("Building,Month,Electricity ('000 kWh)\nHall,2022-01,0.9", HALL),
        ("Building,Month,Electricity (thousand kWh)\nHall,2022-01,0.9", ["Hall electricity 2022-01-01 0.9 MWh"]),
        ("Building,Month,Electricity (kWh)\nHall,2022-01,۹۰۰", HALL),
        ({"Hall.csv": "Electricity (kWh)\nMonth,2021,2022\nJan,,900"}, HALL),
        ("Month,Hall Electricity (kWh),Annex Electricity (kWh)\n2022-01,900,\n", HALL),
        (",Electricity (kWh),\nBuilding,Jan 2022,Feb 2022\nHall,900,\n", HALL),
    ],
)
def test_evidence_that_leaves_no_doubt(halls, files, expected):
    sure(halls, files)

    assert found(halls) == expected


@pytest.mark.parametrize(
    ("files", "key"),
    [
        ("From site,To site,Month,kWh\nHall,Annex,2022-01,900", "fields.asset"),
        ("Building,Date 1,Date 2,kWh\nHall,2022-01-13,2022-02-13,900", "fields.date"),
        ("Building,Month,Day (kWh),Night (kWh)\nHall,2022-01,600,300", "amounts"),
        ({"gas bills.csv": "Building,Month,Usage (kWh)\nHall,2022-01,900"}, "amounts.0.of"),
        ("Northern Gas Ltd\nBuilding,Month,Usage (kWh)\nHall,2022-01,900", "amounts.0.of"),
        ("Building,Month,Gas (m3)\nHall,2022-01,900\nAll volumes are in thousands", "amounts.0.scaled"),
        ({"use.xlsx": xlsx(Forecast=[["Building", "Month", "kWh"], ["Hall", "2022-01", 9]])}, "filters.(sheet name)"),
        ("Building,Month,A,B\nHall,2022-01,900,5", "amounts"),
        ("In lakhs\nBuilding,Month,Electricity (kWh)\nHall,2022-01,900", "amounts.0.scaled"),
    ],
)
def test_evidence_that_is_close_is_a_question_with_its_candidates(halls, files, key):
    item = halls.upload(files, store=True)

    assert asked(item) == [key]
    assert len(item["preview"]["questions"][0]["options"]) > 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Bus,Date,LNG day (kg),Night\nB1,2022-01-14,70,30", "“Night” are not read"),
        ("Bus,Date,LNG (kg)\nB1,2022-01-14,50081\nB2,2022-01-14,50170", "No vehicle takes that much"),
        ("Bus,Month,LNG (kg)\nB1,2022-01,1500\nB1,2022-02,1.4\nB1,2022-03,1450", "row 3 is about a thousand times off"),
        ("Bus,Date,LNG (kg)\nB1,2022-01-14,80\nB1,2012-01-15,70\nB1,2022-01-16,75", "15 Jan 2012, in row 3, is far"),
    ],
)
def test_what_is_out_of_place_is_not_stored_unseen(buses, text, warning):
    item = buses.upload(text, store=True)

    assert (item["state"], warning in item["preview"]["warnings"][0]) == ("ready", True)


def test_tables_side_by_side_are_not_added_up_under_one_bus(buses):
    [question] = buses.upload("Bus,Date,LNG (kg),,Bus,Date,LNG (kg)\nB1,2022-01-14,80,,B1,2022-01-14,70")["preview"][
        "questions"
    ]

    assert ("side by side" in question["text"], "(all)" in question["options"]) == (True, False)


@pytest.mark.parametrize(
    ("heading", "unit"), [("chargingWh", "Wh"), ("EnergykWh", "kWh"), ("totalMWh", "MWh"), ("(十万kWh x)", None)]
)
def test_a_unit_that_is_joined_to_a_word(heading, unit):
    assert getattr(unit_in(heading), "name", None) == unit


def test_kilowatt_hours_are_asked_about_once_gas_is_billed_in_them(halls):
    sure(halls, "Building,Month,Gas (kWh)\nHall,2022-01,900")

    assert asked(halls.upload("Building,Month,Usage (kWh)\nHall,2022-02,900")) == ["amounts.0.of"]


def test_a_column_that_is_seldom_filled_is_not_dropped(buses):
    rows = [f"B{1 + at % 2},2022-01-{13 + at % 9},{200 - at % 7},{500 if at == 501 else ''}\n" for at in range(2000)]

    item = buses.upload(f"Bus,Date,Distance (km),LNG (kg)\n{''.join(rows)}")

    assert [each["unit"] for each in item["preview"]["totals"]] == ["km", "kg"]


def test_a_cards_previous_odometer_is_not_its_odometer(buses):
    header = "Bus,Date,Start Odometer,Current Odometer (km),Previous Odometer (km),Distance (km)\n"

    sure(buses, f"{header}B1,2022-01-14,0,5200,5000,200\n")

    assert found(buses) == ["B1 odometer 2022-01-14 5200 km"]


def test_values_out_of_all_proportion_to_the_stored_ones(owner):
    item = project(owner, "one-building").upload("Month,Electricity (kWh)\n2022-01,104\n", store=True)

    assert (item["state"], "Check the column, its unit and any scale" in item["preview"]["warnings"][0]) == (
        "ready",
        True,
    )


def test_a_building_among_the_headings_that_the_project_lacks(halls):
    item = halls.upload("Electricity (kWh)\nMonth,Hall,Barn,Total\n2022-01,900,50,950\n", store=True)
    assert item["preview"]["unknown"] == {"asset": ["Barn"]}

    halls.store(
        halls.amend(item, fields=item["mapping"]["fields"] | {"asset": {"column": "(heading)", "skip_others": True}})
    )

    assert found(halls) == HALL


def test_a_day_with_blank_half_hours_is_warned_of(halls):
    header = "Building,Date," + ",".join(f"HH{at}" for at in range(1, 49))
    text = f"Electricity (kWh)\n{header}\n" + "".join(
        f"Hall,2022-01-{day},{','.join(['2'] * count)}\n" for day, count in ((13, 48), (14, 30), (15, 48))
    )

    item = halls.upload(text, store=True)

    assert "1 day has blanks among its times, such as row 4" in item["preview"]["warnings"][0]
    halls.store(item)
    assert readings(halls)[0] == "2022-01-13..2022-01-13 96 kWh"


def test_days_across_for_each_month_and_each_sheet(buses):
    def sheet(month):
        return [[f"LNG (kg), {month} 2022"], ["Bus", *range(1, 11)], ["B1", 80, *[None] * 8, 70]]

    sure(buses, {"log.xlsx": xlsx(One=sheet("January"), Two=sheet("February"))})

    assert readings(buses) == ["2022-01-01 80 kg", "2022-01-10 70 kg", "2022-02-01 80 kg", "2022-02-10 70 kg"]


def test_a_mapping_that_implies_months_across_reads_other_columns_once(buses):
    fields = {"asset": {"column": "Bus"}, "date": {"column": "Read"}}
    amounts = [{"of": "fuel.lng", "unit": "kg"}, {"column": "Odometer", "of": "odometer", "unit": "km"}]

    sure(
        buses,
        "Bus,Read,Odometer,Jan 2022,Feb 2022\nB1,2022-02-28,9000,900,850\n",
        mapping={"fields": fields, "amounts": amounts},
    )

    assert readings(buses) == ["2022-01-01..2022-01-31 900 kg", "2022-02-01..2022-02-28 850 kg", "2022-02-28 9000 km"]


PLANTS = [
    [
        "NAME",
        "UNIT_NO",
        *(
            f"{year} {part}"
            for year in ("2017-18", "2018-19")
            for part in ("Net Generation GWh", "Emissions t CO2", "t CO2/MWh", "in Operating Margin")
        ),
    ],
    ["Ridge", 0, 900, 950000, 1.05, 1, 1000, 1000000, 1, 1],
    ["Ridge", 1, None, None, None, None, 400, 380000, 0.95, None],
    ["Lake", 0, None, None, None, None, 250, 0, 0, None],
]


def test_power_plants_with_a_block_of_columns_for_each_year(owner):
    api = project(owner, "grid-2018")

    settled(
        api,
        {"plants.xlsx": xlsx(Notes=[["Made up"], ["All of it"]], Data=PLANTS)},
        "No",
        "Read only the rows",
        kind="power_plants",
    )

    plants = [(each["name"], each["year"], each["co2"], each["must_run"]) for each in api.listed("power_plants")]
    assert sorted(plants) == [
        ("Lake", 2018, "0 t", True),
        ("Ridge", 2017, "950000 t", False),
        ("Ridge", 2018, "1000000 t", False),
    ]


def test_comparison_buildings_with_a_row_for_each_year(halls):
    header = "ID,Data year,Category,Floor area (m2),District,Socio-economic class,HDD,CDD,Built,First occupied,"
    header += "Registered,Electricity (kWh)\n"
    rows = [
        f"{name},{year},Office,900,Centre,middle,2500,0,2018,2018,no,{year}\n" for name in "AB" for year in (2020, 2021)
    ]
    item = halls.upload(header + "".join(rows), kind="comparison_buildings", store=True)

    halls.store(choose(halls, item, "Read only the rows where “Data year” is “2021”"))

    assert [each["electricity"] for each in halls.listed("comparison_buildings")] == ["2021 kWh"] * 2


@pytest.mark.parametrize(
    "text",
    [
        "Building,MPRN,Month,kWh\nHall,123456,2022-01,900\n",
        "Building,Month,Calorific value,kWh\nHall,2022-01,39.2,900\n",
        "Water bills\nBuilding,Month,Consumption (m3)\nHall,2022-01,90\n",
    ],
)
def test_a_unit_does_not_say_what_is_measured_where_the_sheet_suggests_otherwise(halls, text):
    assert asked(halls.upload(text, store=True)) == ["amounts.0.of"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Building,Month,Power use (kWh)\nHall,2022-01,900\n", ["2022-01-01..2022-01-31 900 kWh"]),
        ("Building,Month,Gas,Cost\n-,-,m3,$\nHall,2022-01,70,91\n", ["2022-01-01..2022-01-31 70 m3"]),
        ('Building,Month,kWh,Cost\nHall,2022-01,"45,123","5,414.76"\n', ["2022-01-01..2022-01-31 45123 kWh"]),
        ("Building,Month,Gas\n,,10^3 m3\nHall,2022-01,1.2\n", ["2022-01-01..2022-01-31 1200 m3"]),
    ],
)
def test_plain_headings_of_other_kinds(halls, text, expected):
    sure(halls, text)

    assert readings(halls) == expected


def test_days_down_and_buses_across(buses):
    sure(buses, "LNG (kg), March 2022\nDay,B1,B2\n1,80,70\n2,81,\n")

    assert readings(buses) == ["2022-03-01 70 kg", "2022-03-01 80 kg", "2022-03-02 81 kg"]
