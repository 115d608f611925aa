"""Deleting a project, erasing a person, and exporting and removing an organisation."""

import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import IntegrityError, connection, transaction
from django.test import Client

from methodologies.project_file import RefusedError
from monitoring.integrity import guards
from monitoring.lifecycle.renewing import renew
from monitoring.models import Document, Reading
from monitoring.removal import files
from monitoring.removal.exporting import stamps_of
from monitoring.removal.organisations import remove_organisation
from monitoring.removal.projects import delete_project
from monitoring.reports.package.verifying import verify
from projects import evidence, members
from projects.models import Change, DiscardedFile, Mail, Organisation, Project, User
from tests.cases import case
from tests.pages import send, text_of
from tests.people import Member, Partner, turn_on_two_step
from tests.projects.test_locks import in_thread
from tests.projects.test_proving import command
from tests.reviewing import Parties, refusal, two_years
from tests.world import PDF, World


@pytest.fixture(autouse=True)
def own_data_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path / "data"
    settings.DATA_FOLDER.mkdir()


def row_counts():
    configs = map(apps.get_app_config, ("projects", "monitoring"))
    models = (model for config in configs for model in config.get_models(include_auto_created=True))
    return {model.__name__: count for model in models if (count := model._base_manager.count())}  # noqa: SLF001


def stored_files(settings):
    return {path for path in settings.DATA_FOLDER.rglob("*") if path.is_file()}


def tables_with(text):
    return [model.__name__ for model in apps.get_models() if text in str(list(model._base_manager.values_list()))]  # noqa: SLF001


def upload(member, project, content=PDF):
    return evidence.upload(actor=member.actor, project=project, file=SimpleUploadedFile("bill.pdf", content))


