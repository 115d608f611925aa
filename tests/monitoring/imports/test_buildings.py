"""Imports of what only buildings have: refrigerants, bought heat and cooling, and generation."""

from tests.monitoring.imports.steps import document, project, sure


def stored(api, key):
    return sorted((reading.get(key) or reading["measure"], reading["quantity"]) for reading in api.listed())


def test_refrigerants_by_their_usual_names(halls):
    rows = ["Hall,2022-03-01,R744,20", "Hall,2022-03-02,Propane,3", "Annex,2022-03-03,R-717 (ammonia),5"]

    sure(halls, {"service.csv": "\n".join(["Building,Date,Refrigerant,Refrigerant charged (kg)", *rows])})

    assert stored(halls, "gas") == [("R-290", "3 kg"), ("R-717", "5 kg"), ("R-744", "20 kg")]


def test_bought_energy_and_generation_by_their_headings(owner):
    fuels = [{"id": "h", "type": "district_heat"}, {"id": "c", "type": "district_cooling"}]
    halls = [hall | {"uses": ["electricity", "generation", "h", "c"]} for hall in document("buildings")["buildings"]]
    api = project(owner, "buildings", fuels=fuels, buildings=halls)
    header = "Building,Month,Electricity (kWh),Solar (kWh),District heating (MWh),Chilled water (GJ)"

    sure(api, {"bills.csv": f"{header}\nHall,2022-01,900,100,12,3"})

    assert stored(api, "fuel") == [
        ("c", "3 GJ"),
        ("electricity", "900 kWh"),
        ("generation", "100 kWh"),
        ("h", "12 MWh"),
    ]


def test_a_charge_that_was_stored_under_another_spelling_is_not_stored_again_unasked(halls, monkeypatch):
    log = "Building,Date,Refrigerant,Refrigerant charged (kg)\nHall,2022-03-13,R410A,7\n"
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr("monitoring.imports.reader.cells.usual_gas_name", str)
        sure(halls, log)

    item = halls.upload(f"{log}Hall,2022-04-13,R410A,1\n")

    assert [question["key"] for question in item["preview"]["questions"]] == ["stored"]
