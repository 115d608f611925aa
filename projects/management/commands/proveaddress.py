from typing import Any

from django.core.management import BaseCommand, CommandParser

from projects.accounts import password_link
from projects.management.arguments import user_with
from projects.proving import prove_as_operator


class Command(BaseCommand):
    help = (
        "Vouch for an account's address, so that it can join further organisations. This ends its password, sessions, "
        "tokens and two-step sign-in. Prints a password link, which you must give to the address's holder alone."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, *, email: str, **options: Any) -> None:
        user = user_with(email)
        if user.address_is_proven:
            self.stdout.write(f"{user} was proven already, so nothing has been ended.")
        else:
            prove_as_operator(user)
            self.stdout.write(f"{user} is proven. Its password, sessions, tokens and two-step sign-in are ended.")
        self.stdout.write(f"Its holder can set a password within three days at:\n{password_link(user)}")
