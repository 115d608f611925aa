import sys
from typing import Any
from uuid import UUID

from django.core.management import BaseCommand, CommandError, CommandParser

from methodologies.trace.wording import write_count
from monitoring.integrity import chain, guards
from monitoring.operations.audit import alterations
from projects.models import Project
from projects.services import holding


class Command(BaseCommand):
    help = "Check the history, the evidence and the frozen versions against their hashes. Exits with 1 if any differs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--project", type=UUID, metavar="ID", help="unless stated, all of them")

    def handle(self, *, project: UUID | None, **options: Any) -> None:
        projects = Project.objects.filter(**({"pk": project} if project else {})).order_by("pk")
        if project and not projects:
            raise CommandError("There is no project with this id.", returncode=2)
        faults = [f"The table {table} is not guarded against changes." for table in guards.missing()]
        for fault in faults:
            self.stdout.write(fault)
        for audited in projects:
            with holding(audited):
                altered, head = list(alterations(audited)), chain.head_of(audited)
            name = getattr(audited, "details", "A project without details")
            self.stdout.write(f"{name} ({audited.pk}): {'ALTERED' if altered else f'intact, with the head {head}'}")
            for fault in altered:
                self.stdout.write(f"  {fault}")
            faults += altered
        self.stdout.write(f"{write_count(len(projects), 'project')} checked, {write_count(len(faults), 'fault')}.")
        if faults:
            sys.exit(1)
