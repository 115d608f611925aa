from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from projects import two_step
from projects.management.arguments import user_with
from projects.sessions import end_sessions


class Command(BaseCommand):
    help = (
        "Turn off two-step sign-in for someone who has lost their phone and their recovery codes, and end their "
        "sessions. Make sure first that it is they who ask."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, *, email: str, **options: Any) -> None:
        user = user_with(email)
        if not two_step.is_on(user):
            raise CommandError(f"{user} does not have two-step sign-in.", returncode=2)
        two_step.turn_off(user=user, by=None)
        end_sessions(user.browser_sessions.all())
        self.stdout.write(f"{user} is signed out, and signs in with the password alone.")
        if organisation := two_step.required_by(user).first():
            self.stdout.write(f"{organisation} requires two-step sign-in, so they must then set it up again.")
