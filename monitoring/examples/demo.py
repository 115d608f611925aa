"""The demonstration: an organisation with the examples, and sign-ins for it."""

import json
import secrets

from django.conf import settings
from django.db import transaction

from methodologies.project_file import validate_project
from monitoring.examples import EXAMPLES
from monitoring.project_files import import_project
from projects.access import Actor
from projects.accounts import add_member
from projects.models import Change, Membership, Organisation, Role

_ORGANISATION = "Example Developer"
_MEMBERS = {Role.OWNER: "developer@example.org", Role.VIEWER: "viewer@example.org"}


def set_up_demo() -> list[tuple[str, str, str]]:
    """Add what is not there yet, and change nothing that is. Gives each sign-in's role, address and password."""
    members = [
        add_member(email=email, organisation_name=_ORGANISATION, kind=Organisation.Kind.DEVELOPER, role=role)
        for role, email in _MEMBERS.items()
    ]
    owner = members[0]
    for name, build in EXAMPLES.items():
        file_name = f"example-{name}.json"
        imports = Change.objects.filter(project__organisation=owner.organisation, revision=1)
        if not imports.filter(sources__name=file_name).exists():
            source = validate_project(build())
            import_project(actor=Actor(owner.user), organisation=owner.organisation, source=source, file_name=file_name)
    return [(member.role, member.user.email, _password(member)) for member in members]


@transaction.atomic
def _password(member: Membership) -> str:
    """Made once for each installation, and kept so that every start can print it."""
    path, user = settings.DATA_FOLDER / "demo-passwords.json", member.user
    passwords: dict[str, str] = json.loads(path.read_text()) if path.exists() else {}
    if user.email not in passwords:
        passwords[user.email] = "-".join(secrets.token_hex(2) for _ in range(4))
        path.touch(mode=0o600)
        path.write_text(json.dumps(passwords))
    if not user.has_usable_password():
        user.set_password(passwords[user.email])
        user.save()
    return passwords[user.email] if user.check_password(passwords[user.email]) else "(as you changed it)"
