"""The database refuses to change the history, and `audit` finds what was changed all the same."""

import io

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from monitoring.integrity import guards
from projects.evidence import path_of
from tests.reviewing import Parties

# Each with what the audit must name.
HISTORY = {
    "UPDATE monitoring_reading SET digits = digits + 1 WHERE number = 4": "of B2 from Jan 2013 adds up to 18101",
    "UPDATE monitoring_reading SET digits = 1 WHERE number = 3": "readings of version 1",
    "UPDATE monitoring_reading SET superseded_in = NULL WHERE number = 3": "readings of version 4",
    "DELETE FROM monitoring_reading WHERE number = 8": "readings of version 1",
    "UPDATE monitoring_stream SET unit = 'mi' WHERE unit = 'km'": "readings of version 1",
    "UPDATE projects_change SET reason = 'Invented' WHERE revision = 2": "Version 2 (Completed",
    "DELETE FROM projects_edit WHERE section = 'declarations'": "Version 2 (Completed",
    "UPDATE monitoring_calculation SET claim = 1000 WHERE through = 1": "frozen result of version 3",
    "UPDATE monitoring_finding SET proposed = '1 t'": "CAR 1 has been altered",
    "UPDATE monitoring_event SET text = 'Invented' WHERE action = 'approve'": "“Positive opinion” of the verification",
    "DELETE FROM monitoring_message WHERE side = 'developer'": "message of the chain",
    "DELETE FROM monitoring_link WHERE position = 3": "chain is broken at link 4",
    "DELETE FROM monitoring_link WHERE position > 12": "head that the opinion",
}
PRESENT = {
    "UPDATE projects_bus SET power = '180 kW'": "Bus B1 differs from the history: power is 180 kW, and not 191 kW",
    "UPDATE monitoring_tally SET totals = REPLACE(totals, '61000', '71000')": "was tallied as 71000 km",
    "UPDATE monitoring_review SET verified_in = NULL": "is not in the state that its steps lead to",
    "UPDATE monitoring_reading SET superseded_in = 2 WHERE number = 8": "readings of version 2",
}


@pytest.fixture
def parties(owner):
    parties = Parties(owner).validated()
    parties.api.upload("Bus,Date,LNG (kg)\nB1,2015-05-13,100\n", store=True)
    review = parties.resubmitted()
    review.lead.post("findings/CAR-1/", {"text": "Settled.", "state": "closed"})
    review.go("refer approve")
    if connection.vendor == "postgresql":
        connection.check_constraints()  # it changes no trigger of a table that has checks waiting
    return parties


def audit():
    printed, status = io.StringIO(), 0
    try:
        call_command("audit", stdout=printed)
    except SystemExit as ended:
        status = ended.code
    return status, printed.getvalue()


def run(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_the_database_refuses_to_change_the_history(parties):
    for statement in HISTORY:
        with pytest.raises(IntegrityError, match="never changed"):
            run(statement)

    assert audit()[0] == 0


def test_what_is_altered_directly_is_named(parties):
    guards.take_off()
    assert "monitoring_reading is not guarded" in audit()[1]
    unnamed = {}

    for statement, named in (HISTORY | PRESENT).items():
        with transaction.atomic():
            run(statement)
            if named not in (printed := audit()[1]):
                unnamed[statement] = printed.partition("ALTERED")[2]
            transaction.set_rollback(True)

    assert unnamed == {}


def test_an_altered_file_is_named(parties):
    path = path_of(parties.project.evidence_files.get(name="export.csv").sha256)
    path.write_bytes(path.read_bytes().replace(b"100", b"10"))

    status, printed = audit()

    assert (status, "The file export.csv has been altered." in printed) == (1, True)
