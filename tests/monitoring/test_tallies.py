from datetime import date, timedelta

from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from monitoring.lifecycle.project_files import export_project
from monitoring.models import Tally
from monitoring.readings.totals import StoredReadings
from tests.cases import case
from tests.people import Partner

KINDS = [{"measure": "distance"}, {"measure": "odometer"}, {"measure": "fuel", "fuel": "lng"}]


@st.composite
def readings(draw):
    kind, day = draw(st.sampled_from(KINDS)), date(2013, 1, 25) + timedelta(draw(st.integers(0, 12)))
    is_long = kind["measure"] != "odometer" and draw(st.booleans())
    days = {"start": str(day), "end": str(day + timedelta(3))} if is_long else {"date": str(day)}
    amount = draw(st.sampled_from(["0", "7", "7.25", "999999999999", "0.000001"]))
    excluded = {"excluded": "Faulty."} if draw(st.integers(0, 5)) == 0 else {}
    return kind | days | excluded | {"asset": "B1", "quantity": f"{amount} {'kg' if 'fuel' in kind else 'km'}"}


@given(st.lists(st.tuples(st.lists(readings(), min_size=1, max_size=6), st.booleans()), min_size=1, max_size=3))
def test_tallies_the_databases_sums_and_the_exported_file_agree(owner, steps):
    with transaction.atomic():
        api = Partner(owner, project := owner.imports(case("buses-one-route") | {"readings": []}))
        for listed, is_thinned in steps:
            numbers = api.post("readings/", listed).json()["numbers"]
            if is_thinned:
                api.delete(f"readings/{numbers[0]}/")
        exported = validate_project(export_project(project))

        def fingerprint():
            return calculate(exported, StoredReadings(project, project.revision)).fingerprint

        from_tallies = fingerprint()
        assert sum(Tally.objects.values_list("readings", flat=True)) == len(exported.readings)
        Tally.objects.update(changed_in=project.revision + 1)  # as for a past version
        assert from_tallies == fingerprint() == calculate(exported).fingerprint
        transaction.set_rollback(True)
