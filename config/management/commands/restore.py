from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import OperationalError

from config.backups import restore
from methodologies.trace.wording import write_count


class Command(BaseCommand):
    help = "Put a backup into an installation that has no user, migrate it, and audit it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="BACKUP.zip")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            count = restore(file)
        except (OSError, OperationalError) as error:
            raise CommandError(f"It was not restored: {error}") from None
        self.stdout.write(f"The database and {write_count(count, 'file')} are restored.")
        call_command("audit", stdout=self.stdout)
