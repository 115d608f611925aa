"""The demonstration: a developer with the examples, a verifier, and sign-ins for both."""

import json
import secrets

from django.conf import settings
from django.db import transaction

from methodologies.project_file import validate_project
from monitoring.examples import EXAMPLES
from monitoring.examples.paperwork import complete_paperwork
from monitoring.examples.reviews import ExampleUsers, review_buses
from monitoring.lifecycle.project_files import import_project
from projects.access import Actor
from projects.accounts import add_member
from projects.models import Change, Membership, Organisation, Role

_DEVELOPER, _VERIFIER = (
    ("Example Developer", Organisation.Kind.DEVELOPER),
    ("Example Verifier", Organisation.Kind.VERIFIER),
)
_MEMBERS = {
    "developer": (_DEVELOPER, Role.OWNER),
    "viewer": (_DEVELOPER, Role.VIEWER),
    "verifier": (_VERIFIER, Role.OWNER),
    "reviewer": (_VERIFIER, Role.EDITOR),  # for the technical review
}


def set_up_demo() -> list[tuple[str, str, str]]:
    """Create whichever demo users and example projects are missing. Return each user's persona, email and password."""
    members = {
        persona: add_member(email=f"{persona}@example.org", organisation_name=name, kind=kind, role=role)
        for persona, ((name, kind), role) in _MEMBERS.items()
    }
    owner = members["developer"]
    for name, build in EXAMPLES.items():
        file_name = f"example-{name}.json"
        imports = Change.objects.filter(project__organisation=owner.organisation, revision=1)
        if not imports.filter(sources__name=file_name).exists():
            source = validate_project(build())
            with transaction.atomic():
                project = import_project(
                    actor=Actor(owner.user), organisation=owner.organisation, source=source, file_name=file_name
                )
                if source.programme_name:
                    complete_paperwork(Actor(owner.user), project)
                if name == "city-buses":
                    review_buses(
                        ExampleUsers(
                            *(Actor(members[persona].user) for persona in ("developer", "verifier", "reviewer"))
                        ),
                        project,
                    )
    return [(persona, member.user.email, _password(member)) for persona, member in members.items()]


@transaction.atomic
def _password(member: Membership) -> str:
    """Return the member's password. It is made once and kept, so that every start can print it."""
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
