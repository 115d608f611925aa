import pytest

from frontend.addresses import mend_address
from monitoring.calculations.recalculation import recalculate
from monitoring.examples.paperwork import complete_paperwork
from monitoring.review.changes import since_validation
from monitoring.submissions.narrative import unwritten_parts
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.reviewing import Parties, two_years


def unwritten(project, through):
    project.refresh_from_db()
    return unwritten_parts(SubmissionSnapshot(recalculate(project, through=through), project))


@pytest.mark.parametrize("through", [0, 2])
def test_each_unwritten_part_leads_to_its_field_until_it_is_written(owner, through):
    project, browser = owner.imports(two_years()), owner.browser()

    for part in unwritten(project, through):
        url = browser.get(mend_address(project, part.about)).url
        assert f'id="{url.partition("#")[2]}"' in browser.get(url).content.decode()
        assert url.endswith(f"{part.about['field'].rpartition('.')[2]}_field")
    assert "The project's location" in [part.title for part in unwritten(project, through)]

    complete_paperwork(owner.actor, project)
    assert unwritten(project, through) == []


def test_the_projects_monitoring_plan_stands_in_for_a_periods_monitoring_system(owner):
    without, with_plan = two_years(), two_years() | {"narrative": {"monitoring": "The depot reads all meters."}}

    before, after = ({part.title for part in unwritten(owner.imports(each), 1)} for each in (without, with_plan))

    assert before - after == {"The project's monitoring plan"}
    assert "The period's monitoring system" not in before


def test_new_words_change_neither_a_verified_period_nor_the_validated_design(owner):
    parties = Parties(owner).validated()
    parties.verified(1)
    stored = parties.api.get("details/")
    details = stored.json()
    details["narrative"] |= {"host_country": "India", "procedures": {"fuel": {"method": "By dispenser."}}}

    assert parties.api.put("details/", details, **{"If-Match": stored["ETag"]}).status_code == 200

    parties.project.refresh_from_db()
    assert since_validation(SubmissionSnapshot(recalculate(parties.project), parties.project)) == []
