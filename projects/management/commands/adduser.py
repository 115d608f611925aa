from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from projects.accounts import add_member, change_role, issue_token, password_link
from projects.installation import migrate_if_needed
from projects.models import Organisation, Role, User


class Command(BaseCommand):
    help = (
        "Create a user, and the organisation if it is new. Prints a link for setting a password and then, "
        "alone on the last line, an API token. For an existing user it gives a new link and one more token. "
        "Adding an account whose address is not proven to a further organisation ends its password and tokens."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument("--organisation", required=True, metavar="NAME")
        parser.add_argument("--role", required=True, choices=Organisation.Kind.values, help="the organisation's work")
        parser.add_argument("--owner", action="store_true", help="make the user one of its owners")

    def handle(self, *, email: str, organisation: str, role: str, owner: bool = False, **options: Any) -> None:
        migrate_if_needed()
        was_unproven = User.objects.filter(email=email.strip().lower(), address_is_proven=False).exists()
        try:
            membership = add_member(email=email, organisation_name=organisation, kind=role)
        except ValidationError as refusal:
            places = {"email": "EMAIL", "name": "--organisation", "role": "--role"}
            faults = (f"{places[field]}: {' '.join(messages)}" for field, messages in refusal.message_dict.items())
            raise CommandError(" ".join(faults), returncode=2) from None
        if owner:
            change_role(membership, Role.OWNER, by=None)
        if was_unproven and membership.user.address_is_proven:
            self.stdout.write(
                f"{membership.user} already had an account, which someone else may have set up. "
                "Its password, sessions, tokens and two-step sign-in are ended."
            )
        elif membership.user.has_usable_password():
            self.stdout.write(f"{membership.user} already had an account, whose password still works.")
        self.stdout.write(f"{membership.user} is {membership.role} of {membership.organisation}, a {role}.")
        self.stdout.write(f"Set a password within three days at:\n{password_link(membership.user)}")
        self.stdout.write("API token, shown only now:")
        self.stdout.write(issue_token(membership=membership, name="Made by adduser", by_operator=True))