def test_a_project_goes_with_all_that_is_its_own_and_nothing_else(owner, settings):
    other, browser, _ = owner.imports("buses-one-route"), owner.browser(), Parties(owner)
    upload(owner, other)
    editor, rows, paths = Member("editor"), row_counts(), stored_files(settings)
    parties = Parties(owner)
    parties.draft()
    project, api = parties.project, parties.api
    editor.membership.limit_to([project.pk])
    upload(owner, project), upload(owner, project, PDF + b" of its own")
    api.store(api.upload("Bus,Date,km\nB1,2015-01-13,210\n")), api.upload("Bus,Date,km\nB1,2015-02-13,210\n")
    api.document("workbook")
    form = browser.get(f"/projects/{project.pk}/delete/")
    assert "9 readings" in text_of(form)
    assert "This is not" in text_of(send(form, name="Another"))

    done = send(form, name=str(project).upper())

    assert "is deleted" in text_of(done)
    connection.check_constraints()
    its_people = dict.fromkeys(("SecurityEvent", "ApiToken"))
    assert (row_counts() | its_people, stored_files(settings)) == (rows | its_people, paths)
    assert editor.api().get("/api/v1/projects/").json()["count"] == 0
    assert "deleted the project" in text_of(browser.get(f"/organisations/{owner.organisation.pk}/log/"))
    assert command("audit").endswith("2 projects checked, 0 faults.\n")
    for kept in (Change, Reading):
        with pytest.raises(IntegrityError, match="never changed"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {kept._meta.db_table}")  # noqa: SLF001


@pytest.mark.parametrize("cause", ["submitted", "next crediting period", "being worked on"])
def test_a_project_that_others_rest_on_stays(owner, cause):
    document = two_years()
    document["crediting_period"]["years"] = 7
    parties = Parties(owner, document)
    if cause == "submitted":
        parties.draft().go("submit withdraw")
    elif cause == "being worked on":
        parties.project.jobs.create(kind="document", state="running")
    else:
        renew(actor=owner.actor, project=parties.project)

    reply = owner.browser().post(f"/projects/{parties.project.pk}/delete/", {"name": str(parties.project)})

    assert (cause in text_of(reply), Project.objects.filter(pk=parties.project.pk).exists()) == (True, True)


def test_a_deletion_that_fails_leaves_the_rows_the_files_and_the_guards(transactional_db, owner, settings):
    upload(owner, project := owner.imports("buses-one-route"))
    before = row_counts(), stored_files(settings)

    with transaction.atomic():
        delete_project(actor=owner.actor, project=project)
        transaction.set_rollback(True)

    assert (row_counts(), stored_files(settings), guards.missing()) == (*before, [])


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no two writers at once.")
def test_a_file_that_another_project_is_just_being_given_stays(transactional_db, owner):
    old, new = owner.imports("buses-one-route"), owner.imports("buses-one-route")
    path = evidence.path_of(upload(owner, old).sha256)

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        upload(owner, new)
        in_thread(pool, lambda: delete_project(actor=owner.actor, project=old)).result()
    files.clear_out()

    assert (path.exists(), DiscardedFile.objects.exists()) == (True, False)


def test_an_erased_address_is_nowhere_and_the_history_stays_whole(owner, settings, monkeypatch):
    settings.MAIL_IS_CONFIGURED = True
    monkeypatch.setattr("projects.mail.send_due", lambda: None)
    world, rival, api = World(owner), Member(organisation="Rival"), owner.api()
    namesake = Member("editor", email=f"co-{owner.email}")
    Partner(namesake, world.project, world.review.developer.address).post("findings/CAR-1/", {"text": "More."})
    members.invite(actor=rival.actor, organisation_id=rival.organisation.pk, email=owner.email, role="viewer")
    turn_on_two_step(owner.user)
    Client().post("/sign-in/", {"username": owner.email, "password": "wrong"})
    audit = command("audit")
    with pytest.raises(CommandError, match="add --yes"):
        command("eraseuser", owner.email)
    assert {"User", "Notice", "Mail", "Invitation", "SecurityEvent", "AccessAttempt"} <= set(tables_with(owner.email))

    printed = command("eraseuser", owner.email, "--yes")

    assert tables_with(f"'{owner.email}") + tables_with(f" {owner.email}") == []
    assert Mail.objects.filter(text__contains=namesake.email).exists()
    assert (command("audit"), api.get("/api/v1/projects/").status_code, Document.objects.count()) == (audit, 401, 0)
    assert f"Erased user {owner.user.pk}" in text_of(namesake.browser().get(f"/projects/{world.project.pk}/versions/"))
    assert "Developer has no owner now" in printed
    again = ("adduser", namesake.email, "--organisation=Developer", "--role=developer")
    assert ("is editor" in command(*again), "is owner" in command(*again, "--owner")) == (True, True)


def test_a_developer_is_exported_and_removed_but_its_verified_days_stay_claimed(owner, settings, tmp_path):
    parties, rival = Parties(owner).validated(), Member(organisation="Rival")
    review, both = parties.draft(1).go("submit"), Member("editor", email=rival.email)
    with pytest.raises(CommandError, match="reviews under way"):
        command("exportorganisation", "Developer", tmp_path / "export.zip", "--remove")
    review.go("start refer approve")

    printed = command("exportorganisation", "developer", tmp_path / "export.zip", "--remove")

    export = zipfile.ZipFile(tmp_path / "export.zip")
    packages = [name for name in export.namelist() if name.endswith(".zip")]
    assert "1 project and 2 reviews" in printed
    assert [verify(io.BytesIO(export.read(name))).differences for name in packages] == [[]] * 3
    assert [each["email"] for each in json.loads(export.read("organisation.json"))["members"]] == [
        owner.email,
        both.email,
    ]
    connection.check_constraints()
    assert set(row_counts()) == {"User", "Organisation", "Membership", "ApiToken", "SecurityEvent", "ClaimedAsset"}
    assert (tables_with(owner.email), stored_files(settings), rival.user.memberships.count()) == ([], set(), 1)
    assert "with its organisation Developer" in str(parties.lead.organisation.security_events.latest("pk"))
    assert "also claimed in another organisation's project" in refusal(Parties(rival).draft().act("submit"))


def test_a_removed_verifiers_opinions_stand(owner, tmp_path):
    parties = Parties(owner).validated()
    Member("viewer", organisation="Checker", kind="verifier")
    audit = command("audit")

    printed = command("exportorganisation", "Checker", tmp_path / "export.zip", "--remove")

    assert ("0 projects and 1 review" in printed, f"{parties.lead.email} is kept" in printed) == (True, True)
    assert (command("audit"), parties.project.reviews.get().state) == (audit, "positive")
    assert (User.objects.count(), parties.lead.user.memberships.count()) == (3, 0)
    assert owner.api().get("/api/v1/verifiers/").json()["count"] == 0
    with pytest.raises(CommandError, match="has been removed"):
        command("adduser", "new@checker.example", organisation="Checker", role="verifier")


def test_nothing_is_removed_that_the_export_lacks(owner, tmp_path):
    project = owner.imports("buses-one-route")
    exported = stamps_of(owner.organisation)
    path = evidence.path_of(upload(owner, project).sha256)
    with pytest.raises(RefusedError, match="changed since it was exported"):
        remove_organisation(owner.organisation, exported)

    path.chmod(0o600)
    path.write_bytes(b"something else")
    with pytest.raises(CommandError, match=r"bill\.pdf has been altered.*Nothing has been removed"):
        command("exportorganisation", "Developer", tmp_path / "export.zip", "--remove")
    path.unlink()
    with pytest.raises(CommandError, match=r"bill\.pdf is missing.*Nothing has been removed"):
        command("exportorganisation", "Developer", tmp_path / "export.zip", "--remove")

    assert (Organisation.objects.get().projects.count(), (tmp_path / "export.zip").exists()) == (1, False)


def test_a_project_with_no_period_yet_is_exported_too(owner, tmp_path):
    owner.imports(case("buses-one-route") | {"periods": [], "readings": [], "buses": [], "routes": []})

    assert "1 project and 0 reviews" in command("exportorganisation", "Developer", tmp_path / "export.zip")
    assert Project.objects.count() == 1
