"""Writing of the audit package for a stored revision or a submission."""

import json
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from methodologies.results import Status
from methodologies.trace.document import Json
from monitoring.integrity import chain
from monitoring.jobs.runner import Report
from monitoring.lifecycle.project_files import export_project, file_text
from monitoring.models import Event
from monitoring.reports.contents.design_summary import write_design_summary
from monitoring.reports.contents.monitoring_report import write_monitoring_report
from monitoring.reports.contents.review_report import write_review_report
from monitoring.reports.package import archive
from monitoring.reports.package.readings_table import readings_table
from monitoring.reports.versions import ReportedVersion
from monitoring.reports.workbook import write_workbook
from projects.definition import refusal
from projects.evidence import path_of

Part = Callable[[Path], object]

_ABOUT = """\
This is an audit package of Tonnetrace. `tonnetrace verify` checks it against manifest.json and calculates it again.

project.json   All inputs, as a project file
results.json   The result of each period
trace.json     Every figure, with its formula and its operands
readings.csv   Every reading, with the file and row that it came from
history.json   Who changed what, when and why
periods/       The workbook and the monitoring report of each complete period
opinions/      The report of each opinion
evidence/      Each file of evidence, in a folder that is named by its SHA-256
"""


def write_package(version: ReportedVersion, path: Path, report: Report) -> None:
    calculation = version.calculation
    manifest = archive.Manifest(
        code_version=calculation.code_version,
        revision=calculation.revision,
        fingerprint=calculation.fingerprint,
        chain_head=str(chain.head_of(version.project)),
    )
    parts = [*_data(version), *_periods(version), *_opinions(version, manifest)]
    with archive.writing(path, manifest) as package, tempfile.TemporaryDirectory(dir=path.parent) as folder:
        for done, (name, write) in enumerate(parts):
            report(done / (len(parts) + 1))
            write(scratch := Path(folder, "part"))
            package.add(name, scratch)
        for sha256, name in version.evidence().items():
            if not path_of(sha256).exists():
                raise refusal(f"The file {name} is missing from the evidence folder. Restore it from a backup.")
            package.add(member := f"evidence/{sha256}/{archive.portable(name)}", path_of(sha256))
            if manifest.files[member] != sha256:
                raise refusal(f"The file {name} has been altered in the evidence folder. Restore it from a backup.")
            manifest.evidence[member] = name
        members = {manifest.files[name]: name for name in manifest.evidence}
        for opinion in version.imported_opinions():
            fields = {key: getattr(opinion, key) for key in ("title", "verifier", "positive", "reopened")}
            manifest.opinions.append(
                archive.Opinion(**fields, given_on=str(opinion.given_on), report=members[opinion.report.sha256])
            )


def _data(version: ReportedVersion) -> Iterator[tuple[str, Part]]:
    calculation = version.calculation

    def text(make: Callable[[], str]) -> Part:
        return lambda path: path.write_text(make(), encoding="utf-8", newline="\n")

    yield "README.txt", text(lambda: _ABOUT)
    yield (
        archive.PROJECT,
        text(lambda: file_text(export_project(version.project, calculation.revision, calculation.through))),
    )
    yield archive.RESULTS, text(lambda: json.dumps(calculation.result, indent=1, ensure_ascii=False))
    yield archive.TRACE, text(lambda: json.dumps(calculation.trace.document, ensure_ascii=False))
    yield archive.READINGS, lambda path: readings_table(version.listing).write_csv(path, include_bom=True)
    yield "history.json", text(lambda: json.dumps(list(_history(version)), indent=1, ensure_ascii=False, default=str))


def _history(version: ReportedVersion) -> Iterator[Json]:
    """Yield a record of each change up to the reported revision: who made it, when, why and what was edited.

    A submission's package omits what was edited, since a verifier must not see drafts.
    """
    changes = version.project.changes.filter(revision__lte=version.calculation.revision).order_by("revision")
    for change in changes.select_related("user").prefetch_related("edits"):
        row = {key: getattr(change, key) for key in ("revision", "user", "token_name", "made_at", "summary", "reason")}
        edits = [
            {key: getattr(edit, key) for key in ("section", "entry", "before", "after")} for edit in change.edits.all()
        ]
        yield row if version.review else row | {"edits": edits}


def _periods(version: ReportedVersion) -> Iterator[tuple[str, Part]]:
    def write(document: Callable[..., None], number: int, path: Path) -> None:
        document(version.dossier(number), path)

    if not (version.review and version.review.period):
        yield "design-summary.pdf", lambda path: write_design_summary(version.design(), path)
    periods = version.calculation.result["periods"]
    for period in periods[-1:] if version.review else periods:
        if period["status"] == Status.COMPLETE:
            number = period["number"]
            yield f"periods/{number}/workbook.xlsx", partial(write, write_workbook, number)
            yield f"periods/{number}/monitoring-report.pdf", partial(write, write_monitoring_report, number)


def _opinions(version: ReportedVersion, manifest: archive.Manifest) -> Iterator[tuple[str, Part]]:
    given = Event.objects.filter(review__in=version.reviews(), opinion__isnull=False).select_related("review")
    for number, event in enumerate(given.order_by("pk"), start=1):
        review, name = event.review, f"opinions/{number}-{event.review.kind}-report.pdf"
        manifest.opinions.append(
            archive.Opinion(
                title=review.title,
                verifier=event.opinion["verifier"],
                positive=event.opinion["positive"],
                reopened=bool(review.reopened_in),
                given_on=str(event.made_at.date()),
                report=name,
            )
        )
        yield name, partial(write_review_report, review, ReportedVersion.of_review(review).dossier())
