from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_list
from monitoring.removal.people import erase_user
from projects.management.arguments import user_with
from projects.models import Organisation, Role


class Command(BaseCommand):
    help = (
        "Close an account and erase its address. Its changes and opinions stay in the history, under a number, "
        "and the audit still passes. This cannot be undone."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")
        parser.add_argument("--yes", action="store_true", help="do it; without this, it only says what would happen")

    def handle(self, *, email: str, yes: bool, **options: Any) -> None:
        user = user_with(email)
        organisations = list(Organisation.objects.filter(memberships__user=user).order_by("name"))
        if not yes:
            where = write_list([organisation.name for organisation in organisations]) or "no organisation"
            raise CommandError(
                f"{user} is a member of {where}. Erasing closes the account and ends its tokens, and cannot be undone. "
                "Nothing has been changed: add --yes to go on.",
                returncode=2,
            )
        try:
            erase_user(user)
        except RefusedError as refused:
            raise CommandError(refused.faults[0].message) from None
        self.stdout.write(f"The address is erased. The history now calls this person “{user}”.")
        self.stdout.write("What people have typed or uploaded is kept as it is, and so are earlier backups.")
        for organisation in organisations:
            if not organisation.memberships.filter(role=Role.OWNER).exists():
                self.stdout.write(f"{organisation} has no owner now. `tonnetrace adduser --owner` gives it one.")
