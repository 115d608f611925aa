from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from config.backups import back_up
from methodologies.trace.wording import write_count


class Command(BaseCommand):
    help = "Write the database and the evidence into one zip file. The server may go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="BACKUP.zip")

    def handle(self, *, file: Path, **options: Any) -> None:
        try:
            count = back_up(file)
        except (OSError, OperationalError) as error:
            raise CommandError(f"No backup was made: {error}") from None
        self.stdout.write(f"{file} has the database and {write_count(count, 'file')}.")
