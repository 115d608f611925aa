"""The base class and helpers shared by imports of readings and of entries, once their rows have been parsed."""

from collections.abc import Mapping as Lookup
from collections.abc import Sequence
from dataclasses import asdict, astuple
from typing import Any

import polars as pl

from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_list
from monitoring.imports.kinds import ImportKind
from monitoring.imports.preview import MOST_LISTED, Effect, Preview, Question, RowCounts
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.files import identity_of
from monitoring.imports.reader.labels import Label
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.staging import StagedImport
from monitoring.models import Import
from projects.definition import Definition, Key
from projects.models import Edit


class PreparedImport:
    """The base class of an import whose rows are parsed. It gives the `preview`, and the `staged` data to write."""

    read: Fields
    effect: Effect
    matched: pl.Series  # for readings, the numbers of the stored ones that the rows are about

    def __init__(self, item: Import, kind: ImportKind, mapping: Mapping) -> None:
        self.item, self.kind, self.mapping = item, kind, mapping
        self.edits: list[Edit] = []
        self.questions: list[Question] = []

    def findings(self) -> dict[str, Any]:
        """Return the fields of the preview that are particular to this kind of import."""
        raise NotImplementedError

    def staged(self) -> StagedImport:
        return StagedImport.of(self.item.project, self.edits, summary=self.summary)

    def ask_about_stored(self, text: str, options: Lookup[str, str]) -> None:
        self.questions.append(Question(key="stored", text=f"{text} What should happen?", options=dict(options)))

    def preview(self) -> Preview:
        read, counts = self.read, self.read.rows.counts()
        problems = read.rows.problems().filter(pl.int_range(pl.len()).over("skipped") < MOST_LISTED)
        asked = [Question.model_validate(asdict(question)) for question in read.questions]
        return Preview(
            questions=asked or self.questions,  # questions about stored data wait until the files are understood
            notes=list(dict.fromkeys(read.rows.notes)),
            warnings=[*read.rows.warnings, *filter(None, [self.item.replaces and reliance_on(self.item.replaces)])],
            offers=[Question.model_validate(asdict(offer)) for offer in read.rows.offers],
            looks_swapped=read.looks_swapped,
            labels={key: self._unknown_first(key, labels)[:MOST_LISTED] for key, labels in read.labels.items()},
            habits=read.habits,
            rows=RowCounts(read=sum(astuple(counts)), **asdict(counts)),
            problems=problems.drop("at").rows(named=True),
            effect=self.effect,
            **self.findings(),
        )

    def _unknown_first(self, key: str, labels: Sequence[Label]) -> list[Label]:
        options = self.kind.targets[key].options if key in self.kind.targets else {}
        return sorted(labels, key=lambda label: label.skipped or label.value in options)

    @property
    def summary(self) -> str:
        effect, models = self.effect, self.kind.definition.model
        verb = "Changed" if effect.changed and not effect.added else "Imported"
        counted = write_count(effect.added or effect.changed, self.kind.noun, self.kind.plural)
        text = f"{verb} {counted} from {self.item}"
        created = [
            write_count(count, models(key).noun(), models(key).plural()) for key, count in effect.created.items()
        ]
        more = [f"added {write_list(created)}"] if created else []
        if effect.added and effect.changed:
            more.append(f"changed {effect.changed:,}")
        if effect.removed:
            more.append(f"removed {effect.removed:,}")
        return f"{text}, and {write_list(more)}" if more else text


def earlier_files(item: Import) -> set[str]:
    """Return the files that the import `item` corrects, as keys made by `identity_of`.

    These are the files of the earlier import `item.replaces`, and any files which that import had itself replaced.
    """
    if item.replaces is None:
        return set()
    before = Preview.model_validate(item.replaces.preview).effect.replaced_files
    # A file in whose name an earlier release found no date is listed by its hash alone.
    file_lists = item.project.imports.filter(kind=item.kind).values_list("files", flat=True) if before else []
    files = [*item.replaces.files, *(file for uploads in file_lists for file in uploads if file["sha256"] in before)]
    return {*(identity_of(file["name"], file["sha256"]) for file in files), *before}


def reliance_on(item: Import) -> str:
    """Return a warning that names the later imports which may rely on this import's rows, or "" if there are none.

    A row that two imports share is stored only with the first, so undoing the first takes it from the second too.
    """
    preview = Preview.model_validate(item.preview)
    later = item.project.imports.with_states().filter(change__gt=item.change_id)
    if not item.is_workbook:
        later = later.filter(kind__in=(item.kind, Import.WORKBOOK))
    names = [
        str(other)
        for other in later
        if other.state == Import.State.STORED
        and other.preview["effect"]["known"]
        and other.replaces_id != item.pk
        and (
            not (preview.first and other.preview["first"])
            or (other.preview["first"] <= str(preview.last) and other.preview["last"] >= str(preview.first))
        )
    ]
    text = (
        f"Some rows of {write_list(names)} were not stored a second time, perhaps because {item} had them. "
        f"If you undo or replace {item}, upload {write_list(names)} again."
    )
    return text if names else ""


def faults_by_entry(definition: Definition, changes: Lookup[Key, Json | None]) -> dict[Key, list[Fault]]:
    """Validate the project with `changes` applied. Return the faults by changed entry, located within that entry.

    Raise `RefusedError` if there are faults and none is in a changed entry. Validation stops at `MOST_FAULTS` faults,
    so in that case it is run again without the faulty entries to find the rest.
    """
    by_entry: dict[Key, list[Fault]] = {}
    while True:
        changes = {key: data for key, data in changes.items() if key not in by_entry}
        proposed = definition.changed(changes)
        try:
            proposed.validated()
        except RefusedError as refused:
            owned = [(key, path, fault) for key, path, fault in proposed.owners_of(refused.faults) if key in changes]
            if not owned:
                raise
            for key, location, fault in owned:
                by_entry.setdefault(key, []).append(Fault(fault.place, fault.message, location=location))
            if len(refused.faults) >= MOST_FAULTS:
                continue
        return by_entry
