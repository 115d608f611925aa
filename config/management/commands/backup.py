import sqlite3
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import Error

from config.backups import back_up
from methodologies.trace.wording import write_count


class Command(BaseCommand):
    help = "Write Tonnetrace's tables and the files that they name into one zip file. The server may go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="BACKUP.zip")
        parser.add_argument(
            "--allow-missing", action="store_true", help="back up what there is, even if files are missing or altered"
        )

    def handle(self, *, file: Path, allow_missing: bool = False, **options: Any) -> None:
        try:
            count = back_up(file, allow_missing=allow_missing, warn=self.stderr.write)
        except (OSError, Error, sqlite3.Error) as error:
            raise CommandError(f"No backup was made: {error}") from None
        self.stdout.write(f"{file} has the database and {write_count(count, 'file')}.")
