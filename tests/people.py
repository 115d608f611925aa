"""Users and stored projects for tests."""

import json
from functools import partial, partialmethod

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from methodologies.project_file import validate_project
from monitoring.lifecycle.project_files import import_project
from projects import two_step
from projects.access import Actor
from projects.accounts import add_member, issue_token
from projects.models import Role
from tests.cases import case

PASSWORD = "seven green buses"


class Member:
    def __init__(self, role=Role.OWNER, organisation="Developer", kind="developer", email=""):
        self.email = email or f"{role}@{organisation.lower()}.example"
        self.membership = add_member(email=self.email, organisation_name=organisation, kind=kind, role=role)
        self.user, self.organisation = self.membership.user, self.membership.organisation
        self.user.set_password(PASSWORD)
        self.user.save()

    @property
    def actor(self):
        return Actor(self.user)

    def browser(self):
        client = Client()
        client.force_login(self.user)
        return client

    def api(self, **token):
        secret = issue_token(membership=self.membership, name="Telematics", **token)
        return Client(headers={"Authorization": f"Bearer {secret}"})

    def imports(self, document):
        source = validate_project(case(document) if isinstance(document, str) else document)
        return import_project(actor=self.actor, organisation=self.organisation, source=source, file_name="test.json")


class Partner:
    """A program that works on one project, or at another address, through the API. Keyword arguments are headers."""

    def __init__(self, member, project, address=""):
        self.member, self.project, self.client = member, project, member.api()
        self.address = address or f"/api/v1/projects/{project.pk}/"

    def _send(self, method, path, body=None, **headers):
        content = "" if body is None else json.dumps(body)
        return self.client.generic(method, self.address + path, content, "application/json", headers=headers)

    get, post, put, patch, delete = map(partial(partialmethod, _send), ("GET", "POST", "PUT", "PATCH", "DELETE"))

    def upload(self, files, **more):
        """Files by name, or the text of one. The reply is the import, as its job has left it."""
        files = files if isinstance(files, dict) else {"export.csv": files}
        uploads = [
            SimpleUploadedFile(name, each.encode() if isinstance(each, str) else each) for name, each in files.items()
        ]
        fields = {key: json.dumps(value) if isinstance(value, dict) else value for key, value in more.items()}
        return self.client.post(f"{self.address}imports/", {"files": uploads, **fields}).json()

    def amend(self, item, **changes):
        return self.put(f"imports/{item['id']}/mapping/", item["mapping"] | changes).json()

    def answer(self, item, answers):
        return self.post(f"imports/{item['id']}/answers/", {"answers": answers}).json()

    def store(self, item, **body):
        return self.post(f"imports/{item['id']}/store/", body).json()

    def document(self, kind, **asked):
        """Its bytes."""
        made = self.post("documents/", {"kind": kind, **asked}).json()
        assert made.get("file"), made
        return b"".join(self.client.get(made["file"]).streaming_content)

    def listed(self, what="readings", query=""):
        return self.get(f"{what}/?page_size=1000&{query}").json()["results"]

    def claims(self, query=""):
        return [period["claimable"] for period in self.get(f"results/{query}").json()["periods"]]


def app_code(user, key=None):
    """The code that the user's authenticator app shows, once the last one has been forgotten."""
    TOTPDevice.objects.filter(user=user).update(last_t=-1)
    return f"{totp(bytes.fromhex(key or TOTPDevice.objects.get(user=user).key)):06}"


def turn_on_two_step(user):
    """Its recovery codes."""
    return two_step.turn_on(user=user, key=(key := "5a" * 20), code=app_code(user, key))
