from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_count
from monitoring.removal.exporting import Stamps, export_organisation, submitted_reviews
from monitoring.removal.organisations import remove_organisation, require_removable
from projects.installation import migrate_if_needed
from projects.models import Organisation


class Command(BaseCommand):
    help = (
        "Write an organisation's projects, reviews, members and security log into one zip file, and perhaps remove it."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("file", type=Path, metavar="EXPORT.zip")
        parser.add_argument(
            "--remove", action="store_true", help="then delete it with all its projects, which cannot be undone"
        )

    def handle(self, *, name: str, file: Path, remove: bool, **options: Any) -> None:
        migrate_if_needed()
        organisation = Organisation.objects.filter(name__iexact=" ".join(name.split()), removed_at=None).first()
        if organisation is None:
            raise CommandError(f"No organisation is called {name}.", returncode=2)
        if file.exists():
            raise CommandError(f"{file} is there already.", returncode=2)
        try:
            if remove:
                require_removable(organisation)
            stamps = export_organisation(organisation, file)
            reviews = write_count(submitted_reviews(organisation).count(), "review")
            self.stdout.write(f"{file} has {write_count(len(stamps), 'project')} and {reviews} of {organisation}.")
            if remove:
                self._remove(organisation, stamps)
        except RefusedError as refused:
            raise CommandError(f"{refused.faults[0].message} Nothing has been removed.") from None
        except OSError as error:
            raise CommandError(f"{file} cannot be written: {error.strerror}. Nothing has been removed.") from None

    def _remove(self, organisation: Organisation, stamps: Stamps) -> None:
        still_named = remove_organisation(organisation, stamps)
        self.stdout.write(f"{organisation} is removed, with the accounts that belonged to no other organisation.")
        if organisation.removed_at:
            self.stdout.write("Its name, findings and opinions are kept, since developers' claims rest on them.")
        for user in still_named:
            self.stdout.write(
                f"{user} is kept, since other organisations' records name it. See `tonnetrace eraseuser`."
            )
