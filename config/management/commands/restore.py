from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import Error

from config.backups import restore
from methodologies.trace.wording import write_count

RESTORED_WITH_FAULTS = 3


class Command(BaseCommand):
    help = (
        "Put a backup into an installation that has no user, migrate it, and audit it. Exits with 1 if nothing was "
        "restored, and with 3 if it was restored but lacks files or fails the audit."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="BACKUP.zip")
        parser.add_argument(
            "--allow-missing", action="store_true", help="leave out files that are altered in the backup, and go on"
        )

    def handle(self, *, file: Path, allow_missing: bool = False, **options: Any) -> None:
        faults: list[str] = []
        try:
            count = restore(file, allow_missing=allow_missing, warn=faults.append)
        except (OSError, Error) as error:
            raise CommandError(f"It was not restored: {error}") from None
        self.stdout.write(f"The database and {write_count(count, 'file')} are restored.")
        try:
            call_command("audit", stdout=self.stdout)
        except SystemExit:
            faults.append("The audit has found faults.")
        if faults:
            raise CommandError("\n".join(["It is restored, with faults.", *faults]), returncode=RESTORED_WITH_FAULTS)
